#include "sources/target.h"

#include <fmt/format.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/Triple.h>

#include <algorithm>
#include <array>

#include "sources/compile_commands.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::sources {

using frontend::Trait;

namespace {

/// What may follow a triple, after a `+`.
struct Setting {
  std::string_view name;
  Trait trait;
  /// For the compiler, if it has one.
  std::string_view flag;
  std::string_view text;
};
/// In pairs, of which the second is what this machine has.
constexpr std::array<Setting, 6> kSettings{{
    {"32-bit-long", Trait::LongWidth, "", "long has 32 bits"},
    {"64-bit-long", Trait::LongWidth, "", "long has 64 bits"},
    {"unsigned-char", Trait::CharSign, "-funsigned-char", "char is unsigned"},
    {"signed-char", Trait::CharSign, "-fsigned-char", "char is signed"},
    {"short-enums", Trait::EnumWidth, "-fshort-enums", "enums are as small as their values allow"},
    {"int-enums", Trait::EnumWidth, "-fno-short-enums", "enums are as wide as int"},
}};

const Setting& settingFor(const Target& target, Trait trait, bool opposite) {
  const bool isFirst = trait == Trait::LongWidth  ? target.longBits == 32
                       : trait == Trait::CharSign ? !target.charIsSigned
                                                  : target.hasShortEnums;
  return kSettings[2 * static_cast<size_t>(trait) + (isFirst != opposite ? 0 : 1)];
}

bool isThisMachine(const llvm::Triple& triple) {
  const llvm::Triple own(llvm::sys::getProcessTriple());
  return triple.getArch() == own.getArch() && triple.getOS() == own.getOS() && !triple.isX32();
}

/// A machine with these sizes, and with no macros that would lead the code to headers of a board or a system.
std::vector<std::string> machineWith(const WordSizes& sizes) {
  if (sizes.intBits == 16 && sizes.longBits != 64 && sizes.longBits % 32 == 0) return {"--target=msp430"};
  if (sizes.intBits != 32 || sizes.longBits % 32 != 0 || sizes.longBits > 64) {
    throw InputError(sizes.file.string(), 0,
                     fmt::format("an int of {} bits with a long of {} is not supported; generate the code for another "
                                 "processor",
                                 sizes.intBits, sizes.longBits));
  }
  if (sizes.isBigEndian) return {sizes.longBits == 64 ? "--target=powerpc64-none-elf" : "--target=powerpc-none-eabi"};
  if (sizes.longBits != 32) return {};
  if (sizes.pointerBits != 64) return {"--target=x86_64-linux-gnux32"};
  return {
      "--target=x86_64-windows-gnu", "-U_WIN32", "-U_WIN64", "-UWIN32", "-UWIN64", "-U__MINGW32__", "-U__MINGW64__"};
}

void useTriple(Target& target, const std::string& name, const std::vector<std::string>& processorFlags) {
  const llvm::Triple triple(llvm::Triple::normalize(name));
  target.unknown.clear();
  // On a bare ARM, gcc makes enums short and Clang does not.
  if ((triple.isARM() || triple.isThumb()) && triple.getOS() == llvm::Triple::UnknownOS)
    target.unknown.insert(Trait::EnumWidth);
  if (isThisMachine(triple)) return;
  target.machineFlags = {"--target=" + triple.str()};
  if (triple.isWindowsMSVCEnvironment()) target.machineFlags.emplace_back("-fno-ms-compatibility");
  // They only set macros, and gcc knows processors that Clang does not.
  for (const std::string& flag : processorFlags) {
    target.machineFlags.push_back(flag);
    if (!frontend::dataModelOf(target.machineFlags)) target.machineFlags.pop_back();
  }
}

std::vector<Setting> settingsIn(const std::vector<std::string>& parts, const std::string& whole) {
  std::vector<Setting> settings;
  for (size_t i = 1; i < parts.size(); ++i) {
    const auto* const setting = std::ranges::find(kSettings, parts[i], &Setting::name);
    if (setting == kSettings.end()) {
      std::vector<std::string_view> names;
      for (const Setting& known : kSettings) names.push_back(known.name);
      throw InputError(
          fmt::format("--target {}: there is no setting '{}'; use one of {}", whole, parts[i], fmt::join(names, ", ")));
    }
    settings.push_back(*setting);
  }
  return settings;
}

/// Whether the sizes came from the generator, which also knows the order of bytes.
bool chooseMachine(Target& target, const std::string& triple, const Options& options,
                   const std::optional<WordSizes>& stated) {
  const Compiler compiler = options.database ? options.database->compiler : Compiler();
  if (!triple.empty()) {
    if (!frontend::dataModelOf({"--target=" + llvm::Triple::normalize(triple)})) {
      throw InputError("--target " + triple +
                       ": tecs does not know this triple; name a target with the same widths, such as arm-none-eabi, "
                       "powerpc-none-eabi, msp430 or x86_64-linux-gnu");
    }
    useTriple(target, triple, compiler.processorFlags);
    return false;
  }
  const bool agrees = !compiler.triple.empty() &&
                      (options.intBits != 16 || frontend::dataModelOf({"--target=" + compiler.triple})->intBits == 16);
  if (agrees) {
    useTriple(target, compiler.triple, compiler.processorFlags);
    return false;
  }
  if (options.intBits != 16 && !stated) return false;
  const WordSizes sizes = options.intBits == 16 ? WordSizes{16, 32} : *stated;
  target.machineFlags = machineWith(sizes);
  if (sizes.longBits != 0 || sizes.intBits == 16) target.unknown.erase(Trait::LongWidth);
  target.origins.push_back(options.intBits == 16 ? "--int-bits 16" : sizes.file.filename().string());
  return stated.has_value();
}

}  // namespace

