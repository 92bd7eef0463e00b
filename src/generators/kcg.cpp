// The C of KCG, the code generator of SCADE Suite. scade.h has what it shares with Scade One.
#include <fmt/format.h>

#include <algorithm>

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

/// The text from the dashed comment that opens the outputs to the next one. Empty if there is no such comment.
std::string_view outputsSection(std::string_view header) {
  size_t at = header.find(" outputs ");
  while (at != std::string_view::npos && !trimmed(header.substr(0, at)).ends_with("--"))
    at = header.find(" outputs ", at + 1);
  if (at == std::string_view::npos) return {};
  return header.substr(at, std::min(header.find("/* --", at), header.find('}', at)) - at);
}

class Kcg : public Scade {
 public:
  using Scade::Scade;

  bool recognize() override { return recognizeBy("kcg_types.h", "kcg_sensors.h"); }
  std::string name() const override { return "KCG" + versionIn(folder().text(typesHeader())); }

  std::vector<std::string> flags() const override {
    std::vector<std::string> flags;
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
    sources::Folder::StandIn standIn = Scade::standInFor(header);
    if (name == "kcg_imported_types.h" && std::holds_alternative<std::monostate>(standIn)) return std::string();
    return standIn;
  }

  /// With -static, every local is a static.
  bool staticsAreScratch() const override { return true; }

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
