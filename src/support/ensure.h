#pragma once

#include "support/error.h"

namespace tecs {

/// Checks an invariant that a verdict depends on. Unlike `assert`, it is on in every build.
inline void ensure(bool holds, const char* violation) {
  if (!holds) [[unlikely]]
    throw InternalError(violation);
}

}  // namespace tecs
