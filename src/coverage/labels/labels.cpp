#include "coverage/labels/labels.h"

#include <fmt/format.h>

#include <functional>
#include <set>

#include "coverage/labels/wording.h"
#include "coverage/probed_decision.h"

namespace tecs::coverage {
namespace {

using When = Site::When;

std::string branchLabel(Wording& wording, const Objective& objective, const Site& site) {
  const std::string subject = wording.of(objective.function, site.value) + " is ";
  if (site.when == When::True || site.when == When::False)
    return subject + (site.when == When::True ? "true" : "false");
  if (site.when == When::NotAmong) return subject + "none of the cases";
  std::vector<std::string> values;
  for (const ir::Word value : site.cases) values.push_back(wording.names().ofValueOf(site.value, value));
  return fmt::format("{}{}", subject, fmt::join(values, " or "));
}

std::string boundaryLabel(Wording& wording, const Objective& objective, const Site& site) {
  const ir::Expr& comparison = wording.names().op().program.exprs[site.value];
  const char* where = site.when == When::JustBelow ? "just below" : "just above";
  return fmt::format("{} is {} {} in {}", wording.of(objective.function, comparison.a),
                     site.when == When::Exactly ? "exactly" : where, wording.of(objective.function, comparison.b),
                     wording.of(objective.function, site.value));
}

void labelDecision(Wording& wording, ProbedDecision& decision, const std::vector<Objective*>& byProbe) {
  decision.label = wording.of(decision.function, decision.root().expr);
  for (ProbedDecision::Node& node : decision.nodes) {
    if (!node.isCondition()) continue;
    node.label = wording.of(decision.function, node.expr);
    for (const bool value : {false, true}) {
      if (Objective* objective = byProbe[node.probe(value)]) {
        objective->label = fmt::format("{} is {} and decides {}", node.label, value,
                                       decision.nodes.size() == 1 ? "alone" : decision.label);
      }
    }
  }
}

/// Adds what `detailOf` gives to each label that another objective of its function shares, if that tells some apart.
void tellApart(std::vector<Objective>& objectives,
               const std::function<std::string(const Objective&, size_t)>& detailOf) {
  std::map<std::pair<ir::FunctionId, std::string>, std::vector<Objective*>> sharing;
  for (Objective& objective : objectives) sharing[{objective.function, objective.label}].push_back(&objective);
  for (const auto& [key, group] : sharing) {
    if (group.size() < 2) continue;
    std::vector<std::string> details;
    for (const Objective* objective : group) details.push_back(detailOf(*objective, details.size()));
    if (std::set(details.begin(), details.end()).size() < 2) continue;
    for (size_t i = 0; i < group.size(); ++i) group[i]->label += details[i];
  }
}

}  // namespace

void addLabels(const project::Operator& op, Instrumented& instrumented) {
  Wording wording(op);
  std::vector<Objective*> byProbe(instrumented.program.probeCount);
  for (Objective& objective : instrumented.objectives) byProbe[objective.probe] = &objective;
  for (ProbedDecision& decision : instrumented.decisions) labelDecision(wording, decision, byProbe);
  std::vector<ir::ExprId> values(byProbe.size(), ir::kNone);
  for (const Site& site : instrumented.sites) {
    Objective* objective = byProbe[site.probe];
    if (objective == nullptr || objective->machine != ir::kNone) continue;
    values[site.probe] = site.value;
    if (objective->kind == Criterion::Branch) objective->label = branchLabel(wording, *objective, site);
    if (objective->kind == Criterion::Boundary) objective->label = boundaryLabel(wording, *objective, site);
  }
  tellApart(instrumented.objectives, [&](const Objective& objective, size_t) {
    const ir::ExprId value = values[objective.probe];
    const std::string state = value != ir::kNone ? wording.stateAround(objective.function, value) : "";
    return state.empty() || objective.label.empty() ? "" : ", in state " + state;
  });
  completeLabels(instrumented.objectives);
}

void completeLabels(std::vector<Objective>& objectives) {
  for (Objective& objective : objectives) {
    if (objective.label.empty()) objective.label = objective.text;
  }
  tellApart(objectives, [](const Objective& each, size_t) { return fmt::format(" (line {})", each.location.line); });
  tellApart(objectives, [](const Objective&, size_t index) { return fmt::format(" (no. {})", index + 1); });
}

}  // namespace tecs::coverage
