#pragma once

#include <array>

#include "frontend/build_plan.h"

namespace tecs::native {

/// No built-ins, so that libm is called as tecs calls it, and never folded with other rounding.
inline constexpr std::array kCodeFlags{"-ffp-contract=off", "-fno-builtin", "-fcommon", "-ffunction-sections",
                                       "-fdata-sections"};
/// The driver's definitions come first, as they do for tecs: a stub replaces a template.
inline constexpr std::array kLinkFlags{"-Wl,--gc-sections,--allow-multiple-definition", "-lm"};

struct Toolchain {
  std::string compiler;
  std::vector<std::string> flags;
};

/// $CC, or else cc.
std::string systemCompiler();

/// Builds a plan's units with a driver, in `scratch`, and gives the program. Objects and programs are
/// cached by content between runs. Throws InputError if the compiler refuses.
std::filesystem::path buildProgram(const frontend::BuildPlan& plan, const std::string& driver,
                                   const Toolchain& toolchain, const std::filesystem::path& scratch);

}  // namespace tecs::native
