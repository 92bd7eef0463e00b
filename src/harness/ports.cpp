#include "harness/ports.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace tecs::harness {

using frontend::FunctionInfo;
using frontend::Object;
using frontend::Parameter;

std::vector<std::string> Root::cycleFunctions() const {
  std::vector<std::string> functions{name};
  for (const Event& event : events) functions.push_back(event.function);
  for (const Task& task : tasks) {
    std::ranges::copy_if(task.functions, std::back_inserter(functions),
                         [&](const std::string& function) { return function != name; });
  }
  return functions;
}

std::string passed(const Parameter& parameter, const std::string& variable) {
  return (parameter.byPointer && !parameter.isArray ? "&" : "") + variable;
}

std::string headOf(const FunctionInfo& function) {
  std::vector<std::string> parameters;
  for (const frontend::Parameter& parameter : function.parameters) {
    // No C can spell what a va_list decays to.
    const bool isList = contains(parameter.declaration, "__va_list");
    parameters.push_back(replaced(isList ? "__builtin_va_list @" : parameter.declaration, "@", parameter.object.name));
  }
  if (function.isVariadic) parameters.emplace_back("...");
  if (parameters.empty()) parameters.emplace_back("void");
  const std::string call = fmt::format("({})({})", function.name, fmt::join(parameters, ", "));
  return function.result ? function.result->declare(call) : "void " + call;
}

Ports::Ports(sources::Sources& sources, Root root, std::vector<std::string> readOnly)
    : sources_(sources),
      root_(std::move(root)),
      readOnly_(std::move(readOnly)),
      reach_(reachOfAll(sources, root_.cycleFunctions())),
      function_(*sources.code().function(root_.name)) {
  for (const std::filesystem::path& file : root_.includes) parts_.declarations += frontend::includeLine(file);
  parts_.declarations += "#include <string.h>\n\n";
}

bool Ports::initWrites(const std::string& global) const {
  return std::ranges::any_of(
      root_.inits, [&](const std::string& init) { return reachOf(sources_, init).globalsWritten.contains(global); });
}

bool Ports::hasSetter(const std::string& global) const {
  std::vector<std::string> entries = root_.cycleFunctions();
  entries.insert(entries.end(), root_.inits.begin(), root_.inits.end());
  return std::ranges::any_of(functionsOutside(sources_, entries), [&](const std::string& function) {
    return sources_.code().function(function)->globalsWritten.contains(global);
  });
}

void Ports::define(const Object& object, const std::string& variable) {
  parts_.declarations += "static " + object.declare(variable) + ";\n";
}

Port Ports::port(const std::string& cName, const std::string& variable, std::vector<std::string> fields) const {
  const std::string name = root_.portName(cName);
  return {name, root_.modelName + "/" + name, variable, std::move(fields)};
}

std::string Ports::addArgument(const Parameter& parameter) {
  const Object& object = parameter.object;
  std::string variable = std::string(kArgumentPrefix) + object.name;
  const bool isInstance = object.name == root_.instance;
  if (object.declaration.starts_with("void") || object.isOpaque ||
      (parameter.byPointer && object.holdsPointers && !parameter.isWritten && !isInstance)) {
    throw InputError(function_.file.string(), function_.line,
                     "tecs cannot make an argument for '" + object.name +
                         "'; write a step function with plain ports that calls this one, and name it with --root");
  }
  const std::string pointers = isInstance ? addWires() : "";
  parts_.declarations += fmt::format("static {}{};\n", object.declare(variable), pointers);
  objects_[object.name] = {variable, object};
  arguments_.push_back(passed(parameter, variable));
  return variable;
}

/// Gives the instance's initializer. Pointers that are set from the start are constants to a proof.
std::string Ports::addWires() {
  std::vector<std::string> pointers;
  for (const Root::Wire& wire : root_.wires) {
    parts_.declarations +=
        fmt::format("{} {}{}{};\n", wire.isGlobal ? "extern" : "static", wire.object.declare(wire.variable()),
                    wire.initializer.empty() ? "" : " = ", wire.initializer);
    objects_[wire.object.name] = {wire.variable(), wire.object};
    pointers.push_back(fmt::format("{} = &{}", wire.pointer, wire.variable()));
  }
  return pointers.empty() ? "" : fmt::format(" = {{{}}}", fmt::join(pointers, ", "));
}

std::string Ports::addVariable(const Object& object, const std::string& name) {
  std::string variable = std::string(kArgumentPrefix) + name;
  define(object, variable);
  return variable;
}

