#include "cli/comparison_summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cli/terminal.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

using results::Comparison;

constexpr size_t kMostLines = 20;

void printSome(const std::vector<std::string>& lines) {
  for (size_t i = 0; i < std::min(lines.size(), kMostLines); ++i) fmt::print("{}\n", lines[i]);
  if (lines.size() > kMostLines) fmt::print("The report lists {} more.\n", lines.size() - kMostLines);
}

std::string lineOn(const Comparison::Output& output) {
  if (output.verdict.status == ir::Status::Undecided)
    return fmt::format("{} is {}. {}", output.name, coloured(Colour::Yellow, "undecided"), output.verdict.reason);
  const Comparison::Difference& difference = output.difference;
  return fmt::format("{} {} in cycle {}: it was {} and is now {} ({})", difference.part,
                     coloured(Colour::Red, "differs"), difference.cycle, difference.values.back()[0],
                     difference.values.back()[1], difference.witnesses[0]);
}

void printOutputs(const ComparisonResult& result, ir::Status status) {
  std::vector<std::string> lines;
  for (const Comparison::Output& output : result.outputs) {
    if (output.verdict.status == status) lines.push_back(lineOn(output));
  }
  printSome(lines);
}

void printPremises(const ComparisonResult& result) {
  std::set<std::string> lines;
  for (const Comparison::Output& output : result.outputs) {
    for (const ir::Guess& guess : output.verdict.unreachableIf) {
      if (!guess.flag.empty()) lines.insert(fmt::format("If {}, give {}.", guess.guess, guess.flag));
    }
    for (const ir::Premise& premise : output.verdict.restsOn) {
      if (premise.kind == ir::Premise::Kind::Error)
        lines.insert("A proof rests on the absence of " + premise.text + ".");
    }
  }
  printSome({lines.begin(), lines.end()});
}

}  // namespace

void printSummary(const ComparisonResult& result) {
  fmt::print("{}{}\n", result.versions[1].modelName, result.interrupted ? " (interrupted)" : "");
  printOutputs(result, ir::Status::Reached);
  printOutputs(result, ir::Status::Undecided);
  std::vector<std::string> lines;
  for (const Comparison::NewError& error : result.newErrors) {
    lines.push_back(fmt::format("{}:{}: {}, only in the new version ({})", error.file, error.line,
                                coloured(Colour::Red, error.kind), error.witness));
  }
  for (const Comparison::PortChange& port : result.ports) lines.push_back(port.text);
  printSome(lines);
  printPremises(result);
  for (const std::string& note : result.notes) fmt::print("Note: {}\n", note);
  const size_t same = result.count(ir::Status::Unreachable);
  fmt::print("{}: {} same, {} different, {} undecided. {:.1f} s. Results are in {}.\n",
             counted(result.outputs.size(), "output"),
             coloured(same == result.outputs.size() ? Colour::Green : Colour::Yellow, std::to_string(same)),
             result.count(ir::Status::Reached), result.count(ir::Status::Undecided), result.seconds,
             result.out.string());
}

}  // namespace tecs::cli
