#pragma once

#include <string_view>

#include "ir/program.h"

namespace tecs::ir {

enum class FaultKind : uint8_t {
  DivisionByZero,     ///< Of integers. Reals follow IEEE.
  OutOfBounds,        ///< Null pointers too.
  SignedOverflow,     ///< In + - * / % and negation. Narrowing a signed integer wraps, and is none.
  BadShift,           ///< A count outside the width; a signed left shift of a negative value, or one that overflows.
  BadConversion,      ///< A real outside the range of the integer type.
  UninitializedRead,  ///< Where it decides a branch, is an index, or reaches an output.
};

constexpr std::string_view nameOf(FaultKind kind) {
  constexpr std::string_view kNames[] = {"division-by-zero", "out-of-bounds",  "signed-overflow",
                                         "bad-shift",        "bad-conversion", "uninitialized-read"};
  return kNames[static_cast<size_t>(kind)];
}

/// A run-time error, at the line of the expression that commits it.
struct Fault {
  FaultKind kind = FaultKind::DivisionByZero;
  uint32_t file = kNone;
  uint32_t line = 0;

  auto operator<=>(const Fault&) const = default;
};

}  // namespace tecs::ir
