#include "coverage/formula_situations.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "support/text.h"

namespace tecs::coverage {
namespace {

using Kind = Formula::Kind;
using Purpose = Situation::Kind;
using Exercises = std::vector<Exercise>;

Formula literal(const Formula& formula, bool value) { return value ? formula : negation(formula); }

Formula both(Formula left, Formula right) { return binary(std::move(left), "&&", std::move(right)); }

bool isWay(const Exercise& exercise) { return exercise.kind == Purpose::Way; }

/// Adds the cases of an operand, each together with what lets that operand decide.
void addUnder(const Formula& context, Exercises cases, Exercises& into) {
  for (Exercise& each : cases) {
    each.formula = both(std::move(each.formula), context);
    into.push_back(std::move(each));
  }
}

/// A single way says no more than the formula around it does.
Exercises withoutOnlyWay(Exercises cases) {
  if (std::ranges::count_if(cases, isWay) == 1) std::erase_if(cases, isWay);
  return cases;
}

void addEdgesOfHeld(const Formula& held, bool value, Exercises& cases) {
  if (held.cycles < 2) return;
  const Formula& operand = held.operands[1];
  const Formula lasted{.kind = Kind::Lasted, .operands = {operand}, .cycles = held.cycles};
  const Formula isLastCycle = binary(lasted, "==", number(held.cycles - 1));
  const std::string text = spelled(operand);
  cases.push_back({value ? Purpose::Edge : Purpose::NearMiss,
                   fmt::format("{} has held for exactly {}", text, counted(held.cycles, "cycle")),
                   both(known(operand), isLastCycle)});
  cases.push_back({value ? Purpose::NearMiss : Purpose::Edge,
                   fmt::format("{} ends after {}, one too few", text, counted(held.cycles - 1, "cycle")),
                   both(negation(known(operand)), isLastCycle)});
}

/// As far as its spelling shows. The type of a name is only known to the compiler.
bool isTruthValue(const Formula& formula) {
  static const std::set<std::string> kSpellings{
      "!", "&&", "||", "=>", "==", "!=", "<", "<=", ">", ">=", "rose", "fell", "held", "once", "since"};
  if (formula.is(Kind::Call, "pre")) return isTruthValue(formula.operands[0]);
  return formula.kind >= Kind::Call && kSpellings.contains(formula.text);
}

/// The ways in which a formula gets this value, and the edges of its time limits. Each equivalence would double
/// their number, so one inside another counts as a plain condition.
Exercises casesOf(const Formula& formula, bool value, bool isInEquivalence = false) {
  const auto casesIn = [&](const Formula& part, bool its) { return casesOf(part, its, isInEquivalence); };
  const std::vector<Formula>& operands = formula.operands;
  if (formula.is(Kind::Unary, "!")) return casesIn(operands[0], !value);
  if (formula.is(Kind::Binary, "=>")) return casesIn(binary(negation(operands[0]), "||", operands[1]), value);
  Exercises cases;
  if (formula.is(Kind::Binary, "&&") || formula.is(Kind::Binary, "||")) {
    const bool eitherDecides = (formula.text == "||") == value;
    for (size_t i = 0; i < 2; ++i) {
      Exercises own = casesIn(operands[i], value);
      addUnder(literal(operands[1 - i], eitherDecides ? !value : value),
               eitherDecides ? std::move(own) : withoutOnlyWay(std::move(own)), cases);
    }
  } else if (const auto side = std::ranges::find_if(operands, isTruthValue);
             !isInEquivalence && side != operands.end() &&
             (formula.is(Kind::Binary, "==") || formula.is(Kind::Binary, "!="))) {
    // An equivalence says something about both values of its sides.
    for (const bool sideValue : {true, false}) {
      Exercises own = casesOf(*side, sideValue, true);
      std::erase_if(own, [](const Exercise& each) { return each.kind == Purpose::NearMiss; });
      addUnder(literal(formula, value), std::move(own), cases);
    }
  } else if (formula.is(Kind::Call, "pre")) {
    cases = withoutOnlyWay(casesIn(operands[0], value));
    for (Exercise& each : cases) {
      each.text += ", in the cycle before";
      each.formula = {Kind::Call, "pre", 0, {std::move(each.formula)}};
    }
  } else if (value && (formula.is(Kind::Call, "rose") || formula.is(Kind::Call, "fell"))) {
    Exercises own = withoutOnlyWay(casesIn(operands[0], formula.text == "rose"));
    for (Exercise& each : own) {
      if (each.kind != Purpose::NearMiss) each.formula = both(std::move(each.formula), formula);
      cases.push_back(std::move(each));
    }
  } else if (formula.is(Kind::Call, "held")) {
    if (value) addUnder(formula, withoutOnlyWay(casesIn(operands[1], true)), cases);
    addEdgesOfHeld(formula, value, cases);
  }
  if (std::ranges::none_of(cases, isWay))
    cases.insert(cases.begin(), {Purpose::Way, spelled(literal(formula, value)), literal(formula, value)});
  return cases;
}

/// Makes an exercise go on until the response comes or is late, so that its test shows which.
Formula followedUp(const Clause& clause, const Formula& arises, bool isWholeCondition) {
  const Formula waited = isWholeCondition
                             ? clause.waited()
                             : Formula{.kind = Kind::Waited, .operands = {arises, clause.response}, .cycles = 1};
  return both(binary(known(arises), "||", binary(waited, ">", number(0))),
              binary(clause.response, "||", negation(clause.holds())));
}

void addEdgesOfResponse(const Clause& clause, Exercises& exercises) {
  const Formula& response = clause.response;
  if (clause.deadline > 1) {
    exercises.push_back({Purpose::Way, spelled(response) + " comes after a wait",
                         both(binary(clause.waited(), ">", number(0)), response)});
  }
  if (clause.deadline != 0) {
    exercises.push_back({Purpose::Edge,
                         fmt::format("{} comes after exactly {}", spelled(response), counted(clause.deadline, "cycle")),
                         both(binary(clause.waited(), "==", number(clause.deadline)), response), true});
    return;
  }
  Exercises edges = casesOf(response, true);
  // Without a condition, the ways are those in which the response is true.
  std::erase_if(
      edges, [&](const Exercise& each) { return each.kind == Purpose::NearMiss || (clause.condition && isWay(each)); });
  edges = withoutOnlyWay(std::move(edges));
  for (Exercise& each : edges) {
    if (isWay(each)) each.text = "it holds through " + each.text;
  }
  if (response.is(Kind::Binary, "<=") || response.is(Kind::Binary, ">=")) {
    Formula equal = binary(response.operands[0], "==", response.operands[1]);
    edges.push_back({Purpose::Edge, "it is at its limit, " + spelled(equal), std::move(equal)});
  }
  addUnder(clause.condition.value_or(number(1)), std::move(edges), exercises);
}

}  // namespace

std::vector<Exercise> exercisesOf(const Clause& clause) {
  const Formula condition = clause.condition.value_or(number(1));
  // The condition as a whole comes first, since it may be that no way arises alone.
  Exercises exercises{{Purpose::Way, clause.condition ? "the condition arises" : "it is checked", condition}};
  for (Exercise& each : withoutOnlyWay(casesOf(condition, true))) {
    if (isWay(each)) each.text = "the condition arises through " + each.text;
    exercises.push_back(std::move(each));
  }
  for (Exercise& each : exercises) {
    if (clause.deadline != 0 && each.kind != Purpose::NearMiss)
      each.formula = followedUp(clause, each.formula, &each == exercises.data());
  }
  addEdgesOfResponse(clause, exercises);
  return exercises;
}

}  // namespace tecs::coverage
