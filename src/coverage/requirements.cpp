#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "coverage/formula_compiler.h"
#include "coverage/formula_situations.h"
#include "coverage/observers.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::coverage {
namespace {

using Use = FormulaCompiler::Use;

/// Of the same length, so that a column stays where it is.
std::string inOneLine(std::string text) {
  std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return text;
}

/// Hands the parsed text to `use`, and turns a mistake that either finds into a message that points at it.
template <class UseFormula>
void withFormula(const std::string& origin, const std::string& text, UseFormula use) {
  try {
    use(parseFormula(text));
  } catch (const FormulaError& error) {
    throw InputError(fmt::format("{}, column {}: {}\n  {}\n  {:>{}}", origin, error.column + 1, error.message,
                                 inOneLine(text), '^', error.column + 1));
  }
}

std::string originOf(const Requirement& requirement) {
  const std::string place = requirement.file.empty() ? "" : fmt::format("{}:{}: ", requirement.file, requirement.line);
  return place + "requirement " + inOneLine(requirement.id);
}

void requireWellFormed(const std::vector<Requirement>& requirements) {
  std::map<std::string, const Requirement*> byId;
  for (const Requirement& each : requirements) {
    const std::string origin = originOf(each);
    if (each.id.empty()) throw InputError(origin + "has no id; give it one");
    if (each.id != inOneLine(each.id))
      throw InputError(origin + " has a line break or a control character in its id; take it out");
    if (!each.property.empty() && !each.observer.empty())
      throw InputError(origin + " has both a property and an observer; keep one, or make it two requirements");
    if (const auto [first, isNew] = byId.try_emplace(each.id, &each); !isNew)
      throw InputError(origin + " has the same id as " + originOf(*first->second) + "; give each its own");
  }
}

class Formulas {
 public:
  explicit Formulas(Instrumenter& in) : in_(in), compiler_(in) {}

  void addAssumption(const std::string& text) {
    withFormula("--assume", text, [&](const Formula& formula) {
      in_.prologue.push_back({.kind = ir::StmtKind::Assume,
                              .value = compiler_.compile(formula, Use::Assumption),
                              .id = static_cast<uint32_t>(in_.program.assumptions.size())});
    });
    in_.program.assumptions.push_back(text);
  }

  /// `requirement` is the index of the one that it states, or kNone.
  void addProperty(const std::string& origin, const std::string& text, uint32_t requirement = ir::kNone) {
    withFormula(origin, text, [&](const Formula& formula) {
      const ir::ExprId holds = compiler_.compile(formula, Use::Property);
      in_.epilogue.push_back(ir::makeProbe(in_.program.probeCount, in_.build.apply(ir::Op::Not, holds)));
      in_.result.properties.push_back({text, {}, in_.program.probeCount++});
      const std::vector<Clause> clauses = clausesOf(formula);
      addTrigger(clauses);
      if (requirement != ir::kNone) addExercises(clauses, requirement);
    });
  }

  void addRequirement(const Requirement& requirement, Observers& observers) {
    const auto index = static_cast<uint32_t>(in_.result.requirements.size());
    in_.result.requirements.push_back({requirement});
    const std::string& formula = isOutput(requirement.observer) ? requirement.observer : requirement.property;
    if (!formula.empty()) {
      in_.result.requirements.back().properties = {static_cast<uint32_t>(in_.result.properties.size())};
      addProperty(originOf(requirement), formula, index);
    } else if (!requirement.observer.empty()) {
      addObserver(index, observers);
    }
    for (const uint32_t property : in_.result.requirements.back().properties) {
      std::string& ids = in_.result.properties[property].requirement;
      ids += (ids.empty() ? "" : ", ") + requirement.id;
    }
  }

  void addGoal(const std::string& text) {
    withFormula("--goal", text, [&](const Formula& formula) {
      const ir::ExprId isReached = compiler_.compile(formula, Use::Goal);
      in_.epilogue.push_back(ir::makeProbe(add({.kind = Situation::Kind::Goal, .text = text}, "goal"), isReached));
    });
  }

  ir::Body updates() const { return compiler_.updates(); }

