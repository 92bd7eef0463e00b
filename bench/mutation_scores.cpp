// How many of an operator's mutants a random suite kills, and the suite of each criterion.

#include <thread>

#include "mutation/trial.h"
#include "operators.h"
#include "pipeline/generation.h"
#include "results/results.h"
#include "support/files.h"

namespace tecs::bench {
namespace {

using coverage::Criterion;
using Suite = std::vector<ir::Test>;

constexpr double kSeconds = 60;

/// A user's run with these criteria.
Result generateWith(const project::Operator& op, const std::set<Criterion>& criteria) {
  const ScratchFolder out;
  Settings settings{.criteria = criteria, .jobs = std::max(1U, std::thread::hardware_concurrency()), .out = out.path()};
  settings.code.folder = out.path();
  return pipeline::generateFor(op, settings, {.deadline = Deadline::after(kSeconds)});
}

Suite suiteOf(const Result& result) {
  Suite suite;
  for (const Result::Test& test : result.tests) suite.push_back(*test.steps);
  return suite;
}

/// As many tests as `shape`, and each as long.
Suite randomSuite(const ir::Program& program, const Suite& shape) {
  Random random(1);
  Suite suite;
  for (const ir::Test& model : shape) {
    ir::Test& test = suite.emplace_back();
    while (test.steps.size() < model.cycles()) test.steps.push_back(randomStep(program, random));
  }
  return suite;
}

/// The objectives of `best` are the mutants of `trial`, in order.
size_t killedBy(const Suite& suite, mutation::Trial& trial, const Result& best) {
  std::set<size_t> killed;
  for (const ir::Test& test : suite) {
    const mutation::Trace trace = trial.trace(test);
    for (size_t i = 0; i < best.objectives.size(); ++i) {
      if (best.objectives[i].verdict.status != ir::Status::Unreachable && !killed.contains(i) &&
          trial.run(i, test, trace))
        killed.insert(i);
    }
  }
  return killed.size();
}

void measure(const project::Operator& op) {
  const mutation::Mutants mutants = mutation::seedMutants(op, {Criterion::Mutation});
  const Result best = generateWith(op, {Criterion::Mutation});
  const size_t equivalent = best.tally.unreachable;
  const Suite suites[] = {randomSuite(op.program, suiteOf(best)),
                          suiteOf(generateWith(op, coverage::defaultCriteria())),
                          suiteOf(generateWith(op, {Criterion::Observable})), suiteOf(best)};
  const mutation::Schema schema(mutants);
  mutation::Trial trial(schema);
  fmt::print("| `{}` | {} | {} |", op.name, mutants.all.size(), equivalent);
  for (const Suite& suite : suites) {
    uint64_t cycles = 0;
    for (const ir::Test& test : suite) cycles += test.cycles();
    fmt::print(" {:.1f} ({}) |",
               100.0 * static_cast<double>(killedBy(suite, trial, best)) /
                   static_cast<double>(mutants.all.size() - equivalent),
               cycles);
  }
  fmt::print(" {:.1f} |\n", best.seconds);
}

}  // namespace
}  // namespace tecs::bench

int main(int argc, char** argv) {
  fmt::print(
      "| Operator | Mutants | Equivalent | Random | Default | `observable` | `mutation` | Seconds |\n"
      "|---|--:|--:|--:|--:|--:|--:|--:|\n");
  return tecs::bench::forEachOperator({argv, argv + argc}, tecs::bench::measure);
}
