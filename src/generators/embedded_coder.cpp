// The C of Simulink's Embedded Coder, with Stateflow's charts.
#include "generators/embedded_coder.h"

#include <charconv>

#include "generators/conventions.h"
#include "generators/registry.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

using harness::Direction;

/// The number after `label`, or 0.
unsigned numberAfter(std::string_view text, std::string_view label) {
  const size_t at = text.find(label);
  const std::string_view rest = at == std::string_view::npos ? "" : trimmed(text.substr(at + label.size()));
  unsigned number = 0;
  std::from_chars(rest.data(), rest.data() + rest.size(), number);
  return number;
}

/// From the first comment on the hardware, which is on the target's; failing that, from the typedefs.
std::optional<sources::WordSizes> wordSizesIn(std::string_view text, const std::filesystem::path& file) {
  std::string_view comment = text.substr(std::min(text.find("Number of bits:"), text.size()));
  comment = comment.substr(0, comment.find("*/"));
  sources::WordSizes sizes{.intBits = numberAfter(comment, " int:"),
                           .longBits = numberAfter(comment, " long:"),
                           .pointerBits = numberAfter(comment, "native word size:"),
                           .isBigEndian = contains(comment, "BigEndian"),
                           .file = file};
  if (sizes.intBits != 0) return sizes;
  sizes.intBits = contains(text, "typedef int int16_T;") ? 16 : 32;
  if (contains(text, "typedef long int64_T;")) sizes.longBits = 64;
  if (contains(text, "typedef long int32_T;")) sizes.longBits = 32;
  if (sizes.intBits == 32 && sizes.longBits == 0) return std::nullopt;
  return sizes;
}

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
  std::optional<sources::WordSizes> wordSizes() const override {
    const Path types = folder().find("rtwtypes.h", folder().path());
    if (types.empty()) return std::nullopt;
    return wordSizesIn(folder().text(types), types);
  }
  std::vector<std::string> booleanTypes() const override { return {"boolean_T"}; }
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
