#include "generators/plain_c.h"

#include <algorithm>

#include "generators/conventions.h"
#include "generators/registry.h"
#include "generators/scade.h"
#include "generators/simulink/embedded_coder.h"

namespace tecs::generators {

using harness::Direction;

std::vector<std::string> PlainC::initsOf(Sources& sources, const std::string& root) const {
  const std::map<std::string, unsigned> called = reachOf(sources, root).calls;
  const auto inits = [](const frontend::FunctionInfo& f) { return !f.isStatic && isInit(f.name); };
  const auto resets = [&](const frontend::FunctionInfo& f) {
    return !f.isStatic && isReset(f.name) && !called.contains(f.name);
  };
  const std::vector<std::string> found = nearestInFile(sources, root, inits);
  return found.empty() ? nearestInFile(sources, root, resets) : found;
}

void PlainC::addPorts(harness::Ports& ports, const frontend::Parameter& parameter, const std::string& variable) const {
  addByUse(ports, parameter, variable);
}

void PlainC::addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const {
  const frontend::Object& object = global.object;
  if (addIfUndefined(ports, global) || !ports.reach().globalsUsed.contains(object.name)) return;
  if (global.isStatic && global.file != ports.function().file) return;
  if (!ports.canSpell(global)) return;
  ports.declare(global);
  if (ports.addMixedFields(object, object.name) || object.holdsPointers) return;
  if (ports.reach().globalsWritten.contains(object.name)) {
    if (!global.isStatic) ports.add(Direction::Output, object.name, object.name);
  } else if (!global.isStatic && !global.hasInitializer && !ports.initWrites(object.name)) {
    ports.add(Direction::Input, object.name, object.name);
  } else if (options().inputs.empty() && (object.isVolatile || ports.hasSetter(object.name))) {
    ports.addCopiedInput(object, object.name, object.name);
  }
}

std::vector<std::string> PlainC::roots(Sources& sources) const {
  const std::vector<std::string> all = operators(sources);
  std::vector<std::string> uncalled = all;
  for (const std::string& name : all) {
    const std::map<std::string, unsigned>& calls = sources.code().function(name)->calls;
    std::erase_if(uncalled, [&](const std::string& other) { return other != name && calls.contains(other); });
  }
  return likeliestSteps(uncalled);
}

/// Generated code that was copied without the header by which it is recognized still has its generator's names.
ir::Naming PlainC::naming() const {
  ir::Naming naming = scadeNaming();
  naming.chart = stateflowNaming();
  return naming;
}

std::unique_ptr<Generator> plainC(sources::Folder& folder, const sources::Options& options) {
  return make<PlainC>(folder, options);
}

}  // namespace tecs::generators