void Ports::addFunction(const FunctionInfo& function, const std::string& body) {
  parts_.declarations += fmt::format("{} {{\n{}}}\n", headOf(function), body);
  parts_.portFunctions.insert(function.name);
}

void Ports::addResult() {
  if (!function_.result) return;
  define(*function_.result, "tecs_result");
  add(Direction::Output, root_.resultName, "tecs_result");
}

void Ports::add(Direction direction, const std::string& name, const std::string& variable,
                std::vector<std::string> fields) {
  (direction == Direction::Input ? parts_.inputs : parts_.outputs).push_back(port(name, variable, std::move(fields)));
}

void Ports::addFields(Direction direction, const Object& whole, const std::string& variable) {
  for (const Object& field : whole.fields) add(direction, field.name, variable, {field.name});
}

void Ports::addCopiedInput(const Object& object, const std::string& name, const std::string& lvalue) {
  const std::string variable = fmt::format("tecs_in_{}", parts_.inputs.size());
  define(object, variable);
  const bool isAssignable = object.isScalar && !object.isConst;
  parts_.beforeCycle += isAssignable ? fmt::format("  {} = {};\n", lvalue, variable)
                                     : fmt::format("  memcpy((void *) &{0}, &{1}, sizeof {1});\n", lvalue, variable);
  parts_.inputs.push_back(port(name, variable));
}

void Ports::addCopiedInputIf(const std::string& condition, const Object& object, const std::string& name,
                             const std::string& lvalue) {
  parts_.beforeCycle += fmt::format("  if ({})\n  ", condition);
  addCopiedInput(object, name, lvalue);
}

void Ports::addPointedTo(Direction direction, const std::string& type, const std::string& pointer,
                         const std::string& name) {
  const std::string variable = std::string(kArgumentPrefix) + name;
  parts_.declarations += fmt::format("static {0} {1};\n{0} *{2} = &{1};\n", type, variable, pointer);
  add(direction, name, variable);
}

void Ports::addUndefined(Direction direction, const Object& object, const std::string& modelName) {
  if (object.isConst) {
    // The header declares it const, and the tests have to set it.
    parts_.macros += fmt::format("#define {0} tecs_declared_{0}\n", object.name);
    parts_.declarations += fmt::format("#undef {}\n", object.name);
  }
  parts_.declarations += object.declare(object.name) + ";\n";
  (direction == Direction::Input ? parts_.inputs : parts_.outputs)
      .push_back({modelName.substr(modelName.rfind(':') + 1), modelName, object.name, {}, object.isConst});
}

void Ports::addParameter(Direction direction, const Object& object, const std::string& variable) {
  if (!addMixedFields(object, variable) && !object.holdsPointers) add(direction, object.name, variable);
}

bool Ports::addMixedFields(const Object& whole, const std::string& variable) {
  const auto isInput = [&](const Object& field) {
    return std::ranges::count(readOnly_, variable + "." + field.name) != 0;
  };
  if (std::ranges::count(sources_.options.outputs, whole.name) > 0)
    std::erase_if(readOnly_, [&](const std::string& lvalue) { return lvalue.starts_with(variable + "."); });
  if (std::ranges::none_of(whole.fields, isInput)) return false;
  for (const Object& field : whole.fields) {
    if (field.holdsPointers) continue;
    if (isInput(field)) {
      addCopiedInput(field, field.name, variable + "." + field.name);
      std::erase(readOnly_, variable + "." + field.name);
    } else {
      add(Direction::Output, field.name, variable, {field.name});
    }
  }
  return true;
}

/// Such as `zone_temp` for `plant.zone.temp`. They come last, so that the other inputs keep their numbers.
void Ports::addNestedInputs() {
  for (const std::string& lvalue : readOnly_) {
    const std::string variable = lvalue.substr(0, lvalue.find_first_of(".["));
    if (!variable.starts_with(kArgumentPrefix)) {
      if (!canSpell(*sources_.code().global(variable))) continue;
      declare(*sources_.code().global(variable));
    }
    std::string name = lvalue.substr(lvalue[variable.size()] == '.' ? variable.size() + 1 : 0);
    name = replaced(replaced(replaced(replaced(name, kArgumentPrefix, ""), "]", ""), "[", "_"), ".", "_");
    // The comma drops `const`, but would turn an array into a pointer.
    const std::string type = fmt::format(
        "__typeof__(__builtin_choose_expr(__builtin_types_compatible_p(__typeof__({0}), __typeof__((0, {0}))), (0, "
        "{0}), {0}))",
        lvalue);
    addCopiedInput({name, type + " @"}, name, lvalue);
  }
}

