#pragma once

#include "minimize/minimize.h"

namespace tecs::minimize {

struct FocusedTest {
  ir::Test test;
  /// Its last cycle meets this goal, and no earlier test does.
  ir::ProbeId goal = ir::kNone;
  /// False if the deadline came before it was shrunk.
  bool isShrunk = true;
};

/// Short tests, the shortest first, that hit every one of `goals` that `tests` hit. Each is cut down to the cycles
/// and the inputs that one goal needs. A goal that an earlier test meets on its way gets no test of its own, and of
/// goals that lie equally deep, the earlier in `goals` is served first.
std::vector<FocusedTest> focus(const std::shared_ptr<const concrete::Executable>& executable,
                               const std::vector<ir::Test>& tests, std::span<const ir::ProbeId> goals,
                               const Deadline& deadline);

}  // namespace tecs::minimize
