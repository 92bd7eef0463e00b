#include "cli/summary.h"

#include <fmt/format.h>

#include <algorithm>

#include "cli/changes.h"
#include "cli/requirements_summary.h"
#include "cli/terminal.h"
#include "pipeline/tecs.h"
#include "results/percentage.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

constexpr size_t kMostCausesShown = 5;
constexpr size_t kMostEffectsShown = 2;
constexpr size_t kMostFindingsShown = 5;
constexpr size_t kMostGuessesShown = 8;
constexpr size_t kMostFailuresShown = 20;
constexpr size_t kMostSurvivorsShown = 20;

void printRow(std::string_view name, const results::Tally& tally) {
  const Colour colour = tally.undecided == 0 ? Colour::Green : Colour::Yellow;
  fmt::print("  {:<11}{:>11}{:>9}{:>13}{}\n", name, tally.objectives, tally.covered, tally.unreachable,
             coloured(colour, fmt::format("{:>11}", tally.undecided)));
}

void printCause(const Result::Cause& cause) {
  fmt::print("{:>6}  {}: {}\n", cause.objectives.size(), cause.place.text(), coloured(Colour::Yellow, cause.text));
  const size_t shown = std::min(cause.effects.size(), kMostEffectsShown);
  for (size_t i = 0; i < shown; ++i) fmt::print("        {}\n", cause.effects[i]);
  if (shown < cause.effects.size())
    fmt::print("        The report lists {} more like these.\n", cause.effects.size() - shown);
}

/// Defensive code and what has been justified are only counted, so that the news stands out.
void printCauses(const std::vector<Result::Cause>& causes) {
  if (causes.empty()) return;
  fmt::print("Dead logic has {}. The unreachable objectives that follow from each:\n", counted(causes.size(), "cause"));
  size_t news = 0;
  size_t smaller = 0;
  size_t defensive = 0;
  size_t justified = 0;
  for (const Result::Cause& cause : causes) {
    if (cause.isJustified) {
      justified += cause.objectives.size();
    } else if (cause.isDefensive) {
      defensive += cause.objectives.size();
    } else if (++news <= kMostCausesShown) {
      printCause(cause);
    } else {
      smaller += cause.objectives.size();
    }
  }
  if (smaller != 0)
    fmt::print("{:>6}  from {}, which the report lists\n", smaller, counted(news - kMostCausesShown, "smaller cause"));
  if (defensive != 0) fmt::print("{:>6}  in defensive code, such as a default that no value is left for\n", defensive);
  if (justified != 0) fmt::print("{:>6}  from causes that reviewers have justified\n", justified);
}

void printFailedRecords(const Result& result) {
  for (const results::RecordResult& record : result.records) {
    if (record.passed()) continue;
    fmt::print("{} {}\n", coloured(Colour::Red, "FAILED"), record.name);
    const size_t shown = std::min(record.failures.size(), kMostFailuresShown);
    for (size_t i = 0; i < shown; ++i) fmt::print("  {}\n", record.failures[i].message);
    if (shown < record.failures.size()) fmt::print("  The report lists {} more.\n", record.failures.size() - shown);
    if (!record.error.empty()) printError(record.error);
  }
}

void printProperty(const Result::Property& property) {
  Colour colour = Colour::Yellow;
  if (property.verdict.status == ir::Status::Unreachable) colour = Colour::Green;
  if (property.verdict.status == ir::Status::Reached) colour = Colour::Red;
  fmt::print("Property {}: {}", coloured(colour, results::propertyWord(property.verdict.status)), property.text);
  if (property.vacuous) fmt::print(" ({}: its condition never arises)", coloured(Colour::Yellow, "vacuous"));
  if (property.witness) fmt::print(" ({})", property.witness->file);
  fmt::print("\n");
}

void printFindings(const std::vector<Result::Finding>& findings) {
  for (size_t i = 0; i < std::min(findings.size(), kMostFindingsShown); ++i) {
    const Result::Finding& finding = findings[i];
    fmt::print("{}: {} ({})", finding.place.text(), coloured(Colour::Red, finding.kind), finding.witness.file);
    if (!finding.suggestion.empty())
      fmt::print("; if the plant rules it out, {}", results::assumeFlag(finding.suggestion));
    fmt::print("\n");
  }
  if (findings.size() > kMostFindingsShown)
    fmt::print("The report lists {}.\n", counted(findings.size() - kMostFindingsShown, "more finding"));
}

void printErrorPlaces(const std::vector<Result::ErrorPlace>& places) {
  std::map<ir::Status, size_t> counts;
  for (const Result::ErrorPlace& place : places) {
    if (++counts[place.verdict.status] <= kMostFindingsShown && place.verdict.status == ir::Status::Undecided)
      fmt::print("{}: {} is {}.\n", place.place.text(), place.kind, coloured(Colour::Yellow, "undecided"));
  }
  const size_t impossible = counts[ir::Status::Unreachable];
  fmt::print("Run-time errors, at {}: {} impossible, {} found, {} undecided.\n", counted(places.size(), "place"),
             coloured(impossible == places.size() ? Colour::Green : Colour::Yellow, std::to_string(impossible)),
             counts[ir::Status::Reached], counts[ir::Status::Undecided]);
}

