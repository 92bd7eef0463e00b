#pragma once

#include "frontend/build_plan.h"

namespace tecs::native {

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
