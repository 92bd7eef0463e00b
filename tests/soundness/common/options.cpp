#include "soundness/common/options.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace tecs::soundness {

Option number(const std::string& name, const std::string& help, uint64_t& setting) {
  return {name, fmt::format("{} ({})", help, setting), [&](const std::string& word) { setting = std::stoull(word); }};
}

Option number(const std::string& name, const std::string& help, double& setting) {
  return {name, fmt::format("{} ({})", help, setting), [&](const std::string& word) { setting = std::stod(word); }};
}

bool readOptions(const std::vector<std::string>& words, const std::vector<Option>& options) {
  try {
    for (size_t i = 1; i < words.size(); i += 2) {
      const auto option = std::ranges::find(options, words[i], &Option::name);
      if (option == options.end()) throw std::invalid_argument(words[i]);
      option->take(words.at(i + 1));
    }
    return true;
  } catch (const std::logic_error&) {
    fmt::print(stderr, "usage: {} [OPTION VALUE]...\n", words[0]);
    for (const Option& option : options) fmt::print(stderr, "  {:<17}{}\n", option.name, option.help);
    return false;
  }
}

}  // namespace tecs::soundness
