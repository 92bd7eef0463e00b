#pragma once

#include "cli/run.h"
#include "scenario/suite.h"

namespace tecs::cli {

/// A suite of the user's, with what became of each test.
struct UserSuite {
  scenario::Suite files;
  std::vector<scenario::Replayed> tests;

  /// Whether the next results in `folder` would replace or remove a file of it.
  bool wasWrittenInto(const std::filesystem::path& folder) const;
  /// Where `command` may write: it replaces only its own results, known by the file `mark`, and never this suite.
  std::filesystem::path folderFor(std::filesystem::path out, const char* command, const char* mark) const;
};

/// The operator of --root, else the one that the suite names, else the folder's only root.
project::Operator loadOperatorFor(const Options& options, const std::filesystem::path& suite);

/// Replays a suite, and adds its tests, verdicts, coverage and violated properties to `run.results`.
UserSuite addUserSuite(Run& run, const std::filesystem::path& path);

}  // namespace tecs::cli
