#pragma once

#include "pipeline/settings.h"
#include "scenario/replay.h"

namespace tecs::pipeline {

/// A suite of the user's, with what became of each test.
struct UserSuite {
  /// As the user named it.
  std::filesystem::path path;
  scenario::Suite files;
  std::vector<scenario::Replayed> tests;

  /// Whether the next results in `folder` would replace or remove a file of it.
  bool wasWrittenInto(const std::filesystem::path& folder) const;
  /// Where `command` may write: it replaces only its own results, known by the file `mark`, and never this suite.
  std::filesystem::path folderFor(std::filesystem::path out, const char* command, const char* mark) const;
};

/// The operator that the settings name, else the one that the suite names, else the folder's only root.
project::Operator loadOperatorFor(const Settings& settings, const std::filesystem::path& suite);

}  // namespace tecs::pipeline