 private:
  bool isOutput(const std::string& name) const {
    const std::string whole = name.substr(0, name.find_first_of(".["));
    return !name.empty() && std::ranges::any_of(in_.program.outputs, [&](const ir::Port& port) {
      return port.name == whole || port.modelName == whole;
    });
  }

  /// Like an objective's, its id survives edits elsewhere.
  ir::ProbeId add(Situation situation, const std::string& owner) {
    situation.id = owner + ":" + shortHash(situation.text).substr(0, 8);
    if (const unsigned occurrence = ++occurrences_[situation.id]; occurrence > 1)
      situation.id += ":" + std::to_string(occurrence);
    situation.probe = in_.program.probeCount;
    in_.result.situations.push_back(std::move(situation));
    return in_.program.probeCount++;
  }

  ir::ProbeId addTriggerOf(uint32_t property, const ir::Location& location = {}) {
    in_.result.properties[property].trigger = static_cast<uint32_t>(in_.result.situations.size());
    const std::string text = "the condition of " + in_.result.properties[property].text + " arises";
    return add({.kind = Situation::Kind::Trigger, .text = text, .location = location}, "condition");
  }

  /// For the last property. One that demands anything without a condition cannot be vacuous.
  void addTrigger(const std::vector<Clause>& clauses) {
    if (std::ranges::any_of(clauses, [](const Clause& clause) { return !clause.condition; })) return;
    ir::ExprId any = ir::kNone;
    for (const Clause& clause : clauses)
      any = in_.build.either(any, compiler_.arises(clause.trigger.value_or(Formula()), clause.idleCycles));
    const auto property = static_cast<uint32_t>(in_.result.properties.size() - 1);
    in_.epilogue.push_back(ir::makeProbe(addTriggerOf(property), any));
  }

  void addExercises(const std::vector<Clause>& clauses, uint32_t requirement) {
    for (size_t i = 0; i < clauses.size(); ++i) {
      const std::string part = clauses.size() > 1 ? fmt::format("in part {}, ", i + 1) : "";
      for (const Exercise& exercise : exercisesOf(clauses[i])) {
        const ir::ExprId arises = compiler_.arises(exercise.formula, clauses[i].idleCycles);
        Situation situation{.kind = exercise.kind, .text = part + exercise.text, .requirement = requirement};
        if (exercise.isEdgeOfDeadline) situation.counters = compiler_.countersOf(clauses[i].waited());
        in_.epilogue.push_back(ir::makeProbe(add(situation, in_.result.requirements[requirement].id), arises));
      }
    }
  }

  void addObserver(uint32_t index, Observers& observers) {
    CheckedRequirement& requirement = in_.result.requirements[index];
    requirement.properties = observers.named(requirement.observer);
    if (requirement.properties.empty()) {
      std::vector<std::string> names = observers.names();
      for (const ir::Port& port : in_.program.outputs) names.push_back(port.name);
      const std::string near = suggestion(requirement.observer, names);
      throw InputError(fmt::format("{}: there is no output, guarantee, assert or operator with asserts called '{}'{}",
                                   originOf(requirement), inOneLine(requirement.observer),
                                   near.empty() ? "; tecs inspect lists the outputs and the properties" : near));
    }
    for (const uint32_t property : requirement.properties) {
      Situation situation = observers.conditionOf(property);
      if (in_.result.properties[property].trigger == ir::kNone)
        observers.probeCondition(property, addTriggerOf(property, situation.location));
      situation.requirement = index;
      observers.probeCondition(property, add(std::move(situation), requirement.id));
    }
  }

  Instrumenter& in_;
  FormulaCompiler compiler_;
  std::map<std::string, unsigned> occurrences_;
};

}  // namespace

void addRequirements(Instrumenter& in) {
  requireWellFormed(in.request.requirements);
  Formulas formulas(in);
  for (const std::string& text : in.request.assumptions) formulas.addAssumption(text);
  for (const std::string& text : in.request.properties) formulas.addProperty("--property", text);
  Observers observers(in);
  for (const Requirement& requirement : in.request.requirements) formulas.addRequirement(requirement, observers);
  for (const std::string& text : in.request.goals) formulas.addGoal(text);
  for (ir::Stmt& update : formulas.updates()) in.epilogue.push_back(std::move(update));
}

}  // namespace tecs::coverage
