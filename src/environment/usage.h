#pragma once

#include <vector>

#include "frontend/effects.h"

namespace tecs::environment {

/// What some run of one function of the harness may do to a cell. The first element of an array stands for all of it.
struct Use {
  bool isRead = false;
  /// It may be read before that function has written it.
  bool isExposed = false;
  bool isWritten = false;
  /// Every way to the function's end writes it.
  bool isAlwaysWritten = false;
  /// It may be given something else than the constant zero.
  bool isSet = false;
  /// The harness copies an input there.
  bool isWrittenByHarness = false;
  /// A pointer to it is compared with null.
  bool isTestedForNull = false;
};

/// The function of the harness that runs the start-up.
ir::FunctionId startOf(const ir::Program& program);

/// By cell. Calls of `skipped` are left out.
std::vector<Use> usesOf(const ir::Program& program, frontend::Effects& effects, ir::FunctionId entry,
                        ir::FunctionId skipped);

}  // namespace tecs::environment
