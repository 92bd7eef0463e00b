#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tecs::coverage {

/// An assumption, a property or a goal, as parsed.
struct Formula {
  enum class Kind : uint8_t {
    Number,
    Name,
    Field,
    Index,
    EveryIndex,
    Call,
    Unary,
    Binary,
    Conditional,
    // No user can write the rest. Deadlines and situations are made of them.
    Known,   ///< Its operand is true, and each pre() in it has a value.
    Lasted,  ///< For how many cycles before this one its operand has been true, up to `cycles`.
    Waited,  ///< How many cycles ago operand 0 began to wait for operand 1, up to `cycles`. Zero if it does not wait.
  };

  Kind kind = Kind::Number;
  /// The digits, the name or the operator.
  std::string text;
  size_t column = 0;
  std::vector<Formula> operands;
  /// Of held() and within(), the value of the first argument.
  uint32_t cycles = 0;

  bool is(Kind wanted, std::string_view spelling) const { return kind == wanted && text == spelling; }
};

struct FormulaError {
  size_t column;
  std::string message;
};

/// Throws FormulaError.
Formula parseFormula(std::string_view text);
/// As a user would write it.
std::string spelled(const Formula& formula);

Formula number(uint32_t value);
/// Only for where a truth value is wanted, since it drops a double negation.
Formula negation(Formula operand);
Formula binary(Formula left, std::string sign, Formula right);
Formula known(Formula operand);

}  // namespace tecs::coverage
