#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tecs::requirements {

struct Row {
  /// Where it starts. A quoted cell may go on over several lines.
  unsigned line = 0;
  /// Without their quotes, and without blanks at their ends.
  std::vector<std::string> cells;
  /// A quote opens in it, and the file ends before it is closed.
  bool isCutShort = false;
};

/// By RFC 4180. A cell such as `"Stop" is shown`, which goes on after its quotes, is taken as it stands.
std::vector<Row> rowsOf(std::string_view text, char separator);

}  // namespace tecs::requirements
