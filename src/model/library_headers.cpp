#include "model/library_headers.h"

#include <fmt/format.h>

#include "frontend/build_plan.h"
#include "ir/math.h"
#include "support/text.h"

namespace tecs::model {
namespace {

/// The library computes in double whatever the width. It casts a narrower operand without
/// parentheses around it, which decides how `a + b` is rounded, so these do too.
std::string mathextMacros(int bits) {
  static constexpr std::pair<const char*, const char*> kFormulas[] = {
      {"Acos(a)", "acos(@a)"},
      {"Asin(a)", "asin(@a)"},
      {"Atan(a)", "atan(@a)"},
      {"Atan2(a, b)", "atan2(@a, @b)"},
      {"Cos(a)", "cos(@a)"},
      {"Sin(a)", "sin(@a)"},
      {"Tan(a)", "tan(@a)"},
      {"Cosh(a)", "cosh(@a)"},
      {"Sinh(a)", "sinh(@a)"},
      {"Tanh(a)", "tanh(@a)"},
      {"Acosh(a)", "log(@a + sqrt((@a) * (@a) - 1.0))"},
      {"Asinh(a)", "log((@a) + sqrt(1.0 + (@a) * (@a)))"},
      {"Atanh(a)", "0.5 * log((1.0 + (@a)) / (1.0 - (@a)))"},
      {"Exp(a)", "exp(@a)"},
      {"Ln(a)", "log(@a)"},
      {"Log(a)", "log10(@a)"},
      {"Sqrt(a)", "sqrt(@a)"},
      {"Power(a, b)", "pow(@a, @b)"},
      {"PowerR(a, b)", "pow(@a, @b)"},
      {"TenPow(a)", "pow(10.0, @a)"}};
  std::string text = "#include <math.h>\n";
  for (const auto& [head, formula] : kFormulas) {
    text += fmt::format("#define {} ((kcg_float{}) ({}))\n",
                        replaced(head, "(", fmt::format("R{}_mathext_mathextimpl(", bits)), bits,
                        replaced(formula, "@", bits == 32 ? "(double) " : ""));
  }
  return bits == 32 ? text + "#define PowerI_mathext(a, b) ((kcg_int32) pow((double) a, (double) b))\n" : text;
}

/// A failed assert is a violated property, and must not end the run.
constexpr std::string_view kAssert = R"(#undef assert
#ifdef NDEBUG
#define assert(condition) ((void) 0)
#else
#define assert(condition) ((void) __builtin_expect(!!(condition), {}))
#endif
#define static_assert _Static_assert
)";

std::string swanConfig() {
  std::string text = R"(#ifndef TECS_SWAN_CONFIG_H
#define TECS_SWAN_CONFIG_H
#include <stddef.h>
#include <stdint.h>
#include <string.h>
typedef unsigned char swan_bool;
#define swan_false ((swan_bool) 0)
#define swan_true ((swan_bool) 1)
)";
  for (const char* copy : {"", "_struct", "_array", "_union"})
    text += fmt::format("#define swan_assign{}(to, from, size) memcpy((to), (from), (size))\n", copy);
  const auto define = [&](const std::string& name, const std::string& type) {
    text += fmt::format("typedef {1} swan_{0};\n#define swan_lit_{0}(value) ((swan_{0}) (value))\n", name, type);
  };
  for (const int bits : {8, 16, 32, 64}) {
    define(fmt::format("int{}", bits), fmt::format("int{}_t", bits));
    define(fmt::format("uint{}", bits), fmt::format("uint{}_t", bits));
    text += fmt::format(
        "#define swan_lsl_uint{0}(a, b) ((swan_uint{0}) ((a) << (b)))\n#define swan_lnot_uint{0}(a) ((swan_uint{0}) "
        "~(a))\n",
        bits);
  }
  for (const auto& [name, type] : {std::pair{"float32", "float"},
                                   {"float64", "double"},
                                   {"size", "ptrdiff_t"},
                                   {"char", "char"},
                                   {"char16", "uint16_t"},
                                   {"char32", "uint32_t"}})
    define(name, type);
  return text + "#endif\n";
}

}  // namespace

std::map<std::string, std::string> smallLibrary() {
  std::string math = R"(#define HUGE_VAL __builtin_huge_val()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf(x)
#define isfinite(x) __builtin_isfinite(x)
)";
  for (const std::string& name :
       split("sqrt fabs floor ceil trunc round sin cos tan asin acos atan sinh cosh tanh exp log "
             "log10 atan2 pow fmod hypot fmin fmax",
             ' ')) {
    const bool binary = ir::mathArity(*ir::findMathFunction(name)) == 2;
    math += fmt::format("double {0}(double{1});\nfloat {0}f(float{2});\n", name, binary ? ", double" : "",
                        binary ? ", float" : "");
  }
  return {{"math.h", math},
          {"stdio.h", "#include <stddef.h>\n"},
          {"stdlib.h", "#include <stddef.h>\nint abs(int);\nlong labs(long);\nvoid abort(void);\nvoid exit(int);\n"},
          {"string.h",
           "#include <stddef.h>\nvoid *memcpy(void *, const void *, size_t);\nvoid *memset(void *, int, size_t);\n"
           "void *memmove(void *, const void *, size_t);\nint memcmp(const void *, const void *, size_t);\n"}};
}

std::optional<std::string> libraryHeader(const std::string& name) {
  if (name == "kcg_assign.h")
    return "#include <string.h>\n#define kcg_assign(to, from, size) memcpy((to), (from), (size))\n";
  if (name == "macro_libmathext32.h") return mathextMacros(32);
  if (name == "macro_libmathext64.h") return mathextMacros(64);
  if (name == "swan_config.h") return swanConfig();
  if (name == "assert.h") return fmt::format(kAssert, int{frontend::kAssertMarker});
  if (name == "user_macros.h" || name == "kcg_imported_types.h" || name == "pervasives.h" ||
      name.starts_with("macro_lib"))
    return "";
  return std::nullopt;
}

}  // namespace tecs::model
