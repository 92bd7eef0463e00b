// What the code of KCG and Scade One shows of the model: its names, its contracts and its state machines.
#include <fmt/format.h>

#include <algorithm>

#include "generators/scade.h"
#include "ir/builder.h"
#include "ir/spelling.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

/// Such as `_L12`, or the guard of a transition.
bool isWire(std::string_view name) {
  const size_t mark = name.find("_L");
  const bool isNumbered = mark != std::string::npos && mark + 2 < name.size() &&
                          std::isdigit(static_cast<unsigned char>(name[mark + 2])) != 0;
  return isNumbered || contains(name, "_guard_");
}

/// `init`, `init1` and so on.
bool isInitFlag(std::string_view name) {
  return name.starts_with("init") && name.find_first_not_of("0123456789", 4) == std::string::npos;
}

/// Such as `br_2_clock_Idle_Mode`.
bool isGuard(std::string_view name, const std::string& priority, const std::string& state) {
  return contains(name, "r_" + priority + "_clock_") && contains(name, "_" + state);
}

/// `Pkg::Value` is `Value_Pkg`.
std::string enumeratorFor(std::string_view path) {
  const size_t last = path.rfind("::");
  if (last == std::string_view::npos) return "";
  return fmt::format("{}_{}", path.substr(last + 2), replaced(std::string(path.substr(0, last)), "::", "_"));
}

/// What a project has put before every global name, as the tags of its types show it.
std::string globalPrefixIn(std::string_view typesHeader) {
  const size_t tag = typesHeader.find("kcg_tag_");
  size_t start = tag == std::string_view::npos ? 0 : tag;
  while (start > 0 && isWordCharacter(typesHeader[start - 1])) --start;
  return tag == std::string_view::npos ? "" : withoutClashPrefix(std::string(typesHeader.substr(start, tag - start)));
}

/// Without a mapping: `Idle_Pkg` is `Pkg::Idle` if a comment says that its type is `Pkg::State`.
std::string packageOf(std::string_view typesHeader, const ir::Type& type) {
  const size_t value = typesHeader.find(type.enumerators[0].name);
  const size_t declaration = value == std::string_view::npos ? value : typesHeader.rfind("typedef enum", value);
  const std::string_view before =
      trimmed(typesHeader.substr(0, declaration == std::string_view::npos ? 0 : declaration));
  if (!before.ends_with("*/") || !contains(before, "/*")) return "";
  const std::string_view comment = trimmed(before.substr(before.rfind("/*") + 2));
  const std::string_view package = comment.substr(0, contains(comment, "::") ? comment.rfind("::") : 0);
  return std::ranges::all_of(package, [](char c) { return isWordCharacter(c) || c == ':'; }) ? std::string(package)
                                                                                             : "";
}

/// Of a condition that the code passes to the macro for assumptions.
bool isOwnAssumption(const Mapping::Node& node, bool isRoot, const ir::Program& program, ir::ExprId condition) {
  if (!isRoot || node.innerAssumes.empty()) return isRoot;
  const ir::Expr* operand = &program.exprs[condition];
  while (operand->op == ir::Op::Not || operand->op == ir::Op::Convert) operand = &program.exprs[operand->a];
  const std::string name = operand->op == ir::Op::Load ? ir::lastNameOf(program, operand->a) : "";
  return !name.empty() && node.assumes.contains(name) && !node.innerAssumes.contains(name);
}

/// So that a requirement can name a contract as the model does.
void nameField(ir::Program& program, ir::ExprId place, const std::string& name, const std::string& modelName) {
  const ir::Expr& member = program.exprs[place];
  if (member.op != ir::Op::Member || modelName.empty()) return;
  for (ir::Field& field : program.types[program.exprs[member.a].type].fields) {
    if (field.name == name) field.modelName = modelName;
  }
}

