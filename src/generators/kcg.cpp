// The C of KCG, the code generator of SCADE Suite. scade.h has what it shares with Scade One.
#include <fmt/format.h>

#include <algorithm>

#include "generators/conventions.h"
#include "generators/mtc/library.h"
#include "generators/registry.h"
#include "generators/scade.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

constexpr size_t kBannerBytes = 2000;

std::string versionIn(std::string_view text) {
  const size_t student = text.substr(0, kBannerBytes).find("Student");
  if (student != std::string_view::npos) return " (Student)";
  const size_t at = text.substr(0, kBannerBytes).find(" 6.");
  return at == std::string_view::npos
             ? ""
             : std::string(text.substr(at, text.find_first_not_of("0123456789.", at + 1) - at));
}

/// Where the next comment starts that opens with dashes.
size_t nextHeading(std::string_view header, size_t from) {
  size_t at = header.find("/*", from);
  while (at != std::string_view::npos && !trimmed(header.substr(at + 2)).starts_with("--"))
    at = header.find("/*", at + 2);
  return at;
}

/// KCG 6.0 calls the type of a machine's states `SSM_<place>_<machine>_ST`, and a state
/// `SSM_<machine>_<state>__<package>`. Gives the machine's name, or nothing if the type is not one of these.
std::string machineOfVersion60(const ir::Type& type) {
  if (!contains(type.name, "SSM_") || !type.name.ends_with("_ST")) return "";
  const std::string stem = type.name.substr(0, type.name.rfind('_'));
  for (size_t at = stem.find('_'); at != std::string::npos; at = stem.find('_', at + 1)) {
    const auto hasIt = [&](const ir::Enumerator& state) { return contains(state.name, "SSM" + stem.substr(at) + "_"); };
    if (std::ranges::all_of(type.enumerators, hasIt)) return stem.substr(at + 1);
  }
  return "";
}

/// The text from the dashed comment that opens the outputs to the next one. Empty if there is no such comment.
std::string_view outputsSection(std::string_view header) {
  size_t at = header.find(" outputs ");
  while (at != std::string_view::npos && !trimmed(header.substr(0, at)).ends_with("--"))
    at = header.find(" outputs ", at + 1);
  if (at == std::string_view::npos) return {};
  return header.substr(at, std::min(nextHeading(header, header.find("*/", at)), header.find('}', at)) - at);
}

class Kcg : public Scade {
 public:
  using Scade::Scade;

  bool recognize() override { return recognizeBy("kcg_types.h", "kcg_sensors.h"); }
  std::string name() const override { return "KCG" + versionIn(folder().text(typesHeader())); }

  std::vector<std::string> flags() const override {
    std::vector<std::string> flags = mtc::flagsFor(folder(), typesHeader());
    for (const auto& [macro, marker] :
         {std::pair{"kcg_assume", frontend::kAssumeMarker}, std::pair{"kcg_guarantee", frontend::kAssertMarker}}) {
      flags.push_back(fmt::format("-D{}(condition)=((void) __builtin_expect(!!(condition), {}))", macro, int{marker}));
    }
    if (target().intBits == 32 && leavesInt32ToLong())
      flags.insert(flags.end(), {"-Dkcg_int32=int", "-Dkcg_uint32=unsigned"});
    return flags;
  }

  sources::Folder::StandIn standInFor(const sources::Folder::MissingHeader& header) const override {
    const std::string name = lowered(header.name);
    if (name == "kcg_assign.h")
      return std::string("#include <string.h>\n#define kcg_assign(to, from, size) memcpy((to), (from), (size))\n");
    if (const std::optional<std::string> text = mtc::standInFor(header.name)) return *text;
    sources::Folder::StandIn standIn = Scade::standInFor(header);
    if (name == "kcg_imported_types.h" && std::holds_alternative<std::monostate>(standIn)) return std::string();
    return standIn;
  }

  /// The types of version 6.0 get the names that later versions give them.
  void addModel(ir::Program& program, const std::string& root) const override {
    Scade::addModel(program, root);
    for (ir::Type& type : program.types) {
      if (type.kind != ir::TypeKind::Enum || !name().starts_with("KCG 6.0")) continue;
      if (contains(type.name, "SSM_") && type.name.ends_with("_TR")) type.name = "SSM_TR_" + type.name;
      if (const std::string machine = machineOfVersion60(type); !machine.empty()) type.name = "SSM_ST_" + machine;
    }
  }
  std::vector<automata::StateMachine> machinesOf(const ir::Program& program) const override {
    std::vector<automata::StateMachine> machines = Scade::machinesOf(program);
    if (!name().starts_with("KCG 6.0")) return machines;
    for (automata::StateMachine& machine : machines) {
      if (machine.type == ir::kNone) continue;
      const std::string lead = "SSM_" + naming().dataflow.stateType.after(program.types[machine.type].name) + "_";
      for (automata::State& state : machine.states) {
        const std::string rest = ir::Mark{lead}.after(state.name);
        const std::string plain = rest.substr(0, rest.rfind("__"));
        for (automata::StateMachine& inner : machines)
          inner.name = replaced(inner.name, ":" + state.name + ":", ":" + plain + ":");
        state.name = plain;
      }
    }
    return machines;
  }

  /// With -static, every local is a static.
  bool staticsAreScratch() const override { return true; }

  /// KCG lists them last in a context, under a heading of their own.
  bool isDebugWire(const Path& header, unsigned offset) const override {
    if (!std::filesystem::is_regular_file(header) || !wrote(header)) return false;
    const std::string_view before = std::string_view(folder().text(header)).substr(0, offset);
    const size_t brace = before.find_last_of("{}");
    return brace != std::string_view::npos && contains(before.substr(brace), "(-debug) local variables");
  }

  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }

 private:
  std::string elaborationFile() const override { return ""; }
  bool isOutput(const std::string& root, const std::string& field) const override {
    const Path header = headerOf(root);
    const std::set<std::string> listed =
        header.empty() ? std::set<std::string>() : declaredIn(outputsSection(folder().text(header)));
    return !listed.empty() ? listed.contains(field) : isMappedOutput(root, field).value_or(false);
  }

  /// KCG spells its 32-bit types `long`, which has 64 bits here, and lets a macro override each.
  bool leavesInt32ToLong() const {
    const auto isGiven = [](const std::string& define) { return define.starts_with("kcg_int32"); };
    const auto overrides = [&](const Path& file) {
      return file != typesHeader() && contains(folder().text(file), "#define kcg_int32");
    };
    return std::ranges::none_of(options().defines, isGiven) &&
           contains(folder().text(typesHeader()), "#ifndef kcg_int32") &&
           std::ranges::none_of(folder().closure({typesHeader()}), overrides);
  }
};

}  // namespace

std::unique_ptr<Generator> kcg(sources::Folder& folder, const sources::Options& options) {
  return make<Kcg>(folder, options);
}

}  // namespace tecs::generators
