#pragma once

#include <optional>
#include <string>
#include <vector>

#include "soundness/whole_program/program.h"

/// Reads what tecs writes into a .sss file, with none of tecs's own code.
namespace tecs::soundness::whole {

struct Setting {
  size_t cell;
  int64_t value;
};

struct ScenarioCycle {
  /// All that has been set so far, which holds until it is set again.
  std::vector<Setting> inputs;
  std::vector<Setting> checks;
};

struct Scenario {
  /// What the start-up already sees: calibrations, and what stubs give in the first cycle.
  std::vector<Setting> atStart;
  std::vector<ScenarioCycle> cycles;
};

/// The cells of the variable, field or element with that name, which may have a path before it.
std::vector<size_t> cellsNamed(const Program& program, const std::string& name);

/// Throws a Complaint if it has a command, a port or a value that the program has no meaning for.
Scenario readScenario(const Program& program, const std::string& text);

}  // namespace tecs::soundness::whole
