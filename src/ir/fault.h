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

struct FaultTraits {
  std::string_view name;
  /// What the files of its witnesses are called.
  std::string_view fileStem;
  /// The value of -fsanitize= that confirms it, and the phrases of which that prints one.
  std::string_view sanitizers;
  std::vector<std::string_view> signs;
  /// On most processors the program runs on with a wrong value, so other findings come first.
  bool isSilent = false;
};

const FaultTraits& traitsOf(FaultKind kind);
inline std::string_view nameOf(FaultKind kind) { return traitsOf(kind).name; }

/// A run-time error, at the line of the expression that commits it.
struct Fault {
  FaultKind kind = FaultKind::DivisionByZero;
  uint32_t file = kNone;
  uint32_t line = 0;

  auto operator<=>(const Fault&) const = default;
};

}  // namespace tecs::ir
