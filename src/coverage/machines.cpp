#include <span>

#include "coverage/instrumenter.h"

namespace tecs::coverage {
namespace {

void addStates(Instrumenter& in, uint32_t index, std::span<const ir::Stmt* const> stmts) {
  const model::Machine& machine = in.op.machines[index];
  std::vector<ir::ProbeId> probes;
  for (uint32_t state = 0; state < machine.states.size(); ++state) {
    const ir::Location location = stmts[machine.activations[0]]->location;
    probes.push_back(in.add({.kind = Criterion::State,
                             .function = machine.function,
                             .location = location,
                             .text = machine.name + " is in " + machine.states[state].name,
                             .machine = index,
                             .element = state}));
  }
  for (const model::Site site : machine.activations) {
    const ir::Stmt& stmt = *stmts[site];
    ir::Stmt choice{.kind = ir::StmtKind::Switch, .value = stmt.value};
    for (size_t state = 0; state < probes.size(); ++state)
      choice.arms.push_back({{machine.states[state].value}, {ir::makeProbe(probes[state])}});
    choice.arms.emplace_back();
    in.before(stmt).push_back(std::move(choice));
    if (in.activeStates().contains(index))
      in.before(stmt).push_back(in.build.assign(in.activeStates().at(index), stmt.value));
  }
}

}  // namespace

void addMachine(Instrumenter& in, uint32_t index) {
  const model::Machine& machine = in.op.machines[index];
  std::vector<const ir::Stmt*> stmts;
  ir::forEachStmt(in.program.functions[machine.function].body, [&](const ir::Stmt& stmt) { stmts.push_back(&stmt); });
  const auto untraced = [&](Criterion kind, const std::string& text) {
    if (in.request.criteria.contains(kind))
      in.result.untraced.push_back(in.program.functions[machine.function].modelName + "/" + machine.name + ": " + text);
  };
  if (machine.activations.empty()) {
    for (const model::State& state : machine.states) untraced(Criterion::State, state.name);
  } else {
    addStates(in, index, stmts);
  }
  for (uint32_t element = 0; element < machine.transitions.size(); ++element) {
    const model::Transition& transition = machine.transitions[element];
    if (transition.sites.empty()) {
      untraced(Criterion::Transition, machine.describe(transition));
      continue;
    }
    const ir::ProbeId probe = in.add({.kind = Criterion::Transition,
                                      .function = machine.function,
                                      .location = stmts[transition.sites[0]]->location,
                                      .text = machine.name + ": " + machine.describe(transition),
                                      .machine = index,
                                      .element = element,
                                      .provable = !transition.byRestartFlag});
    for (const model::Site site : transition.sites)
      in.after(*stmts[site])
          .push_back(ir::makeProbe(probe, transition.byRestartFlag ? in.build.load(stmts[site]->place) : ir::kNone));
  }
}

}  // namespace tecs::coverage
