#include "generators/scade.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "generators/conventions.h"
#include "ir/builder.h"
#include "ir/spelling.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

using harness::Direction;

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

/// Without the number that is put before a name to make it unique.
std::string withoutClashPrefix(const std::string& name) {
  const size_t end = name.find_first_not_of("0123456789", 1);
  return name.starts_with('_') && end > 1 && end != std::string::npos && name[end] == '_' ? name.substr(end + 1) : name;
}

/// The library computes in double whatever the width. It casts a narrower operand without
/// parentheses around it, which decides how `a + b` is rounded, so these do too.
std::string mathextMacros(int bits) {
  static constexpr std::pair<const char*, const char*> kFormulas[] = {
      {"Acos(a)", "acos(@a)"},
      {"Asin(a)", "asin(@a)"},
      {"Atan(a)", "atan(@a)"},
      {"Atan2(a, b)", "atan2(@a, @b)"},
      {"Cos(a)", "cos(@a)"},
      {"Sin(a)", "sin(@a)"},
      {"Tan(a)", "tan(@a)"},
      {"Cosh(a)", "cosh(@a)"},
      {"Sinh(a)", "sinh(@a)"},
      {"Tanh(a)", "tanh(@a)"},
      {"Acosh(a)", "log(@a + sqrt((@a) * (@a) - 1.0))"},
      {"Asinh(a)", "log((@a) + sqrt(1.0 + (@a) * (@a)))"},
      {"Atanh(a)", "0.5 * log((1.0 + (@a)) / (1.0 - (@a)))"},
      {"Exp(a)", "exp(@a)"},
      {"Ln(a)", "log(@a)"},
      {"Log(a)", "log10(@a)"},
      {"Sqrt(a)", "sqrt(@a)"},
      {"Power(a, b)", "pow(@a, @b)"},
      {"PowerR(a, b)", "pow(@a, @b)"},
      {"TenPow(a)", "pow(10.0, @a)"}};
  std::string text = "#include <math.h>\n";
  for (const auto& [head, formula] : kFormulas) {
    text += fmt::format("#define {} ((kcg_float{}) ({}))\n",
                        replaced(head, "(", fmt::format("R{}_mathext_mathextimpl(", bits)), bits,
                        replaced(formula, "@", bits == 32 ? "(double) " : ""));
  }
  return bits == 32 ? text + "#define PowerI_mathext(a, b) ((kcg_int32) pow((double) a, (double) b))\n" : text;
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

bool Scade::recognizeBy(const std::string& typesHeader, const std::string& sensorsHeader) {
  const Path top = folder().path();
  typesHeader_ = folder().find(typesHeader, top);
  if (typesHeader_.empty()) return false;
  home_ = typesHeader_.parent_path();
  if (const std::vector<Path> all = folder().findAll(typesHeader); home_ != top && all.size() > 1) {
    throw InputError(options().folder.string(), 0,
                     fmt::format("it holds several folders of generated code, such as {} and {}; name one of them",
                                 all[0].parent_path().lexically_relative(top).string(),
                                 all[1].parent_path().lexically_relative(top).string()));
  }
  sensorsHeader_ = folder().find(sensorsHeader, home_);
  if (!sensorsHeader_.empty()) sensors_ = declaredIn(folder().text(sensorsHeader_));
  const std::pair<const char*, Mapping (*)(const Path&, const std::string&)> readers[] = {
      {"mapping.xml", readKcgMapping}, {"kcg_trace.xml", readKcgTrace}, {"cg_map.json", readSwanMap}};
  for (const auto& [name, read] : readers) {
    const Path file = folder().find(name, home_);
    if (!file.empty() && mapping_.nodes.empty()) mapping_ = read(file, readFile(file));
  }
  return true;
}

std::set<std::string> Scade::declaredIn(std::string_view text) {
  std::set<std::string> names;
  for (size_t stop = text.find(';'); stop != std::string_view::npos; stop = text.find(';', stop + 1)) {
    size_t end = stop;
    while (end > 0 && (text[end - 1] == ' ' || text[end - 1] == ']'))
      end = text[end - 1] == ' ' ? end - 1 : std::min(text.rfind('[', end - 1), end - 1);
    size_t start = end;
    while (start > 0 && isWordCharacter(text[start - 1])) --start;
    names.emplace(text.substr(start, end - start));
  }
  return names;
}

const Mapping::Node& Scade::nodeOf(const std::string& function) const {
  static const Mapping::Node kUnlisted;
  const auto node = mapping_.nodes.find(function);
  return node != mapping_.nodes.end() ? node->second : kUnlisted;
}

sources::Folder::StandIn Scade::standInFor(const sources::Folder::MissingHeader& header) const {
  // An imported node comes as the templates X.dh and X.dc.
  const Path unfilled =
      folder().find(Path(header.name).replace_extension(".dh").string(), header.includer.parent_path());
  if (header.quoted && !unfilled.empty()) return unfilled;
  const std::string name = lowered(header.name);
  if (name == "macro_libmathext32.h") return mathextMacros(32);
  if (name == "macro_libmathext64.h") return mathextMacros(64);
  if (name == "user_macros.h" || name.starts_with("macro_lib")) return std::string();
  // These name libraries of macros, of which most models use none. One that is used is then missed by name.
  const std::string includer = lowered(header.includer.filename().string());
  if (header.quoted && (includer == "user_macros.h" || includer == "swan_config.h")) return std::string();
  return {};
}

bool Scade::isGenerated(const Path& file) const {
  return contains(std::string_view(folder().text(file)).substr(0, 8), "/* $");
}

bool Scade::isCommon(const Path& file) const {
  return contains(file.stem().string(), "kcg_") || file.stem().string().starts_with("swan_");
}

std::vector<Scade::Path> Scade::filesOf(const std::string& name) const {
  std::vector<Path> files;
  const auto add = [&](const std::string& fileName) {
    const Path file = folder().find(fileName, home_);
    if (!file.empty() && std::ranges::find(files, file) == files.end()) files.push_back(file);
    return !file.empty();
  };
  for (const char* part : {".c", "_inputs.c", "_outputs.c", "_context.c"}) add(name + part);
  if (!files.empty()) add(sensorsHeader_.filename().string());
  if (!files.empty()) add(elaborationFile());
  for (size_t known = 0; known != files.size();) {
    const std::vector<Path> added(files.begin() + static_cast<ptrdiff_t>(std::exchange(known, files.size())),
                                  files.end());
    for (const Path& header : folder().closure(added)) {
      const std::string stem = header.stem().string();
      // A template serves only where the user gives no body.
      const bool given = std::ranges::any_of(
          options().sources, [&](const Path& source) { return contains(folder().text(source), stem + "("); });
      if (header.extension() != ".c" && !add(stem + ".c") && !given) add(stem + ".dc");
    }
  }
  return files;
}

std::vector<std::string> Scade::operators(Sources& /*sources*/) const {
  std::vector<std::string> names;
  for (const auto& [name, node] : mapping_.nodes) {
    if (!node.isImported && !folder().find(name + ".c", home_).empty()) names.push_back(name);
  }
  if (!names.empty()) return names;
  const Path list = folder().find("kcg_files.txt", home_);
  const std::string listed = list.empty() ? "" : "\n" + decoded(folder().text(list)) + "\n";
  for (const Path& file : folder().files()) {
    const std::string name = file.stem().string();
    if (file.extension() != ".c" || file.parent_path() != home_ || isCommon(file) ||
        (!listed.empty() && !contains(listed, "\n" + name + ".c\n")))
      continue;
    const Path header = headerOf(name);
    if (!header.empty() && contains(folder().text(header), " " + name + "(")) names.push_back(name);
  }
  return names;
}

std::vector<std::string> Scade::rootsInConfig() const {
  for (const char* name : {"kcg_s2c_config.txt", "config.txt"}) {
    const Path file = folder().find(name, home_);
    if (file.empty()) continue;
    const std::vector<std::string> words =
        split(replaced(replaced(decoded(folder().text(file)), "\n", " "), "\"", ""), ' ');
    const auto flag =
        std::ranges::find_if(words, [](const std::string& word) { return word == "-root" || word == "-node"; });
    if (flag != words.end() && flag + 1 != words.end()) return split(flag[1], ',');
  }
  return {};
}

std::vector<std::string> Scade::roots(Sources& sources) const {
  const std::vector<std::string> all = operators(sources);
  std::vector<std::string> roots;
  std::ranges::copy_if(all, std::back_inserter(roots), [&](const std::string& name) { return nodeOf(name).isRoot; });
  if (!roots.empty()) return roots;
  for (const std::string& name : rootsInConfig()) std::ranges::copy(namedBy(all, name), std::back_inserter(roots));
  if (!roots.empty()) return roots;
  // Only roots have an input structure; failing that, a root is what no other operator includes.
  std::ranges::copy_if(all, std::back_inserter(roots),
                       [&](const std::string& name) { return contains(folder().text(headerOf(name)), "*inC"); });
  if (!roots.empty()) return roots;
  roots = all;
  for (const std::string& name : all) {
    for (const Path& header : folder().closure({folder().find(name + ".c", home_)})) {
      if (header.stem() != name) std::erase(roots, header.stem().string());
    }
  }
  return roots;
}

harness::Root Scade::describe(Sources& sources, const std::string& root) const {
  const Mapping::Node& node = nodeOf(root);
  const Path header = folder().find(root + ".h", sources.code().function(root)->file.parent_path());
  harness::Root described{.name = root, .modelName = modelNameOf(root), .includes = {header}};
  if (!sensorsHeader_.empty()) described.includes.push_back(sensorsHeader_);
  described.portName = [&node](const std::string& name) {
    return node.ports.contains(name) ? node.ports.at(name).name : withoutClashPrefix(name);
  };
  if (node.outputs.size() == 1) described.resultName = node.outputs[0];
  return described;
}

std::vector<std::string> Scade::initsOf(Sources& sources, const std::string& root) const {
  for (const std::string& name : {nodeOf(root).init, nodeOf(root).reset}) {
    if (sources.hasBody(name)) return {name};
  }
  const std::vector<std::string> found =
      nearestInFile(sources, root, [](const frontend::FunctionInfo& f) { return isInit(f.name); });
  if (!found.empty()) return found;
  return nearestInFile(sources, root, [](const frontend::FunctionInfo& f) { return isReset(f.name); });
}

std::optional<bool> Scade::isMappedOutput(const std::string& root, const std::string& name) const {
  const Mapping::Node& node = nodeOf(root);
  if (node.ports.empty()) return std::nullopt;
  return node.ports.contains(name) && node.ports.at(name).isOutput;
}

void Scade::addPorts(harness::Ports& ports, const frontend::Parameter& parameter, const std::string& variable) const {
  const frontend::Object& object = parameter.object;
  const std::string& root = ports.root().name;
  if (object.name == "inC") {
    ports.addFields(Direction::Input, object, variable);
  } else if (object.name == "outC") {
    for (const frontend::Object& field : object.fields) {
      if (isOutput(root, field.name)) ports.add(Direction::Output, field.name, variable, {field.name});
    }
  } else if (const auto mapped = nodeOf(root).ports.find(object.name); mapped != nodeOf(root).ports.end()) {
    const bool isWritable = parameter.byPointer && !object.isConst;
    ports.addParameter(isWritable && mapped->second.isOutput ? Direction::Output : Direction::Input, object, variable);
  } else {
    addByUse(ports, parameter, variable);
  }
}

void Scade::addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const {
  const std::string& name = global.object.name;
  const std::string stem = global.file.stem().string();
  // Simulator glue defines the sensors too, so it does not matter whether one has a definition.
  const bool isOpenConstant =
      !global.isDefined && ports.reach().globalsUsed.contains(name) && ports.sources().isStub(name);
  if (sensors_.contains(name) || isOpenConstant) {
    const auto path = mapping_.paths.find(name);
    ports.addUndefined(Direction::Input, global.object, path != mapping_.paths.end() ? path->second : name);
  } else if (!global.isDefined && ports.reach().globalsUsed.contains(name)) {
    ports.sources().seek(name);
  } else if (stem == ports.root().name + "_inputs") {
    ports.add(Direction::Input, name, name);
  } else if (stem == ports.root().name + "_outputs") {
    ports.add(Direction::Output, name, name);
  }
}

/// What the code leaves undefined is a sensor or an imported constant. Imported functions are hand-written code.
Guarantee Scade::guaranteeFor(const Subject& subject) const {
  if (!subject.isArgument && !subject.file.empty() && (!wrote(subject.file) || isTemplate(subject.file))) return {};
  return {Guarantee::Level::Exclusive, "only the generated code writes its contexts and its variables"};
}

bool Scade::stubMayWrite(const std::string& stub, const std::string& parameter) const {
  const auto port = nodeOf(stub).ports.find(parameter);
  return port == nodeOf(stub).ports.end() || port->second.isOutput;
}

bool Scade::isHousekeeping(const std::string& function, const Path& file) const {
  if (nodeOf(function).isImported) return true;
  if (lowered(file.stem().string()) == lowered(function)) return false;
  return isGenerated(file) || isInit(function) || isReset(function) || contains(function, "_comp_") ||
         contains(function, "swan_");
}

bool Scade::isHollow(Sources& sources, const sources::Reach& reach, const frontend::FunctionInfo& function) const {
  if (function.file.filename() != function.name + ".dc" ||
      std::ranges::any_of(function.parameters, &frontend::Parameter::isWritten))
    return false;
  if (function.result) return !contains(folder().text(function.file), "return");
  if (function.parameters.empty() || function.parameters.back().object.name != "outC") return true;
  return std::ranges::any_of(reach.calls, [&](const auto& entry) {
    const frontend::FunctionInfo* caller = sources.code().function(entry.first);
    return caller != nullptr && caller->calls.contains(function.name) &&
           std::ranges::any_of(function.parameters.back().object.fields, [&](const frontend::Object& field) {
             return contains(folder().text(caller->file), field.name);
           });
  });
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
  for (ir::Type& type : program.types) {
    for (ir::Field& field : type.fields) field.modelName = withoutClashPrefix(field.name);
    if (type.enumerators.empty()) continue;
    const std::string package = header.empty() || !mapping_.nodes.empty() ? "" : packageOf(folder().text(header), type);
    std::string suffix;
    for (const std::string& part : split(replaced(package, "::", ":"), ':')) suffix += "_" + part;
    for (ir::Enumerator& value : type.enumerators) {
      if (const auto path = mapping_.paths.find(value.name); path != mapping_.paths.end()) {
        value.modelName = path->second;
      } else if (!package.empty() && value.name.ends_with(suffix)) {
        value.modelName = package + "::" + withoutClashPrefix(value.name.substr(0, value.name.size() - suffix.size()));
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
