#include "cli/terminal.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "paths/paths.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

constexpr double kRedrawSeconds = 0.1;
constexpr size_t kMostFindingsShown = 5;
constexpr size_t kMostFailuresShown = 20;

enum Colour : uint8_t { kRed = 31, kGreen = 32, kYellow = 33 };

std::string coloured(FILE* stream, Colour colour, std::string_view text) {
  const bool wanted = isatty(fileno(stream)) != 0 && std::getenv("NO_COLOR") == nullptr;
  return wanted ? fmt::format("\x1b[{}m{}\x1b[0m", int{colour}, text) : std::string(text);
}

void printRow(std::string_view name, const results::Tally& tally) {
  const std::string undecided =
      coloured(stdout, tally.undecided == 0 ? kGreen : kYellow, fmt::format("{:>11}", tally.undecided));
  fmt::print("  {:<11}{:>11}{:>9}{:>13}{}\n", name, tally.objectives, tally.covered, tally.unreachable, undecided);
}

void printRecords(const results::Results& results) {
  for (const results::RecordResult& record : results.records) {
    if (record.passed()) continue;
    fmt::print("{} {}\n", coloured(stdout, kRed, "FAILED"), record.name);
    const size_t shown = std::min(record.failures.size(), kMostFailuresShown);
    for (size_t i = 0; i < shown; ++i) fmt::print("  {}\n", record.failures[i].message);
    if (shown < record.failures.size()) fmt::print("  The report lists {} more.\n", record.failures.size() - shown);
    if (!record.error.empty()) printError(record.error);
  }
}

void printReview(const results::Results& results) {
  for (const auto& [suite, covered] : results.coveredBySuite()) {
    if (results.isReplay || results.records.empty()) break;
    fmt::print("{} covered by {}.\n", counted(covered, suite.empty() ? "further objective" : "objective"),
               suite.empty() ? "the new tests" : suite);
  }
  size_t justified = 0;
  for (const results::Justification& justification : results.justifications) {
    if (justification.stale.empty()) {
      ++justified;
    } else {
      fmt::print("{} justification of {}: {}\n", coloured(stdout, kYellow, "Stale"), justification.id,
                 justification.stale);
    }
  }
  if (justified != 0)
    fmt::print("Reviewers justify {}, which is no proof.\n", counted(justified, "undecided objective"));
  if (results.records.empty()) return;
  const size_t passed = std::ranges::count_if(results.records, &results::RecordResult::passed);
  fmt::print("{} of {} passed.\n",
             coloured(stdout, passed == results.records.size() ? kGreen : kRed, std::to_string(passed)),
             counted(results.records.size(), "existing test"));
}

}  // namespace

ProgressLine::ProgressLine() : onTerminal_(isatty(STDERR_FILENO) != 0) {}

void ProgressLine::show(const std::string& text) const {
  if (onTerminal_) fmt::print(stderr, "\r{}\x1b[K", text);
}

void ProgressLine::update(const engine::Progress& progress) {
  if (clock_.seconds() - lastShown_ < kRedrawSeconds) return;
  lastShown_ = clock_.seconds();
  show(fmt::format("{:.0f} s: {} reached, {} unreachable, {} open (Ctrl-C writes what is found)", lastShown_,
                   progress.reached, progress.unreachable, progress.goals - progress.reached - progress.unreachable));
}

void printTallies(const std::map<std::string, results::Tally>& criteria, const results::Tally& all) {
  fmt::print("  {:<11}{:>11}{:>9}{:>13}{:>11}\n", "", "objectives", "covered", "unreachable", "undecided");
  for (const std::string& name : coverage::criterionNames()) {
    if (criteria.contains(name) && criteria.at(name).objectives != 0) printRow(name, criteria.at(name));
  }
  printRow("all", all);
}

void printSummary(const results::Results& results, const std::filesystem::path& out) {
  printRecords(results);
  fmt::print("{}{}\n", results.op->modelName, results.interrupted ? " (interrupted)" : "");
  std::map<std::string, results::Tally> criteria;
  for (size_t i = 0; i < coverage::criterionNames().size(); ++i)
    criteria[coverage::criterionNames()[i]] = results.tally(static_cast<coverage::Criterion>(i));
  printTallies(criteria, results.tally());
  for (size_t i = 0; i < results.properties.size(); ++i) {
    const results::PropertyResult& property = results.properties[i];
    const Colour colour = property.status == ir::Status::Unreachable ? kGreen
                          : property.status == ir::Status::Reached   ? kRed
                                                                     : kYellow;
    fmt::print("Property {}: {}{}\n", coloured(stdout, colour, results::propertyWord(property.status)),
               results.instrumented->properties[i].text,
               property.witness.file.empty() ? "" : " (" + property.witness.file + ")");
  }
  for (size_t i = 0; i < std::min(results.findings.size(), kMostFindingsShown); ++i) {
    const results::Finding& finding = results.findings[i];
    fmt::print("{}: {} ({}){}\n", results.place(finding.fault.file, finding.fault.line),
               coloured(stdout, kRed, nameOf(finding.fault.kind)), finding.witness.file,
               finding.suggestion.empty() ? "" : "; if the plant rules it out, --assume '" + finding.suggestion + "'");
  }
  if (results.findings.size() > kMostFindingsShown)
    fmt::print("The report lists {}.\n", counted(results.findings.size() - kMostFindingsShown, "more finding"));
  if (const auto paths = results.statistics.find(paths::kPathsStatistic); paths != results.statistics.end()) {
    fmt::print("Explored {}; {}.\n", counted(static_cast<uint64_t>(paths->second), "path"),
               results.statistics.at(paths::kAllExploredStatistic) != 0 ? "there are no more" : "more remain");
  }
  for (const std::string& note : results.notes) fmt::print("Note: {}\n", note);
  printReview(results);
  if (!results.isReplay)
    fmt::print("{}, {}, ", counted(results.testCount(), "new test"), counted(results.cycleCount(), "cycle"));
  fmt::print("{:.1f} s. Results are in {}.\n", results.seconds, out.string());
}

void printError(std::string_view message) {
  fmt::print(stderr, "tecs: {} {}\n", coloured(stderr, kRed, "error:"), message);
}

}  // namespace tecs::cli
