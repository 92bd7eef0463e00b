#pragma once

#include "pipeline/exit_status.h"
#include "pipeline/settings.h"
#include "results/comparison.h"

namespace tecs {

/// The version that compare() holds the code of the settings against.
struct OldVersion {
  sources::Options code;
  /// As Settings::root.
  std::string root;
};

struct ComparisonResult : results::Comparison {
  std::filesystem::path out;
  /// ExitStatus::CheckFailed if an output differs, or if the new version has a run-time error that does not wrap.
  ExitStatus status = ExitStatus::Done;
};

/// Proves that each output of the settings' code is the same as in `old`, or writes a test on which it differs.
ComparisonResult compareVersions(const OldVersion& old, const Settings& settings, const Listener& listener = {});

}  // namespace tecs
