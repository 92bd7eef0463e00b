#include "project/stubs.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace tecs::project {

using frontend::FunctionInfo;
using frontend::Object;
using generators::Generator;
using sources::Reach;
using sources::Sources;

namespace {

// A run that polls a stub more often than this in one cycle is taken never to end.
constexpr unsigned kMostCallsInARun = 1 << 16;

/// They write none of the user's memory.
bool isOutputFunction(const FunctionInfo& function) {
  static const std::set<std::string> kNames{"printf",  "vprintf", "fprintf", "vfprintf", "puts",  "fputs",
                                            "putchar", "putc",    "fputc",   "fflush",   "perror"};
  return kNames.contains(function.name);
}

class StubWriter {
 public:
  StubWriter(const Generator& generator, harness::Parts& parts) : generator_(generator), parts_(parts) {}

  void write(const FunctionInfo& stub, unsigned calls, bool calledByInit) {
    std::string body;
    const size_t inputsBefore = parts_.inputs.size();
    parts_.stubs.insert(stub.name);
    for (const frontend::Parameter& parameter : stub.parameters) {
      const Object& object = parameter.object;
      if (!parameter.byPointer || object.isConst || object.isOpaque || !generator_.stubMayWrite(stub.name, object.name))
        continue;
      if (object.holdsPointers || object.declaration.starts_with("void")) {
        parts_.opaqueStubs.insert(stub.name);
      } else {
        const Slot slot = addSlot(stub, object, calls, body);
        body += fmt::format(
            "  if ({0} && tecs_is_free) memcpy({0}, &{1}, sizeof {1});\n  else if ({0}) memcpy({0}, &{2}, sizeof "
            "{2});\n",
            object.name, slot.anything, slot.input);
      }
    }
    if (stub.result && stub.result->holdsPointers)
      throw InputError(stub.file.string(), stub.line,
                       "a stub cannot return a pointer; give '" + stub.name + "' a body with --source");
    if (stub.result) {
      const Slot slot = addSlot(stub, *stub.result, calls, body);
      body += fmt::format("  if (tecs_is_free) return {};\n  return {};\n", slot.anything, slot.input);
    }
    if (parts_.inputs.size() > inputsBefore) {
      if (calledByInit) parts_.startsLate = true;
      parts_.declarations += fmt::format("static unsigned tecs_calls_{};\n", stub.name);
      parts_.counters.insert(0, fmt::format("  tecs_calls_{} = 0;\n", stub.name));
      body.insert(
          0, fmt::format("  static _Bool {0};\n"
                         "  const unsigned tecs_call = tecs_calls_{1}++;\n"
                         "  const _Bool tecs_is_free = tecs_call >= {2} && {0};\n"
                         "  (void) __builtin_expect(tecs_call >= {3}, {4});\n",
                         frontend::kAnythingPrefix, stub.name, calls, kMostCallsInARun, int{frontend::kLongRunMarker}));
    }
    parts_.declarations += fmt::format("{} {{\n{}}}\n", harness::headOf(stub), body);
  }

 private:
  /// Each of the first `calls` calls in a cycle has an input of its own. In a test, later ones use those again, and in
  /// a proof they give anything.
  struct Slot {
    std::string input;
    std::string anything;
  };

  Slot addSlot(const FunctionInfo& stub, const Object& object, unsigned calls, std::string& body) {
    const std::string name = object.name == "result" ? stub.name : stub.name + "_" + object.name;
    const std::string variable = "tecs_stub_" + name;
    parts_.declarations +=
        "static " + object.declare(calls == 1 ? variable : fmt::format("{}[{}]", variable, calls)) + ";\n";
    parts_.inputs.push_back({name, name, variable, {}, true});
    const std::string anything = fmt::format("{}_{}", frontend::kAnythingPrefix, name);
    body += "  static " + object.declare(anything) + ";\n";
    return {calls == 1 ? variable : fmt::format("{}[tecs_call % {}]", variable, calls), anything};
  }

  const Generator& generator_;
  harness::Parts& parts_;
};

}  // namespace

void addStubs(Sources& sources, const Generator& generator, const harness::Root& root, harness::Parts& parts) {
  const Reach reach = reachOfAll(sources, root.cycleFunctions());
  std::map<std::string, unsigned> calls = reach.calls;
  std::set<std::string> calledByInit;
  for (const std::string& init : root.inits) {
    for (const auto& [name, count] : reachOf(sources, init).calls) calls[*calledByInit.insert(name).first] += count;
  }
  std::vector<FunctionInfo> missing;
  for (const auto& [name, count] : calls) {
    const FunctionInfo* function = sources.code().function(name);
    if (function == nullptr || frontend::isBuiltIn(name) || parts.portFunctions.contains(name)) continue;

    const bool isHeap = name == "malloc" || name == "calloc" || name == "realloc" || name == "free";
    const bool isAskedFor = sources.isStub(name) && (!function->hasBody || generator.isTemplate(function->file));
    const bool isService = !function->hasBody && (generator.isService(name) || isOutputFunction(*function));
    const std::optional<std::string> result = function->hasBody ? std::nullopt : generator.resultOf(*function);
    if (isAskedFor || isService || generator.isHollow(sources, reach, *function)) {
      if (!isAskedFor && isService) parts.unaskedStubs.insert(name);
      StubWriter(generator, parts).write(FunctionInfo(*function), std::max(count, 1U), calledByInit.contains(name));
    } else if (result) {
      parts.declarations +=
          fmt::format("#include <math.h>\n{} {{ return {}; }}\n", harness::headOf(*function), *result);
      parts.suppliedFunctions.insert(name);
    } else if (!function->hasBody && !isHeap) {
      missing.push_back(*function);
    }
  }
  std::vector<std::string> names;
  for (const FunctionInfo& function : missing) names.push_back(function.name);
  for (const std::string& name : reach.globalsUsed) {
    const frontend::GlobalInfo* global = sources.code().global(name);
    if (!generator.importsConstants() || global == nullptr || global->isDefined || !global->object.isConst ||
        sources.isStub(name))
      continue;
    missing.push_back({name, global->file});
    names.push_back(name);
  }
  if (missing.empty()) return;
  if (!generator.hasFilesByOperator()) sources.blameUnparsed(missing[0].name);
  throw InputError(
      missing[0].file.string(), missing[0].line,
      fmt::format("no body for the imported {} {}; give {} file with --source, or leave {} open with --stub {}",
                  missing.back().line == 0 ? "functions and constants"
                  : names.size() == 1      ? "function"
                                           : "functions",
                  fmt::join(names, ", "), names.size() == 1 ? "its" : "their", names.size() == 1 ? "it" : "them",
                  fmt::join(names, ",")) +
          sources.emptyHeadersOf(sources.code().function(root.name)->unit));
}

}  // namespace tecs::project