void printExtendedSuites(const Result& result) {
  if (result.isReplay || result.records.empty()) return;
  for (const auto& [suite, covered] : result.coveredBySuite) {
    if (suite.empty()) {
      fmt::print("{} covered by the new tests.\n", counted(covered, "further objective"));
    } else {
      fmt::print("{} covered by {}.\n", counted(covered, "objective"), suite);
    }
  }
}

void printJustifications(const Result& result) {
  size_t justified = 0;
  for (const results::Justification& justification : result.justifications) {
    if (justification.stale.empty()) {
      ++justified;
    } else {
      fmt::print("{} justification of {}: {}\n", coloured(Colour::Yellow, "Stale"), justification.id,
                 justification.stale);
    }
  }
  justified -= std::ranges::count_if(result.causes, &Result::Cause::isJustified);
  if (justified != 0)
    fmt::print("Reviewers justify {}, which is no proof.\n", counted(justified, "undecided objective"));
}

void printPassedRecords(const Result& result) {
  if (result.records.empty()) return;
  const size_t passed = std::ranges::count_if(result.records, &results::RecordResult::passed);
  const Colour colour = passed == result.records.size() ? Colour::Green : Colour::Red;
  fmt::print("{} of {} passed.\n", coloured(colour, std::to_string(passed)),
             counted(result.records.size(), "existing test"));
}

void printLastLine(const Result& result) {
  size_t tests = 0;
  uint64_t cycles = 0;
  for (const Result::Test& test : result.tests) {
    if (!test.suite.empty()) continue;
    ++tests;
    cycles += test.cycles;
  }
  if (!result.isReplay) fmt::print("{}, {}, ", counted(tests, "new test"), counted(cycles, "cycle"));
  fmt::print("{:.1f} s. Results are in {}.\n", result.seconds, result.out.string());
}

}  // namespace

void printTallies(const std::map<std::string, results::Tally>& criteria, const results::Tally& all) {
  fmt::print("  {:<11}{:>11}{:>9}{:>13}{:>11}\n", "", "objectives", "covered", "unreachable", "undecided");
  for (const std::string& name : coverage::criterionNames()) {
    if (criteria.contains(name)) printRow(name, criteria.at(name));
  }
  printRow("all", all);
  if (all.objectives == 0) return;
  fmt::print("  {:<22}{:>9}{:>13}\n", "", results::percentage(all.covered, all.objectives),
             results::percentage(all.unreachable, all.objectives));
}

void printReliance(const results::Reliance& reliance) {
  const std::vector<results::Reliance::Guess>& guesses = reliance.guesses;
  if (!guesses.empty())
    fmt::print("{} If you can, give its flag:\n", coloured(Colour::Yellow, reliance.sentenceOnGuesses()));
  for (size_t i = 0; i < std::min(guesses.size(), kMostGuessesShown); ++i) {
    fmt::print("  {}  if {} ({})\n", guesses[i].flag.empty() ? "(no flag)" : guesses[i].flag, guesses[i].guess,
               counted(guesses[i].waiting, "verdict"));
  }
  if (guesses.size() > kMostGuessesShown)
    fmt::print("  The report lists {} more.\n", guesses.size() - kMostGuessesShown);
  if (reliance.errors != 0) fmt::print("{} The report has the details.\n", reliance.sentenceOnErrors());
}

void printSummary(const Result& result) {
  printFailedRecords(result);
  fmt::print("{}{}\n", result.modelName, result.interrupted ? " (interrupted)" : "");
  printCauses(result.causes);
  printTallies(result.criteria, result.tally);
  for (const Result::Property& property : result.properties) {
    if (property.requirement.empty()) printProperty(property);
  }
  printRequirements(result);
  printFindings(result.findings);
  if (result.errors) printErrorPlaces(*result.errors);
  printReliance(result.reliance);
  if (result.pathsExplored) {
    fmt::print("Explored {}; {}.\n", counted(*result.pathsExplored, "path"),
               result.allPathsExplored ? "there are no more" : "more remain");
  }
  for (const std::string& note : result.notes) fmt::print("Note: {}\n", note);
  printChanges(result);
  printExtendedSuites(result);
  printJustifications(result);
  printPassedRecords(result);
  printLastLine(result);
}

void printSurvivors(const Result& result) {
  size_t survivors = 0;
  for (const Result::Objective& mutant : result.objectives) {
    if (mutant.verdict.status == ir::Status::Undecided && ++survivors <= kMostSurvivorsShown)
      fmt::print("Survives: {}: {}\n", mutant.place.text(), mutant.text);
  }
  const results::Tally& tally = result.tally;
  fmt::print("Of {}, the suite kills {}; {} are equivalent, and {} lists the other {}.\n",
             counted(tally.objectives, "mutant"), tally.covered, tally.unreachable, kSurvivorsName, tally.undecided);
}

}  // namespace tecs::cli
