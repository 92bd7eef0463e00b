#include "model/interface.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace tecs::model {

using frontend::FunctionInfo;
using frontend::Object;
using frontend::Parameter;
using Port = frontend::Harness::Port;

namespace {

constexpr unsigned kMostCalls = 256;

/// The word before each `;`, and before the lengths of an array.
std::set<std::string> declaredIn(std::string_view text) {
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

/// The fields between the dashed comment that opens the outputs and the next one.
std::set<std::string> outputsInHeader(std::string_view header) {
  size_t at = header.find(" outputs ");
  while (at != std::string_view::npos && !trimmed(header.substr(0, at)).ends_with("--"))
    at = header.find(" outputs ", at + 1);
  if (at == std::string_view::npos) return {};
  return declaredIn(header.substr(at, std::min(header.find("/* --", at), header.find('}', at)) - at));
}

class InterfaceReader {
 public:
  InterfaceReader(Sources& sources, const std::string& root, std::string modelName,
                  const std::set<std::string>& readOnlyFields)
      : sources_(sources),
        readOnlyFields_(readOnlyFields),
        reach_(reachOf(sources, root)),
        root_(*sources.code().function(root)),
        modelName_(std::move(modelName)) {
    if (const auto node = sources.mapping.nodes.find(root); node != sources.mapping.nodes.end()) node_ = node->second;
    const Folder::Path header = sources.isScade() ? sources.folder.find(root + ".h", root_.file.parent_path()) : "";
    // Including the root's own file makes its static functions and variables usable.
    parts_.declarations = frontend::includeLine(sources.isScade() ? header : root_.file);
    if (!header.empty()) headerOutputs_ = outputsInHeader(sources.folder.text(header));
    if (const Folder::Path sensors = sources.sensorHeader(); !sensors.empty()) {
      parts_.declarations += frontend::includeLine(sensors);
      sensors_ = declaredIn(sources.folder.text(sensors));
    }
    parts_.declarations += "#include <string.h>\n\n";
  }

  HarnessParts read() {
    std::vector<std::string> arguments;
    for (const Parameter& parameter : root_.parameters)
      arguments.push_back((parameter.byPointer && !parameter.isArray ? "&" : "") + addParameter(parameter));
    if (root_.result) {
      define(*root_.result, "tecs_result");
      parts_.outputs.push_back(port(node_.outputs.size() == 1 ? node_.outputs[0] : "result", "tecs_result"));
    }
    addGlobals();
    applyOptions();
    separateNames();
    parts_.cycle =
        fmt::format("  {}{}({});\n", root_.result ? "tecs_result = " : "", root_.name, fmt::join(arguments, ", "));
    for (const std::string& init : initsOf(sources_, root_.name)) addInit(init);
    return std::move(parts_);
  }

 private:
  void define(const Object& object, const std::string& variable) {
    parts_.declarations += "static " + object.declare(variable) + ";\n";
  }

  Port port(const std::string& cName, const std::string& variable, std::vector<std::string> fields = {}) const {
    const auto mapped = node_.ports.find(cName);
    const std::string name = mapped != node_.ports.end() ? mapped->second.name
                             : sources_.isScade()        ? withoutClashPrefix(cName)
                                                         : cName;
    return {name, modelName_ + "/" + name, variable, std::move(fields)};
  }

  void addFields(const Object& whole, const std::string& variable, std::vector<Port>& ports) const {
    for (const Object& field : whole.fields) ports.push_back(port(field.name, variable, {field.name}));
  }

  /// An input that lies inside the program's own memory is copied there before each cycle.
  void addCopiedInput(const Object& object, const std::string& name, const std::string& lvalue) {
    const std::string variable = fmt::format("tecs_in_{}", parts_.inputs.size());
    define(object, variable);
    parts_.beforeCycle += object.isScalar
                              ? fmt::format("  {} = {};\n", lvalue, variable)
                              : fmt::format("  memcpy((void *) &{0}, &{1}, sizeof {1});\n", lvalue, variable);
    parts_.inputs.push_back(port(name, variable));
  }

  bool isContextOutput(const std::string& field) const {
    if (sources_.generator == Generator::Kcg && !headerOutputs_.empty()) return headerOutputs_.contains(field);
    if (!node_.ports.empty()) return node_.ports.contains(field) && node_.ports.at(field).isOutput;
    return sources_.generator == Generator::ScadeOne && !field.starts_with("mem") && !field.starts_with("init") &&
           !field.starts_with("Context");
  }

  /// Events and variables are inputs, unless the machine itself raises them.
  void addYakinduHandle(const Object& handle, const std::string& variable) {
    const std::string& text = sources_.folder.text(root_.file);
    for (const Object& scope : handle.fields) {
      if (scope.name == "stateConfVector") parts_.outputs.push_back(port(scope.name, variable, {scope.name}));
      if (!scope.name.starts_with("iface") && scope.name != "timeEvents") continue;
      for (const Object& field : scope.fields) {
        const std::string name = scope.name == "iface" ? field.name : scope.name + "_" + field.name;
        const std::string event = field.name.substr(0, field.name.rfind('_'));
        const bool isEvent = field.name.ends_with("_raised") || field.name.ends_with("_value");
        const bool isOutput =
            isEvent ? contains(text, "_israised_" + event + "(") : reassigned(text, scope.name + "." + field.name);
        if (field.holdsPointers) continue;
        isOutput ? parts_.outputs.push_back(port(name, variable, {scope.name, field.name}))
                 : addCopiedInput(field, name, variable + "." + scope.name + "." + field.name);
      }
    }
  }

  /// Beyond its initialization and its setter.
  static bool reassigned(const std::string& text, const std::string& field) {
    return split(replaced(text, field + " = ", std::string(1, '\0')), '\0').size() > 3;
  }

  std::string addParameter(const Parameter& parameter) {
    const Object& object = parameter.object;
    std::string variable = std::string(kArgumentPrefix) + object.name;
    if (object.declaration.starts_with("void") || object.isOpaque ||
        (parameter.byPointer && object.holdsPointers && !parameter.isWritten)) {
      throw InputError(root_.file.string(), root_.line,
                       "tecs cannot make an argument for '" + object.name +
                           "'; write a step function with plain ports that calls this one, and name it with --root");
    }
    define(object, variable);
    objects_[object.name] = {variable, object};
    const Generator generator = sources_.generator;
    const auto mapped = node_.ports.find(object.name);
    if (sources_.isScade() && object.name == "inC") {
      addFields(object, variable, parts_.inputs);
    } else if (sources_.isScade() && object.name == "outC") {
      for (const Object& field : object.fields) {
        if (isContextOutput(field.name)) parts_.outputs.push_back(port(field.name, variable, {field.name}));
      }
    } else if (generator == Generator::Heptagon && object.name == "_out") {
      addFields(object, variable, parts_.outputs);
    } else if (generator == Generator::Yakindu && parameter.byPointer) {
      addYakinduHandle(object, variable);
    } else if ((generator != Generator::Heptagon || object.name != "self") &&
               (generator != Generator::Lustre || object.name != "ctx")) {
      const bool isOutput = parameter.byPointer && !object.isConst &&
                            (mapped != node_.ports.end() ? mapped->second.isOutput : parameter.isWritten);
      if (!addMixedFields(object, variable) && !object.holdsPointers)
        (isOutput ? parts_.outputs : parts_.inputs).push_back(port(object.name, variable));
    }
    return variable;
  }

  /// Splits a struct that the code writes only in part. Whether it is one.
  bool addMixedFields(const Object& whole, const std::string& variable) {
    const auto isInput = [&](const Object& field) { return readOnlyFields_.contains(variable + "." + field.name); };
    const bool isNamedOutput = std::ranges::count(sources_.options.outputs, whole.name) > 0;
    if (isNamedOutput || std::ranges::none_of(whole.fields, isInput)) return false;
    for (const Object& field : whole.fields) {
      if (field.holdsPointers) continue;
      isInput(field) ? addCopiedInput(field, field.name, variable + "." + field.name)
                     : parts_.outputs.push_back(port(field.name, variable, {field.name}));
    }
    return true;
  }

  /// A sensor, or another variable that the code leaves to its user to define.
  void addOpenGlobal(const Object& object) {
    const auto path = sources_.mapping.paths.find(object.name);
    const std::string modelName = path != sources_.mapping.paths.end() ? path->second : object.name;
    if (object.isConst) {
      // The header declares it const, and the tests have to set it.
      parts_.macros += fmt::format("#define {0} tecs_declared_{0}\n", object.name);
      parts_.declarations += fmt::format("#undef {}\n", object.name);
    }
    parts_.declarations += object.declare(object.name) + ";\n";
    const bool isOutput = !sources_.isScade() && !object.isVolatile && reach_.globalsWritten.contains(object.name);
    (isOutput ? parts_.outputs : parts_.inputs)
        .push_back({modelName.substr(modelName.rfind(':') + 1), modelName, object.name, {}, object.isConst});
  }

  /// In hand-written code: what the step writes is an output, and what only something else can set is an input.
  void guessGlobal(const frontend::GlobalInfo& global) {
    const Object& object = global.object;
    if (global.isStatic && global.file != root_.file) return;
    if (readOnlyFields_.lower_bound(object.name + ".") != readOnlyFields_.lower_bound(object.name + "/")) {
      declareIfHidden(global);
      addMixedFields(object, object.name);
    } else if (object.holdsPointers) {
      return;
    } else if (reach_.globalsWritten.contains(object.name)) {
      declareIfHidden(global);
      if (!global.isStatic) parts_.outputs.push_back(port(object.name, object.name));
    } else if (!global.isStatic && !global.hasInitializer && !initWrites(object.name)) {
      declareIfHidden(global);
      parts_.inputs.push_back(port(object.name, object.name));
    } else if (sources_.options.inputs.empty() && (object.isVolatile || hasSetter(object.name))) {
      declareIfHidden(global);
      addCopiedInput(object, object.name, object.name);
    }
  }

  void addGlobal(const frontend::GlobalInfo& global) {
    const Object& object = global.object;
    const std::string stem = global.file.stem().string();
    const std::string type = object.declare("");
    const bool used = reach_.globalsUsed.contains(object.name);
    // Simulator glue defines the sensors too.
    if (sensors_.contains(object.name) || (!sources_.isScade() && !global.isDefined && used)) {
      addOpenGlobal(object);
    } else if (sources_.isScade()) {
      if (stem == root_.name + "_inputs" || stem == root_.name + "_outputs")
        (stem.ends_with("_inputs") ? parts_.inputs : parts_.outputs).push_back(port(object.name, object.name));
    } else if (sources_.generator == Generator::EmbeddedCoder) {
      if (!type.starts_with("ExtU") && !type.starts_with("ExtY")) return;
      if (stem == root_.file.stem())
        addFields(object, object.name, type.starts_with("ExtU") ? parts_.inputs : parts_.outputs);
    } else if (sources_.generator == Generator::Unknown && used) {
      guessGlobal(global);
    }
  }

  /// Whether a function outside the cycle and the start-up writes it.
  bool hasSetter(const std::string& name) {
    return std::ranges::any_of(functionsOutside(sources_, root_.name), [&](const std::string& function) {
      return sources_.code().function(function)->globalsWritten.contains(name);
    });
  }

  /// Fields of different structs may share a name, and ports must not.
  void separateNames() {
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

  void declareIfHidden(const frontend::GlobalInfo& global) {
    if (global.file != root_.file && !global.isStatic)
      parts_.declarations += "extern " + global.object.declare(global.object.name) + ";\n";
  }

  bool initWrites(const std::string& name) {
    return std::ranges::any_of(initsOf(sources_, root_.name), [&](const std::string& init) {
      return reachOf(sources_, init).globalsWritten.contains(name);
    });
  }

  void addGlobals() {
    for (const std::string& name : sources_.code().globals()) {
      addGlobal(frontend::GlobalInfo(*sources_.code().global(name)));
    }
    // SCADE's imported constants.
    for (const std::string& name : sources_.isScade() ? reach_.globalsUsed : std::set<std::string>()) {
      const frontend::GlobalInfo* global = sources_.code().global(name);
      if (global == nullptr || global->isDefined || sensors_.contains(name)) continue;
      sources_.isStub(name) ? addOpenGlobal(global->object) : static_cast<void>(sources_.seek(name));
    }
  }

  /// `path` is a parameter or a global, and perhaps fields in it.
  std::pair<Port, Object> lookUp(const std::string& path) {
    std::vector<std::string> names = split(replaced(path, "->", "."), '.');
    const frontend::GlobalInfo* global = sources_.code().global(names[0]);
    const auto fail = [&](const std::string& name, const std::vector<std::string>& known) {
      return InputError(root_.file.string(), root_.line,
                        "there is no '" + name + "' for the port '" + path +
                            "'; name a parameter of the root, a global, or a field of one" + suggestion(name, known));
    };
    if (!objects_.contains(names[0]) && global == nullptr) throw fail(names[0], sources_.code().globals());
    if (!objects_.contains(names[0])) declareIfHidden(*global);
    auto [variable, object] = objects_.contains(names[0]) ? objects_.at(names[0]) : std::pair(names[0], global->object);
    for (size_t i = 1; i < names.size(); ++i) {
      const auto field = std::ranges::find(object.fields, names[i], &Object::name);
      if (field == object.fields.end()) throw fail(names[i], {});
      object = Object(*field);
    }
    return {port(names.back(), variable, {names.begin() + 1, names.end()}), object};
  }

  void applyOptions() {
    const ProjectOptions& options = sources_.options;
    if (!options.outputs.empty())
      std::erase_if(parts_.outputs, [](const Port& p) { return p.variable != "tecs_result"; });
    // A parameter that is no port any more would be stuck at zero, so only globals give way.
    if (!options.inputs.empty() && !sources_.isScade()) {
      std::erase_if(parts_.inputs, [&](const Port& p) {
        return !p.variable.starts_with("tecs_") && p.fields.empty() && sources_.code().global(p.variable)->isDefined;
      });
    }
    for (const std::string& path : options.outputs) {
      const Port named = path == "result" && root_.result ? Port() : lookUp(path).first;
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

  void addInit(const std::string& name) {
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
    if (!sources_.isScade() && init.file != root_.file) {
      const std::string call =
          fmt::format("{}({})", name, types.empty() ? "void" : fmt::format("{}", fmt::join(types, ", ")));
      parts_.declarations += (init.result ? init.result->declare(call) : "void " + call) + ";\n";
    }
    parts_.init += fmt::format("  {}({});\n", name, fmt::join(arguments, ", "));
  }

  Sources& sources_;
  const std::set<std::string>& readOnlyFields_;
  const Reach reach_;
  const FunctionInfo root_;
  std::string modelName_;
  Mapping::Node node_;
  std::set<std::string> headerOutputs_;
  std::set<std::string> sensors_;
  /// By parameter: the variable that is passed for it.
  std::map<std::string, std::pair<std::string, Object>> objects_;
  HarnessParts parts_;
};

void visit(Sources& sources, const std::string& name, std::vector<std::string>& order, Reach& reach) {
  if (!reach.calls.emplace(name, 0).second) return;
  if (const FunctionInfo* found = sources.code().function(name);
      !frontend::isBuiltIn(name) && (found == nullptr || !found->hasBody))
    sources.seek(name);
  if (sources.code().function(name) == nullptr) return;
  // A copy, since seeking a body makes the inventory start again.
  const FunctionInfo info = *sources.code().function(name);
  reach.globalsUsed.insert(info.globalsUsed.begin(), info.globalsUsed.end());
  reach.globalsWritten.insert(info.globalsWritten.begin(), info.globalsWritten.end());
  for (const auto& [callee, count] : info.calls) visit(sources, callee, order, reach);
  order.push_back(name);
}

}  // namespace

std::string withoutClashPrefix(const std::string& name) {
  const size_t end = name.find_first_not_of("0123456789", 1);
  return name.starts_with('_') && end > 1 && end != std::string::npos && name[end] == '_' ? name.substr(end + 1) : name;
}

Reach reachOf(Sources& sources, const std::string& root) {
  Reach reach;
  std::vector<std::string> calleesFirst;
  visit(sources, root, calleesFirst, reach);
  reach.calls[root] = 1;
  for (auto caller = calleesFirst.rbegin(); caller != calleesFirst.rend(); ++caller) {
    for (const auto& [callee, count] : sources.code().function(*caller)->calls)
      reach.calls[callee] = std::min(reach.calls[callee] + reach.calls[*caller] * count, kMostCalls);
  }
  return reach;
}

std::vector<std::string> functionsOutside(Sources& sources, const std::string& root) {
  std::map<std::string, unsigned> called = reachOf(sources, root).calls;
  for (const std::string& init : initsOf(sources, root)) called.merge(reachOf(sources, init).calls);
  std::vector<std::string> functions = sources.code().functions();
  std::erase_if(functions, [&](const std::string& name) { return called.contains(name); });
  return functions;
}

HarnessParts interfaceOf(Sources& sources, const std::string& root, const std::string& modelName,
                         const std::set<std::string>& readOnlyFields) {
  return InterfaceReader(sources, root, modelName, readOnlyFields).read();
}

}  // namespace tecs::model
