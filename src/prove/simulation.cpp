#include "prove/simulation.h"

#include <algorithm>

#include "logic/solver.h"
#include "symbolic/unrolling.h"

namespace tecs::prove {

using logic::Term;
using symbolic::Role;
using symbolic::Symbol;

namespace {

// More samples make fewer wrong guesses, and each new abstraction slower to set up.
constexpr size_t kMostRealStates = 128;
constexpr unsigned kRandomCycles = 128;
// Keeps a limit of the program inside the integers that a double holds exactly.
constexpr double kLargestLimit = 1e15;
// The cost of storing a state.
constexpr size_t kMemoriesPerTick = 64;

}  // namespace

Simulation::Simulation(const symbolic::Circuit& circuit, Evidence& real, uint64_t seed)
    : circuit_(circuit), random_(seed) {
  for (const Symbol& symbol : circuit.symbols) {
    if (symbol.role == Role::State) slots_.emplace(symbol.cell, slots_.size());
  }
  const size_t known = real.size();
  for (size_t state = 0; state < known; state += 1 + known / kMostRealStates)
    add({state, true}, [&](const Symbol& symbol) { return real.valueAt(state, symbol.cell); });
}

size_t Simulation::add(Origin origin, const std::function<uint64_t(const Symbol&)>& valueOf) {
  State state;
  for (const Symbol& symbol : circuit_.symbols) {
    if (symbol.role == Role::State)
      state.push_back(circuit_.wordFor(symbol.variable, circuit_.bitsFor(symbol.variable, valueOf(symbol))));
  }
  Work::spend(state.size() / kMemoriesPerTick);
  const auto [entry, isNew] = numbers_.try_emplace(std::move(state), states_.size());
  if (isNew) {
    states_.push_back(&entry->first);
    origins_.push_back(origin);
  }
  return entry->second;
}

Simulation::Way Simulation::wayTo(Term condition) const {
  Way way{.states = {met_.at(condition)}};
  while (!origins_[way.states.back()].isReal) way.states.push_back(origins_[way.states.back()].state);
  way.realStart = origins_[way.states.back()].state;
  std::ranges::reverse(way.states);
  return way;
}

uint64_t Simulation::randomValue(const System& system, Term variable) {
  const logic::Terms& terms = circuit_.terms;
  if (const uint64_t small = terms.bounds(variable).small; small != 0)
    return allowedValue(terms, variable, random_.below(std::bit_width(small)));
  const double limit =
      random_.oneIn(2) ? 0 : std::clamp(random_.pick(system.limits(false)), -kLargestLimit, kLargestLimit);
  return allowedValue(terms, variable, static_cast<int64_t>(limit) + random_.below(2));
}

void Simulation::runRandomly(const System& system) {
  size_t from = 0;
  logic::Evaluator cycle(circuit_.terms, [&](Term variable) {
    return system.isState(variable) ? bitsAt(from, variable) : randomValue(system, variable);
  });
  for (unsigned i = 0; i < kRandomCycles; ++i) {
    if (random_.oneIn(4)) from = random_.below(size());
    cycle.forget();
    if (!std::ranges::all_of(system.premises(), [&](Term premise) { return cycle.holds(premise); })) continue;
    for (const Term probe : circuit_.probes) {
      if (!hasMet(probe) && cycle.holds(probe)) met_.set(probe, from);
    }
    from =
        add({from, false}, [&](const Symbol& symbol) { return circuit_.wordFor(symbol.variable, cycle(symbol.next)); });
  }
}

std::optional<size_t> Simulation::advance(size_t state, Term condition, const Budget& budget) {
  symbolic::Workspace workspace(circuit_, symbolic::Workspace::Havoc::Any);
  symbolic::Unrolling cycle(workspace, [&](const Symbol& symbol) {
    return workspace.terms.constant(bitsAt(state, symbol.variable), circuit_.terms.width(symbol.variable));
  });
  std::vector<Term> question{cycle.at(0, condition)};
  if (question[0] == logic::kFalse) return std::nullopt;
  for (const symbolic::FaultSite& site : circuit_.faults)
    question.push_back(workspace.terms.negation(cycle.at(0, site.occurs)));
  logic::Solver solver(workspace.terms, {.preferModest = true});
  if (solver.check(question, budget) != logic::Answer::Satisfiable) return std::nullopt;
  met_.set(condition, state);
  return add({state, false}, [&](const Symbol& symbol) {
    return circuit_.wordFor(symbol.variable, solver.model()(cycle.at(0, symbol.next)));
  });
}

}  // namespace tecs::prove
