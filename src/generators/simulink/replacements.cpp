#include "generators/simulink/replacements.h"

#include <fmt/format.h>

#include <vector>

#include "generators/simulink/reading.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

/// A kind of vector register. It has no loops, so that a proof has none to unfold.
struct Vector {
  std::string_view type;
  std::string_view prefix;
  std::string_view suffix;
  std::string_view element;
  unsigned lanes = 0;

  /// `text` for each lane, with its number for `#`.
  std::string eachLane(const std::string& text, std::string_view separator = " ") const {
    std::vector<std::string> parts;
    for (unsigned i = 0; i < lanes; ++i) parts.push_back(replaced(text, "#", std::to_string(i)));
    return fmt::format("{}", fmt::join(parts, separator));
  }

  std::string function(std::string_view name, std::string_view parameters, const std::string& lane) const {
    return fmt::format("static inline {0} {1}_{2}_{3}({4}) {{ {0} r; {5} return r; }}\n", type, prefix, name, suffix,
                       parameters, eachLane("r.lane[#] = " + lane + ";"));
  }

  std::string binary(std::string_view name, const std::string& lane) const {
    return function(name, fmt::format("{0} a, {0} b", type),
                    replaced(replaced(lane, "A", "a.lane[#]"), "B", "b.lane[#]"));
  }

  std::string basics() const {
    // The last argument is the lowest lane.
    std::vector<std::string> reversed;
    for (unsigned i = lanes; i-- > 0;) reversed.push_back(fmt::format("{} x{}", element, i));
    return fmt::format("typedef struct {{ {} lane[{}]; }} {};\n", element, lanes, type) +
           function("set1", fmt::format("{} x", element), "x") +
           function("set", fmt::format("{}", fmt::join(reversed, ", ")), "x#");
  }

  std::string ofReals() const {
    std::string text =
        basics() + function("setzero", "void", "0") +
        function("loadu", fmt::format("const {} *from", element), "from[#]") +
        function("sqrt", fmt::format("{} a", type), element == "float" ? "sqrtf(a.lane[#])" : "sqrt(a.lane[#])");
    text += fmt::format("static inline void {}_storeu_{}({} *to, {} a) {{ {} }}\n", prefix, suffix, element, type,
                        eachLane("to[#] = a.lane[#];"));
    text += binary("add", "A + B") + binary("sub", "A - B") + binary("mul", "A * B") + binary("div", "A / B");
    // Unlike fmin and fmax, these give the second operand if either is not a number.
    return text + binary("min", "A < B ? A : B") + binary("max", "A > B ? A : B");
  }

  std::string ofIntegers() const {
    std::string text = basics();
    text += fmt::format(
        "static inline {0} {1}_loadu_si{2}(const {0} *from) {{ return *from; }}\n"
        "static inline void {1}_storeu_si{2}({0} *to, {0} a) {{ *to = a; }}\n",
        type, prefix, 32 * lanes);
    for (const auto& [name, sign] : {std::pair("add", '+'), std::pair("sub", '-'), std::pair("mullo", '*')})
      text += binary(name, fmt::format("(int) ((unsigned) A {} (unsigned) B)", sign));
    return text;
  }
};

std::string intel() {
  return "#ifndef TECS_INTEL_VECTORS\n#define TECS_INTEL_VECTORS\n#include <math.h>\n" +
         Vector{"__m128", "_mm", "ps", "float", 4}.ofReals() + Vector{"__m128d", "_mm", "pd", "double", 2}.ofReals() +
         Vector{"__m256", "_mm256", "ps", "float", 8}.ofReals() +
         Vector{"__m256d", "_mm256", "pd", "double", 4}.ofReals() +
         Vector{"__m128i", "_mm", "epi32", "int", 4}.ofIntegers() +
         Vector{"__m256i", "_mm256", "epi32", "int", 8}.ofIntegers() + "#endif\n";
}

std::string cmsis() {
  std::string text = R"(#ifndef TECS_CMSIS
#define TECS_CMSIS
#include <math.h>
#include <stdint.h>
#include <string.h>
typedef float float32_t;
typedef double float64_t;
typedef int8_t q7_t;
typedef int16_t q15_t;
typedef int32_t q31_t;
typedef int64_t q63_t;
typedef enum { ARM_MATH_SUCCESS = 0, ARM_MATH_ARGUMENT_ERROR = -1 } arm_status;
float32_t arm_sin_f32(float32_t x);
float32_t arm_cos_f32(float32_t x);
static inline arm_status arm_sqrt_f32(float32_t x, float32_t *root) {
  *root = x >= 0.0F ? sqrtf(x) : 0.0F;
  return x >= 0.0F ? ARM_MATH_SUCCESS : ARM_MATH_ARGUMENT_ERROR;
}
)";
  const auto add = [&](std::string_view name, std::string_view operands, std::string_view element) {
    text += fmt::format(
        "static inline void arm_{0}_f32({1}, float32_t *to, uint32_t count) {{\n"
        "  uint32_t i;\n  for (i = 0; i < count; i++) to[i] = {2};\n}}\n"
        "#define mw_arm_{0}_f32 arm_{0}_f32\n",
        name, operands, element);
  };
  add("add", "const float32_t *a, const float32_t *b", "a[i] + b[i]");
  add("sub", "const float32_t *a, const float32_t *b", "a[i] - b[i]");
  add("mult", "const float32_t *a, const float32_t *b", "a[i] * b[i]");
  add("scale", "const float32_t *a, float32_t b", "a[i] * b");
  add("offset", "const float32_t *a, float32_t b", "a[i] + b");
  add("negate", "const float32_t *a", "-a[i]");
  add("abs", "const float32_t *a", "fabsf(a[i])");
  add("copy", "const float32_t *a", "a[i]");
  add("fill", "float32_t a", "a");
  // Older releases pass one value, and newer ones an array and its length.
  return text + R"(static inline void mw_arm_sqrt_each(const float32_t *a, float32_t *to, uint32_t count) {
  uint32_t i;
  for (i = 0; i < count; i++) arm_sqrt_f32(a[i], &to[i]);
}
#define TECS_FOURTH(a, b, c, d, ...) d
#define mw_arm_sqrt_f32(...) TECS_FOURTH(__VA_ARGS__, mw_arm_sqrt_each, arm_sqrt_f32, 0)(__VA_ARGS__)
#endif
)";
}

}  // namespace

std::optional<std::string> replacementHeader(const std::string& name) {
  if (name.ends_with("mmintrin.h")) return intel();
  if (name == "arm_math.h" || name == "mw_cmsis.h") return cmsis();
  return std::nullopt;
}

bool isReplacement(const std::string& function) {
  return startsWithAny(function, {"_mm_", "_mm256_", "mw_arm_"}) ||
         (function.starts_with("arm_") && function.ends_with("_f32"));
}

bool isApproximation(const std::string& function) { return function == "arm_sin_f32" || function == "arm_cos_f32"; }

}  // namespace tecs::generators::simulink
