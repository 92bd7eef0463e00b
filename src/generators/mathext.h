#pragma once

#include <optional>
#include <string>

#include "frontend/code.h"

namespace tecs::generators {

/// The macros by which SCADE's library `mathext` maps its operators on reals of this width to <math.h>.
std::string mathextMacros(int bits);

/// The C for the result of one of its operators, in the spelling of any version, such as `SqrtR_mathext` or
/// `Pfx_SqrtR64_mathext_mathextimpl`. Nothing if it is none of them.
std::optional<std::string> mathextResult(const frontend::FunctionInfo& function);

}  // namespace tecs::generators
