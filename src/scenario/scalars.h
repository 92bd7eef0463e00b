#pragma once

#include <optional>
#include <string_view>

#include "ir/naming.h"
#include "ir/type.h"

namespace tecs::scenario {

/// A literal of a scalar type, in any of SCADE's spellings. Throws InputError if it is a number that does not fit.
std::optional<ir::Word> scalarFrom(std::string_view text, const ir::Type& type, const ir::Naming& naming);
std::optional<double> realFrom(std::string_view text);
/// Takes one character, or an escape such as `\x41`, off the front of `text`, which must not be empty.
unsigned char takeCharacter(std::string_view& text);
/// What a user may write for this type, such as "true or false".
std::string spellingsOf(const ir::Type& type);

}  // namespace tecs::scenario