Target targetOf(const Options& options, const std::optional<WordSizes>& stated) {
  Target target;
  target.unknown = {Trait::LongWidth, Trait::CharSign, Trait::EnumWidth};
  const std::vector<std::string> parts = split(options.target, '+');
  if (!options.target.empty()) target.origins.push_back("--target " + options.target);
  const bool followsGenerator = chooseMachine(target, parts.empty() ? "" : parts[0], options, stated);
  if (options.database && options.database->compiler != Compiler()) {
    target.dialect = options.database->compiler.dialect;
    target.origins.push_back(options.compileCommands.filename().string());
  }
  std::optional<unsigned> longBits;
  for (const Setting& setting : settingsIn(parts, options.target)) {
    if (setting.flag.empty()) longBits = setting.name.starts_with("32") ? 32 : 64;
    if (!setting.flag.empty()) target.dialect.emplace_back(setting.flag);
  }
  if (longBits && target.unknown.erase(Trait::LongWidth) != 0)
    target.machineFlags = machineWith({32, *longBits, 0, followsGenerator && stated->isBigEndian});
  for (const Setting& setting : kSettings) {
    if (std::ranges::count(target.dialect, setting.flag) != 0) target.unknown.erase(setting.trait);
  }
  // Where nothing states it, this machine's is taken, whatever processor stands in for the target.
  if (target.unknown.contains(Trait::CharSign) && !target.isThisMachine())
    target.machineFlags.emplace_back("-fsigned-char");

  std::vector<std::string> flags = target.machineFlags;
  flags.insert(flags.end(), target.dialect.begin(), target.dialect.end());
  const std::optional<frontend::DataModel> model = frontend::dataModelOf(flags);
  if (!model)
    throw InputError(
        fmt::format("Clang cannot read C with {}; name another target with --target", fmt::join(flags, " ")));
  static_cast<frontend::DataModel&>(target) = *model;
  target.isBigEndian = target.isBigEndian || (followsGenerator && stated->isBigEndian);
  if ((options.intBits == 16 && target.intBits != 16) || longBits.value_or(target.longBits) != target.longBits) {
    throw InputError(fmt::format("--target {}: its int has {} bits and its long {}; leave out what says otherwise",
                                 options.target, target.intBits, target.longBits));
  }
  return target;
}

std::string Target::text() const {
  std::vector<std::string> parts{fmt::format("int has {} bits", intBits)};
  for (const Trait trait : {Trait::LongWidth, Trait::CharSign, Trait::EnumWidth}) {
    if (!unknown.contains(trait)) parts.emplace_back(settingFor(*this, trait, false).text);
  }
  if (!unknown.contains(Trait::LongWidth)) parts.push_back(fmt::format("pointers have {} bits", pointerBits));
  parts.push_back(fmt::format("double has {} bits", doubleBits));
  parts.emplace_back(isBigEndian ? "the high byte comes first" : "the low byte comes first");
  const std::string origin = origins.empty() ? "as on this machine, since nothing names the target"
                                             : fmt::format("from {}", fmt::join(origins, " and "));
  return fmt::format("{} ({})", fmt::join(parts, ", "), origin);
}

std::vector<std::string> Target::layoutFlags() const {
  std::vector<std::string> flags{charIsSigned ? "-fsigned-char" : "-funsigned-char"};
  if (hasShortEnums) flags.emplace_back("-fshort-enums");
  if (alignment < alignof(long long)) flags.push_back(fmt::format("-fpack-struct={}", alignment));
  if (hasMicrosoftBitFields) flags.emplace_back("-mms-bitfields");
  return flags;
}

std::vector<Alternative> alternativesTo(const Target& target, const std::set<Trait>& traits, const Options& options) {
  const std::vector<Trait> open(traits.begin(), traits.end());
  std::vector<Alternative> alternatives;
  for (unsigned changed = 1; changed < 1U << open.size(); ++changed) {
    Alternative alternative{.target = options.target, .flag = "--target " + options.target};
    std::vector<std::string_view> texts;
    for (size_t i = 0; i < open.size(); ++i) {
      if ((changed >> i & 1) == 0) continue;
      texts.push_back(settingFor(target, open[i], true).text);
      alternative.target += fmt::format("+{}", settingFor(target, open[i], true).name);
      alternative.flag += fmt::format("+{}", settingFor(target, open[i], false).name);
    }
    if (target.origins.empty()) alternative.flag = "--target " + llvm::sys::getProcessTriple();
    alternative.text = fmt::format("{}", fmt::join(texts, " and "));
    alternatives.push_back(std::move(alternative));
  }
  return alternatives;
}

}  // namespace tecs::sources
