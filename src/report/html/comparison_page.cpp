#include "report/html/comparison_page.h"

#include <algorithm>

#include "report/html/html.h"

namespace tecs::report {
namespace {

using results::Comparison;

// The relation of a large operator has a line for each scalar of its state. report.json has them all.
constexpr size_t kMostTiesShown = 500;

std::string_view styleOf(ir::Status status) {
  if (status == ir::Status::Undecided) return "undecided";
  return status == ir::Status::Reached ? "failed" : "covered";
}

std::string evidenceOf(const Comparison::Difference& difference) {
  std::string rows;
  uint64_t cycle = difference.cycle - difference.values.size();
  for (const auto& [before, after] : difference.values)
    rows += tableRow({std::to_string(++cycle), code(before), code(after)});
  return fmt::format("{} differs in cycle {} of {}. The {} has the new version's outputs.{}", code(difference.part),
                     difference.cycle, fileLink(difference.witnesses[0], "this test"),
                     fileLink(difference.witnesses[1], "same test"), table({"Cycle", "Old", "New"}, rows));
}

std::string evidenceOf(const ir::Verdict& verdict) {
  std::string html = prose(verdict.reason);
  for (const ir::Premise& premise : verdict.restsOn) {
    html += fmt::format("<br>It rests on {} {}.", premise.kind == ir::Premise::Kind::Error ? "the absence of" : "",
                        code(premise.text));
  }
  for (const ir::Guess& guess : verdict.unreachableIf) {
    if (!guess.flag.empty()) html += fmt::format("<br>If {}, give {}.", escaped(guess.guess), code(guess.flag));
  }
  return html;
}

std::string outputsSection(std::vector<Comparison::Output> outputs) {
  // What needs a reader's attention comes first.
  std::ranges::stable_sort(outputs, {}, [](const Comparison::Output& output) {
    return std::pair(output.verdict.status != ir::Status::Reached, output.verdict.status != ir::Status::Undecided);
  });
  std::string rows;
  for (const Comparison::Output& output : outputs) {
    const ir::Status status = output.verdict.status;
    rows += tableRow({code(output.name), badge(styleOf(status), results::outputWord(status)),
                      status == ir::Status::Reached ? evidenceOf(output.difference) : evidenceOf(output.verdict)});
  }
  return table({"Output", "Verdict", "Evidence"}, rows);
}

std::string errorsSection(const Comparison& comparison) {
  std::string rows;
  for (const Comparison::NewError& error : comparison.newErrors) {
    rows += tableRow({escaped(error.kind), code(fmt::format("{}:{}", error.file, error.line)),
                      fileLink(error.witness, counted(error.cycle, "cycle")), error.confirmed ? "yes" : "no"});
  }
  return table({"Error", "Place", "Witness", "Confirmed by a sanitizer"}, rows);
}

std::string listOf(const std::vector<std::string>& texts, size_t most = SIZE_MAX) {
  std::string html;
  for (size_t i = 0; i < std::min(texts.size(), most); ++i) html += "<li>" + escaped(texts[i]);
  if (texts.size() > most) html += fmt::format("<li>report.json lists {} more.", texts.size() - most);
  return html.empty() ? "" : "<ul>" + html + "</ul>";
}

}  // namespace

std::string comparisonPage(const Comparison& comparison) {
  const auto& [before, after] = comparison.versions;
  std::string header = fmt::format(
      "<p class=soft>Old: {} in {}. New: {} in {}. Runs are compared up to the old version's first run-time error.</p>",
      code(before.modelName), code(before.folder.string()), code(after.modelName), code(after.folder.string()));
  for (const ir::Status status : {ir::Status::Reached, ir::Status::Undecided, ir::Status::Unreachable}) {
    if (comparison.count(status) == 0) continue;
    header +=
        notice(styleOf(status), fmt::format("{}: {} of {}.", results::outputWord(status), comparison.count(status),
                                            counted(comparison.outputs.size(), "output")));
  }
  if (comparison.interrupted) header += notice("undecided", "The run was interrupted.");
  std::vector<std::string> ports;
  for (const Comparison::PortChange& port : comparison.ports) ports.push_back(port.text);
  return page("Two versions of " + after.modelName, header,
              {{"outputs", "Outputs", outputsSection(comparison.outputs)},
               {"findings", "New run-time errors", errorsSection(comparison)},
               {"ports", "Changed ports", listOf(ports)},
               {"relation", "Related memories", listOf(comparison.relation, kMostTiesShown)},
               {"notes", "Notes", listOf(comparison.notes)}});
}

}  // namespace tecs::report