/// Under -debug, the model's assumptions and guarantees are fields that are assigned but never tested.
void addContracts(const Mapping::Node& node, bool isRoot, ir::Program& program, ir::Body& body) {
  for (size_t i = 0; i < body.size(); ++i) {
    for (ir::Arm& arm : body[i].arms) addContracts(node, isRoot, program, arm.body);
    if (body[i].kind == ir::StmtKind::Assume && !isOwnAssumption(node, isRoot, program, body[i].value))
      body[i].kind = ir::StmtKind::Assert;
    const bool isListed = !node.assumes.empty() || !node.guarantees.empty();
    const std::string name =
        isListed && body[i].kind == ir::StmtKind::Assign ? ir::lastNameOf(program, body[i].place) : "";
    if (name.empty() || (!node.assumes.contains(name) && !node.guarantees.contains(name))) continue;
    nameField(program, body[i].place, name, (node.assumes.contains(name) ? node.assumes : node.guarantees).at(name));
    // Only the root's assumptions are about the plant. An inner operator's are duties of its caller, also where
    // it has been expanded into the root.
    const ir::StmtKind kind = node.assumes.contains(name) && isRoot && !node.innerAssumes.contains(name)
                                  ? ir::StmtKind::Assume
                                  : ir::StmtKind::Assert;
    const ir::Stmt contract{
        .kind = kind, .value = ir::Builder(program).load(body[i].place), .location = body[i].location};
    body.insert(body.begin() + static_cast<ptrdiff_t>(++i), contract);
  }
}

}  // namespace

std::string withoutClashPrefix(const std::string& name) {
  const size_t end = name.find_first_not_of("0123456789", 1);
  return name.starts_with('_') && end > 1 && end != std::string::npos && name[end] == '_' ? name.substr(end + 1) : name;
}

ir::Naming scadeNaming() {
  return {.prefixes = {"kcg_", "swan_"},
          .portBundles = {"inC", "outC"},
          .isWire = isWire,
          .isInitFlag = isInitFlag,
          .resetFunction = {"_reset"},
          .contextType = {"outC_"},
          .instanceField = {"Context_"},
          .enumeratorFor = enumeratorFor,
          .dataflow = {.anyValue = {"SSM_"},
                       .stateType = {"SSM_ST_"},
                       .stateValue = {"SSM_st_"},
                       .transitionType = {"SSM_TR_"},
                       .nextState = {"_state_nxt"},
                       .isGuard = isGuard}};
}

std::string Scade::modelNameOf(const std::string& function) const {
  if (mapping_.nodes.contains(function)) return nodeOf(function).modelName;
  const Path file = folder().find(function + ".c", home_);
  if (file.empty()) return function;
  // KCG writes the model's name in a comment on the line before the definition.
  const std::string_view text = folder().text(file);
  const size_t definition = text.find(" " + function + "(");
  const std::string_view before =
      trimmed(text.substr(0, definition == std::string_view::npos ? 0 : text.rfind('\n', definition) + 1));
  if (!before.ends_with("*/") || !contains(before, "/*")) return function;
  std::string_view name = trimmed(before.substr(before.rfind("/*") + 2, before.size() - before.rfind("/*") - 4));
  if (name.ends_with('/')) name.remove_suffix(1);
  return !name.empty() && std::ranges::all_of(name, [](char c) { return isWordCharacter(c) || c == ':'; })
             ? std::string(name)
             : function;
}

void Scade::nameTypes(ir::Program& program) const {
  const Path header = folder().find("kcg_types.h", home_);
  const std::string prefix = header.empty() ? "" : globalPrefixIn(folder().text(header));
  for (ir::Type& type : program.types) {
    for (ir::Field& field : type.fields) field.modelName = withoutClashPrefix(field.name);
    if (type.enumerators.empty()) continue;
    const std::string package = header.empty() || !mapping_.nodes.empty() ? "" : packageOf(folder().text(header), type);
    std::string suffix;
    for (const std::string& part : split(replaced(package, "::", ":"), ':')) suffix += "_" + part;
    for (ir::Enumerator& value : type.enumerators) {
      std::string name = withoutClashPrefix(value.name);
      if (name.starts_with(prefix)) name = withoutClashPrefix(name.substr(prefix.size()));
      if (const auto path = mapping_.paths.find(value.name); path != mapping_.paths.end()) {
        value.modelName = path->second;
      } else if (!package.empty() && name.ends_with(suffix)) {
        value.modelName = package + "::" + name.substr(0, name.size() - suffix.size());
      } else if (!prefix.empty()) {
        value.modelName = name;
      }
    }
  }
}

void Scade::addModel(ir::Program& program, const std::string& root) const {
  nameTypes(program);
  for (ir::Function& function : program.functions) {
    const Mapping::Node& node = nodeOf(function.name);
    addContracts(node, function.name == root, program, function.body);
  }
}

std::vector<automata::StateMachine> Scade::machinesOf(const ir::Program& program) const {
  std::vector<automata::StateMachine> machines;
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    const ir::Function& function = program.functions[id];
    if (function.measured)
      std::ranges::move(automata::locateMachines(program, id, nodeOf(function.name).machines),
                        std::back_inserter(machines));
  }
  return machines;
}

}  // namespace tecs::generators
