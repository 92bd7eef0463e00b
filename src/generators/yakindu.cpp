// The C of Yakindu Statechart Tools, now itemis CREATE. All of a machine lies in one handle.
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
      const bool isOutput =
          isEvent ? contains(text, "_israised_" + event + "(") : countOf(text, path + " = ") > kInitAndSetter;
      if (isOutput) {
        ports.add(Direction::Output, name, variable, {scope.name, field.name});
      } else {
        ports.addCopiedInput(field, name, variable + "." + path);
      }
    }
  }
}

class Yakindu : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return folder().hasHeaderWith("\"sc_types.h\""); }
  std::string name() const override { return "Yakindu"; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {"sc_boolean"}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    return siblingsOf(sources, root, stepSuffix(), {"_init", "_enter"});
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
  bool interferes(const frontend::FunctionInfo& /*writer*/, const frontend::FunctionInfo& /*root*/) const override {
    return false;
  }
  /// The timer service only raises time events, which are inputs already.
  StubWrites stubWrites(const std::string& /*stub*/, const std::string& /*parameter*/) const override {
    return StubWrites::Nothing;
  }
  bool isHandWritten() const override { return false; }

  std::string_view stepSuffix() const override { return "_runCycle"; }
  ir::Naming naming() const override {
    return {.chart = {.meansNoState = [](std::string_view name) { return name.ends_with("last_state"); }}};
  }
};

}  // namespace

std::unique_ptr<Generator> yakindu(sources::Folder& folder, const sources::Options& options) {
  return make<Yakindu>(folder, options);
}

}  // namespace tecs::generators
