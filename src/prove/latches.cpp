#include "prove/latches.h"

#include <algorithm>
#include <map>
#include <set>

namespace tecs::prove {

using logic::Op;
using logic::Term;

namespace {

// How many choices and junctions may lie between a memory and the condition under which it is written.
constexpr size_t kMostTermsSearched = 40;
constexpr size_t kMostMemories = 4'000;
constexpr size_t kMostFlagsOfAMemory = 8;
// The cost of looking at samples.
constexpr size_t kValuesPerTick = 64;

/// Those that it reads, and those that these are made from.
std::vector<Term> memoriesBehind(const System& system, Term bad) {
  logic::TermSet seen;
  std::vector<Term> memories;
  std::vector<Term> roots{bad};
  for (unsigned cycle = 0; cycle < 2; ++cycle) {
    for (const Term variable : variablesOf(system.terms(), std::exchange(roots, {}), seen)) {
      if (!system.isState(variable)) continue;
      memories.push_back(variable);
      roots.push_back(system.circuit().symbolOf(variable).next);
    }
  }
  return memories;
}

/// Of the choices in its next value, and for a flag of the junctions too.
std::set<Term> conditionsOf(const System& system, Term memory) {
  const logic::Terms& terms = system.terms();
  std::set<Term> conditions;
  std::vector<Term> found{system.circuit().symbolOf(memory).next};
  for (size_t next = 0; next < std::min(found.size(), kMostTermsSearched); ++next) {
    const logic::Node n = terms.node(found[next]);
    if (n.op == Op::Ite) conditions.insert(n.at[0]);
    if (n.op == Op::Ite) found.insert(found.end(), {n.at[1], n.at[2]});
    if (n.width != 1 || (n.op != Op::And && n.op != Op::Or && n.op != Op::Not)) continue;
    terms.forEachOperand(found[next], [&](Term operand) {
      conditions.insert(operand);
      found.push_back(operand);
    });
  }
  return conditions;
}

std::optional<uint64_t> onlyValueOf(Samples& samples, Term memory, const std::vector<size_t>& states) {
  if (states.empty()) return std::nullopt;
  const uint64_t value = samples.valueAt(states.front(), memory);
  const auto other =
      std::ranges::find_if(states, [&](size_t state) { return samples.valueAt(state, memory) != value; });
  Work::spend(1 + (other - states.begin()) / kValuesPerTick);
  return other == states.end() ? std::optional(value) : std::nullopt;
}

}  // namespace

std::vector<Cube> guessLatches(System& system, Samples& samples, Term bad) {
  logic::Terms& terms = system.terms();
  const std::vector<Term> memories = memoriesBehind(system, bad);
  if (memories.size() > kMostMemories) return {};
  samples.refresh();

  std::multimap<Term, Term> flagsByCondition;
  std::map<Term, std::vector<size_t>> statesByLiteral;
  for (const Term flag : memories) {
    if (terms.width(flag) != 1 || samples.where(flag).none() || samples.where(flag).all()) continue;
    for (const Term condition : conditionsOf(system, flag)) flagsByCondition.emplace(condition, flag);
    for (const Term literal : {flag, terms.negation(flag)})
      statesByLiteral[literal] = membersOf(samples.where(literal));
  }

  std::vector<Cube> guesses;
  for (const Term memory : memories) {
    if (terms.op(system.circuit().symbolOf(memory).next) != Op::Ite) continue;
    std::set<Term> flags;
    for (const Term condition : conditionsOf(system, memory)) {
      for (auto [flag, end] = flagsByCondition.equal_range(condition); flag != end; ++flag) flags.insert(flag->second);
    }
    flags.erase(memory);
    size_t made = 0;
    for (const Term flag : flags) {
      const std::optional<uint64_t> whileTrue = onlyValueOf(samples, memory, statesByLiteral[flag]);
      const std::optional<uint64_t> whileFalse = onlyValueOf(samples, memory, statesByLiteral[terms.negation(flag)]);
      if (whileTrue == whileFalse) continue;
      if (whileTrue) guesses.push_back({flag, terms.negation(terms.equalTo(memory, *whileTrue))});
      if (whileFalse) guesses.push_back({terms.negation(flag), terms.negation(terms.equalTo(memory, *whileFalse))});
      if (++made == kMostFlagsOfAMemory) break;
    }
  }
  return guesses;
}

}  // namespace tecs::prove
