#pragma once

#include <map>

#include "coverage/objective.h"
#include "project/project.h"
#include "results/shard.h"
#include "support/deadline.h"

namespace tecs::cli {

enum ExitStatus : uint8_t { kDone = 0, kCheckFailed = 1, kBadInput = 2, kOwnFault = 3 };

/// The command line and tecs.toml together.
struct Options {
  sources::Options project;
  std::string root;
  /// The SUITE of a command that takes one.
  std::filesystem::path suite;
  std::vector<std::filesystem::path> extend;
  bool update = false;
  std::filesystem::path justifications;
  std::filesystem::path out = "tecs-out";
  double timeLimit = 300;
  unsigned jobs = 1;
  uint64_t seed = 1;
  std::vector<std::string> criteria;
  std::string engine = "goal";
  bool noMinimize = false;
  uint32_t maxCycles = 100'000;
  std::vector<std::string> assumptions;
  std::vector<std::string> properties;
  std::vector<std::string> formats;
  double failUnder = 0;
  bool failOnFindings = false;
  bool all = false;
  results::Shard shard;
  /// Of merge: the folders to join.
  std::vector<std::filesystem::path> runs;
  /// Of a second attempt: results that decide fewer objectives do not replace the first's.
  size_t leastDecided = 0;
  /// Of --all: see engine::Task::yields.
  bool yields = false;

  /// What was given, by long flag without its dashes, for the report.
  std::map<std::string, std::vector<std::string>> given;
  /// Runs from the start of the program.
  Deadline deadline;

  coverage::Request request() const;
  /// The file of --justifications, or the default one if it exists; else empty.
  std::filesystem::path justificationsFile() const;
  bool wants(std::string_view format) const;
};

}  // namespace tecs::cli
