// The C of Simulink's Embedded Coder, with Stateflow's charts.
#include "generators/embedded_coder.h"

#include <algorithm>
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

bool startsWithAny(std::string_view name, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return name.starts_with(start); });
}

/// The name of a struct's type, or of its tag.
bool isParameterType(std::string_view type) {
  return startsWithAny(type, {"P_", "Parameters_", "InstP_"}) || type == "P" || type == "Parameters";
}
bool isModelType(std::string_view type) { return startsWithAny(type, {"RT_MODEL", "tag_RTM"}); }
bool isWorkType(std::string_view type) {
  return startsWithAny(
             type, {"DW_", "D_Work", "B_", "BlockIO", "PrevZC", "ExtU", "ExtY", "ExternalInputs", "ExternalOutputs"}) ||
         type == "DW" || type == "B" || isModelType(type);
}

/// The function whose definition follows this comment in `text`, if any.
std::string functionAfter(std::string_view text, std::string_view comment) {
  const size_t at = text.find(comment);
  const size_t open = at == std::string_view::npos ? at : text.find('(', text.find("*/", at));
  if (open == std::string_view::npos) return "";
  const std::string_view head = trimmed(text.substr(0, open));
  return {std::find_if_not(head.rbegin(), head.rend(), isWordCharacter).base(), head.end()};
}

/// Adds the fields of the model's struct of inputs or of outputs, if `object` is one.
void addIfPorts(harness::Ports& ports, const frontend::Object& object, const std::string& variable) {
  if (object.declaration.starts_with("ExtU")) ports.addFields(Direction::Input, object, variable);
  if (object.declaration.starts_with("ExtY")) ports.addFields(Direction::Output, object, variable);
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
  /// A model may give its initialize function any name, but the comment before it stays.
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    std::vector<std::string> found = initBesideStep(sources, root);
    const std::map<std::string, unsigned> called = reachOf(sources, root).calls;
    std::vector<std::string> steps{root};
    for (const auto& [name, count] : called) {
      if (sources.hasBody(name)) steps.push_back(name);
    }
    const auto isStartUp = [&](const frontend::FunctionInfo& f) {
      return !f.isStatic && !called.contains(f.name) && (isInit(f.name) || hasWord(f.name, {"start", "startup"}));
    };
    for (const std::string& step : steps) {
      const std::string named =
          functionAfter(folder().text(sources.code().function(step)->file), "Model initialize function");
      if (found.empty() && sources.hasBody(named)) found = {named};
      if (found.empty()) found = nearestInFile(sources, step, isStartUp);
    }
    return found;
  }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    addByUse(ports, parameter, variable);
  }
  /// A model whose ports are no structs exports each as a global of its own.
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    const frontend::Object& object = global.object;
    const sources::Reach& reach = ports.reach();
    const bool isUsed = reach.globalsUsed.contains(object.name);
    if (addIfUndefined(ports, global) || (!isUsed && global.file.stem() != ports.function().file.stem())) return;
    if (startsWithAny(object.declaration, {"ExtU", "ExtY"})) {
      ports.declare(global);
      addIfPorts(ports, object, object.name);
      return;
    }
    const bool isOwn = guaranteeFor({object.name, object.declaration.substr(0, object.declaration.find(' '))}).level !=
                       Guarantee::Level::None;
    if (!isUsed || isOwn || global.isStatic || global.hasInitializer || object.holdsPointers) return;
    // The start-up clears an exported inport, and only other code can then have a say in it.
    const bool isWritten = reach.globalsWritten.contains(object.name);
    if (!isWritten && ports.initWrites(object.name) && !isExportedSignal(global)) return;
    ports.declare(global);
    ports.add(isWritten ? Direction::Output : Direction::Input, object.name, object.name);
  }
  Guarantee guaranteeFor(const Subject& subject) const override {
    if (isParameterType(subject.typeName)) return {.isParameter = true};
    if (isWorkType(subject.typeName))
      return {Guarantee::Level::Private, "only the model's own functions write its blocks' states and signals"};
    if (startsWithAny(subject.name, {"rtInf", "rtMinusInf", "rtNaN"}))
      return {Guarantee::Level::Private, "it is one of Simulink's constants for infinity and not-a-number"};
    return {};
  }
  bool wrote(const Path& file) const override { return includesByItsHeader(folder(), file, "\"rtwtypes.h\""); }
  bool endsTheRun(const std::string& function) const override { return function.ends_with("_terminate"); }
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return true; }
  bool guessesPorts() const override { return false; }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }

  harness::Root describe(Sources& sources, const std::string& root) const override {
    harness::Root described = Generator::describe(sources, root);
    described.initArguments = {{"firstTime", "1"}};
    return described;
  }
  ir::Naming naming() const override { return {.chart = stateflowNaming()}; }

 private:
  /// By the comment behind its definition, which names a block of the model's top level.
  bool isExportedSignal(const frontend::GlobalInfo& global) const {
    const std::string_view text = folder().text(global.file);
    const size_t at = text.find(" " + global.object.name + ";");
    return at != std::string_view::npos && contains(text.substr(at, text.find('\n', at) - at), "'<Root>/");
  }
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
