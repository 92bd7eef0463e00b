#include "harness/ports.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace tecs::harness {

using frontend::FunctionInfo;
using frontend::Object;
using frontend::Parameter;

Ports::Ports(sources::Sources& sources, Root root, std::set<std::string> readOnlyFields)
    : sources_(sources),
      root_(std::move(root)),
      readOnlyFields_(std::move(readOnlyFields)),
      reach_(reachOf(sources, root_.name)),
      function_(*sources.code().function(root_.name)) {
  for (const std::filesystem::path& file : root_.includes) parts_.declarations += frontend::includeLine(file);
  parts_.declarations += "#include <string.h>\n\n";
}

bool Ports::initWrites(const std::string& global) const {
  return std::ranges::any_of(
      root_.inits, [&](const std::string& init) { return reachOf(sources_, init).globalsWritten.contains(global); });
}

bool Ports::hasSetter(const std::string& global) const {
  std::vector<std::string> entries = root_.inits;
  entries.push_back(root_.name);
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
  if (object.declaration.starts_with("void") || object.isOpaque ||
      (parameter.byPointer && object.holdsPointers && !parameter.isWritten)) {
    throw InputError(function_.file.string(), function_.line,
                     "tecs cannot make an argument for '" + object.name +
                         "'; write a step function with plain ports that calls this one, and name it with --root");
  }
  define(object, variable);
  objects_[object.name] = {variable, object};
  arguments_.push_back((parameter.byPointer && !parameter.isArray ? "&" : "") + variable);
  return variable;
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
  parts_.beforeCycle += object.isScalar ? fmt::format("  {} = {};\n", lvalue, variable)
                                        : fmt::format("  memcpy((void *) &{0}, &{1}, sizeof {1});\n", lvalue, variable);
  parts_.inputs.push_back(port(name, variable));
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
  const auto isInput = [&](const Object& field) { return readOnlyFields_.contains(variable + "." + field.name); };
  const bool isNamedOutput = std::ranges::count(sources_.options.outputs, whole.name) > 0;
  if (std::ranges::none_of(whole.fields, isInput)) return false;
  if (isNamedOutput) return false;
  for (const Object& field : whole.fields) {
    if (field.holdsPointers) continue;
    if (isInput(field)) {
      addCopiedInput(field, field.name, variable + "." + field.name);
    } else {
      add(Direction::Output, field.name, variable, {field.name});
    }
  }
  return true;
}

void Ports::declare(const frontend::GlobalInfo& global) {
  if (global.file != function_.file && !global.isStatic)
    parts_.declarations += "extern " + global.object.declare(global.object.name) + ";\n";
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

void Ports::addInit(const std::string& name) {
  const FunctionInfo& init = *sources_.code().function(name);
  std::vector<std::string> arguments;
  std::vector<std::string> types;
  for (const Parameter& parameter : init.parameters) {
    const auto same = std::ranges::find_if(
        objects_, [&](const auto& entry) { return entry.second.second.declaration == parameter.object.declaration; });
    if (!parameter.byPointer || same == objects_.end()) {
      throw InputError(init.file.string(), init.line,
                       "tecs has no argument for '" + parameter.object.name + "' of " + name +
                           "; write an init function that passes one, and name it with --init");
    }
    arguments.push_back((parameter.isArray ? "" : "&") + same->second.first);
    types.push_back(replaced(parameter.declaration, "@", ""));
  }
  if (!sources_.layout.hasFilesByOperator() && init.file != function_.file) {
    const std::string call =
        fmt::format("{}({})", name, types.empty() ? "void" : fmt::format("{}", fmt::join(types, ", ")));
    parts_.declarations += (init.result ? init.result->declare(call) : "void " + call) + ";\n";
  }
  parts_.init += fmt::format("  {}({});\n", name, fmt::join(arguments, ", "));
}

Parts Ports::finish() {
  applyOptions();
  separateNames();
  parts_.cycle =
      fmt::format("  {}{}({});\n", function_.result ? "tecs_result = " : "", root_.name, fmt::join(arguments_, ", "));
  for (const std::string& init : root_.inits) addInit(init);
  return std::move(parts_);
}

}  // namespace tecs::harness
