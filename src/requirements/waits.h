#pragma once

#include "concrete/runner.h"
#include "coverage/situation.h"
#include "support/deadline.h"

/// Most designs respond before their deadline, so no test can meet its edge. The longest wait is then the next best.
namespace tecs::requirements {

struct Wait {
  uint32_t cycles = 0;
  /// The cycle of the response, counted from 1.
  uint64_t end = 0;
  ir::Address counter = 0;
};

/// Of those in a test that end with the response. `edge` is the edge of a deadline.
Wait longestWait(concrete::Runner& runner, const ir::Test& test, const coverage::Situation& edge);
/// The test up to just before the response, and then with those inputs held until the response comes of itself. It is
/// empty if that does not happen within `mostCycles`.
ir::Test drawnOut(concrete::Runner& runner, const ir::Test& test, const Wait& wait, uint64_t mostCycles);
/// A short and plain test that waits as long as `test` does.
ir::Test testOfWait(ir::Program program, ir::Test test, const Wait& wait, const Deadline& deadline);

}  // namespace tecs::requirements
