#include "scenario/csv_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "scenario/commands.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

constexpr std::string_view kHeading = "*script*";
constexpr std::string_view kFormat = "#$csvformat";
constexpr const char* kSeparators = ";,\t|";

/// SCADE's own files have no quoting, and a spreadsheet's have no bare tuples with commas; both must split.
class Row {
 public:
  Row(std::string_view line, char separator) {
    for (;;) {
      line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
      cells.push_back(line.starts_with('"') ? takeQuoted(line, separator) : takeBare(line, separator));
      if (line.empty()) break;
      line.remove_prefix(1);
    }
  }

  struct Cell {
    std::string_view text;
    /// With the quotes, if it has any.
    std::string_view written;
  };
  std::vector<Cell> cells;

 private:
  static Cell takeBare(std::string_view& line, char separator) {
    size_t end = 0;
    for (int depth = 0; end < line.size() && (line[end] != separator || (depth > 0 && separator == ',')); ++end) {
      if (line[end] == '\'' && end + 2 < line.size() && line[end + 2] == '\'') end += 2;
      if (line[end] == '(') ++depth;
      if (line[end] == ')') --depth;
    }
    const std::string_view text = trimmed(line.substr(0, end));
    line.remove_prefix(end);
    return {text, text};
  }

  Cell takeQuoted(std::string_view& line, char separator) {
    size_t end = line.find('"', 1);
    while (end != std::string_view::npos && line.substr(end).starts_with("\"\"")) end = line.find('"', end + 2);
    if (end == std::string_view::npos) throw InputError("a quote is not closed; keep each cell on one line");
    const size_t next = std::min(line.find(separator, end), line.size());
    if (!trimmed(line.substr(end + 1, next - end - 1)).empty()) return takeBare(line, separator);
    Cell cell{trimmed(line.substr(1, end - 1)), line.substr(0, end + 1)};
    if (contains(cell.text, "\"\""))
      cell.text = unescaped_.emplace_back(replaced(std::string(cell.text), "\"\"", "\""));
    line.remove_prefix(next);
    return cell;
  }

  std::deque<std::string> unescaped_;
};

class CsvReader {
 public:
  explicit CsvReader(Session& session) : session_(session) {}

  void read(std::string_view line) {
    const std::string_view content = trimmed(line);
    const std::string_view bare = content.substr(content.starts_with('"') ? 1 : 0);
    const bool isBlank = content.find_first_not_of(";,\t\" ") == std::string_view::npos;
    if (bare.starts_with('#')) {
      readRemark(bare);
    } else if (separator_ == 0) {
      if (!isBlank && !lowered(bare).starts_with("sep=")) readHeading(line);
    } else if (ended_ && !isBlank) {
      throw InputError("this row follows the one marked Last; move that mark to the final row");
    } else if (!ended_ && (!content.empty() || contains(line, {&separator_, 1}))) {
      readRow(Row(line, separator_));
    }
  }

  void finish() {
    if (separator_ == 0) throw InputError("it has no heading; start with a row of *SCRIPT* and the names of ports");
    if (!ended_) session_.note("no row is marked Last, so the file may be cut short.");
    for (const PortPart& column : columns_) session_.uncheck(column);
  }

 private:
  void readRemark(std::string_view text) {
    text = text.substr(0, text.find_last_not_of(";,\t\" ") + 1);
    readComment(text, session_);
    if (lowered(text).starts_with(kFormat) && trimmed(text.substr(text.find('=') + 1)) != "0")
      throw InputError(
          "tecs reads only CsvFormat=0, with a row for each step; save the scenario in that form, or as .sss");
  }

  void readHeading(std::string_view line) {
    const size_t first = line.find_first_of(kSeparators);
    separator_ = first == std::string_view::npos ? ';' : line[first];
    Row row(line, separator_);
    if (lowered(row.cells[0].text) != kHeading) {
      throw InputError(row.cells[0].text == "STEP"
                           ? "this is a simulator's log, not a scenario; replay the scenario that made it"
                           : "the heading must start with *SCRIPT*; put # before any other line above it");
    }
    while (row.cells.back().text.empty()) row.cells.pop_back();
    std::set<ir::Address> seen;
    for (const Row::Cell& cell : std::span(row.cells).subspan(1)) {
      if (cell.text.empty()) throw InputError("a column has no name; name it, or remove it");
      // A variable that is both read and written has two columns.
      PortPart part = session_.find(cell.text, Side::Input);
      if (seen.contains(part.address)) part = session_.find(cell.text, Side::Output);
      if (!seen.insert(part.address).second) throw InputError(part.name + " has two columns; remove one");
      columns_.push_back(std::move(part));
    }
  }

  void readRow(const Row& row) {
    const bool isTolerance = lowered(row.cells[0].text) == "tol";
    // With commas between cells, an unquoted "Last, Repeat 3" falls in two.
    const bool isSplit = separator_ == ',' && row.cells.size() > 1 && lowered(row.cells[1].text).starts_with("repeat ");
    const std::span<const Row::Cell> cells = std::span(row.cells).subspan(isSplit ? 2 : 1);
    for (size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].text.empty()) continue;
      if (i >= columns_.size())
        throw InputError(fmt::format("{} stands past the last column; remove it, or quote the cell that it is part of",
                                     inQuotes(cells[i].text)));
      if (isTolerance) {
        session_.setTolerance(columns_[i], toleranceFrom(cells[i].text, session_), true);
      } else {
        readCell(cells[i], columns_[i]);
      }
    }
    if (isTolerance) return;
    const uint64_t cycles = repeatsOf(row.cells[0].text);
    session_.cycle(isSplit ? repeatsOf(row.cells[1].text) : cycles);
  }

  void readCell(const Row::Cell& cell, const PortPart& column) {
    const ir::Types& types = session_.ports().program().types;
    const ir::Type& type = types[column.type];
    const bool isString = type.kind == ir::TypeKind::Array && types[type.element].kind == ir::TypeKind::Char &&
                          cell.text.find_first_of("(\"?{") != 0;
    std::string_view text = isString ? cell.written : cell.text;
    const std::vector<Leaf> leaves = session_.takeValue(text, column);
    if (!trimmed(text).empty()) {
      throw InputError(fmt::format("{} is no value for {}; write numbers with a decimal point, and do not group digits",
                                   inQuotes(cell.text), column.name));
    }
    if (session_.ports().isInput(column)) {
      session_.set(column, leaves);
    } else {
      session_.check(column, leaves, Session::kForever, std::nullopt);
    }
  }

  uint64_t repeatsOf(std::string_view cell) {
    uint64_t cycles = 1;
    for (const std::string& piece : split(lowered(cell), ',')) {
      const std::string_view word = trimmed(piece);
      if (word.starts_with("repeat")) {
        cycles = cyclesFrom(trimmed(word.substr(std::string_view("repeat").size())));
      } else if (word == "last") {
        ended_ = true;
      } else if (!word.empty()) {
        throw InputError(inQuotes(cell) + " cannot start a row; leave the cell empty, or write Repeat N, Tol or Last");
      }
    }
    return cycles;
  }

  Session& session_;
  /// Zero until the heading is read.
  char separator_ = 0;
  std::vector<PortPart> columns_;
  bool ended_ = false;
};

}  // namespace

void readCsv(std::string_view text, Session& session) {
  CsvReader reader(session);
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    ++session.place().line;
    reader.read(line);
  }
  reader.finish();
}

}  // namespace tecs::scenario
