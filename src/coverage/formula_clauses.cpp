#include "coverage/formula_clauses.h"

#include <algorithm>
#include <utility>

namespace tecs::coverage {
namespace {

using Kind = Formula::Kind;
using Condition = std::optional<Formula>;

Formula narrowed(const Condition& condition, Formula more) {
  return condition ? binary(*condition, "&&", std::move(more)) : std::move(more);
}

bool hasOwnClauses(const Formula& formula) {
  if (formula.is(Kind::Binary, "&&")) return std::ranges::any_of(formula.operands, hasOwnClauses);
  return formula.is(Kind::Binary, "=>") || hasDeadline(formula);
}

/// Of `a || b`, the operand that is demanded where the other is false: a deadline, or what follows a negation.
std::optional<size_t> demandedOperand(const Formula& formula) {
  if (!formula.is(Kind::Binary, "||")) return std::nullopt;
  if (hasDeadline(formula.operands[1])) return 1;
  if (hasDeadline(formula.operands[0])) return 0;
  return formula.operands[0].is(Kind::Unary, "!") ? std::optional<size_t>(1) : std::nullopt;
}

void addClauses(const Condition& condition, const Condition& trigger, const Formula& formula,
                std::vector<Clause>& clauses) {
  const std::vector<Formula>& operands = formula.operands;
  if (formula.is(Kind::Binary, "=>")) {
    addClauses(narrowed(condition, operands[0]), narrowed(trigger, operands[0]), operands[1], clauses);
  } else if (formula.is(Kind::Binary, "&&") && hasOwnClauses(formula)) {
    for (const Formula& operand : operands) addClauses(condition, trigger, operand, clauses);
  } else if (const std::optional<size_t> demanded = demandedOperand(formula)) {
    // Behind a condition, an || is what is demanded, whichever way round it is written.
    const Formula otherwise = negation(operands[1 - *demanded]);
    addClauses(narrowed(condition, otherwise), trigger.value_or(otherwise), operands[*demanded], clauses);
  } else if (formula.is(Kind::Call, "within")) {
    clauses.push_back(
        {.condition = condition, .response = known(operands[1]), .deadline = formula.cycles, .trigger = trigger});
  } else {
    clauses.push_back({.condition = condition, .response = formula, .trigger = trigger});
  }
}

}  // namespace

Formula Clause::waited() const {
  return {.kind = Kind::Waited, .operands = {condition.value_or(number(1)), response}, .cycles = deadline + 1};
}

Formula Clause::holds() const {
  if (deadline != 0) return binary(binary(waited(), "<", number(deadline)), "||", response);
  return condition ? binary(*condition, "=>", response) : response;
}

std::vector<Formula> sidesOf(const Formula& formula) {
  if (!formula.is(Kind::Binary, "&&")) return {formula};
  std::vector<Formula> sides = sidesOf(formula.operands[0]);
  for (Formula& side : sidesOf(formula.operands[1])) sides.push_back(std::move(side));
  return sides;
}

bool hasDeadline(const Formula& formula) {
  return formula.is(Kind::Call, "within") || std::ranges::any_of(formula.operands, hasDeadline);
}

std::vector<Clause> clausesOf(const Formula& formula) {
  std::vector<Clause> clauses;
  for (const Formula& side : sidesOf(formula)) {
    const size_t first = clauses.size();
    addClauses(std::nullopt, std::nullopt, side, clauses);
    const bool isTimed = hasDeadline(side);
    for (size_t i = first; i < clauses.size(); ++i)
      clauses[i].idleCycles = isTimed ? preDepthOf(clauses[i].holds()) : preDepthOf(side);
  }
  return clauses;
}

unsigned preDepthOf(const Formula& formula) {
  const bool isPre = formula.is(Kind::Call, "pre");
  const bool isPlainCall = isPre || formula.text == "abs" || formula.text == "min" || formula.text == "max";
  if (formula.kind >= Kind::Known || (formula.kind == Kind::Call && !isPlainCall)) return 0;
  unsigned deepest = 0;
  for (const Formula& operand : formula.operands) deepest = std::max(deepest, preDepthOf(operand));
  return deepest + (isPre ? 1 : 0);
}

}  // namespace tecs::coverage
