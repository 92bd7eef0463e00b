#include "cli/project_summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/summary.h"
#include "cli/terminal.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

using results::OperatorSummary;
using State = OperatorSummary::State;

constexpr size_t kMostErrorsShown = 10;
constexpr size_t kMostCausesShown = 5;

void printErrors(const results::ProjectResults& project) {
  size_t errors = 0;
  for (const OperatorSummary& op : project.operators) {
    if (!op.error.empty() && ++errors <= kMostErrorsShown)
      printError(op.root + (op.state == State::Failed ? ": a fault of tecs itself: " : ": ") + op.error);
  }
  if (errors > kMostErrorsShown) printError("the report lists " + counted(errors - kMostErrorsShown, "more error"));
}

void printCauses(const results::ProjectResults& project) {
  const auto causes = project.largestCauses(kMostCausesShown);
  if (!causes.empty())
    fmt::print("The largest causes of dead logic, with the unreachable objectives that follow from each:\n");
  for (const auto& [op, cause] : causes)
    fmt::print("{:>6}  {}: {} (under {})\n", cause.objectives, cause.place, coloured(Colour::Yellow, cause.text),
               op->root);
}

}  // namespace

void printSummary(const ProjectResult& project) {
  printErrors(project);
  const OperatorSummary total = project.total();
  fmt::print("{}: {} done", counted(project.operators.size(), "operator"), project.count(State::Done));
  const std::pair<size_t, const char*> others[] = {
      {std::ranges::count(project.operators, true, &OperatorSummary::reused), "of them unchanged"},
      {project.count(State::Refused), "refused"},
      {project.count(State::Failed), "failed"},
      {project.count(State::NotRun), "not run (run again to go on)"}};
  for (const auto& [count, what] : others) {
    if (count != 0) fmt::print(", {} {}", count, what);
  }
  fmt::print("\n");
  printCauses(project);
  printTallies(total.criteria, total.tally);
  if (total.violated != 0) fmt::print("Violated properties: {}.\n", total.violated);
  printReliance(total.reliance);
  if (project.countOutdated() != 0) fmt::print("{}\n", coloured(Colour::Yellow, project.sentenceOnOutdated()));
  // Rounded down, so that 100 means all.
  if (total.tally.objectives != 0)
    fmt::print("{:.2f}% decided{}. ", std::floor(total.tally.percentDecided() * 100) / 100,
               project.count(State::Done) == project.operators.size() ? "" : ", of the operators that are done");
  fmt::print("{}, {}, {}, {:.1f} s. Results are in {}.\n", counted(total.tests, "test"), counted(total.cycles, "cycle"),
             counted(total.findings, "finding"), project.seconds, project.out.string());
}

}  // namespace tecs::cli
