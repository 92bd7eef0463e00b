// C that was written by hand, or by a generator that tecs does not know.
#include <algorithm>

#include "generators/conventions.h"
#include "generators/embedded_coder.h"
#include "generators/registry.h"
#include "generators/scade.h"

namespace tecs::generators {

namespace {

using harness::Direction;

class PlainC : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return true; }
  std::string name() const override { return "plain C"; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    const std::map<std::string, unsigned> called = reachOf(sources, root).calls;
    const auto inits = [](const frontend::FunctionInfo& f) { return !f.isStatic && isInit(f.name); };
    const auto resets = [&](const frontend::FunctionInfo& f) {
      return !f.isStatic && isReset(f.name) && !called.contains(f.name);
    };
    // The eFMI standard names the methods of a block so, whichever tool has generated it.
    std::vector<std::string> found;
    if (root.ends_with("DoStep")) found = siblingsOf(sources, root, "DoStep", {"Startup"});
    if (found.empty()) found = nearestInFile(sources, root, inits);
    if (found.empty()) found = nearestInFile(sources, root, resets);
    return found;
  }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    addByUse(ports, parameter, variable);
  }
  /// What the step writes is an output, and what only something else can set is an input.
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    const frontend::Object& object = global.object;
    if (addIfUndefined(ports, global) || !ports.reach().globalsUsed.contains(object.name)) return;
    if (global.isStatic && global.file != ports.function().file) return;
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
  Guarantee guaranteeFor(const Subject& /*subject*/) const override { return {}; }
  bool wrote(const Path& /*file*/) const override { return false; }
  bool endsTheRun(const std::string& /*function*/) const override { return false; }
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return true; }
  bool guessesPorts() const override { return true; }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }

  std::string_view stepSuffix() const override { return ""; }
  std::vector<std::string> roots(Sources& sources) const override {
    const std::vector<std::string> all = operators(sources);
    std::vector<std::string> uncalled = all;
    for (const std::string& name : all) {
      const std::map<std::string, unsigned>& calls = sources.code().function(name)->calls;
      std::erase_if(uncalled, [&](const std::string& other) { return other != name && calls.contains(other); });
    }
    return likeliestSteps(uncalled);
  }
  bool isHousekeeping(const std::string& /*function*/, const Path& /*file*/) const override { return false; }

  /// Generated code that was copied without the header by which it is recognized still has its generator's names.
  ir::Naming naming() const override {
    ir::Naming naming = scadeNaming();
    naming.chart = stateflowNaming();
    return naming;
  }
};

}  // namespace

std::unique_ptr<Generator> plainC(sources::Folder& folder, const sources::Options& options) {
  return make<PlainC>(folder, options);
}

}  // namespace tecs::generators
