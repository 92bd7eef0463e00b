#include "requirements/tracing.h"

#include <algorithm>
#include <set>

#include "requirements/waits.h"
#include "support/error.h"

namespace tecs::requirements {
namespace {

using coverage::Situation;
using results::Results;

/// By probe: the first cycle of a test that hits it, counted from 1, or 0.
using Hits = std::vector<uint64_t>;

Hits hitsOf(concrete::Runner& runner, const ir::Test& test) {
  Hits hits(runner.program().probeCount);
  uint64_t cycle = 0;
  runner.reset();
  concrete::play(runner, test.steps, [&](size_t, uint32_t) {
    ++cycle;
    for (const ir::ProbeId probe : runner.hits()) {
      if (hits[probe] == 0) hits[probe] = cycle;
    }
  });
  return hits;
}

bool isMeantFor(const results::SuiteTest& test, const Situation& situation) {
  return !test.generated() || std::ranges::count(test.situations, situation.probe) != 0;
}

void credit(const Results& results, uint32_t test, const Hits& hits, std::vector<results::SituationResult>& met) {
  for (size_t i = 0; i < met.size(); ++i) {
    const Situation& situation = results.instrumented->situations[i];
    if (hits[situation.probe] == 0) continue;
    if (met[i].status == ir::Status::Unreachable)
      throw InternalError("a test meets '" + situation.text + "', which was proved unreachable");
    const bool counts = situation.kind == Situation::Kind::Trigger || isMeantFor(results.tests[test], situation);
    if (counts && met[i].status != ir::Status::Reached) met[i] = {{ir::Status::Reached}, test, hits[situation.probe]};
  }
}

/// The requirements that a test was made for, or that a test of the user's exercises.
std::set<uint32_t> requirementsOf(const Results& results, const results::SuiteTest& test, const Hits& hits) {
  std::set<uint32_t> requirements;
  for (const Situation& situation : results.instrumented->situations) {
    if (situation.requirement != ir::kNone && hits[situation.probe] != 0 && isMeantFor(test, situation) &&
        (test.generated() || situation.exercises()))
      requirements.insert(situation.requirement);
  }
  return requirements;
}

void addLongestWaits(Results& results, concrete::Runner& runner) {
  for (size_t i = 0; i < results.situations.size(); ++i) {
    const Situation& edge = results.instrumented->situations[i];
    results::SituationResult& result = results.situations[i];
    if (edge.counters.empty() || result.status == ir::Status::Reached) continue;
    for (const uint32_t test : results.trace.rows[edge.requirement].tests) {
      const Wait wait = longestWait(runner, results.tests[test].test, edge);
      if (wait.cycles <= result.longestWait) continue;
      result.longestWait = wait.cycles;
      result.test = test;
      result.cycle = wait.end;
    }
  }
}

void addUntraced(Results& results) {
  std::set<uint32_t> traced;
  for (const results::Trace::Row& row : results.trace.rows) traced.insert(row.objectives.begin(), row.objectives.end());
  for (uint32_t i = 0; i < results.objectives.size(); ++i) {
    const bool isCode = results.instrumented->objectives[i].probe != ir::kNone;
    if (isCode && results.objectives[i].status != ir::Status::Unreachable && !traced.contains(i))
      results.trace.untraced.push_back(i);
  }
}

}  // namespace

std::vector<results::SituationResult> situationsMetByTests(const Results& results) {
  std::vector<results::SituationResult> met = results.situations;
  if (met.empty()) return met;
  concrete::Runner runner(results.executable);
  for (uint32_t i = 0; i < results.tests.size(); ++i) credit(results, i, hitsOf(runner, results.tests[i].test), met);
  return met;
}

void trace(Results& results) {
  const coverage::Instrumented& code = *results.instrumented;
  if (code.situations.empty() && code.requirements.empty()) return;
  results.trace = {std::vector<results::Trace::Row>(code.requirements.size())};
  concrete::Runner runner(results.executable);
  for (uint32_t test = 0; test < results.tests.size(); ++test) {
    const Hits hits = hitsOf(runner, results.tests[test].test);
    credit(results, test, hits, results.situations);
    for (const uint32_t requirement : requirementsOf(results, results.tests[test], hits)) {
      results::Trace::Row& row = results.trace.rows[requirement];
      row.tests.push_back(test);
      for (uint32_t i = 0; i < code.objectives.size(); ++i) {
        if (code.objectives[i].probe != ir::kNone && hits[code.objectives[i].probe] != 0) row.objectives.insert(i);
      }
    }
  }
  addLongestWaits(results, runner);
  if (!code.requirements.empty()) addUntraced(results);
}

}  // namespace tecs::requirements
