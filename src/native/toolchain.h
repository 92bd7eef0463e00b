#pragma once

#include <array>
#include <functional>

#include "frontend/build_plan.h"

namespace tecs::native {

/// No built-ins, so that libm is called as tecs calls it, and never folded with other rounding.
inline constexpr std::array kCodeFlags{"-ffp-contract=off", "-fno-builtin", "-fcommon", "-ffunction-sections",
                                       "-fdata-sections"};
inline constexpr std::array kLinkFlags{"-Wl,--gc-sections", "-lm"};

struct Toolchain {
  /// A program, which its first arguments may follow, as in make's $CC.
  std::string compiler;
  std::vector<std::string> flags;
  /// Once this says so, from any thread, the build fails.
  std::function<bool()> isCalledOff;
};

/// The words of a command, split as a shell would split them.
std::vector<std::string> wordsOf(const std::string& command);

/// $CC, or else cc.
std::string systemCompiler();

/// Builds a plan's units with a driver, in `scratch`, and gives the program. Objects and programs are
/// cached by content between runs. Throws InputError if the compiler refuses.
std::filesystem::path buildProgram(const frontend::BuildPlan& plan, const std::string& driver,
                                   const Toolchain& toolchain, const std::filesystem::path& scratch);

}  // namespace tecs::native
