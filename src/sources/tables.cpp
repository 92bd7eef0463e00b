#include "sources/tables.h"

#include <algorithm>

#include "support/text.h"

namespace tecs::sources {
namespace {

// Each table costs a search of all other files for its name.
constexpr size_t kLeastBytes = 4'000;

/// Anything but numbers and names may be more than a generator's table.
bool holdsOnlyValues(std::string_view initializer) {
  constexpr std::string_view kMarks = "{}(),.+- \t\r\n";
  return std::ranges::all_of(initializer,
                             [&](char c) { return isWordCharacter(c) || kMarks.find(c) != std::string_view::npos; });
}

}  // namespace

frontend::Abridged withoutUnusedTables(std::string text, const std::function<bool(const std::string&)>& isUsed) {
  constexpr std::string_view kStart = "\nconst ";
  constexpr std::string_view kOpening = " = {";
  std::vector<std::string> names;
  for (size_t start = text.find(kStart); start != std::string::npos; start = text.find(kStart, start + 1)) {
    const size_t end = text.find(';', start);
    if (end == std::string::npos || end - start < kLeastBytes || text[end - 1] != '}') continue;
    const std::string_view definition = std::string_view(text).substr(start + 1, end - start - 1);
    const size_t opening = definition.find(kOpening);
    if (opening == std::string_view::npos) continue;
    const std::vector<std::string> words = split(definition.substr(0, opening), ' ');
    const bool isPlain = words.size() == 3 && std::ranges::all_of(words[1] + words[2], isWordCharacter);
    if (!isPlain || !holdsOnlyValues(definition.substr(opening + kOpening.size())) || isUsed(words[2])) continue;

    const auto first = text.begin() + static_cast<ptrdiff_t>(start + 1 + opening + kOpening.size());
    std::replace_if(first, text.begin() + static_cast<ptrdiff_t>(end - 1), [](char c) { return c != '\n'; }, ' ');
    names.push_back(words[2]);
  }
  return {std::move(text), std::move(names)};
}

}  // namespace tecs::sources
