#include "ir/math.h"

#include <cmath>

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

Word callMath(uint32_t function, Scalar type, Word a, Word b) {
  const MathFunction& f = kFunctions[function];
  if (type == Scalar::F64) return fromReal(type, f.onDouble(toReal(type, a), toReal(type, b)));
  return fromReal(type, f.onFloat(static_cast<float>(toReal(type, a)), static_cast<float>(toReal(type, b))));
}

}  // namespace tecs::ir
