#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace tecs::generators::simulink {

/// An entry point, by the number that Simulink gives its sample time and by the comments around its name.
struct Rate {
  std::optional<double> taskId;
  std::string_view heading;
};

/// In steps of the fastest rate.
struct Timing {
  uint64_t period = 1;
  uint64_t offset = 0;
};

/// One for each rate, or none if the code does not say when they all run. `counting` is the model's C and its main.
std::vector<Timing> scheduleOf(const std::vector<Rate>& rates, std::string_view counting);

}  // namespace tecs::generators::simulink
