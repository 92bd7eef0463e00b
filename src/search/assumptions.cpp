#include "search/assumptions.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/error.h"

namespace tecs::search {

using logic::Answer;
using logic::Term;

namespace {

constexpr unsigned kWalkCycles = 64;
constexpr Ticks kQuestionTicks = 2'000'000;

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
bool AssumptionCheck::isAtEndOfType(const ReachedState& visit, size_t assumption) const {
  return std::ranges::any_of(memories_[assumption], [&](Term variable) {
    const ir::Address cell = circuit_.symbolOf(variable).cell;
    const ir::Scalar scalar = explorer_.runner().program().types[circuit_.cellTypes[cell]].scalar;
    const ir::Word word = visit.snapshot.at(cell);
    if (ir::isReal(scalar)) return std::fabs(ir::toReal(scalar, word)) >= 0x1p23;
    const ir::Word magnitude = ir::isSigned(scalar) && static_cast<int64_t>(word) < 0 ? ~word : word;
    return ir::bitsOf(scalar) >= 16 && magnitude >> (ir::bitsOf(scalar) - (ir::isSigned(scalar) ? 5 : 4)) == 15;
  });
}

void AssumptionCheck::check(const ReachedState& visit, const Budget& budget) {
  BoundedQuery episode(searcher_.workspace(), explorer_, visit);
  std::vector<Term> kept;
  for (const Term broken : circuit_.broken) kept.push_back(episode.terms().negation(episode.at(0, broken)));
  logic::Solver solver(episode.terms());
  if (solver.check(kept, budget) != Answer::Unsatisfiable) return;
  std::vector<std::string> names;
  for (size_t i = 0; i < kept.size(); ++i) {
    const Term own = std::exchange(kept[i], logic::kTrue);
    if (solver.check(kept, budget) == Answer::Unsatisfiable) continue;
    kept[i] = own;
    if (visit.depth > 0 && isAtEndOfType(visit, i)) return;
    names.push_back("'" + explorer_.runner().program().assumptions[i] + "'");
  }
  const bool one = names.size() == 1;
  const std::string subject = fmt::format("the assumption{} {}", one ? "" : "s", fmt::join(names, " and "));
  if (visit.depth == 0)
    throw InputError(fmt::format("{} {}, so no first cycle is allowed; weaken or remove {}", subject,
                                 one ? "can never hold" : "contradict each other", one ? "it" : "one"));
  throw InputError(fmt::format(
      "{} {} no next input in a state reached after {} cycle{}; weaken {}, say by letting a value stay as it is",
      subject, one ? "leaves" : "leave", visit.depth, visit.depth == 1 ? "" : "s", one ? "it" : "one"));
}

void AssumptionCheck::checkFromStart(const Deadline& deadline) {
  const ReachedState* at = &explorer_.pool().root();
  for (unsigned cycle = 0; !circuit_.broken.empty() && at != nullptr && cycle < (readsState_ ? kWalkCycles : 1);
       ++cycle) {
    const Budget budget(kQuestionTicks, deadline);
    check(*at, budget);
    at = searcher_.advance(*at, logic::kTrue, budget);
  }
}

bool AssumptionCheck::checkVisits(const Budget& budget) {
  while (readsState_ && visitsRead_ < explorer_.pool().size()) {
    if (budget.exhausted()) return true;
    check(explorer_.pool().at(visitsRead_++), Budget(kQuestionTicks, budget.deadline()));
  }
  return false;
}

}  // namespace tecs::search
