#pragma once

#include <map>
#include <string>
#include <vector>

namespace tecs::soundness {

/// Something that tecs says and the oracle denies.
struct Complaint {
  /// Such as "false proof". Shrinking keeps it the same.
  std::string kind;
  std::string detail;
};

/// Counts, and CPU seconds under names that start with "seconds".
using Tally = std::map<std::string, double>;

/// Adds to a tally the CPU seconds that this process and its children spend on each stage.
class Stages {
 public:
  explicit Stages(Tally& tally);

  void end(const std::string& name);

 private:
  Tally& tally_;
  double start_;
};

/// What came of a run of many programs.
struct Outcome {
  std::vector<std::string> failures;
  Tally tally;
};

/// Prints it, and gives the tester's exit status.
int print(const Outcome& outcome);

}  // namespace tecs::soundness
