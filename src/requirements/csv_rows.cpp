#include "requirements/csv_rows.h"

#include <algorithm>

#include "support/text.h"

namespace tecs::requirements {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

size_t closingQuote(std::string_view text) {
  size_t end = text.find('"', 1);
  while (end != kNowhere && text.substr(end).starts_with("\"\"")) end = text.find('"', end + 2);
  return end;
}

/// Adds the cell at the start of `text` to the row. Gives its length, up to the separator or the line's end.
size_t takeCell(std::string_view text, char separator, Row& row) {
  const std::string ends{separator, '\n'};
  const auto endFrom = [&](size_t start) { return std::min(text.find_first_of(ends, start), text.size()); };
  if (text.starts_with('"')) {
    const size_t close = closingQuote(text);
    row.isCutShort = row.isCutShort || close == kNowhere;
    if (close != kNowhere && trimmed(text.substr(close + 1, endFrom(close) - close - 1)).empty()) {
      row.cells.push_back(replaced(std::string(trimmed(text.substr(1, close - 1))), "\"\"", "\""));
      return endFrom(close);
    }
  }
  row.cells.emplace_back(trimmed(text.substr(0, endFrom(0))));
  return endFrom(0);
}

}  // namespace

std::vector<Row> rowsOf(std::string_view text, char separator) {
  std::vector<Row> rows;
  unsigned line = 1;
  for (bool startsRow = true; !text.empty() || !startsRow;) {
    if (startsRow) rows.push_back({line});
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    const size_t length = takeCell(text, separator, rows.back());
    startsRow = length == text.size() || text[length] == '\n';
    const std::string_view taken = text.substr(0, length + 1);
    line += static_cast<unsigned>(std::ranges::count(taken, '\n'));
    text.remove_prefix(taken.size());
  }
  return rows;
}

}  // namespace tecs::requirements
