#pragma once

#include <optional>

#include "ir/program.h"

namespace tecs::symbolic {

/// What the body of `for (...; i < n; i++)` looks like. The loop may still write `i` through a pointer, so whoever
/// relies on this has to check it.
struct CountedLoop {
  ir::Address counter = 0;
  /// The `n`, if it is a constant and `i` is no enumeration.
  std::optional<int64_t> end;
};

std::optional<CountedLoop> countedLoopOf(const ir::Program& program, const ir::Body& body);

}  // namespace tecs::symbolic
