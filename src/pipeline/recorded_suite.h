#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "coverage/objective.h"
#include "scenario/replay.h"

namespace tecs::pipeline {

/// A .crf, in which SCADE has recorded the model coverage of a suite. tecs replays the tests whose scenarios it finds,
/// and takes SCADE's word for the others.
class RecordedSuite {
 public:
  struct Test {
    std::string name;
    /// What SCADE saw it hit.
    std::set<ir::ProbeId> probes;
  };

  static bool isOne(const std::filesystem::path& path);
  /// Throws InputError.
  RecordedSuite(const std::filesystem::path& file, const project::Operator& op,
                const coverage::Instrumented& instrumented);

  const scenario::Suite& toReplay() const { return toReplay_; }
  const std::vector<Test>& withoutScenarios() const { return withoutScenarios_; }
  /// Says whether each test of toReplay() has met the very points that SCADE recorded for it.
  std::vector<std::string> compareWith(const std::vector<scenario::Replayed>& tests, concrete::Runner& runner) const;

 private:
  const coverage::Instrumented& instrumented_;
  std::string name_;
  scenario::Suite toReplay_;
  /// One for each record of `toReplay_`.
  std::vector<Test> expected_;
  std::vector<Test> withoutScenarios_;
};

}  // namespace tecs::pipeline
