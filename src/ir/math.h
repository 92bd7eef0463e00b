#pragma once

#include <optional>
#include <string_view>

#include "ir/scalar.h"

namespace tecs::ir {

/// The number of a libm function, by the name of its `double` form.
std::optional<uint32_t> findMathFunction(std::string_view name);
std::string_view mathName(uint32_t function);
unsigned mathArity(uint32_t function);

/// The functions that round to a whole number, whose results IEEE 754 fixes.
enum class Rounding : uint8_t { Down, Up, TowardZero, HalfAway, HalfEven };
std::optional<Rounding> roundingOf(uint32_t function);

/// What every libm gives for a function of one operand: a number from `least` to `most` if the operand lies from
/// `first` to `last`, and else NaN. The largest double stands for the largest finite number of either width.
struct MathRange {
  double first;
  double last;
  double least;
  double most;
};
std::optional<MathRange> rangeOf(uint32_t function);

/// Calls the system's libm, in the function's `float` form for F32.
Word callMath(uint32_t function, Scalar type, Word a, Word b);

}  // namespace tecs::ir
