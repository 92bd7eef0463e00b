#include <fmt/format.h>

#include <algorithm>

#include "model/interference.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::model {

using frontend::FunctionInfo;
using frontend::Object;

namespace {

std::string giveUpIf(const std::string& condition) {
  return fmt::format("  (void) __builtin_expect({}, {});\n", condition, int{frontend::kGiveUpMarker});
}

class StubWriter {
 public:
  StubWriter(Sources& sources, const Reach& reach, const Folder::Path& rootFile, HarnessParts& parts)
      : sources_(sources), reach_(reach), rootFile_(rootFile), parts_(parts) {}

  void write(const FunctionInfo& stub, unsigned calls, bool calledByInit) {
    std::string body;
    std::vector<std::string> parameters;
    const size_t inputsBefore = parts_.inputs.size();
    bool reachesFurther = false;
    for (const frontend::Parameter& parameter : stub.parameters) {
      const Object& object = parameter.object;
      parameters.push_back(replaced(parameter.declaration, "@", object.name));
      if (!parameter.byPointer || object.isConst || object.isOpaque || isInputInModel(stub, object.name)) continue;
      const bool opaque = object.holdsPointers || object.declaration.starts_with("void");
      // Outside SCADE, a pointer to a scalar may be one to an array.
      reachesFurther = reachesFurther || opaque || (object.isScalar && !sources_.isScade());
      if (!opaque)
        body += fmt::format("  if ({0}) memcpy({0}, &{1}, sizeof {1});\n", object.name, slot(stub, object, calls));
    }
    body += anyGlobals(reachesFurther);
    if (stub.result && stub.result->holdsPointers)
      throw InputError(stub.file.string(), stub.line,
                       "a stub cannot return a pointer; give '" + stub.name + "' a body with --source");
    if (stub.result) body += "  return " + slot(stub, *stub.result, calls) + ";\n";
    if (parts_.inputs.size() > inputsBefore) {
      if (calledByInit) postponeInit();
      parts_.declarations += fmt::format("static unsigned tecs_calls_{};\n", stub.name);
      parts_.beforeCycle.insert(0, fmt::format("  tecs_calls_{} = 0;\n", stub.name));
      body = fmt::format("  const unsigned tecs_call = tecs_calls_{}++;\n", stub.name) +
             giveUpIf(fmt::format("tecs_call >= {}", calls)) + body;
    }
    if (stub.isVariadic) parameters.emplace_back("...");
    const std::string call = fmt::format("({})({})", stub.name,
                                         parameters.empty() ? "void" : fmt::format("{}", fmt::join(parameters, ", ")));
    parts_.declarations +=
        fmt::format("{} {{\n{}}}\n", stub.result ? stub.result->declare(call) : "void " + call, body);
  }

 private:
  /// An init that calls a stub needs inputs, so it runs at the start of the first cycle.
  void postponeInit() {
    if (contains(parts_.beforeCycle, "tecs_started")) return;
    parts_.declarations += "static int tecs_started;\n";
    parts_.beforeCycle =
        fmt::format("  if (!tecs_started) {{\n{}  }}\n  tecs_started = 1;\n{}", parts_.init, parts_.beforeCycle);
    parts_.init = "  tecs_started = 0;\n";
  }

  bool isInputInModel(const FunctionInfo& stub, const std::string& parameter) const {
    // Yakindu's timer service only raises time events, which are inputs already.
    if (sources_.generator == Generator::Yakindu) return true;
    const auto node = sources_.mapping.nodes.find(stub.name);
    return node != sources_.mapping.nodes.end() && node->second.ports.contains(parameter) &&
           !node->second.ports.at(parameter).isOutput;
  }

  /// Each call in a cycle has an input of its own.
  std::string slot(const FunctionInfo& stub, const Object& object, unsigned calls) {
    const std::string name = object.name == "result" ? stub.name : stub.name + "_" + object.name;
    const std::string variable = "tecs_stub_" + name;
    parts_.declarations +=
        "static " + object.declare(calls == 1 ? variable : fmt::format("{}[{}]", variable, calls)) + ";\n";
    parts_.inputs.push_back({name, name, variable, {}, true});
    return calls == 1 ? variable : variable + "[tecs_call]";
  }

