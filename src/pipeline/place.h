#pragma once

#include <string>

namespace tecs {

/// A place in the user's code.
struct Place {
  /// Relative to the folder of code, where it lies inside it. Empty for code that tecs made up.
  std::string file;
  unsigned line = 0;
  unsigned column = 0;

  /// Such as `Pump.c:41`.
  std::string text() const { return file + ":" + std::to_string(line); }
};

}  // namespace tecs
