#include "prove/flagged_constants.h"

#include <map>
#include <optional>
#include <set>

namespace tecs::prove {

using logic::Op;
using logic::Term;

namespace {

// A memory whose next value takes more terms than this to choose is no plain copy of an argument.
constexpr size_t kMostTerms = 400;

/// How a cycle writes a memory.
struct Writes {
  /// What it may be given, but for its own value.
  std::set<Term> values;
  /// The comparisons and flags that choose among those, but for the ones on the memory itself.
  std::set<Term> conditions;
};

bool speaksOnlyOf(const logic::Terms& terms, Term t, Term memory) {
  const logic::Node n = terms.node(t);
  const bool passesOn = arity(n.op) == 1 || (n.op == Op::Equal && terms.isConstant(n.at[1]));
  return t == memory || (passesOn && speaksOnlyOf(terms, n.at[0], memory));
}

std::optional<Writes> writesOf(const System& system, Term memory) {
  const logic::Terms& terms = system.terms();
  Writes writes;
  std::set<Term> seen;
  for (std::vector<Term> pending{system.circuit().symbolOf(memory).next}; !pending.empty();) {
    const Term t = pending.back();
    pending.pop_back();
    if (t == logic::kNoTerm || seen.size() > kMostTerms) return std::nullopt;
    if (!seen.insert(t).second || speaksOnlyOf(terms, t, memory)) continue;
    const Op op = terms.op(t);
    const bool isBit = terms.width(t) == 1;
    const bool widensABit = op == Op::ZeroExtend && terms.width(terms.node(t).at[0]) == 1;
    if (op == Op::Ite || widensABit || (isBit && (op == Op::Not || op == Op::And || op == Op::Or))) {
      terms.forEachOperand(t, [&](Term operand) { pending.push_back(operand); });
    } else {
      (isBit && op != Op::Constant ? writes.conditions : writes.values).insert(t);
    }
  }
  return writes;
}

}  // namespace

std::vector<Cube> guessFlaggedConstants(System& system, Term bad) {
  logic::Terms& terms = system.terms();
  // By their conditions.
  std::multimap<std::set<Term>, Term> flags;
  std::multimap<std::set<Term>, std::pair<Term, Term>> constants;
  for (const Term memory : variablesOf(terms, bad)) {
    const std::optional<Writes> writes = system.isState(memory) ? writesOf(system, memory) : std::nullopt;
    if (!writes || writes->conditions.empty()) continue;
    const uint64_t values = terms.bounds(memory).small;
    if (terms.width(memory) == 1 || (values != 0 && values <= 0b11)) {
      flags.emplace(writes->conditions, memory);
    } else if (writes->values.size() == 1 && terms.isConstant(*writes->values.begin())) {
      constants.insert({writes->conditions, {memory, *writes->values.begin()}});
    }
  }
  std::vector<Cube> guesses;
  for (const auto& [conditions, copy] : constants) {
    for (auto [flag, end] = flags.equal_range(conditions); flag != end; ++flag) {
      guesses.push_back({terms.negation(terms.equalTo(flag->second, system.initialValue(flag->second))),
                         terms.negation(terms.equal(copy.first, copy.second))});
    }
  }
  return guesses;
}

}  // namespace tecs::prove
