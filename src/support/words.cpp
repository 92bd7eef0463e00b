#include "support/words.h"

#include <cctype>

namespace tecs {

std::vector<std::string> wordsOfName(std::string_view name) {
  std::vector<std::string> words;
  unsigned char before = '_';
  for (const unsigned char c : name) {
    const bool startsAWord = std::isalpha(before) == 0 || (std::islower(before) != 0 && std::isupper(c) != 0);
    if (std::isalpha(c) != 0 && startsAWord) words.emplace_back();
    if (std::isalpha(c) != 0) words.back() += static_cast<char>(std::tolower(c));
    before = c;
  }
  return words;
}

}  // namespace tecs
