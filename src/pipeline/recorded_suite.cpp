#include "pipeline/recorded_suite.h"

#include <fmt/format.h>

#include <algorithm>

#include "generators/mtc/records.h"
#include "scenario/suite_paths.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::pipeline {
namespace {

namespace fs = std::filesystem;

/// SCADE writes its results a folder or two below the scenarios.
constexpr int kFoldersUp = 2;

/// The path is that of another machine, so the longest end of it that leads to a file wins. Empty if none does.
fs::path scenarioNear(const fs::path& folder, const std::string& recorded) {
  const std::string extension = scenario::extensionOf(recorded);
  if (extension != ".sss" && extension != ".csv") return {};
  for (std::string end = replaced(recorded, "\\", "/");; end.erase(0, end.find('/') + 1)) {
    fs::path start = folder;
    for (int up = 0; up <= kFoldersUp && !end.starts_with('/'); ++up, start /= "..") {
      fs::path file = scenario::fileMeantBy(start, end);
      if (std::error_code ignored; fs::is_regular_file(file, ignored)) return file;
    }
    if (!contains(end, "/")) return {};
  }
}

}  // namespace

bool RecordedSuite::isOne(const fs::path& path) { return scenario::extensionOf(path) == ".crf"; }

RecordedSuite::RecordedSuite(const fs::path& file, const project::Operator& op,
                             const coverage::Instrumented& instrumented)
    : instrumented_(instrumented), name_(file.filename()) {
  std::set<std::string> keys;
  for (const auto& [key, probe] : instrumented.modelPoints) keys.insert(key);
  if (keys.empty()) {
    throw InputError(file, 0,
                     "it records SCADE's model coverage; give --criterion model, and name the instrumented C where "
                     "SCADE left it, with its mapping.xml and its .cdf");
  }
  const generators::mtc::Records records = generators::mtc::readRecords(file, keys);
  const fs::path folder = file.has_parent_path() ? file.parent_path() : ".";
  for (const generators::mtc::Record& record : records.all) {
    Test test{file.stem().string() + "/" + record.name};
    for (const std::string& key : record.met) test.probes.insert(instrumented.modelPoints.at(key));
    scenario::Record files{test.name};
    for (const std::string& scenario : record.scenarios) files.files.push_back(scenarioNear(folder, scenario));
    if (record.root != op.modelName || std::ranges::any_of(files.files, &fs::path::empty)) {
      withoutScenarios_.push_back(std::move(test));
    } else {
      toReplay_.records.push_back(std::move(files));
      expected_.push_back(std::move(test));
    }
  }
  toReplay_.tree = toReplay_.records.empty() ? folder : toReplay_.records[0].files[0].parent_path() / ".";
  for (const std::string& other : records.others)
    toReplay_.notes.push_back(fmt::format("The record '{}' of {} is left out, since it is no test.", other, name_));
}

std::vector<std::string> RecordedSuite::compareWith(const std::vector<scenario::Replayed>& tests,
                                                    concrete::Runner& runner) const {
  std::set<ir::ProbeId> points;
  for (const auto& [key, probe] : instrumented_.modelPoints) points.insert(probe);
  std::vector<std::string> notes;
  auto expected = expected_.begin();
  for (const scenario::Replayed& test : tests) {
    // A record that runs no cycle is not among the tests.
    expected = std::ranges::find(expected, expected_.end(), test.record.name, &Test::name);
    const std::set<ir::ProbeId>& recorded = (expected++)->probes;
    std::set<ir::ProbeId> met;
    runner.reset();
    concrete::play(runner, test.test.steps, [&](size_t, uint32_t) {
      std::ranges::copy_if(runner.hits(), std::inserter(met, met.end()),
                           [&](ir::ProbeId probe) { return points.contains(probe); });
    });
    if (met == recorded) continue;
    const size_t both = std::ranges::count_if(met, [&](ir::ProbeId probe) { return recorded.contains(probe); });
    notes.push_back(
        fmt::format("{} meets {} of the {} that SCADE recorded for it, and {} more. The replay counts. Its "
                    "scenarios or the model may have changed since.",
                    test.record.name, both, counted(recorded.size(), "point"), met.size() - both));
  }
  if (!tests.empty()) {
    notes.push_back(fmt::format("Of {} replayed from {}, {} met the very points that SCADE recorded.",
                                counted(tests.size(), "test"), name_, tests.size() - notes.size()));
  }
  return notes;
}

}  // namespace tecs::pipeline
