#include "ir/math.h"

#include <cmath>
#include <limits>

namespace tecs::ir {
namespace {

struct MathFunction {
  std::string_view name;
  unsigned arity;
  double (*onDouble)(double, double);
  float (*onFloat)(float, float);
};

// clang-format off
#define UNARY(f) {#f, 1, [](double a, double) { return std::f(a); }, [](float a, float) { return std::f(a); }}
#define BINARY(f) {#f, 2, [](double a, double b) { return std::f(a, b); }, [](float a, float b) { return std::f(a, b); }}
constexpr MathFunction kFunctions[] = {
    UNARY(sqrt), UNARY(fabs), UNARY(floor), UNARY(ceil), UNARY(trunc), UNARY(round), UNARY(rint), UNARY(nearbyint),
    UNARY(sin), UNARY(cos), UNARY(tan), UNARY(asin), UNARY(acos), UNARY(atan),
    UNARY(sinh), UNARY(cosh), UNARY(tanh), UNARY(asinh), UNARY(acosh), UNARY(atanh),
    UNARY(exp), UNARY(exp2), UNARY(expm1), UNARY(log), UNARY(log2), UNARY(log10), UNARY(log1p), UNARY(cbrt),
    BINARY(atan2), BINARY(pow), BINARY(fmod), BINARY(remainder), BINARY(hypot), BINARY(fmin), BINARY(fmax),
};
// clang-format on

}  // namespace

std::optional<uint32_t> findMathFunction(std::string_view name) {
  for (uint32_t i = 0; i < std::size(kFunctions); ++i) {
    if (kFunctions[i].name == name) return i;
  }
  return std::nullopt;
}

std::string_view mathName(uint32_t function) { return kFunctions[function].name; }
unsigned mathArity(uint32_t function) { return kFunctions[function].arity; }

std::optional<Rounding> roundingOf(uint32_t function) {
  const std::string_view name = mathName(function);
  if (name == "floor") return Rounding::Down;
  if (name == "ceil") return Rounding::Up;
  if (name == "trunc") return Rounding::TowardZero;
  if (name == "round") return Rounding::HalfAway;
  if (name == "rint" || name == "nearbyint") return Rounding::HalfEven;
  return std::nullopt;
}

std::optional<MathRange> rangeOf(uint32_t function) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  constexpr double kFinite = std::numeric_limits<double>::max();
  // A little more than a half turn and a quarter turn, however pi is rounded.
  constexpr double kHalfTurn = 3.15625;
  constexpr double kQuarterTurn = 1.578125;
  const std::string_view name = mathName(function);
  if (name == "sin" || name == "cos") return MathRange{-kFinite, kFinite, -1, 1};
  if (name == "tan") return MathRange{-kFinite, kFinite, -kInfinity, kInfinity};
  if (name == "asin") return MathRange{-1, 1, -kQuarterTurn, kQuarterTurn};
  if (name == "acos") return MathRange{-1, 1, 0, kHalfTurn};
  if (name == "atan") return MathRange{-kInfinity, kInfinity, -kQuarterTurn, kQuarterTurn};
  if (name == "tanh") return MathRange{-kInfinity, kInfinity, -1, 1};
  if (name == "exp" || name == "exp2" || name == "cosh") return MathRange{-kInfinity, kInfinity, 0, kInfinity};
  if (name == "log" || name == "log2" || name == "log10") return MathRange{0, kInfinity, -kInfinity, kInfinity};
  if (name == "sinh" || name == "cbrt") return MathRange{-kInfinity, kInfinity, -kInfinity, kInfinity};
  return std::nullopt;
}

Word callMath(uint32_t function, Scalar type, Word a, Word b) {
  const MathFunction& f = kFunctions[function];
  if (type == Scalar::F64) return fromReal(type, f.onDouble(toReal(type, a), toReal(type, b)));
  return fromReal(type, f.onFloat(static_cast<float>(toReal(type, a)), static_cast<float>(toReal(type, b))));
}

}  // namespace tecs::ir
