#include <algorithm>
#include <set>

#include "coverage/instrumenter.h"
#include "support/error.h"

namespace tecs::coverage {
namespace {

class MachineProbes {
 public:
  MachineProbes(Instrumenter& in, uint32_t index) : in_(in), index_(index), machine_(in.op.machines[index]) {
    std::set<ir::Location> sites;
    for (const automata::State& state : machine_.states) sites.insert(state.sites.begin(), state.sites.end());
    for (const automata::Transition& each : machine_.transitions) sites.insert(each.sites.begin(), each.sites.end());
    for (ir::FunctionId id = 0; id < in.program.functions.size(); ++id) {
      // Only a chart spreads over several functions.
      if (machine_.type != ir::kNone && id != machine_.function) continue;
      ir::forEachStmt(in.program.functions[id].body, [&](const ir::Stmt& stmt) {
        const bool isChartsCall =
            stmt.kind == ir::StmtKind::Call && machine_.type == ir::kNone && stmt.place == ir::kNone;
        const bool fits = stmt.kind == ir::StmtKind::Assign || stmt.kind == ir::StmtKind::Switch || isChartsCall;
        if (fits && sites.contains(stmt.location)) statements_[stmt.location].push_back(&stmt);
      });
    }
  }

  void addState(uint32_t element) {
    const automata::State& state = machine_.states[element];
    const std::vector<const ir::Stmt*> statements = statementsAt(state.sites);
    const ir::ProbeId probe = add(Criterion::State, element, machine_.name + " is in " + state.name,
                                  statements.empty() ? ir::Location() : startOfCase(*statements.front(), state.value),
                                  statements.empty() ? "the code does not show when this state is active" : "");
    for (const ir::Stmt* stmt : statements) {
      const bool isAssigned = stmt->kind == ir::StmtKind::Assign;
      in_.result.sites.push_back(
          {probe, isAssigned ? Site::When::Evaluated : Site::When::Among, stmt->value, {state.value}});
      if (isAssigned) {
        in_.after(*stmt).push_back(ir::makeProbe(probe));
      } else if (const ir::Arm* arm = ownCase(*stmt, state.value)) {
        in_.atStartOf(*arm).push_back(ir::makeProbe(probe));
      } else {
        in_.before(*stmt).push_back(ir::makeProbe(probe, in_.build.equals(stmt->value, state.value)));
      }
    }
  }

  void addTransition(uint32_t element) {
    const automata::Transition& transition = machine_.transitions[element];
    const ir::ProbeId probe =
        add(Criterion::Transition, element, machine_.name + ": " + machine_.describe(transition),
            transition.sites.empty() ? ir::Location() : transition.sites.front(), transition.missing);
    for (const ir::Stmt* stmt : statementsAt(transition.sites)) {
      in_.after(*stmt).push_back(ir::makeProbe(probe, transition.byGuard ? in_.build.load(stmt->place) : ir::kNone));
      const ir::ExprId value = stmt->kind == ir::StmtKind::Call ? stmt->arguments.at(0) : stmt->value;
      in_.result.sites.push_back({probe, transition.byGuard ? Site::When::True : Site::When::Evaluated, value});
    }
  }

  /// For assumptions and properties that name the machine.
  void recordActiveState(ir::ExprId place) {
    for (const ir::Stmt* stmt : statementsAt(machine_.activations)) {
      in_.before(*stmt).push_back(in_.build.assign(place, stmt->value));
      in_.result.observer.records.push_back({place, stmt->value, index_});
    }
  }

 private:
  static const ir::Arm* ownCase(const ir::Stmt& stmt, ir::Word state) {
    for (const ir::Arm& arm : stmt.arms) {
      if (&arm != &stmt.arms.back() && arm.values == std::vector{state}) return &arm;
    }
    return nullptr;
  }

  static ir::Location startOfCase(const ir::Stmt& stmt, ir::Word state) {
    const ir::Arm* arm = ownCase(stmt, state);
    return arm != nullptr && !arm->body.empty() && arm->body.front().location.line != 0 ? arm->body.front().location
                                                                                        : stmt.location;
  }

  std::vector<const ir::Stmt*> statementsAt(const std::vector<ir::Location>& sites) const {
    std::vector<const ir::Stmt*> all;
    for (const ir::Location& site : sites) {
      // A probe that is missing from the program would be proved unreachable.
      if (!statements_.contains(site)) throw InternalError("a statement of the machine " + machine_.name + " is gone");
      std::ranges::copy(statements_.at(site), std::back_inserter(all));
    }
    return all;
  }

  ir::ProbeId add(Criterion kind, uint32_t element, std::string text, const ir::Location& location,
                  const std::string& missing) {
    return in_.add(
        {.kind = kind,
         .function = machine_.function,
         .location = location.file != ir::kNone ? location : in_.program.functions[machine_.function].location,
         .text = std::move(text),
         .machine = index_,
         .element = element,
         .untraced = missing});
  }

  Instrumenter& in_;
  uint32_t index_;
  const automata::StateMachine& machine_;
  std::map<ir::Location, std::vector<const ir::Stmt*>> statements_;
};

}  // namespace

void addMachine(Instrumenter& in, uint32_t index) {
  const automata::StateMachine& machine = in.op.machines[index];
  MachineProbes probes(in, index);
  for (uint32_t state = 0; state < machine.states.size(); ++state) probes.addState(state);
  for (uint32_t transition = 0; transition < machine.transitions.size(); ++transition) probes.addTransition(transition);
  if (in.activeStates().contains(index)) probes.recordActiveState(in.activeStates().at(index));
}

}  // namespace tecs::coverage