  /// In tests a stub leaves the globals alone, but a proof has to allow for anything in those that it can name.
  std::string anyGlobals(bool reachesFurther) {
    std::vector<std::string> names;
    const std::vector<Folder::Path> visible = sources_.folder.closure({rootFile_});
    for (const std::string& name :
         sources_.generator == Generator::Unknown ? reach_.globalsUsed : std::set<std::string>()) {
      const frontend::GlobalInfo& global = *sources_.code().global(name);
      if (global.isStatic || global.object.isConst) continue;
      const bool declared = std::ranges::find(visible, global.file) != visible.end() ||
                            contains(parts_.declarations, global.object.declare(name));
      reachesFurther = reachesFurther || global.object.holdsPointers || !declared;
      if (reachesFurther) break;
      names.push_back(name);
    }
    if (!reachesFurther) return anyValuesFor(sources_, names);
    const std::string flag = std::string(frontend::kArbitraryPrefix) + "0";

    return fmt::format("  static int {};\n", flag) + giveUpIf(flag);
  }

  Sources& sources_;
  const Reach& reach_;
  const Folder::Path& rootFile_;
  HarnessParts& parts_;
};

/// Whether it is the cycle of an imported node that is still its empty template, and an operator reads what it
/// should compute. All that depends on that would be proved unreachable.
bool isHollow(Sources& sources, const Reach& reach, const FunctionInfo& node) {
  if (node.file.filename() != node.name + ".dc" ||
      std::ranges::any_of(node.parameters, &frontend::Parameter::isWritten))
    return false;
  if (node.result) return !contains(sources.folder.text(node.file), "return");
  if (node.parameters.empty() || node.parameters.back().object.name != "outC") return true;
  return std::ranges::any_of(reach.calls, [&](const auto& entry) {
    const FunctionInfo* caller = sources.code().function(entry.first);
    return caller != nullptr && caller->calls.contains(node.name) &&
           std::ranges::any_of(node.parameters.back().object.fields, [&](const Object& field) {
             return contains(sources.folder.text(caller->file), field.name);
           });
  });
}

}  // namespace

void addStubs(Sources& sources, const std::string& root, HarnessParts& parts) {
  const Reach reach = reachOf(sources, root);
  std::map<std::string, unsigned> calls = reach.calls;
  std::set<std::string> calledByInit;
  for (const std::string& init : initsOf(sources, root)) {
    for (const auto& [name, count] : reachOf(sources, init).calls) calls[*calledByInit.insert(name).first] += count;
  }
  const Folder::Path rootFile = sources.code().function(root)->file;
  std::vector<FunctionInfo> missing;
  for (const auto& [name, count] : calls) {
    const FunctionInfo* function = sources.code().function(name);
    if (function == nullptr || frontend::isBuiltIn(name)) continue;

    const bool isHeap = name == "malloc" || name == "calloc" || name == "realloc" || name == "free";
    if ((sources.isStub(name) && (!function->hasBody || function->file.extension() == ".dc")) ||
        isHollow(sources, reach, *function)) {
      StubWriter(sources, reach, rootFile, parts)
          .write(FunctionInfo(*function), std::max(count, 1U), calledByInit.contains(name));
    } else if (!function->hasBody && !isHeap) {
      missing.push_back(*function);
    }
  }
  std::vector<std::string> names;
  for (const FunctionInfo& function : missing) names.push_back(function.name);
  for (const std::string& name : sources.isScade() ? reach.globalsUsed : std::set<std::string>()) {
    const frontend::GlobalInfo* global = sources.code().global(name);
    if (global == nullptr || global->isDefined || !global->object.isConst || sources.isStub(name)) continue;
    missing.push_back({name, global->file});
    names.push_back(name);
  }
  if (missing.empty()) return;
  if (!sources.isScade()) sources.blameUnparsed(missing[0].name);
  throw InputError(
      missing[0].file.string(), missing[0].line,
      fmt::format("no body for the imported {} {}; give {} file with --source, or leave {} open with --stub {}",
                  missing.back().line == 0 ? "functions and constants"
                  : names.size() == 1      ? "function"
                                           : "functions",
                  fmt::join(names, ", "), names.size() == 1 ? "its" : "their", names.size() == 1 ? "it" : "them",
                  fmt::join(names, ",")));
}

}  // namespace tecs::model
