#pragma once

#include <string>

namespace tecs::coverage {

/// What the code shall do. With neither a property nor an observer, it is only listed as unchecked.
struct Requirement {
  std::string id;
  std::string text;
  /// A formula.
  std::string property;
  /// In place of a property: a Boolean output, a guarantee, an assert as FILE:LINE, or an operator that holds some.
  std::string observer;
  /// Where it is written, for messages.
  std::string file;
  unsigned line = 0;
};

}  // namespace tecs::coverage
