#include "generators/simulink/wiring.h"

#include <fmt/format.h>

#include <algorithm>

#include "frontend/inventory.h"
#include "generators/conventions.h"
#include "generators/simulink/reading.h"
#include "generators/simulink/storage.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

using frontend::FunctionInfo;
using frontend::Object;
using harness::Root;

/// The default values are in the model's data file, or else in its example main, where they are static.
void findDefaults(Sources& sources, const FunctionInfo& step, Root::Wire& wire) {
  std::vector<frontend::GlobalInfo> sets;
  for (const std::string& name : sources.code().globals()) {
    const frontend::GlobalInfo& global = *sources.code().global(name);
    if (global.hasInitializer && global.object.declaration == wire.object.declaration) sets.push_back(global);
  }
  std::ranges::stable_sort(sets, {}, [&](const frontend::GlobalInfo& set) {
    return std::pair(set.file.stem() != step.file.stem().string() + "_data", set.file.stem() != "ert_main");
  });
  for (const frontend::GlobalInfo& set : sets) {
    wire.object.name = lastWordOf(set.object.name);
    wire.isGlobal = !set.isStatic;
    if (wire.isGlobal) return;
    const std::string text = withoutComments(sources.folder.text(set.file));
    if (const std::optional<std::string_view> values = insideBrackets(after(wire.object.name + " =", text))) {
      wire.initializer = fmt::format("{{{}}}", *values);
      return;
    }
  }
  throw InputError(step.file.string(), step.line,
                   fmt::format("no file gives values to the model's parameters; give --source the one that defines a "
                               "{} with them, such as the generated ert_main.c",
                               firstWordOf(wire.object.declaration)));
}

void addWires(Sources& sources, const FunctionInfo& step, const Object& whole, const std::string& path, Root& root) {
  for (const Object& field : whole.fields) {
    addWires(sources, step, field, path + "." + field.name, root);
    const Storage storage = storageBehind(field.name);
    if (storage == Storage::Other || !field.isScalar || !field.holdsPointers) continue;
    const std::optional<Object> object = frontend::objectOfType(sources.code(), firstWordOf(field.declaration));
    if (!object || object->isScalar) continue;
    Root::Wire wire{.pointer = path + "." + field.name, .object = *object, .isChosen = storage == Storage::Parameters};
    wire.object.name = field.name;
    if (storage == Storage::Parameters) findDefaults(sources, step, wire);
    root.wires.push_back(std::move(wire));
  }
}

/// Its allocation function does a part of the start-up, which no wiring can stand in for.
void refuseIfAllocated(Sources& sources, const FunctionInfo& step) {
  for (const std::string& name : sources.code().functions()) {
    const FunctionInfo& function = *sources.code().function(name);
    if (function.file != step.file || !function.result || !function.calls.contains("malloc") ||
        storageOf(function.result->declaration) != Storage::Model)
      continue;
    throw InputError(function.file.string(), function.line,
                     name +
                         " takes the model's memory from the heap, which is not supported; generate the code as a "
                         "nonreusable function, or without dynamic memory allocation");
  }
}

/// The solver reads the pointer to the struct of continuous states as a pointer to numbers. C gives both the same
/// bytes, but tecs's pointers carry their bounds, so the solver is given a pointer of its own type.
void connectSolver(Sources& sources, const FunctionInfo& step, Root& root) {
  const std::string text = withoutComments(sources.folder.text(step.file));
  const std::string_view arguments = insideBrackets(after("rtsiSetContStatesPtr", text)).value_or("");
  const std::string_view states = trimmed(after("(real_T **)", arguments));
  if (states.empty()) return;
  root.afterStart = "  {\n    static real_T *tecs_states;\n";
  if (!root.instance.empty()) {
    root.afterStart +=
        fmt::format("    __typeof__({0}{1}) *const {1} = &{0}{1};\n", harness::kArgumentPrefix, root.instance);
  }
  root.afterStart +=
      fmt::format("    tecs_states = (real_T *) *({});\n    rtsiSetContStatesPtr({}, &tecs_states);\n  }}\n", states,
                  arguments.substr(0, arguments.find(',')));
}

}  // namespace

void wire(Sources& sources, Root& root) {
  const FunctionInfo step = *sources.code().function(root.name);
  for (const frontend::Parameter& parameter : step.parameters) {
    if (!parameter.byPointer || storageOf(parameter.object.declaration) != Storage::Model || !root.instance.empty())
      continue;
    refuseIfAllocated(sources, step);
    root.instance = parameter.object.name;
    addWires(sources, step, parameter.object, "", root);
  }
  connectSolver(sources, step, root);
}

}  // namespace tecs::generators::simulink
