#include "causes/sentences.h"

#include <fmt/format.h>

#include <algorithm>

#include "ir/builder.h"
#include "support/text.h"

namespace tecs::causes {
namespace {

using coverage::Criterion;
using results::Cause;
using Kind = Cause::Kind;
using When = coverage::Site::When;

constexpr size_t kMostValuesListed = 4;

std::string quoted(const std::string& text) { return "`" + replaced(text, "`", "'") + "`"; }

void sayPattern(Pattern pattern, Cause& cause) {
  cause.kind = pattern == Pattern::NoValueLeft ? Kind::Exhaustive : Kind::Guard;
  if (pattern == Pattern::NoValueLeft)
    cause.text = "A switch or a chain of tests has a case for every value, so nothing is left for its default.";
  if (pattern == Pattern::IndexCheck) cause.text = "An index is checked against a bound that never stops an access.";
  if (pattern == Pattern::FirstCycle)
    cause.text = "The generated code tests for the first cycle where that never decides anything.";
  if (pattern == Pattern::LoopBound) cause.text = "A loop has a bound that never ends it.";
  if (pattern == Pattern::NullCheck) cause.text = "A pointer is checked for null, and that never decides anything.";
}

}  // namespace

Sentences::Sentences(const results::Results& results, const DeadCode& dead, const Evidence& evidence,
                     coverage::Wording& wording)
    : results_(results), dead_(dead), evidence_(evidence), wording_(wording) {
  for (const auto& [cell, writer] : evidence.writers) ++written_[writer.stmt];
}

Cause Sentences::causeFor(const Group& group) {
  const coverage::Objective& first = objectives_[group.objectives.front()];
  Cause cause{.function = first.function, .location = first.location, .objectives = group.objectives};
  if (group.pattern != Pattern::None) {
    sayPattern(group.pattern, cause);
  } else if (const Origin& origin = evidence_.origins[group.origin]; origin.kind > Origin::Kind::Memory) {
    if (!sayOrigin(origin, cause)) sayProofWithConstant(group, origin, cause);
  } else if (!sayState(group, cause) && !sayOrigin(origin, cause)) {
    sayProof(group, cause);
  }
  for (const uint32_t index : group.objectives) {
    const std::string sentence = objectives_[index].kind == Criterion::State ? onState(objectives_[index]) : "";
    if (!sentence.empty() && sentence != cause.text) cause.effects.push_back(sentence);
  }
  const bool isOnlyACondition = cause.kind == Kind::Condition || cause.kind == Kind::Redundant;
  if (isOnlyACondition && !cause.effects.empty()) cause.kind = Kind::State;
  return cause;
}

const ir::Type& Sentences::typeOf(ir::Address cell) const {
  const ir::Variable& whole = program_.variableAt(cell);
  return program_.types[ir::scalarAt(program_.types, whole.type, cell - whole.address).type];
}

std::string Sentences::listOf(const ir::Type& type, const std::vector<ir::Word>& values) {
  std::string text;
  for (size_t i = 0; i < std::min(values.size(), kMostValuesListed); ++i) {
    if (i > 0) text += i + 1 == values.size() ? " or " : ", ";
    text += quoted(wording_.names().ofValue(type, values[i]));
  }
  return values.size() <= kMostValuesListed ? text
                                            : text + " or " + counted(values.size() - kMostValuesListed, "other value");
}

/// From the variable down, which tells instances and elements apart.
std::string Sentences::pathOf(ir::Address cell) {
  const ir::Variable& whole = program_.variableAt(cell);
  const std::string path = ir::scalarAt(program_.types, whole.type, cell - whole.address).inModel;
  const auto id = static_cast<ir::VariableId>(&whole - program_.variables.data());
  const bool isNamed = !whole.madeUp && id < results_.op->program.variables.size();
  const std::string name = isNamed ? wording_.names().ofVariable(id).text : "";
  return name.empty() && path.starts_with('.') ? path.substr(1) : (name.empty() ? whole.name : name) + path;
}

/// Empty for a memory that the model has no name for.
std::string Sentences::nameOf(ir::Address cell) {
  const auto writer = evidence_.writers.find(cell);
  if (writer == evidence_.writers.end() || written_.at(writer->second.stmt) > 1 ||
      writer->second.stmt->place >= results_.op->program.exprs.size()) {
    const std::string path = pathOf(cell);
    const ir::Meaning last = results_.op->vocabulary({path.substr(path.rfind('.') + 1)});
    return last.kind == ir::Meaning::Kind::Named || last.kind == ir::Meaning::Kind::Verbatim ? path : "";
  }
  return wording_.nameOf(writer->second.function, writer->second.stmt->place);
}

bool Sentences::sayMemory(ir::Address cell, Cause& cause) {
  const std::string name = quoted(nameOf(cell));
  const std::optional<std::vector<ir::Word>> before = evidence_.sets[evidence_.atStart[cell].set].possibleValues();
  const ValueSet& later = evidence_.sets[evidence_.afterCycles[cell].set];
  const std::optional<std::vector<ir::Word>> after = later.possibleValues();
  const ir::Type& type = typeOf(cell);
  if (name == "``" || !after || after->empty() || type.kind == ir::TypeKind::Pointer) return false;
  std::vector<ir::Word> missing;
  for (const ir::Enumerator& each : type.enumerators) {
    const ir::Word value = ir::normalize(type.scalar, static_cast<ir::Word>(each.value));
    if (later.blameOf(value) != kPossible) missing.push_back(value);
  }
  if (after->size() == 1 && before == after) {
    cause.text = fmt::format("{} is {} at the start, and still is after every cycle.", name, listOf(type, *after));
  } else if (after->size() == 1 && type.kind == ir::TypeKind::Bool) {
    cause.text = fmt::format("{} is {} in the first cycle, and stays so after every cycle.", name,
                             after->front() != 0 ? "set" : "cleared");
  } else if (after->size() == 1) {
    cause.text = fmt::format("{} is {} after the first cycle, and after every other.", name, listOf(type, *after));
  } else if (!missing.empty()) {
    cause.text = fmt::format("No cycle leaves {} at {}.", name, listOf(type, missing));
  } else if (type.enumerators.empty() && type.kind != ir::TypeKind::Bool) {
    cause.text = fmt::format("Every cycle leaves {} at {}.", name, listOf(type, *after));
  } else {
    return false;
  }
  const bool isOutput = std::ranges::any_of(program_.outputs, [&](const ir::Port& port) {
    return cell >= port.address && cell - port.address < program_.types[port.type].cells;
  });
  cause.kind = isOutput && after->size() == 1 ? Kind::Output : Kind::Memory;
  if (const auto writer = evidence_.writers.find(cell); writer != evidence_.writers.end()) {
    cause.function = writer->second.function;
    cause.location = writer->second.stmt->location;
  } else if (program_.variableAt(cell).location.file != ir::kNone) {
    cause.location = program_.variableAt(cell).location;
  }
  return true;
}

bool Sentences::sayOrigin(const Origin& origin, Cause& cause) {
  if (origin.kind == Origin::Kind::Memory) return sayMemory(origin.cell, cause);
  const ir::Variable& variable = program_.variableAt(origin.cell);
  const ir::Type& type = program_.types[variable.type];
  const auto id = static_cast<ir::VariableId>(&variable - program_.variables.data());
  if (origin.kind == Origin::Kind::Constant) {
    if (!type.isScalar() || type.kind == ir::TypeKind::Pointer) return false;
    cause.kind = Kind::Constant;
    cause.text = fmt::format("{} is the constant {}.", quoted(wording_.names().ofVariable(id).text),
                             listOf(type, {program_.initialMemory[origin.cell]}));
    if (variable.location.file != ir::kNone) cause.location = variable.location;
    return true;
  }
  if (origin.kind == Origin::Kind::Argument) {
    cause.kind = Kind::Argument;
    cause.text =
        fmt::format("{} is called with the constant {} for {}.", quoted(wording_.names().ofFunction(origin.stmt->id)),
                    listOf(type, {origin.value}), quoted(wording_.names().ofVariable(id).text));
  } else if (origin.kind == Origin::Kind::Assignment && origin.stmt->kind == ir::StmtKind::Assign &&
             origin.stmt->place < results_.op->program.exprs.size()) {
    const std::string name = wording_.nameOf(origin.function, origin.stmt->place);
    const ir::Type& assigned = program_.types[program_.exprs[origin.stmt->place].type];
    const ir::Expr& place = program_.exprs[origin.stmt->place];
    const bool isResult = place.op == ir::Op::Variable && place.value == program_.functions[origin.function].result;
    if ((name.empty() && !isResult) || assigned.kind == ir::TypeKind::Pointer) return false;
    cause.kind = Kind::Constant;
    cause.text = fmt::format(
        "{} the constant {} here.",
        isResult ? quoted(wording_.names().ofFunction(origin.function)) + " returns" : quoted(name) + " is set to",
        listOf(assigned, {program_.exprs[origin.stmt->value].value}));
  } else {
    return false;
  }
  if (origin.stmt->location.file != ir::kNone) {
    cause.function = origin.function;
    cause.location = origin.stmt->location;
  }
  return true;
}

std::string Sentences::onState(const coverage::Objective& objective) const {
  const automata::StateMachine& machine = results_.op->machines[objective.machine];
  const bool hasNamesake = std::ranges::count(results_.op->machines, machine.name, &automata::StateMachine::name) > 1;
  return fmt::format("State {} of {}{} is never active.", quoted(machine.states[objective.element].name),
                     quoted(machine.name),
                     hasNamesake ? " in " + quoted(wording_.names().ofFunction(machine.function)) : "");
}

/// For a group whose root is the code of a state.
bool Sentences::sayState(const Group& group, Cause& cause) const {
  const coverage::Objective& root = objectives_[group.objectives.front()];
  const auto site = dead_.sites.find(root.probe);
  for (const uint32_t index : group.objectives) {
    const coverage::Objective& objective = objectives_[index];
    if (objective.kind != Criterion::State) continue;
    const automata::StateMachine& machine = results_.op->machines[objective.machine];
    const bool isItsCase = site != dead_.sites.end() && site->second->when == When::Among &&
                           objective.function == root.function &&
                           site->second->cases == std::vector{machine.states[objective.element].value} &&
                           (machine.type == ir::kNone ||
                            machine.type == program_.exprs[ir::withoutConversions(program_, site->second->value)].type);
    if (&objective != &root && !isItsCase) continue;
    cause.kind = Kind::State;
    cause.text = onState(objective);
    cause.location = objective.location;
    return true;
  }
  return false;
}

std::string Sentences::onBranch(const coverage::Objective& objective) {
  const coverage::Site& site = *dead_.sites.at(objective.probe);
  const std::string subject = quoted(wording_.of(objective.function, site.value));
  if (site.when == When::NotAmong) return subject + " always has one of the values of its cases";
  if (subject == "`true`" || subject == "`false`") return "The condition is the constant " + subject;
  if (site.when != When::Among) return fmt::format("{} is never {}", subject, site.when == When::True);
  std::vector<std::string> values;
  for (const ir::Word value : site.cases) values.push_back(quoted(wording_.names().ofValueOf(site.value, value)));
  return fmt::format("{} is never {}", subject, fmt::join(values, " or "));
}

/// The root that says most: a branch that is never taken, else an outcome that a decision never has.
void Sentences::sayProof(const Group& group, Cause& cause) {
  const auto roots = std::span(group.objectives).first(group.roots);
  const auto branch = std::ranges::find(roots, Criterion::Branch, [&](uint32_t i) { return objectives_[i].kind; });
  const uint32_t index = branch != roots.end() ? *branch : roots.front();
  const coverage::Objective& root = objectives_[index];
  cause.kind = Kind::Condition;
  cause.location = root.location;
  cause.function = root.function;
  if (root.kind == Criterion::Branch) {
    cause.text = onBranch(root) + " here";
  } else if (root.kind == Criterion::Transition) {
    cause.text = "The transition " + quoted(root.text) + " never fires";
  } else if (!dead_.decisions.contains(root.probe)) {
    cause.text = "It never happens that " + quoted(root.label);
  } else if (const coverage::ProbedDecision& decision = *dead_.decisions.at(root.probe);
             dead_.outcomes.contains(decision.root().expr)) {
    cause.text = fmt::format("{} is never {} here", quoted(decision.label),
                             dead_.outcomes.at(decision.root().expr)[1] != ir::kNone);
  } else {
    const auto node = std::ranges::find_if(
        decision.nodes, [&](const auto& each) { return each.whenTrue == root.probe || each.whenFalse == root.probe; });
    cause.kind = Kind::Redundant;
    cause.text = fmt::format("{} being {} never decides {}", quoted(node->label), node->whenTrue == root.probe,
                             quoted(decision.label));
  }
  std::vector<std::string> assumptions;
  for (const ir::Premise& premise : results_.objectives[index].restsOn) {
    if (premise.kind == ir::Premise::Kind::Assumption) assumptions.push_back(quoted(premise.text));
  }
  if (!assumptions.empty()) {
    cause.kind = Kind::Assumption;
    cause.text += fmt::format(", given {}", fmt::join(assumptions, " and "));
  }
  cause.text += ".";
}

/// A whole table or structure would say too little by itself.
void Sentences::sayProofWithConstant(const Group& group, const Origin& origin, Cause& cause) {
  sayProof(group, cause);
  const ir::Variable& variable = program_.variableAt(origin.cell);
  const std::string& name =
      wording_.names().ofVariable(static_cast<ir::VariableId>(&variable - program_.variables.data())).text;
  cause.kind = Kind::Constant;
  if (!name.empty()) cause.text += " That depends on the constant " + quoted(name) + ".";
}

std::string Sentences::onOutput(const ir::Port& port, ir::Address cell) {
  const ValueSet& set = evidence_.sets[evidence_.afterCycles[cell].set];
  const ir::ScalarPath path = ir::scalarAt(program_.types, port.type, cell - port.address);
  const ir::Type& type = program_.types[path.type];
  const std::optional<std::vector<ir::Word>> values = set.possibleValues();
  if (!values || values->empty() || type.kind == ir::TypeKind::Pointer) return "";
  const std::string& whole = port.modelName.empty() ? port.name : port.modelName;
  const std::string name = quoted(whole.substr(whole.rfind('/') + 1) + path.inModel);
  std::vector<ir::Word> lost;
  for (const auto& [value, blame] : set.cases) {
    if (blame != kPossible && blame != kImpossible) lost.push_back(value);
  }
  if (values->size() == 1 || lost.empty()) return fmt::format("Output {} is always {}.", name, listOf(type, *values));
  return fmt::format("Output {} is never {}.", name, listOf(type, lost));
}

}  // namespace tecs::causes
