#pragma once

#include <optional>
#include <string_view>

#include "ir/scalar.h"

namespace tecs::ir {

/// The number of a libm function, by the name of its `double` form.
std::optional<uint32_t> findMathFunction(std::string_view name);
std::string_view mathName(uint32_t function);
unsigned mathArity(uint32_t function);
/// Calls the system's libm, in the function's `float` form for F32.
Word callMath(uint32_t function, Scalar type, Word a, Word b);

}  // namespace tecs::ir
