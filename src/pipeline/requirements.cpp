#include "pipeline/requirements.h"

#include <algorithm>

#include "support/text.h"

namespace tecs::pipeline {
namespace {

using coverage::Situation;

/// A spreadsheet splits a comment of a .csv scenario into cells, and would run one that starts like a formula.
std::string asComment(std::string_view text) {
  std::string comment;
  for (const char c : text) {
    if ((comment.ends_with(';') || comment.ends_with(',')) && contains("=+-@\"", {&c, 1})) comment += ' ';
    comment += c;
  }
  return comment;
}

std::string lineOf(const coverage::Requirement& requirement) {
  return asComment("Requirement " + requirement.id + (requirement.text.empty() ? "" : ": " + requirement.text));
}

}  // namespace

void adoptSituations(results::Results& results, const engine::Task& task, const engine::Outcome& outcome) {
  for (size_t i = 0; i < results.situations.size(); ++i) {
    const ir::ProbeId probe = results.instrumented->situations[i].probe;
    if (std::ranges::count(task.violations, probe) == 0) continue;
    results.situations[i] = {outcome.verdicts[probe]};
    if (results.situations[i].status == ir::Status::Reached)
      results.situations[i] = {{.reason = "The search met it, but no test that was checked and written does."}};
  }
}

void noteSituations(const results::Results& results, std::vector<scenario::ScenarioStyle>& stylesOfTests) {
  const coverage::Instrumented& code = *results.instrumented;
  for (size_t i = 0; i < results.trace.rows.size(); ++i) {
    for (const uint32_t test : results.trace.rows[i].tests) {
      std::vector<std::string>& heading = stylesOfTests[test].heading;
      heading.insert(heading.begin(), lineOf(code.requirements[i]));
    }
  }
  for (size_t i = 0; i < code.situations.size(); ++i) {
    const Situation& situation = code.situations[i];
    const results::SituationResult& result = results.situations[i];
    if (result.test == ir::kNone || situation.kind == Situation::Kind::Trigger) continue;
    const std::string owner =
        situation.kind == Situation::Kind::Goal ? "goal" : "requirement " + code.requirements[situation.requirement].id;
    std::vector<std::string>& notes = stylesOfTests[result.test].notes[result.cycle];
    const std::string text =
        result.longestWait == 0 ? situation.text
                                : "the longest wait that was found ends, after " + counted(result.longestWait, "cycle");
    notes.insert(notes.begin(), asComment(owner + ": " + text));
  }
}

std::vector<std::string> headingOfWitness(const results::Results& results, uint32_t property) {
  std::vector<std::string> heading;
  for (const coverage::CheckedRequirement& requirement : results.instrumented->requirements) {
    if (std::ranges::count(requirement.properties, property) != 0) heading.push_back(lineOf(requirement));
  }
  heading.push_back("The last cycle violates " + results.instrumented->properties[property].text);
  return heading;
}

}  // namespace tecs::pipeline
