#include "soundness/single_file/matching.h"

#include <deque>

#include "support/text.h"

namespace tecs::soundness {
namespace {

using coverage::Criterion;
using Kind = Mark::Kind;

/// Machines' marks go by their label, and the others by their line.
using Key = std::pair<Kind, std::string>;

Key keyOf(const project::Operator& op, const coverage::Objective& objective) {
  if (objective.kind == Criterion::Branch || objective.kind == Criterion::Mcdc)
    return {objective.kind == Criterion::Branch ? Kind::Branch : Kind::Condition,
            std::to_string(objective.location.line)};
  const automata::StateMachine& machine = op.machines[objective.machine];
  if (objective.kind == Criterion::State) return {Kind::Machine, machine.states[objective.element].cName};
  const automata::Transition& transition = machine.transitions[objective.element];
  return {Kind::Machine, machine.states[transition.source].cName + " " + machine.states[transition.target].cName};
}

}  // namespace

std::vector<Match> matchProbes(const Specimen& specimen, const project::Operator& op,
                               const coverage::Instrumented& instrumented) {
  std::map<Key, std::deque<size_t>> unmatched;
  for (size_t i = 0; i < specimen.marks.size(); ++i) {
    const auto& [kind, label, line] = specimen.marks[i];
    const bool byLabel = kind == Kind::Machine || kind == Kind::Property;
    if (!specimen.lines[line].dropped)
      unmatched[{kind, byLabel ? label : std::to_string(specimen.lineNumber(line))}].push_back(i);
  }
  std::vector<Match> matches;
  const auto match = [&](const Key& key, ir::ProbeId probe, uint32_t line, const std::string& text) {
    const std::string described = "line " + std::to_string(line) + ": " + text;
    std::deque<size_t>& marks = unmatched[key];
    if (marks.empty()) throw Complaint{"objective without source", described};
    if (key.first != Kind::Machine && !contains(text, specimen.marks[marks.front()].label))
      throw Complaint{"wrong label", described};
    matches.push_back({probe, marks.front(), described});
    marks.pop_front();
  };
  for (const coverage::Objective& objective : instrumented.objectives)
    match(keyOf(op, objective), objective.probe, objective.location.line, objective.text);
  for (const coverage::Property& property : instrumented.properties) {
    const uint32_t line = property.location.line;
    match(line == 0 ? Key{Kind::Property, ""} : Key{Kind::Assertion, std::to_string(line)}, property.violation, line,
          property.text);
  }
  return matches;
}

}  // namespace tecs::soundness
