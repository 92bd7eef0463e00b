// The C of Simulink's Embedded Coder, with Stateflow's charts.
#include "generators/embedded_coder.h"

#include "generators/conventions.h"
#include "generators/registry.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

using harness::Direction;

class EmbeddedCoder : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return folder().hasHeaderWith("\"rtwtypes.h\""); }
  std::string name() const override { return "Simulink Embedded Coder"; }
  /// The code includes the headers of its board, whether it needs them or not.
  sources::Folder::StandIn standInFor(const sources::Folder::MissingHeader& header) const override {
    if (header.quoted) return std::string();
    return {};
  }

  /// The types are spelled for one processor.
  unsigned intBits() const override {
    const Path types = folder().find("rtwtypes.h");
    return !types.empty() && contains(folder().text(types), "typedef int int16_T;") ? 16 : options().intBits;
  }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    return initBesideStep(sources, root);
  }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    addByUse(ports, parameter, variable);
  }
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    if (addIfUndefined(ports, global) || global.file.stem() != ports.function().file.stem()) return;
    const frontend::Object& object = global.object;
    if (object.declaration.starts_with("ExtU")) ports.addFields(Direction::Input, object, object.name);
    if (object.declaration.starts_with("ExtY")) ports.addFields(Direction::Output, object, object.name);
  }
  /// The step of another rate, or a subsystem that an interrupt calls.
  bool interferes(const frontend::FunctionInfo& writer, const frontend::FunctionInfo& root) const override {
    return writer.file == root.file && !writer.name.ends_with("_terminate");
  }
  StubWrites stubWrites(const std::string& /*stub*/, const std::string& /*parameter*/) const override {
    return StubWrites::AnArray;
  }
  bool isHandWritten() const override { return false; }

  ir::Naming naming() const override { return {.chart = stateflowNaming()}; }
};

}  // namespace

ir::Naming::Chart stateflowNaming() {
  return {
      .holdsState = [](std::string_view name) { return name.starts_with("is_") && !name.starts_with("is_active_"); },
      .variablePrefix = "is_",
      .stateMacro = {"IN_"},
      .meansNoState = [](std::string_view name) { return name == "NO_ACTIVE_CHILD"; }};
}

std::unique_ptr<Generator> embeddedCoder(sources::Folder& folder, const sources::Options& options) {
  return make<EmbeddedCoder>(folder, options);
}

}  // namespace tecs::generators
