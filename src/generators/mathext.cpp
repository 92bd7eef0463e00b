#include "generators/mathext.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.h"

namespace tecs::generators {

namespace {

/// The library computes in double whatever the width. `@` stands where a narrower operand is cast.
constexpr std::pair<std::string_view, std::string_view> kFormulas[] = {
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

}  // namespace

/// The library casts a narrower operand without parentheses around it, which decides how `a + b` is rounded, so these
/// do too.
std::string mathextMacros(int bits) {
  std::string text = "#include <math.h>\n";
  for (const auto& [head, formula] : kFormulas) {
    text += fmt::format("#define {} ((kcg_float{}) ({}))\n",
                        replaced(std::string(head), "(", fmt::format("R{}_mathext_mathextimpl(", bits)), bits,
                        replaced(std::string(formula), "@", bits == 32 ? "(double) " : ""));
  }
  return bits == 32 ? text + "#define PowerI_mathext(a, b) ((kcg_int32) pow((double) a, (double) b))\n" : text;
}

std::optional<std::string> mathextResult(const frontend::FunctionInfo& function) {
  const size_t package = function.name.find("_mathext");
  if (package == std::string::npos || !function.result) return std::nullopt;
  std::string_view name = std::string_view(function.name).substr(0, package);
  name.remove_prefix(name.rfind('_') + 1);
  if (name.ends_with("32") || name.ends_with("64")) name.remove_suffix(2);
  for (const auto& [head, formula] : kFormulas) {
    const std::string stem(head.substr(0, head.find('(')));
    const size_t arity = std::ranges::count(head, ',') + 1;
    if ((name != stem + "R" && name != stem + "I") || function.parameters.size() != arity) continue;
    // The parameters may themselves be called `a` and `b`, in either order.
    const std::string text = replaced(replaced(std::string(formula), "@a", "((double) {0})"), "@b", "((double) {1})");
    return fmt::format(fmt::runtime(text), function.parameters.front().object.name,
                       function.parameters.back().object.name);
  }
  return std::nullopt;
}

}  // namespace tecs::generators
