#include "requirements/files.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <optional>
#include <span>

#include "requirements/csv_rows.h"
#include "results/toml.h"
#include "support/files.h"

namespace tecs::requirements {
namespace {

namespace fs = std::filesystem;
using coverage::Requirement;

constexpr std::string_view kSeparators = ",;\t|";
// As in the French "créée" or the German "Größe", with a quotation mark.
constexpr size_t kMostAccentsInARow = 3;

struct Field {
  std::string_view key;
  std::string Requirement::* member;
  /// The headings of its column, in small letters and without blanks or signs. An earlier one is preferred.
  std::vector<std::string_view> headings;
};

const std::vector<Field>& fields() {
  static const std::vector<Field> kFields{
      {"id",
       &Requirement::id,
       {"id", "requirementid", "reqid", "customid", "identifier", "objectidentifier", "reqifforeignid", "itemid", "uid",
        "issuekey", "key", "absolutenumber"}},
      {"text",
       &Requirement::text,
       {"text", "requirementtext", "objecttext", "primarytext", "reqiftext", "statement", "description", "requirement",
        "summary", "title", "name"}},
      {"property", &Requirement::property, {"tecsproperty", "property", "formula"}},
      {"observer", &Requirement::observer, {"tecsobserver", "observer"}}};
  return kFields;
}

/// A formula may be laid out over several lines, but the reports show it in one.
Requirement tidied(Requirement requirement) {
  std::ranges::replace_if(requirement.property, [](char c) { return c == '\n' || c == '\t'; }, ' ');
  for (const Field& field : fields()) requirement.*field.member = std::string(trimmed(requirement.*field.member));
  return requirement;
}

std::string plainHeading(const std::string& cell) {
  std::string heading = lowered(cell);
  std::erase_if(heading, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return heading;
}

std::vector<std::string> plainHeadings(const Row& row) {
  std::vector<std::string> headings;
  for (const std::string& cell : row.cells) headings.push_back(plainHeading(cell));
  return headings;
}

std::optional<size_t> columnOf(const Field& field, const std::vector<std::string>& headings) {
  for (const std::string_view heading : field.headings) {
    if (const auto found = std::ranges::find(headings, heading); found != headings.end())
      return found - headings.begin();
  }
  return std::nullopt;
}

bool hasColumn(const Row& row, std::string_view key) {
  return columnOf(*std::ranges::find(fields(), key, &Field::key), plainHeadings(row)).has_value();
}

bool isHeading(const Row& row) {
  return hasColumn(row, "id") && (hasColumn(row, "property") || hasColumn(row, "observer"));
}

/// From the heading on. The separator is the one with which a heading comes first.
std::vector<Row> tableIn(const fs::path& file) {
  const std::string text = results::readText(file);
  std::vector<Row> table;
  for (const char separator : kSeparators) {
    std::vector<Row> rows = rowsOf(text, separator);
    rows.erase(rows.begin(), std::ranges::find_if(rows, isHeading));
    if (!rows.empty() && (table.empty() || rows[0].line < table[0].line)) table = std::move(rows);
  }
  if (table.empty()) {
    throw InputError(file, 0,
                     "no row has both the heading 'id' and the heading 'property' or 'observer'; start the table "
                     "with a row such as id,text,property");
  }
  return table;
}

/// A spreadsheet writes ="007" to keep the zeros.
std::string valueOf(const std::string& cell) {
  const bool isWrapped = cell.size() >= 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1;
  return isWrapped ? cell.substr(2, cell.size() - 3) : cell;
}

class CsvReader {
 public:
  CsvReader(const fs::path& file, const Row& heading) : file_(file) { takeHeading(heading); }

  void read(const Row& row, File& into) {
    if (isHeading(row)) return takeHeading(row);
    if (row.isCutShort) throw InputError(file_, row.line, "a quote opens in this row and is never closed; close it");
    Requirement requirement{.file = file_, .line = row.line};
    for (const auto& [member, column] : columns_) {
      if (column < row.cells.size()) requirement.*member = valueOf(row.cells[column]);
    }
    const auto isFilled = [](const std::string& cell) { return !cell.empty(); };
    if (std::ranges::none_of(row.cells, isFilled)) return;
    const bool isChecked = !requirement.property.empty() || !requirement.observer.empty();
    if (!isChecked && (requirement.id.empty() || requirement.text.empty() || requirement.id.starts_with('#'))) {
      into.warnings.push_back(
          fmt::format("{}:{}: this row is no requirement with an id and a text, so it is skipped", file_, row.line));
      return;
    }
    if (std::ranges::any_of(std::span(row.cells).subspan(std::min(width_, row.cells.size())), isFilled)) {
      throw InputError(file_, row.line,
                       "this row has more cells than the heading; put double quotes around a cell that holds the "
                       "separator, as in \"a => within(3, b)\"");
    }
    if (requirement.id.empty()) throw InputError(file_, row.line, "this requirement has no id; give it one");
    into.requirements.push_back(tidied(std::move(requirement)));
  }

 private:
  /// Tables that were joined have a heading each.
  void takeHeading(const Row& row) {
    const std::vector<std::string> headings = plainHeadings(row);
    for (width_ = row.cells.size(); row.cells[width_ - 1].empty();) --width_;
    columns_.clear();
    for (const Field& field : fields()) {
      const std::optional<size_t> column = columnOf(field, headings);
      if (!column) continue;
      if (std::ranges::count(headings, headings[*column]) > 1)
        throw InputError(file_, row.line, "two columns have the heading '" + headings[*column] + "'; rename one");
      columns_.emplace_back(field.member, *column);
    }
  }

  std::string file_;
  size_t width_ = 0;
  std::vector<std::pair<std::string Requirement::*, size_t>> columns_;
};

Requirement requirementIn(const toml::table& table, const fs::path& file) {
  Requirement requirement{.file = file, .line = table.source().begin.line};
  for (const auto& [key, node] : table) {
    const unsigned line = node.source().begin.line;
    const auto field = std::ranges::find(fields(), key.str(), &Field::key);
    if (field == fields().end()) {
      throw InputError(file, line,
                       fmt::format("a requirement has an id, a text, and a property or an observer, but no '{}'; other "
                                   "settings go above the first [[requirement]]",
                                   key.str()));
    }
    if (!node.is_string()) throw InputError(file, line, fmt::format("put the {} in quotes", key.str()));
    requirement.*field->member = node.as_string()->get();
  }
  return tidied(std::move(requirement));
}

/// A file that is not UTF-8 is read as Western European. There, letters outside ASCII stand alone or in pairs, and
/// never look like UTF-8. In any other code page, the texts would come out as nonsense.
void requireWestern(const fs::path& file) {
  const std::string bytes = readFile(file);
  unsigned char last = 0;
  for (size_t at = 0, run = 0; at < bytes.size(); ++at) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    run = byte >= 0x80 ? run + 1 : 0;
    if (run > kMostAccentsInARow || (last == 0xc3 && (byte & 0xc0) == 0x80)) {
      throw InputError(file, static_cast<unsigned>(1 + countOf(std::string_view(bytes).substr(0, at), "\n")),
                       "the file is neither all UTF-8 nor Western European; save it as UTF-8, which Excel calls "
                       "'CSV UTF-8'");
    }
    last = byte;
  }
}

File withNoteOnEncoding(const fs::path& file) {
  const std::string note = results::noteOnEncoding(file);
  return note.empty() ? File() : File{.warnings = {note}};
}

}  // namespace

File readCsv(const fs::path& file) {
  const std::vector<Row> table = tableIn(file);
  File result = withNoteOnEncoding(file);
  if (!result.warnings.empty()) requireWestern(file);
  if (!hasColumn(table[0], "text"))
    result.warnings.push_back(fmt::format("{}:{}: no column has the heading 'text', so the reports show only ids",
                                          file.string(), table[0].line));
  CsvReader reader(file, table[0]);
  for (const Row& row : std::span(table).subspan(1)) reader.read(row, result);
  if (result.requirements.empty())
    throw InputError(file, table[0].line, "no requirement follows this heading; add a row for each");
  return result;
}

File readToml(const fs::path& file) {
  const toml::table whole = results::readToml(file);
  File result = withNoteOnEncoding(file);
  const toml::node* tables = whole.get("requirement");
  if (tables == nullptr) return result;
  if (!tables->is_array_of_tables())
    throw InputError(file, tables->source().begin.line, "start each requirement with the line [[requirement]]");
  for (const toml::node& table : *tables->as_array())
    result.requirements.push_back(requirementIn(*table.as_table(), file));
  return result;
}

}  // namespace tecs::requirements
