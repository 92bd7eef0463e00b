#pragma once

#include <string>
#include <vector>

namespace tecs::coverage {

/// An assumption or a property, as parsed.
struct Formula {
  enum class Kind : uint8_t { Number, Name, Field, Index, EveryIndex, Call, Unary, Binary, Conditional };

  Kind kind = Kind::Number;
  /// The digits, the name or the operator.
  std::string text;
  size_t column = 0;
  std::vector<Formula> operands;
};

struct FormulaError {
  size_t column;
  std::string message;
};

/// Throws FormulaError.
Formula parseFormula(std::string_view text);

}  // namespace tecs::coverage
