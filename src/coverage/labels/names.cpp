#include "coverage/labels/names.h"

#include <algorithm>
#include <filesystem>

#include "ir/builder.h"
#include "ir/spelling.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::coverage {
namespace {

using Kind = ir::Meaning::Kind;

constexpr size_t kLongestSourceText = 120;

std::string lastPartOf(const std::string& path) { return path.substr(path.rfind(':') + 1); }

/// The name that is declared just after a comment, as in `/* */ int name;` and `int /* */ name;`. Else it is empty.
std::string_view declaredBetween(std::string_view before, std::string_view after) {
  const auto isPartOfOne = [](char c) { return isWordCharacter(c) || c == '*' || c == ' ' || c == '\n' || c == '\t'; };
  const size_t end = std::ranges::find_if_not(after, isPartOfOne) - after.begin();
  if (end == after.size() || !contains(";,)[=", after.substr(end, 1))) return "";
  const std::string_view words = trimmed(after.substr(0, end));
  const size_t start = words.find_last_of(" *\n\t") + 1;
  before = trimmed(before);
  const bool followsAType = start > 1 || (!before.empty() && isWordCharacter(before.back()));
  return followsAType ? words.substr(start) : "";
}

}  // namespace

Names::Names(const project::Operator& op) : op_(op) {
  for (ir::VariableId id = 0; id < program_.variables.size(); ++id)
    locals_.emplace(program_.variables[id].function, id);
  for (const automata::StateMachine& machine : op.machines) {
    for (const automata::Transition& each : machine.transitions)
      transitions_[each.cName] = machine.states[each.source].name + " -> " + machine.states[each.target].name;
  }
}

const std::string& Names::textOf(const std::string& path) {
  const auto [entry, isNew] = texts_.try_emplace(path);
  if (isNew && std::filesystem::is_regular_file(path)) entry->second = readFile(path);
  return entry->second;
}

std::string_view Names::commentOn(std::string_view name, const std::string& path) {
  if (op_.vocabulary == ir::verbatim) return "";
  const auto [entry, isNew] = comments_.try_emplace(path);
  if (isNew) {
    const std::string whole = decoded(textOf(path));
    const std::string_view text = whole;
    for (size_t open = text.find("/*"); open != std::string_view::npos;) {
      const size_t close = text.find("*/", open + 2);
      if (close == std::string_view::npos) break;
      const size_t line = text.rfind('\n', open) + 1;
      entry->second.emplace(declaredBetween(text.substr(line, open - line), text.substr(close + 2)),
                            text.substr(open + 2, close - open - 2));
      open = text.find("/*", close + 2);
    }
  }
  const auto found = entry->second.find(name);
  return found != entry->second.end() ? std::string_view(found->second) : "";
}

ir::Meaning Names::meaningOf(const ir::Variable& variable, bool isParameter, bool withComment) {
  if (variable.name.empty()) return {Kind::Wire};
  const bool isLocal = variable.function != ir::kNone;
  const uint32_t file = isLocal ? program_.functions[variable.function].location.file : variable.location.file;
  const bool hasComment = withComment && file != ir::kNone;
  ir::Meaning meaning = op_.vocabulary(
      {variable.name, hasComment ? commentOn(variable.name, program_.files[file].path) : "", isLocal && !isParameter});
  const bool isFromOutside = isParameter || !isLocal;
  const bool isOnlyLikeABundle =
      meaning.kind == Kind::Bundle && !isParameter && program_.types[variable.type].isScalar();
  if ((isFromOutside && meaning.kind == Kind::Wire) || isOnlyLikeABundle)
    return {Kind::Named, meaning.text.empty() ? variable.name : meaning.text};
  return meaning;
}

