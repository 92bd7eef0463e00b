#include "generators/simulink/reading.h"

#include <algorithm>
#include <charconv>

#include "support/text.h"

namespace tecs::generators::simulink {

bool startsWithAny(std::string_view name, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return name.starts_with(start); });
}

std::string firstWordOf(std::string_view text) {
  text = trimmed(text);
  return {text.begin(), std::ranges::find_if_not(text, isWordCharacter)};
}

std::string lastWordOf(std::string_view text) {
  text = trimmed(text);
  return {std::find_if_not(text.rbegin(), text.rend(), isWordCharacter).base(), text.end()};
}

std::vector<size_t> placesOf(std::string_view word, std::string_view text) {
  std::vector<size_t> places;
  for (size_t at = text.find(word); at != std::string_view::npos && !word.empty(); at = text.find(word, at + 1)) {
    const size_t end = at + word.size();
    if ((at == 0 || !isWordCharacter(text[at - 1])) && (end == text.size() || !isWordCharacter(text[end])))
      places.push_back(at);
  }
  return places;
}

std::string_view after(std::string_view label, std::string_view text) {
  const size_t at = text.find(label);
  return at == std::string_view::npos ? "" : text.substr(at + label.size());
}

std::optional<double> numberAfter(std::string_view label, std::string_view text) {
  const std::string_view rest = trimmed(after(label, text));
  double number = 0;
  const bool isNumber = std::from_chars(rest.data(), rest.data() + rest.size(), number).ec == std::errc();
  // No width, period or length is outside this range.
  if (!isNumber || !(number >= 0 && number < 1e15)) return std::nullopt;
  return number;
}

std::optional<std::string_view> insideBrackets(std::string_view text) {
  text = trimmed(text);
  size_t depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (contains("([{", text.substr(at, 1))) ++depth;
    if (depth == 0) break;
    if (contains(")]}", text.substr(at, 1)) && --depth == 0) return text.substr(1, at - 1);
  }
  return std::nullopt;
}

}  // namespace tecs::generators::simulink