bool Ports::canSpell(const frontend::GlobalInfo& global) const {
  const std::vector<std::filesystem::path> visible = sources_.folder.closure(root_.includes);
  if (std::ranges::count(visible, global.file) != 0) return true;
  static const std::set<std::string> kKeywords{"char",     "short",    "int",    "long",  "signed",
                                               "unsigned", "float",    "double", "_Bool", "bool",
                                               "const",    "volatile", "struct", "union", "enum"};
  const std::string& declaration = global.object.declaration;
  return std::ranges::all_of(split(declaration.substr(0, declaration.find_first_of("@*(")), ' '),
                             [&](const std::string& word) {
                               const auto hasIt = [&](const std::filesystem::path& file) {
                                 const std::string& text = sources_.folder.text(file);
                                 return contains(text, word) || (word.ends_with("_t") && contains(text, "<stdint.h>"));
                               };
                               return word.empty() || kKeywords.contains(word) || std::ranges::any_of(visible, hasIt);
                             });
}

void Ports::declare(const frontend::GlobalInfo& global) {
  if (global.file != function_.file && !global.isStatic)
    parts_.declarations +=
        fmt::format("extern {}{};\n", global.object.isConst ? "const " : "", global.object.declare(global.object.name));
}

/// `path` is a parameter or a global, and perhaps fields in it.
std::pair<Port, Object> Ports::lookUp(const std::string& path) {
  std::vector<std::string> names = split(replaced(path, "->", "."), '.');
  const frontend::GlobalInfo* global = sources_.code().global(names[0]);
  const auto fail = [&](const std::string& name, const std::vector<std::string>& known) {
    return InputError(function_.file.string(), function_.line,
                      "there is no '" + name + "' for the port '" + path +
                          "'; name a parameter of the root, a global, or a field of one" + suggestion(name, known));
  };
  if (!objects_.contains(names[0]) && global == nullptr) throw fail(names[0], sources_.code().globals());
  if (!objects_.contains(names[0]) && global->isStatic &&
      std::ranges::count(sources_.folder.closure(root_.includes), global->file) == 0) {
    throw InputError(global->file.string(), 0,
                     "'" + names[0] +
                         "' is static in this file, where no test can reach it; export it, or confirm with "
                         "--fixed that nothing outside the cycle changes it");
  }
  if (!objects_.contains(names[0])) declare(*global);
  auto [variable, object] = objects_.contains(names[0]) ? objects_.at(names[0]) : std::pair(names[0], global->object);
  for (size_t i = 1; i < names.size(); ++i) {
    const auto field = std::ranges::find(object.fields, names[i], &Object::name);
    if (field == object.fields.end()) throw fail(names[i], {});
    object = Object(*field);
  }
  return {port(names.back(), variable, {names.begin() + 1, names.end()}), object};
}

void Ports::applyOptions() {
  const sources::Options& options = sources_.options;
  if (!options.outputs.empty())
    std::erase_if(parts_.outputs, [](const Port& p) { return p.variable != "tecs_result"; });
  // A parameter that is no port any more would be stuck at zero, so only globals give way.
  if (!options.inputs.empty() && !sources_.layout.hasFilesByOperator()) {
    std::erase_if(parts_.inputs, [&](const Port& p) {
      return !p.variable.starts_with("tecs_") && p.fields.empty() && sources_.code().global(p.variable)->isDefined;
    });
  }
  for (const std::string& path : options.outputs) {
    const Port named = path == "result" && function_.result ? Port() : lookUp(path).first;
    std::erase_if(parts_.inputs, [&](const Port& p) { return p.variable == named.variable; });
    if (!named.variable.empty()) parts_.outputs.push_back(named);
  }
  for (const std::string& path : options.inputs) {
    const std::pair<Port, Object> named = lookUp(path);
    std::erase_if(parts_.outputs, [&](const Port& p) { return p.lvalue() == named.first.lvalue(); });
    const auto holdsIt = [&](const Port& p) { return p.variable == named.first.variable; };
    if (std::ranges::none_of(parts_.inputs, holdsIt))
      addCopiedInput(named.second, named.first.name, named.first.lvalue());
  }
}

/// Fields of different structs may share a name, and ports must not.
void Ports::separateNames() {
  for (std::vector<Port>* ports : {&parts_.inputs, &parts_.outputs}) {
    std::map<std::string, unsigned> uses;
    for (Port& p : *ports) {
      if (const unsigned use = ++uses[p.modelName]; use > 1) {
        p.name += fmt::format("_{}", use);
        p.modelName += fmt::format("_{}", use);
      }
    }
  }
}

