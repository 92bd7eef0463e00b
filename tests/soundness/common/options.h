#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace tecs::soundness {

/// A flag of a tester's command line. Each takes a value.
struct Option {
  std::string name;
  std::string help;
  std::function<void(const std::string&)> take;
};

Option number(const std::string& name, const std::string& help, uint64_t& setting);
Option number(const std::string& name, const std::string& help, double& setting);

/// `words` starts with the program's name. If they are not understood, it prints the options and gives false.
bool readOptions(const std::vector<std::string>& words, const std::vector<Option>& options);

}  // namespace tecs::soundness
