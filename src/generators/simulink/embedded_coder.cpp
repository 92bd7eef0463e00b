// The C of Simulink Coder and Embedded Coder, with Stateflow's charts.
#include "generators/simulink/embedded_coder.h"

#include <fmt/format.h>

#include <algorithm>

#include "generators/conventions.h"
#include "generators/registry.h"
#include "generators/simulink/headers.h"
#include "generators/simulink/model.h"
#include "generators/simulink/reading.h"
#include "generators/simulink/replacements.h"
#include "generators/simulink/rte.h"
#include "generators/simulink/signals.h"
#include "generators/simulink/storage.h"
#include "generators/simulink/wiring.h"
#include "generators/simulink/word_sizes.h"
#include "support/text.h"

namespace tecs::generators {

namespace simulink {
namespace {

constexpr std::string_view kTypesHeader = "\"rtwtypes.h\"";
constexpr std::string_view kBanner = "Simulink Coder version";

/// Whether a function only passes its call on to the rate that its caller names by number.
bool dispatchesTo(const Model& model, const frontend::FunctionInfo& function) {
  const bool takesRate = std::ranges::any_of(
      function.parameters, [](const frontend::Parameter& parameter) { return parameter.object.name == "tid"; });
  const auto isCalled = [&](const std::string& entry) { return function.calls.contains(entry); };
  return takesRate && model.tasks.size() > 1 && std::ranges::any_of(model.functions(), isCalled);
}

std::string noteOn(const std::vector<harness::Root::Task>& tasks) {
  if (tasks[0].period == 0)
    return "The code does not say when each of its entry points runs, so the inputs run_NAME choose them in each "
           "cycle.";
  std::vector<std::string> parts;
  for (const harness::Root::Task& task : tasks) {
    parts.push_back(fmt::format("{} in {}{}", fmt::join(task.functions, " and "),
                                task.period == 1 ? "each cycle" : fmt::format("one cycle of {}", task.period),
                                task.offset == 0 ? "" : fmt::format(", from cycle {} on", task.offset + 1)));
  }
  return fmt::format("The tests follow the model's schedule: {}.", fmt::join(parts, "; "));
}

class EmbeddedCoder : public Generator {
 public:
  using Generator::Generator;

  /// Code with C's own integer types has no rtwtypes.h. With one step and global ports, it reads well as plain C.
  bool recognize() override {
    if (folder().hasHeaderWith(kTypesHeader)) return true;
    const auto isInAHeader = [&](const char* sign) { return folder().hasHeaderWith(sign); };
    return folder().hasHeaderWith(kBanner) &&
           std::ranges::any_of(
               std::array{"*dwork;", "*inputs;", "*defaultParam;", "_step0(", "\"Rte_", "RTWSolverInfo"}, isInAHeader);
  }
  std::string name() const override { return "Simulink Embedded Coder"; }

  sources::Folder::StandIn standInFor(const sources::Folder::MissingHeader& header) const override {
    if (std::optional<std::string> text = runTimeHeader(header.name)) return *text;
    if (std::optional<std::string> text = replacementHeader(header.name)) return *text;
    if (header.name.ends_with("_types.h")) {
      const Path model = folder().find(replaced(header.name, "_types.h", ".h"), header.includer.parent_path());
      if (!model.empty()) return forwardDeclarationsFor(folder().text(model));
    }
    // The code includes the headers of its board, whether it needs them or not.
    if (header.quoted) return std::string();
    return {};
  }

  std::optional<sources::WordSizes> wordSizes() const override { return wordSizesOf(folder(), options()); }
  std::vector<std::string> booleanTypes() const override {
    if (folder().hasHeaderWith("autosar.tlc")) return {"boolean_T", "boolean"};
    return {"boolean_T"};
  }

  /// A model may give its initialize function any name, but the comment before it stays.
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    std::vector<std::string> found = siblingsOf(sources, root, "_step", {"_initialize"});
    const std::map<std::string, unsigned> called = reachOf(sources, root).calls;
    std::vector<std::string> steps{root};
    for (const auto& [name, count] : called) {
      if (sources.hasBody(name)) steps.push_back(name);
    }
    const auto isSaidToBe = [&](const frontend::FunctionInfo& f) {
      return !called.contains(f.name) && contains(headingOf(sources, f), "Model initialize function");
    };
    const auto isNamedSo = [&](const frontend::FunctionInfo& f) {
      return !f.isStatic && !called.contains(f.name) && (isInit(f.name) || hasWord(f.name, {"start", "startup"}));
    };
    for (const std::string& step : steps) {
      if (found.empty()) found = nearestInFile(sources, step, isSaidToBe);
      if (found.empty() && step == root) found = initBesideStep(sources, root);
      if (found.empty()) found = nearestInFile(sources, step, isNamedSo);
    }
    return found;
  }

  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    addSignals(ports, parameter, variable);
  }
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    if (!isNonFinite(global.object.name) || !global.isDefined) addSignals(ports, global);
  }
  void addCalledPorts(harness::Ports& ports) const override { addRtePorts(ports); }