/// Two variables of different scopes may have one name in the model. They keep what tells them apart in the C.
void Names::nameLocalsOf(ir::FunctionId function) {
  const auto isParameter = [&](ir::VariableId id) {
    return std::ranges::count(program_.functions[function].parameters, id) != 0;
  };
  const auto [first, last] = locals_.equal_range(function);
  std::map<std::string, unsigned> uses;
  for (auto local = first; local != last; ++local) {
    const ir::VariableId id = local->second;
    const ir::Meaning& meaning = variables_[id] = meaningOf(program_.variables[id], isParameter(id), true);
    if (meaning.kind == Kind::Named) ++uses[meaning.text];
  }
  for (auto local = first; local != last; ++local) {
    const ir::VariableId id = local->second;
    if (variables_[id].kind == Kind::Named && uses[variables_[id].text] > 1)
      variables_[id] = meaningOf(program_.variables[id], isParameter(id), false);
  }
}

const ir::Meaning& Names::ofVariable(ir::VariableId id) {
  const ir::Variable& variable = program_.variables[id];
  if (variables_.contains(id)) return variables_[id];
  if (variable.function == ir::kNone) return variables_[id] = meaningOf(variable, false, true);
  nameLocalsOf(variable.function);
  return variables_[id];
}

ir::Meaning Names::ofField(const std::string& name, ir::FunctionId function) {
  const uint32_t file = program_.functions[function].location.file;
  if (file == ir::kNone) return op_.vocabulary({name});
  const std::string& path = program_.files[file].path;
  return op_.vocabulary({name, commentOn(name, path.substr(0, path.rfind('.')) + ".h")});
}

std::string Names::ofFunction(ir::FunctionId id) const {
  const ir::Function& function = program_.functions[id];
  return function.modelName.empty() ? function.name : lastPartOf(function.modelName);
}

std::string Names::ofValue(const ir::Type& type, ir::Word value) const {
  for (const ir::Enumerator& each : type.enumerators) {
    if (ir::normalize(type.scalar, static_cast<ir::Word>(each.value)) != ir::normalize(type.scalar, value)) continue;
    if (!each.stateName.empty()) return each.stateName;
    if (transitions_.contains(each.name)) return transitions_.at(each.name);
    const bool isMadeUp = each.modelName.empty() || program_.naming.dataflow.anyValue.isIn(each.name);
    std::string name = isMadeUp ? op_.vocabulary({each.name}).text : lastPartOf(each.modelName);
    return name.empty() ? each.name : name;
  }
  return ir::spellValue(type, value);
}

std::string Names::ofValueOf(ir::ExprId subject, ir::Word value) const {
  const ir::Expr& plain = program_.exprs[ir::withoutConversions(program_, subject)];
  const std::string name = plain.op == ir::Op::Load ? ir::lastNameOf(program_, plain.a) : "";
  for (const automata::StateMachine& machine : op_.machines) {
    if (name != std::string(program_.naming.chart.variablePrefix) + machine.name) continue;
    const auto state = std::ranges::find(machine.states, value, &automata::State::value);
    if (state != machine.states.end()) return state->name;
  }
  for (const ir::Expr* expr = &program_.exprs[subject];; expr = &program_.exprs[expr->a]) {
    const ir::TypeKind kind = expr->type != ir::kNone ? program_.types[expr->type].kind : ir::TypeKind::Integer;
    if (kind == ir::TypeKind::Enum || kind == ir::TypeKind::Bool) return ofValue(program_.types[expr->type], value);
    if (expr == &plain) break;
  }
  const ir::Scalar scalar = program_.exprs[subject].scalar;
  return ir::spellValue({.kind = ir::isReal(scalar) ? ir::TypeKind::Real : ir::TypeKind::Integer, .scalar = scalar},
                        value);
}

std::string Names::sourceOf(ir::ExprId id) {
  const frontend::Span span = op_.spans.of(id);
  if (span.file == ir::kNone || span.begin.token != 0 || span.end.token != 0) return "";
  const std::string& text = textOf(op_.spans.file(span));
  const size_t length = span.end.offset - span.begin.offset;
  if (span.end.offset > text.size() || length > kLongestSourceText) return "";
  std::string source = text.substr(span.begin.offset, length);
  std::erase_if(source, [](char c) { return static_cast<unsigned char>(c) <= ' '; });
  return source;
}

}  // namespace tecs::coverage
