#pragma once

#include <filesystem>
#include <vector>

#include "soundness/common/outcome.h"
#include "soundness/whole_program/program.h"

namespace tecs::soundness::whole {

/// How tecs is run on a program.
struct Trial {
  std::filesystem::path tecs;
  /// Its --time-limit. Less time leaves more undecided, which is no failure.
  double seconds = 2;
  /// Run it again with the --fixed flags of one `unreachable_if`.
  bool followsAdvice = false;
  /// Run it with --certify, and then `tecs check`.
  bool certifies = false;
};

/// A complaint, and the part of the program that it is about, or else the program's style.
struct Failure {
  Complaint complaint;
  std::string about;
};

/// Runs tecs on the program's folder, and compares all that it says with the true build. It gives the first complaint
/// of each kind about each part. The folder `work` gets `code`, `command.txt`, the twins in `true`, and tecs's `out`.
std::vector<Failure> examine(const Program& program, const Trial& trial, const std::filesystem::path& work,
                             Tally& tally);

}  // namespace tecs::soundness::whole
