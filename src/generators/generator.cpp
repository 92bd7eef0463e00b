#include "generators/generator.h"

#include <algorithm>

#include "automata/chart.h"
#include "generators/conventions.h"

namespace tecs::generators {

std::vector<std::string> Generator::operators(Sources& sources) const {
  sources.prepare({});
  std::vector<std::string> names = sources.code().functions();
  std::erase_if(names, [&](const std::string& name) {
    const frontend::FunctionInfo& function = *sources.code().function(name);
    const bool isStep = name.ends_with(stepSuffix()) && name != "main" && !isInit(name) && !isReset(name);
    return !isStep || function.isStatic || sources.isImported(function.file);
  });
  return names;
}

std::vector<std::string> Generator::roots(Sources& sources) const {
  return likeliestSteps(outermost(sources, operators(sources)));
}

harness::Root Generator::describe(Sources& sources, const std::string& root) const {
  // Including the root's own file makes its static functions and variables usable.
  return {.name = root,
          .modelName = modelNameOf(root),
          .includes = {sources.code().function(root)->unit},
          .portName = [](const std::string& name) { return name; }};
}

bool Generator::isHousekeeping(const std::string& function, const Path& /*file*/) const {
  return isInit(function) || function.ends_with("_reset");
}

std::vector<automata::StateMachine> Generator::machinesOf(const ir::Program& program) const {
  return automata::findCharts(program);
}

std::vector<std::string> Generator::namedBy(const std::vector<std::string>& operators, const std::string& name) const {
  if (std::ranges::find(operators, name) != operators.end()) return {name};
  std::vector<std::string> exact;
  std::vector<std::string> inAPackage;
  for (const std::string& candidate : operators) {
    const std::string model = modelNameOf(candidate);
    if (model == name) exact.push_back(candidate);
    if (model.ends_with("::" + name)) inAPackage.push_back(candidate);
  }
  return exact.empty() ? inAPackage : exact;
}

}  // namespace tecs::generators
