#pragma once

#include <cstdint>

namespace tecs {

/// What the program would exit with.
enum class ExitStatus : uint8_t {
  Done = 0,
  /// A check of the user's failed, a property is violated, or Settings::failUnder or failOnFindings applies.
  CheckFailed = 1,
  BadInput = 2,
  OwnFault = 3,
};

}  // namespace tecs
