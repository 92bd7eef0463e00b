#include "cli/requirements_summary.h"

#include <fmt/format.h>

#include "cli/terminal.h"
#include "results/words.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

constexpr size_t kMostIdsShown = 20;

void printRequirement(const Result::Requirement& requirement) {
  Colour colour = Colour::Yellow;
  if (requirement.exercised && requirement.status != "undecided") colour = Colour::Green;
  if (requirement.witness) colour = Colour::Red;
  std::string rest =
      requirement.exercised ? "exercised by " + counted(requirement.tests.size(), "test") : "not exercised";
  if (requirement.exercised && requirement.openSituations != 0)
    rest += ", but without a test for " + counted(requirement.openSituations, "situation");
  if (requirement.vacuous) rest = "but vacuous: its condition never arises";
  if (requirement.witness) rest = "as " + requirement.witness->file + " shows";
  fmt::print("Requirement {}: {}, {}\n", requirement.id, coloured(colour, requirement.status), rest);
}

void printIds(std::string_view heading, std::vector<std::string> ids) {
  if (ids.empty()) return;
  const std::string more = ids.size() > kMostIdsShown ? fmt::format(" and {} more", ids.size() - kMostIdsShown) : "";
  if (!more.empty()) ids.resize(kMostIdsShown);
  fmt::print("{}: {}{}.\n", coloured(Colour::Yellow, heading), fmt::join(ids, ", "), more);
}

}  // namespace

void printRequirements(const Result& result) {
  std::vector<std::string> unchecked;
  std::vector<std::string> unexercised;
  for (const Result::Requirement& requirement : result.requirements) {
    if (requirement.status == "unchecked") {
      unchecked.push_back(requirement.id);
      continue;
    }
    printRequirement(requirement);
    if (!requirement.exercised && !requirement.witness) unexercised.push_back(requirement.id);
  }
  printIds("Never exercised", std::move(unexercised));
  printIds("Unchecked, for lack of a property", std::move(unchecked));
  if (!result.untraced.empty())
    fmt::print("No requirement's test reaches {}, which trace.csv lists.\n",
               counted(result.untraced.size(), "objective"));
  for (const Result::Goal& goal : result.goals) {
    const std::string word =
        coloured(goal.test ? Colour::Green : Colour::Yellow, results::objectiveWord(goal.verdict.status));
    const std::string test = goal.test ? fmt::format(" ({}, cycle {})", result.tests[*goal.test].file, goal.cycle) : "";
    fmt::print("Goal {}: {}{}\n", word, goal.text, test);
  }
}

}  // namespace tecs::cli
