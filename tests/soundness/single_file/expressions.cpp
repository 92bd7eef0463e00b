#include "soundness/single_file/expressions.h"

#include <array>
#include <utility>

namespace tecs::soundness {
namespace {

// clang-format off
constexpr std::array kIntegerTypes{"signed char", "unsigned char", "short", "unsigned short", "int", "int", "unsigned",
                                   "long long", "unsigned long long"};
constexpr std::array kEdges{"63", "64", "127", "128", "255", "256", "(-128)", "32767", "(-32768)", "65535", "2147483647",
                            "(-2147483647 - 1)", "2147483648u", "4294967295u", "1u", "3ull", "(-1ll)", "4294967296ll",
                            "9223372036854775807ll", "(-9223372036854775807ll - 1)", "18446744073709551615ull"};
constexpr std::array kReals{"0.0", "0.5f", "1.0", "(-1.5f)", "0.1", "0.1f", "2.0f", "3.0", "(-0.0f)", "16777217.0",
                            "3e38f", "1e-45f", "2147483648.0", "255.5"};
// clang-format on

Code binary(const Code& a, const char* op, const Code& b) { return "(" + a + " " + op + " " + b + ")"; }

}  // namespace

std::string Expressions::integerType() { return random_.pick(kIntegerTypes); }
std::string Expressions::smallNumber() { return random_.oneIn(6) ? "(-1)" : std::to_string(random_.below(6)); }
std::string Expressions::edgeNumber() { return random_.pick(kEdges); }

std::string Expressions::anyType() {
  return random_.oneIn(4) ? random_.pick(std::array{"kcg_bool", "_Bool", "float", "double"}) : integerType();
}

std::string Expressions::constantFor(const Variable& variable) {
  if (variable.isFlag()) return std::to_string(random_.below(2));
  if (variable.isReal()) return random_.pick(kReals);
  return random_.oneIn(5) ? edgeNumber() : smallNumber();
}

const Variable& Expressions::pick(bool (Variable::*test)() const, bool toWrite) {
  while (true) {
    const Variable& variable = random_.pick(scope);
    if ((test == nullptr || (variable.*test)()) && (variable.writable || !toWrite)) return variable;
  }
}

Code Expressions::index(unsigned count) {
  if (random_.oneIn(4)) return std::to_string(random_.below(count));
  // One in a few can fall outside.
  return Code(random_.oneIn(16) ? "" : "(unsigned) ") + integer(0) + " % " + std::to_string(count);
}

Code Expressions::access(const Variable& variable) {
  return variable.count == 0 ? variable.name : variable.name + "[" + index(variable.count) + "]";
}

Code Expressions::integer(unsigned depth) {
  if (depth == 0) return access(pick(&Variable::isInteger));
  Code a = integer(random_.below(depth));
  const Code b = random_.oneIn(2) ? integer(random_.below(depth)) : Code(constantFor({}));
  switch (random_.below(12)) {
    case 0: return Code("(" + integerType() + ") ") + a;
    case 1: return Code(random_.oneIn(2) ? "(- " : "(~") + a + ")";
    case 2:
    case 3: {
      const Code divisor = random_.oneIn(4) ? b : Code(random_.pick(std::array{"2", "3", "4", "(-1)", "(-2)", "8u"}));
      return binary(a, random_.oneIn(2) ? "/" : "%", divisor);
    }
    case 4: {
      const Code count = random_.oneIn(6) ? b : binary(b, "&", random_.oneIn(2) ? "3" : "31");
      return random_.oneIn(2) ? binary(a, ">>", count)
                              : binary((random_.oneIn(4) ? "" : "(unsigned) ") + a, "<<", count);
    }
    case 5:
      if (!random_.oneIn(3)) return a;
      return Code("(" + integerType() + ") ") + real(1);
    case 6: return binary(b, "-", a);
    default: return binary(a, random_.pick(std::array{"+", "+", "-", "*", "&", "|", "^"}), b);
  }
}

Code Expressions::real(unsigned depth) {
  if (depth == 0) {
    const Variable& variable = pick(nullptr);
    if (variable.isReal()) return access(variable);
    const char* cast = random_.oneIn(2) ? "(float) " : "(double) ";
    return cast + integer(0);
  }
  const Code a = real(depth - 1);
  if (random_.oneIn(4))
    return random_.pick(std::array{"(float) (", "(- ", "__builtin_fabs(", "__builtin_sqrtf("}) + a + ")";
  const Code b = random_.oneIn(3) ? real(0) : Code(random_.pick(kReals));
  return binary(a, random_.pick(std::array{"+", "-", "*", "/"}), b);
}

Code Expressions::valueFor(const Variable& variable) {
  if (random_.oneIn(5)) return constantFor(variable);
  return variable.isReal() ? real(random_.below(2)) : integer(random_.below(3));
}

std::string Expressions::mark(Mark::Kind kind, std::string label) {
  specimen_.marks.push_back({kind, std::move(label), specimen_.lines.size()});
  return std::to_string(specimen_.marks.size() - 1);
}

Code Expressions::comparison() {
  const bool ofReals = random_.oneIn(16);
  const Code a = ofReals ? real(random_.below(2)) : integer(random_.oneIn(3) ? 1 + random_.below(2) : 0);
  const Code b = ofReals ? Code(random_.pick(kReals)) : random_.oneIn(3) ? integer(0) : Code(constantFor({}));
  return binary(a, random_.pick(std::array{"==", "==", "!=", "<", "<=", ">", ">="}), b);
}

Code Expressions::condition(const Code& expression) {
  return {expression.plain, "condition(" + std::to_string(conditions_++) + ", " + expression.twin + ")"};
}

Code Expressions::junction(const Code& a, const Code& b) {
  static constexpr std::array<std::array<const char*, 2>, 11> kJunctions{{{"&", "both"},
                                                                          {"&", "both"},
                                                                          {"|", "either"},
                                                                          {"|", "either"},
                                                                          {"&&", "AND_THEN"},
                                                                          {"&&", "AND_THEN"},
                                                                          {"||", "OR_ELSE"},
                                                                          {"||", "OR_ELSE"},
                                                                          {"^", "differ"},
                                                                          {"!=", "differ"},
                                                                          {"==", "same"}}};
  const auto& [op, function] = random_.pick(kJunctions);
  return {binary(a, op, b).plain, std::string(function) + "(" + a.twin + ", " + b.twin + ")"};
}

Code Expressions::logic(unsigned depth, bool mayBeFlag) {
  if (depth == 0) return condition(mayBeFlag && random_.oneIn(2) ? access(pick(&Variable::isFlag)) : comparison());
  const Code a = logic(random_.below(depth));
  if (random_.oneIn(6)) return {"(!" + a.plain + ")", "(1 ^ " + a.twin + ")"};
  if (!random_.oneIn(16)) return junction(a, logic(random_.below(depth)));
  const std::string constant = std::to_string(random_.below(2));
  return junction(a, {"((kcg_bool) " + constant + ")", constant});
}

Code Expressions::decided(const Code& logic) {
  const std::string first = std::to_string(specimen_.marks.size());
  for (unsigned left = std::exchange(conditions_, 0); left > 0; --left) {
    mark(Mark::Kind::Condition, " is true");
    mark(Mark::Kind::Condition, " is false");
  }
  return {logic.plain, "decide(" + first + ", " + logic.twin + ")"};
}

}  // namespace tecs::soundness
