// The part of Ports that calls the several entry points of one operator.
#include <fmt/format.h>

#include <algorithm>

#include "harness/ports.h"

namespace tecs::harness {

using frontend::FunctionInfo;
using frontend::Parameter;

namespace {

/// For a parameter whose name another function has for something else.
std::string ownNameOf(const FunctionInfo& function, const Parameter& parameter) {
  return function.name + "_" + parameter.object.name;
}

}  // namespace

std::vector<Parameter> Ports::parameters() const {
  std::vector<Parameter> all = function_.parameters;
  for (const std::string& name : root_.cycleFunctions()) {
    if (root_.tasks.empty() || name == root_.name) continue;
    const FunctionInfo& function = *sources_.code().function(name);
    for (Parameter parameter : function.parameters) {
      const auto same = std::ranges::find(all, parameter.object.name, [](const Parameter& p) { return p.object.name; });
      if (same != all.end() && same->declaration == parameter.declaration) {
        same->isWritten = same->isWritten || parameter.isWritten;
        continue;
      }
      if (same != all.end()) parameter.object.name = ownNameOf(function, parameter);
      all.push_back(std::move(parameter));
    }
  }
  return all;
}

std::string Ports::callInTask(const std::string& name) {
  const FunctionInfo function = *sources_.code().function(name);
  std::vector<std::string> arguments;
  for (const Parameter& parameter : function.parameters) {
    const auto own = objects_.find(ownNameOf(function, parameter));
    arguments.push_back(
        passed(parameter, (own != objects_.end() ? own->second : objects_.at(parameter.object.name)).first));
  }
  std::string result;
  if (function.result && name == root_.name) {
    result = "tecs_result = ";
  } else if (function.result && !function.result->holdsPointers) {
    define(*function.result, "tecs_result_" + name);
    add(Direction::Output, name + "_result", "tecs_result_" + name);
    result = "tecs_result_" + name + " = ";
  }
  return fmt::format("{}{}({});", result, name, fmt::join(arguments, ", "));
}

void Ports::addTasks() {
  for (const Root::Task& task : root_.tasks) {
    std::string calls;
    for (const std::string& function : task.functions) calls += "    " + callInTask(function) + "\n";
    const std::string& name = task.functions[0];
    if (task.period == 0) {
      define({"", "_Bool @"}, "tecs_run_" + name);
      add(Direction::Input, "run_" + name, "tecs_run_" + name);
      parts_.cycle += fmt::format("  if (tecs_run_{}) {{\n{}  }}\n", name, calls);
    } else if (task.period == 1 && task.offset == 0) {
      parts_.cycle += fmt::format("  {{\n{}  }}\n", calls);
    } else {
      const bool isShort = std::max(task.period, task.offset) <= UINT16_MAX;
      define({"", isShort ? "unsigned short @" : "unsigned long long @"}, "tecs_wait_" + name);
      parts_.init += fmt::format("  tecs_wait_{} = {};\n", name, task.offset);
      parts_.cycle +=
          fmt::format("  if (tecs_wait_{0} == 0) {{\n{1}    tecs_wait_{0} = {2};\n  }}\n  tecs_wait_{0}--;\n", name,
                      calls, task.period);
    }
  }
}

}  // namespace tecs::harness