/// A pointer parameter gets the root's argument of its type, and any other what `other` gives.
std::string Ports::callOf(const FunctionInfo& callee, const std::function<std::string(const Parameter&)>& other) {
  std::vector<std::string> arguments;
  for (const Parameter& parameter : callee.parameters) {
    const auto same = std::ranges::find_if(
        objects_, [&](const auto& entry) { return entry.second.second.declaration == parameter.object.declaration; });
    // Many ports share a type of number, so there only the name can tell.
    const bool goesByName =
        root_.passesByName && (parameter.object.fields.empty() || objects_.contains(parameter.object.name));
    const bool isPassed = parameter.byPointer && same != objects_.end() && !goesByName;
    arguments.push_back(isPassed ? (parameter.isArray ? "" : "&") + same->second.first : other(parameter));
  }
  return fmt::format("{}({});", callee.name, fmt::join(arguments, ", "));
}

/// An init also clears the ports that no step takes. Empty if there is nothing to pass.
std::string Ports::argumentByName(const Parameter& parameter) {
  const Object& object = parameter.object;
  if (const auto same = objects_.find(object.name); same != objects_.end())
    return same->second.second.declaration == object.declaration ? passed(parameter, same->second.first) : "";
  if (!parameter.byPointer || !parameter.isWritten || object.holdsPointers || object.declaration.starts_with("void"))
    return "";
  objects_[object.name] = {addVariable(object, object.name), object};
  return passed(parameter, objects_[object.name].first);
}

void Ports::addInit(const std::string& name) {
  const FunctionInfo init = *sources_.code().function(name);
  const std::string call = callOf(init, [&](const Parameter& parameter) -> std::string {
    if (root_.initArguments.contains(parameter.object.name)) return root_.initArguments.at(parameter.object.name);
    if (std::string argument = root_.passesByName ? argumentByName(parameter) : ""; !argument.empty()) return argument;
    throw InputError(init.file.string(), init.line,
                     "tecs has no argument for '" + parameter.object.name + "' of " + name +
                         "; write an init function that passes one, and name it with --init");
  });
  const std::vector<std::filesystem::path> visible = sources_.folder.closure(root_.includes);
  const bool isInHeader = sources_.layout.hasFilesByOperator() &&
                          std::ranges::count(visible, std::filesystem::path(init.file).replace_extension(".h")) != 0;
  if (!isInHeader && std::ranges::count(visible, init.file) == 0) {
    std::vector<std::string> types;
    for (const Parameter& parameter : init.parameters) types.push_back(replaced(parameter.declaration, "@", ""));
    const std::string head =
        fmt::format("{}({})", name, types.empty() ? "void" : fmt::format("{}", fmt::join(types, ", ")));
    parts_.declarations += (init.result ? init.result->declare(head) : "void " + head) + ";\n";
  }
  parts_.init += "  " + call + "\n";
}

void Ports::addCycle() {
  const auto addInput = [&](const Object& object, const std::string& name) {
    const std::string variable = fmt::format("tecs_in_{}", parts_.inputs.size());
    define(object, variable);
    add(Direction::Input, name, variable);
    return variable;
  };
  parts_.cycle = "  ";
  for (const Root::Event& event : root_.events) {
    const std::string raised = addInput({"", "_Bool @"}, event.name + "_raised");
    const std::string call =
        callOf(FunctionInfo(*sources_.code().function(event.function)),
               [&](const Parameter& value) { return addInput(value.object, event.name + "_value"); });
    parts_.cycle += fmt::format("if ({}) {}\n  else ", raised, call);
  }
  const std::string call =
      fmt::format("{}{}({});", function_.result ? "tecs_result = " : "", root_.name, fmt::join(arguments_, ", "));
  parts_.cycle += (root_.runsWithoutEvent ? call : "{}") + "\n";
}

Parts Ports::finish() {
  addNestedInputs();
  applyOptions();
  if (root_.tasks.empty()) {
    addCycle();
  } else {
    addTasks();
  }
  separateNames();
  // Before the start-up, which may read a calibration, and after it, since it may set one.
  for (const std::string& pattern : sources_.options.calibrated) {
    for (const std::string& path : pathsMatching(pattern)) addCalibration(path);
  }
  const std::string calibrations = parts_.init;
  for (const std::string& init : root_.inits) addInit(init);
  if (!root_.inits.empty()) parts_.init += root_.afterStart + calibrations;
  return std::move(parts_);
}

}  // namespace tecs::harness
