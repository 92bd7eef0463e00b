#include "model/library_headers.h"

#include <fmt/format.h>

#include "frontend/build_plan.h"

namespace tecs::model {
namespace {

/// The library computes in double whatever the width. Operators that it builds from several libm
/// calls are left out, since a different formula would round differently.
std::string mathextMacros(std::string_view suffix, std::string_view type) {
  static constexpr std::pair<const char*, const char*> kUnary[] = {
      {"Acos", "acos"}, {"Asin", "asin"}, {"Atan", "atan"}, {"Cosh", "cosh"}, {"Cos", "cos"},
      {"Exp", "exp"},   {"Ln", "log"},    {"Log", "log10"}, {"Sinh", "sinh"}, {"Sin", "sin"},
      {"Sqrt", "sqrt"}, {"Tan", "tan"},   {"Tanh", "tanh"}};
  std::string text = "#include <math.h>\n";
  for (const auto& [name, function] : kUnary)
    text += fmt::format("#define {}{}(a) (({}) {}((double) (a)))\n", name, suffix, type, function);
  for (const auto& [name, function] :
       {std::pair{"Atan2", "atan2"}, std::pair{"Power", "pow"}, std::pair{"PowerR", "pow"}}) {
    text += fmt::format("#define {}{}(a, b) (({}) {}((double) (a), (double) (b)))\n", name, suffix, type, function);
  }
  return text + fmt::format("#define TenPow{}(a) (({}) pow(10.0, (double) (a)))\n", suffix, type);
}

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

std::optional<std::string> libraryHeader(const std::string& name) {
  if (name == "kcg_assign.h")
    return "#include <string.h>\n#define kcg_assign(to, from, size) memcpy((to), (from), (size))\n";
  if (name == "macro_libmathext32.h") return mathextMacros("R32_mathext_mathextimpl", "kcg_float32");
  if (name == "macro_libmathext64.h") return mathextMacros("R64_mathext_mathextimpl", "kcg_float64");
  if (name == "swan_config.h") return swanConfig();
  // A failed assert is a violated property, and must not end the run.
  if (name == "assert.h") {
    return fmt::format(
        "#undef assert\n#define assert(condition) ((void) __builtin_expect(!!(condition), {}))\n#define static_assert "
        "_Static_assert\n",
        int{frontend::kAssertMarker});
  }
  if (name == "user_macros.h" || name == "kcg_imported_types.h" || name == "pervasives.h" ||
      name.starts_with("macro_lib"))
    return "";
  return std::nullopt;
}

}  // namespace tecs::model
