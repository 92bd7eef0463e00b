// How many of an operator's mutants a random suite kills, and the suite of each criterion.

#include <thread>

#include "minimize/minimize.h"
#include "mutation/hunt.h"
#include "operators.h"

namespace tecs::bench {
namespace {

using coverage::Criterion;
using Suite = std::vector<ir::Test>;

constexpr double kSeconds = 60;
// Spares the time that the last few undecided mutants would use up.
constexpr unsigned kRounds = 3;

engine::Task limits() {
  return {.findFaults = false, .jobs = std::thread::hardware_concurrency(), .deadline = Deadline::after(kSeconds)};
}

Suite defaultSuite(const project::Operator& op) {
  const coverage::Instrumented probed = coverage::instrument(op, {});
  engine::Task task = limits();
  task.program = &probed.program;
  for (const coverage::Objective& objective : probed.objectives) {
    if (objective.untraced.empty()) task.goals.push_back(objective.probe);
  }
  return minimize::minimize(concrete::compile(probed.program), engine::runGoalDirected(task).tests, task.goals, {});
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

size_t killedBy(const Suite& suite, mutation::Trial& trial, const mutation::Hunt& best) {
  std::set<size_t> killed;
  for (const ir::Test& test : suite) {
    const mutation::Trace trace = trial.trace(test);
    for (size_t i = 0; i < best.fates.size(); ++i) {
      if (best.fates[i].verdict.status != ir::Status::Unreachable && !killed.contains(i) && trial.run(i, test, trace))
        killed.insert(i);
    }
  }
  return killed.size();
}

void measure(const project::Operator& op) {
  const mutation::Mutants mutants = mutation::seedMutants(op, {Criterion::Mutation});
  const Stopwatch watch;
  const mutation::Hunt best = mutation::hunt(op, mutants, {.task = limits(), .mostRounds = kRounds});
  const double seconds = watch.seconds();
  const size_t equivalent = std::ranges::count(best.fates, ir::Status::Unreachable,
                                               [](const mutation::Fate& fate) { return fate.verdict.status; });
  const Suite observable =
      mutation::hunt(op, mutation::seedMutants(op, {Criterion::Observable}), {.task = limits(), .mostRounds = kRounds})
          .tests;
  const mutation::Schema schema(mutants);
  mutation::Trial trial(schema);
  fmt::print("| `{}` | {} | {} |", op.name, mutants.all.size(), equivalent);
  for (const Suite& suite : {randomSuite(op.program, best.tests), defaultSuite(op), observable, best.tests}) {
    uint64_t cycles = 0;
    for (const ir::Test& test : suite) cycles += test.cycles();
    fmt::print(" {:.1f} ({}) |",
               100.0 * static_cast<double>(killedBy(suite, trial, best)) /
                   static_cast<double>(mutants.all.size() - equivalent),
               cycles);
  }
  fmt::print(" {:.1f} |\n", seconds);
}

}  // namespace
}  // namespace tecs::bench

int main(int argc, char** argv) {
  fmt::print(
      "| Operator | Mutants | Equivalent | Random | Default | `observable` | `mutation` | Seconds |\n"
      "|---|--:|--:|--:|--:|--:|--:|--:|\n");
  return tecs::bench::forEachOperator({argv, argv + argc}, tecs::bench::measure);
}
