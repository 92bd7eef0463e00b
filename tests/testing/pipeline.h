#pragma once

#include "engine/engine.h"
#include "pipeline/generation.h"
#include "results/results.h"
#include "testing/load.h"

/// A test that includes this lists `pipeline` under USES.
namespace tecs::testing {

/// An operator that has gone through all of a user's `tecs generate`, with a view of the inside.
class Pipeline {
 public:
  /// `mostTicks` ends the engine at the same point on every machine, which `seconds` cannot.
  explicit Pipeline(project::Operator loaded, const coverage::Request& request = {}, double seconds = 120,
                    Ticks mostTicks = UINT64_MAX)
      : result(pipeline::generateFor(std::move(loaded), settingsFor(request),
                                     {.deadline = Deadline::after(seconds), .mostTicks = mostTicks})) {
    const results::Results& results = *result.details;
    for (const results::SuiteTest& test : results.tests) tests.push_back(test.test);
    for (const results::Finding& finding : results.findings)
      outcome.faultWitnesses[finding.fault] = finding.witness.test;
    outcome.statistics = results.statistics;
    outcome.verdicts.resize(instrumented.program.probeCount);
    for (size_t i = 0; i < result.objectives.size(); ++i) {
      const ir::ProbeId probe = instrumented.objectives[i].probe;
      if (probe != ir::kNone) outcome.verdicts[probe] = result.objectives[i].verdict;
    }
    for (size_t i = 0; i < result.properties.size(); ++i)
      outcome.verdicts[instrumented.properties[i].violation] = result.properties[i].verdict;
  }
  explicit Pipeline(const std::string& text, const coverage::Request& request = {}) : Pipeline(load(text), request) {}
  Pipeline(const Pipeline&) = delete;

  /// A letter for each objective of that kind on that line: Covered by a test, Unreachable, or `?`.
  std::string verdicts(coverage::Criterion kind, unsigned line) const {
    std::string letters;
    for (const Result::Objective& objective : result.objectives) {
      if (objective.criterion == kind && objective.place.line == line) letters += letterOf(objective.verdict.status);
    }
    return letters;
  }
  std::string branches(unsigned line) const { return verdicts(coverage::Criterion::Branch, line); }
  std::string conditions(unsigned line) const { return verdicts(coverage::Criterion::Mcdc, line); }
  uint64_t cycles() const { return result.details->cycleCount(); }

  const Result result;
  const project::Operator& op = *result.details->op;
  const coverage::Instrumented& instrumented = *result.details->instrumented;
  const std::shared_ptr<const concrete::Executable> executable = result.details->executable;
  /// The final verdicts by probe, the witnesses of the findings, and the statistics.
  engine::Outcome outcome;
  std::vector<ir::Test> tests;

 private:
  static Settings settingsFor(const coverage::Request& request) {
    Settings settings{
        .criteria = request.criteria, .assumptions = request.assumptions, .properties = request.properties};
    settings.out = folderWith({});
    settings.code.folder = settings.out;
    return settings;
  }

  static char letterOf(ir::Status status) {
    if (status == ir::Status::Undecided) return '?';
    return status == ir::Status::Reached ? 'C' : 'U';
  }
};

}  // namespace tecs::testing
