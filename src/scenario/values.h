#pragma once

#include "scenario/ports.h"

namespace tecs::scenario {

/// One scalar of a value. An element that is left empty has no leaves.
struct Leaf {
  ir::Address address = 0;
  ir::TypeId type = ir::kNone;
  /// Nothing for `?`.
  std::optional<ir::Word> value;
  /// Where it is written, if it is written on its own.
  std::string_view text;
};

/// Takes a value for `part` off the front of `text`. `named` holds the values of SSM::alias_value. Throws InputError.
std::vector<Leaf> takeValue(std::string_view& text, const PortPart& part, const Ports& ports, const Aliases& named);

/// Blanks include a backslash at the end of a line, which joins it to the next.
void skipBlanks(std::string_view& text);
/// Takes `mark` off the front of `text`, if it stands there after blanks.
bool take(std::string_view& text, char mark);

}  // namespace tecs::scenario