  Guarantee guaranteeFor(const Subject& subject) const override {
    Storage storage = storageOf(subject.typeName);
    if (storage == Storage::Other && subject.isArgument && !subject.typeName.empty())
      storage = storageBehind(subject.name);
    if (storage == Storage::Parameters) return {.isParameter = true};
    if (storage != Storage::Other) {
      return {.level = Guarantee::Level::Private,
              .text = "only the model's own functions write its blocks' states and signals",
              .volatileField = storage == Storage::Model ? "errorStatus" : ""};
    }
    if (isNonFinite(subject.name))
      return {Guarantee::Level::Private, "it is one of Simulink's constants for infinity and not-a-number"};
    return {};
  }
  bool wrote(const Path& file) const override {
    return includesByItsHeader(folder(), file, kTypesHeader) || includesByItsHeader(folder(), file, kBanner);
  }
  bool endsTheRun(const std::string& function) const override { return function.ends_with("_terminate"); }
  bool stubMayWrite(const std::string& stub, const std::string& /*parameter*/) const override {
    const auto mayNameIt = [&](const std::string& pattern) {
      return stub.starts_with(pattern.substr(0, pattern.find('*')));
    };
    return !isRtePort(stub) || std::ranges::any_of(options().stubs, mayNameIt);
  }
  bool guessesPorts() const override { return false; }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }

  std::vector<std::string> operators(Sources& sources) const override {
    std::vector<std::string> names = Generator::operators(sources);
    for (const Model& model : modelsIn(sources)) {
      if (std::ranges::count(names, model.name) == 0) names.push_back(model.name);
    }
    return names;
  }
  /// A function that is named as a step comes first, unless it is only a part of a model.
  std::vector<std::string> roots(Sources& sources) const override {
    std::vector<std::string> steps = outermost(sources, Generator::operators(sources));
    std::vector<std::string> models;
    for (const Model& model : modelsIn(sources)) {
      models.push_back(model.name);
      const std::map<std::string, unsigned> parts = reachOfAll(sources, model.functions()).calls;
      std::erase_if(steps, [&](const std::string& step) {
        return step != model.name && (parts.contains(step) || dispatchesTo(model, *sources.code().function(step)));
      });
    }
    if (steps.empty() && models.empty()) sources.blameUnparsed("Model step function");
    return steps.empty() ? models : steps;
  }
  std::string functionOf(Sources& sources, const std::string& name) const override {
    for (const Model& model : modelsIn(sources)) {
      if (model.name == name) return model.functions()[0];
    }
    return name;
  }
  harness::Root describe(Sources& sources, const std::string& name) const override {
    harness::Root root = Generator::describe(sources, functionOf(sources, name));
    root.modelName = name;
    root.initArguments = {{"firstTime", "1"}};
    root.passesByName = true;
    for (const Model& model : modelsIn(sources)) {
      const bool isWhole = model.name == name && model.functions().size() > 1;
      if (isWhole) root.tasks = model.tasks;
      if (isWhole) root.notes.push_back(noteOn(model.tasks));
      if (!isWhole && !dispatchesTo(model, *sources.code().function(root.name))) continue;
      for (const harness::Root::Task& task : model.tasks) root.concurrent.push_back(task.functions);
    }
    wire(sources, root);
    return root;
  }
  bool isHousekeeping(const std::string& function, const Path& file) const override {
    const bool isSupplied = isReplacement(function) && !file.string().starts_with(folder().path().string());
    return isSupplied || Generator::isHousekeeping(function, file);
  }
  bool isService(const std::string& function) const override {
    return isApproximation(function) || (function.starts_with("Rte_") && !isRtePort(function)) ||
           Generator::isService(function);
  }
  bool isOfALibrary(const std::string& function) const override { return isApproximation(function); }
  ir::Naming naming() const override { return {.chart = stateflowNaming()}; }
  ir::Vocabulary vocabulary() const override { return meaningInSimulink; }

 private:
  static bool isNonFinite(const std::string& name) { return startsWithAny(name, {"rtInf", "rtMinusInf", "rtNaN"}); }
};

}  // namespace
}  // namespace simulink

ir::Naming::Chart stateflowNaming() {
  return {
      .holdsState = [](std::string_view name) { return name.starts_with("is_") && !name.starts_with("is_active_"); },
      .variablePrefix = "is_",
      .stateMacro = {"IN_"},
      .meansNoState = [](std::string_view name) { return name == "NO_ACTIVE_CHILD"; }};
}

std::unique_ptr<Generator> embeddedCoder(sources::Folder& folder, const sources::Options& options) {
  return make<simulink::EmbeddedCoder>(folder, options);
}

}  // namespace tecs::generators
