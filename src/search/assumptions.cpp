#include "search/assumptions.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/error.h"
#include "support/text.h"

namespace tecs::search {

using logic::Answer;
using logic::Term;

namespace {

// A longer walk finds later dead ends before the search starts, at one question for each cycle.
constexpr unsigned kWalkCycles = 64;
// Generous, since a contradiction that is missed would make proofs empty.
constexpr Ticks kQuestionTicks = 2'000'000;
// From here on, a float cannot rise by less than one.
constexpr double kEndOfReals = 0x1p23;
// A narrower integer runs out so soon that its end is no excuse.
constexpr unsigned kLeastClockBits = 16;

/// Whether the four highest bits of an integer's magnitude are all set.
bool isInTopSixteenth(ir::Word value, ir::Scalar scalar) {
  const bool isNegative = ir::isSigned(scalar) && static_cast<int64_t>(value) < 0;
  const ir::Word magnitude = isNegative ? ~value : value;
  const unsigned magnitudeBits = ir::bitsOf(scalar) - (ir::isSigned(scalar) ? 1 : 0);
  return magnitude >> (magnitudeBits - 4) == 0b1111;
}

}  // namespace

AssumptionCheck::AssumptionCheck(const symbolic::Circuit& circuit, Searcher& searcher, Explorer& explorer)
    : circuit_(circuit), searcher_(searcher), explorer_(explorer) {
  for (const Term broken : circuit.broken) {
    std::vector<Term>& memories = memories_.emplace_back(variablesOf(circuit.terms, broken));
    std::erase_if(memories, [&](Term variable) { return circuit.symbolOf(variable).role != symbolic::Role::State; });
    readsState_ = readsState_ || !memories.empty();
  }
}

/// A clock that must rise has no next value at the top of its type. That is the end of time, and no
/// mistake in the assumption.
bool AssumptionCheck::isAtEndOfType(const ReachedState& state, size_t assumption) const {
  return std::ranges::any_of(memories_[assumption], [&](Term variable) {
    const ir::Address cell = circuit_.symbolOf(variable).cell;
    const ir::Scalar scalar = explorer_.runner().program().types[circuit_.cellTypes[cell]].scalar;
    const ir::Word word = state.snapshot.at(cell);
    if (ir::isReal(scalar)) return std::fabs(ir::toReal(scalar, word)) >= kEndOfReals;
    return ir::bitsOf(scalar) >= kLeastClockBits && isInTopSixteenth(word, scalar);
  });
}

void AssumptionCheck::check(const ReachedState& state, const Budget& budget) {
  BoundedQuery query(searcher_.workspace(), explorer_, state);
  std::vector<Term> kept;
  for (const Term broken : circuit_.broken) kept.push_back(query.terms().negation(query.at(0, broken)));
  logic::Solver solver(query.terms());
  if (solver.check(kept, budget) != Answer::Unsatisfiable) return;
  std::vector<std::string> names;
  for (size_t i = 0; i < kept.size(); ++i) {
    const Term own = std::exchange(kept[i], logic::kTrue);
    if (solver.check(kept, budget) == Answer::Unsatisfiable) continue;
    kept[i] = own;
    if (state.depth > 0 && isAtEndOfType(state, i)) return;
    names.push_back("'" + explorer_.runner().program().assumptions[i] + "'");
  }
  const bool one = names.size() == 1;
  const std::string subject = fmt::format("the assumption{} {}", one ? "" : "s", fmt::join(names, " and "));
  if (state.depth == 0)
    throw InputError(fmt::format("{} {}, so no first cycle is allowed; weaken or remove {}", subject,
                                 one ? "can never hold" : "contradict each other", one ? "it" : "one"));
  throw InputError(
      fmt::format("{} {} no next input in a state reached after {}; weaken {}, say by letting a value stay as it is",
                  subject, one ? "leaves" : "leave", counted(state.depth, "cycle"), one ? "it" : "one"));
}

void AssumptionCheck::checkFromStart(const Deadline& deadline) {
  const ReachedState* at = &explorer_.pool().root();
  if (circuit_.broken.empty()) return;
  const unsigned cycles = readsState_ ? kWalkCycles : 1;
  for (unsigned cycle = 0; at != nullptr && cycle < cycles; ++cycle) {
    const Budget budget(kQuestionTicks, deadline);
    check(*at, budget);
    at = searcher_.advance(*at, logic::kTrue, budget);
  }
}

bool AssumptionCheck::checkStates(const Budget& budget) {
  while (readsState_ && statesRead_ < explorer_.pool().size()) {
    if (budget.exhausted()) return true;
    check(explorer_.pool().at(statesRead_++), Budget(kQuestionTicks, budget.deadline()));
  }
  return false;
}

}  // namespace tecs::search
