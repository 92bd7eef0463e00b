#pragma once

#include <map>
#include <span>

#include "ir/test.h"
#include "project/operator.h"

namespace tecs::native {

struct NamedTest {
  std::string name;
  ir::Test test;
  /// What it changes, each such as `gain = 3`.
  std::vector<std::string> calibrations;
};

/// A C99 program without heap that runs `tests` on the user's code and checks every output in every
/// cycle, with what else it takes to build it. By file name. Every cycle of `tests` must complete.
/// A real may differ from its expected value by `tolerance` times that value.
std::map<std::string, std::string> testProgram(const project::Operator& op, std::span<const NamedTest> tests,
                                               double tolerance = 0);

}  // namespace tecs::native
