#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "soundness/whole_program/scenario.h"

namespace tecs::soundness::whole {

/// By mark, what the true runs did.
struct Reached {
  /// Before any run-time error.
  std::vector<bool> cleanly;
  std::vector<bool> afterAnError;
};

struct Replay {
  /// By cycle, then by mark.
  std::vector<std::vector<bool>> marks;
  size_t checks = 0;
  /// The first that failed.
  std::string failedCheck;
  bool commitsAnError = false;
};

/// The twins as gcc compiles and links them, with the true `main`. Nothing of tecs takes part in what it says.
class TrueBuild {
 public:
  /// Writes the twins into the folder. The program must outlive it.
  TrueBuild(const Program& program, const std::filesystem::path& folder);

  /// Many runs, in which the surroundings act at random, except on the `fixed` cells.
  Reached explore(const std::set<size_t>& fixed = {}) const;
  /// One run in which the surroundings do only what the scenario says.
  Replay replay(const Scenario& scenario, bool runsUnnamedStartUp) const;

 private:
  const Program& program_;
  std::filesystem::path library_;
};

}  // namespace tecs::soundness::whole
