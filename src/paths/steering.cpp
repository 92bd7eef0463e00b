#include "paths/steering.h"

#include <algorithm>

#include "concrete/runner.h"
#include "ir/builder.h"

namespace tecs::paths {
namespace {

void replaceProbesByArms(ir::Program& program) {
  program.probeCount = 0;
  const auto isProbe = [](const ir::Stmt& stmt) { return stmt.kind == ir::StmtKind::Probe; };
  for (ir::Function& function : program.functions) {
    std::erase_if(function.body, isProbe);
    ir::forEachStmt(function.body, [&](ir::Stmt& stmt) {
      const bool branches =
          (stmt.kind == ir::StmtKind::If || stmt.kind == ir::StmtKind::Switch) && stmt.origin != ir::Origin::MadeUp;
      for (ir::Arm& arm : stmt.arms) {
        std::erase_if(arm.body, isProbe);
        if (branches) arm.body.insert(arm.body.begin(), ir::makeProbe(program.probeCount++));
      }
    });
  }
}

/// A circuit keeps only the memory that some probe depends on.
void probeOutputs(ir::Program& program) {
  ir::Builder build(program);
  for (const ir::Port& port : program.outputs) {
    ir::forEachScalar(program.types, port.type, [&](uint32_t offset, ir::TypeId type) {
      if (program.types[type].kind == ir::TypeKind::Pointer) return;
      const ir::ExprId isZero = build.equals(build.load(build.cell(port.address + offset, type)), 0);
      program.functions[program.cycle].body.push_back(ir::makeProbe(program.probeCount++, isZero));
    });
  }
}

Steering steeringOf(const std::vector<automata::StateMachine>& machines, std::span<const ir::Word> memory) {
  Steering steering;
  std::set<ir::Address> taken;
  for (const automata::StateMachine& machine : machines) {
    Steering::Cell cell;
    for (const automata::Transition& transition : machine.transitions) {
      if (!transition.weak) continue;
      cell.weakTransitions.emplace(machine.states[transition.source].value, machine.states[transition.target].value);
    }
    const auto initial = std::ranges::find_if(machine.states, &automata::State::initial);
    for (const ir::Address address : machine.cells) {
      cell.address = address;
      cell.initial = initial != machine.states.end() ? initial->value : memory[address];
      if (taken.insert(address).second) steering.cells.push_back(cell);
    }
  }
  return steering;
}

}  // namespace

std::vector<ir::Word> Steering::initialState() const {
  std::vector<ir::Word> state;
  state.reserve(cells.size());
  for (const Cell& cell : cells) state.push_back(cell.initial);
  return state;
}

bool Steering::isWeak(std::span<const ir::Word> from, std::span<const ir::Word> to) const {
  for (size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].weakTransitions.contains({from[i], to[i]})) return true;
  }
  return false;
}

CycleModel modelCycle(ir::Program program, const std::vector<automata::StateMachine>& machines,
                      const Deadline& deadline) {
  const concrete::Runner start(concrete::compile(program));
  const std::vector<ir::Word> memory(start.memory().begin(), start.memory().end());
  CycleModel model{.steering = steeringOf(machines, memory)};
  replaceProbesByArms(program);
  model.armProbes = program.probeCount;
  const bool oneState = model.steering.cells.empty();
  if (oneState) probeOutputs(program);
  model.circuit = symbolic::buildCircuit(program, memory, deadline);
  const auto remembers = [](const symbolic::Symbol& symbol) {
    return symbol.role == symbolic::Role::State && symbol.next != symbol.variable;
  };
  model.steering.completesSelfTransition =
      oneState && (!model.circuit || std::ranges::any_of(model.circuit->symbols, remembers));
  return model;
}

}  // namespace tecs::paths
