// The C of Yakindu Statechart Tools, now itemis CREATE. All of a machine lies in one handle.
#include <algorithm>

#include "generators/conventions.h"
#include "generators/registry.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

using harness::Direction;

/// A variable of an interface is assigned by the init and by its setter. Any further assignment is the machine's own.
constexpr size_t kInitAndSetter = 2;

/// Events and variables are inputs, unless the machine itself raises or assigns them.
void addHandle(harness::Ports& ports, const frontend::Object& handle, const std::string& variable) {
  const std::string& text = ports.sources().folder.text(ports.function().file);
  for (const frontend::Object& scope : handle.fields) {
    if (scope.name == "stateConfVector") ports.add(Direction::Output, scope.name, variable, {scope.name});
    if (!scope.name.starts_with("iface") && scope.name != "timeEvents") continue;
    for (const frontend::Object& field : scope.fields) {
      if (field.holdsPointers) continue;
      const std::string name = scope.name == "iface" ? field.name : scope.name + "_" + field.name;
      const std::string path = scope.name + "." + field.name;
      const std::string event = field.name.substr(0, field.name.rfind('_'));
      const bool isEvent = field.name.ends_with("_raised") || field.name.ends_with("_value");
      const bool hasGetter = contains(text, "_israised_" + event + "(") || contains(text, "_is_raised_" + event + "(");
      const bool isOutput = isEvent ? hasGetter : countOf(text, path + " = ") > kInitAndSetter;
      // An event-driven machine takes its events from its queue.
      if (isEvent && !isOutput && !ports.root().events.empty()) continue;
      if (isOutput) {
        ports.add(Direction::Output, name, variable, {scope.name, field.name});
      } else {
        ports.addCopiedInput(field, name, variable + "." + path);
      }
    }
  }
}

/// Yakindu has spelled its functions in camel case and, since version 4, with underscores.
bool isCycle(const std::string& name) { return name.ends_with("_runCycle") || name.ends_with("run_cycle"); }

/// The exported functions of the file that holds `root`.
std::vector<std::string> interfaceAround(Sources& sources, const std::string& root) {
  frontend::Code& code = sources.code();
  std::vector<std::string> names = code.functions();
  std::erase_if(names, [&](const std::string& name) {
    return code.function(name)->isStatic || code.function(name)->file != code.function(root)->file;
  });
  return names;
}

class Yakindu : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return folder().hasHeaderWith("\"sc_types.h\""); }
  std::string name() const override { return "Yakindu"; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {"sc_boolean"}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    const std::vector<std::string> functions = interfaceAround(sources, root);
    // Other functions end alike, such as the raiser of an event called `enter`, but none has a shorter name.
    std::vector<std::string> inits;
    for (const char* suffix : {"_init", "_enter"}) {
      std::string shortest;
      for (const std::string& name : functions) {
        if (name.ends_with(suffix) && (shortest.empty() || name.size() < shortest.size())) shortest = name;
      }
      if (!shortest.empty()) inits.push_back(shortest);
    }
    return inits;
  }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    if (parameter.byPointer) {
      addHandle(ports, parameter.object, variable);
    } else {
      addByUse(ports, parameter, variable);
    }
  }
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    addIfUndefined(ports, global);
  }
  Guarantee guaranteeFor(const Subject& subject) const override {
    if (!subject.isArgument) return {};
    return {Guarantee::Level::Private, "only the machine's own functions write its handle"};
  }
  bool wrote(const Path& file) const override { return includesByItsHeader(folder(), file, "sc_types.h\""); }
  bool endsTheRun(const std::string& function) const override {
    return function.ends_with("_exit") && !contains(function, "_raise_") && !contains(function, "_set_");
  }
  /// The timer service and the operations may only call the machine's interface, whose writes count by themselves.
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return false; }
  bool guessesPorts() const override { return false; }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }

  std::vector<std::string> roots(Sources& sources) const override { return outermost(sources, operators(sources)); }
  std::vector<std::string> operators(Sources& sources) const override {
    sources.prepare({});
    std::vector<std::string> names = sources.code().functions();
    std::erase_if(names, [&](const std::string& name) {
      return !isCycle(name) || sources.isImported(sources.code().function(name)->file);
    });
    return names;
  }
  /// Time events are inputs, so a timer has nothing left to do.
  bool isService(const std::string& function) const override {
    const std::string name = lowered(replaced(function, "_", ""));
    return name.ends_with("settimer");
  }
  /// A machine is event-driven if raising an event runs its cycle.
  harness::Root describe(Sources& sources, const std::string& root) const override {
    harness::Root described = Generator::describe(sources, root);
    bool hasEmptyTrigger = !sources.code().function(root)->isStatic;
    for (const std::string& name : interfaceAround(sources, root)) {
      if (name == root || !reachOf(sources, name).calls.contains(root)) continue;
      const size_t raise = name.find("_raise_");
      const bool isTimer = name.ends_with("_raise_time_event");
      if (raise != std::string::npos && !isTimer)
        described.events.push_back({name, name.substr(raise + std::string_view("_raise_").size())});
      if (name.ends_with("_trigger_without_event")) hasEmptyTrigger = true;
    }
    described.runsWithoutEvent = hasEmptyTrigger || described.events.empty();
    return described;
  }
  ir::Naming naming() const override {
    return {.chart = {.meansNoState = [](std::string_view name) { return name.ends_with("last_state"); }}};
  }
};

}  // namespace

std::unique_ptr<Generator> yakindu(sources::Folder& folder, const sources::Options& options) {
  return make<Yakindu>(folder, options);
}

}  // namespace tecs::generators
