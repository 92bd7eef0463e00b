#pragma once

#include <filesystem>
#include <vector>

#include "pipeline/tecs.h"

namespace tecs::cli {

/// The command line and tecs.toml together. Settings::shownOptions holds each flag that was given, by its long name.
struct Options {
  Settings settings;

  /// The SUITE of replay and mutate, the RESULTS of import, or the third folder of check.
  std::filesystem::path input;
  /// Of generate.
  bool all = false;
  results::Shard shard;
  /// Of replay.
  bool update = false;
  /// Of compare, whose new version is that of the settings.
  OldVersion old;
  /// Of merge.
  std::vector<std::filesystem::path> runs;
  /// Of driver.
  drivers::Tool tool = drivers::Tool::Klee;
};

}  // namespace tecs::cli
