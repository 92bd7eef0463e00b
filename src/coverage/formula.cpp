#include "coverage/formula.h"

#include <algorithm>
#include <array>

#include "support/text.h"

namespace tecs::coverage {
namespace {

using Kind = Formula::Kind;

constexpr unsigned kMostNodes = 2000;

struct Operator {
  std::string_view text;
  int precedence;
};

// Longer ones first. `=>` is implication, and binds least.
constexpr Operator kOperators[] = {{"=>", 0}, {"||", 1}, {"&&", 2}, {"==", 6}, {"!=", 6}, {"<=", 7}, {">=", 7},
                                   {"<<", 8}, {">>", 8}, {"|", 3},  {"^", 4},  {"&", 5},  {"<", 7},  {">", 7},
                                   {"+", 9},  {"-", 9},  {"*", 10}, {"/", 10}, {"%", 10}};

bool isDigit(char c) { return c >= '0' && c <= '9'; }

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Formula whole() {
    Formula formula = conditional();
    if (peek() == '=') throw FormulaError{at_, "'=' does not compare; write '=='"};
    if (at_ < text_.size()) throw FormulaError{at_, "expected an operator here"};
    return formula;
  }

 private:
  char peek() {
    while (at_ < text_.size() && trimmed(text_.substr(at_, 1)).empty()) ++at_;
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool take(std::string_view token) {
    peek();
    if (!text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  void expect(std::string_view token) {
    if (!take(token)) throw FormulaError{at_, "expected '" + std::string(token) + "' here"};
  }

  /// Also bounds the depth of every later walk.
  void count() {
    if (++nodes_ > kMostNodes) throw FormulaError{at_, "the expression is too long; split it in several"};
  }

  std::string word() {
    peek();
    const size_t start = at_;
    const bool isNumber = at_ < text_.size() && (isDigit(text_[at_]) || text_[at_] == '.');
    for (; at_ < text_.size(); ++at_) {
      const char c = text_[at_];
      const bool isExponentSign = (c == '-' || c == '+') && at_ > start && (text_[at_ - 1] | 0x20) == 'e' &&
                                  !contains(text_.substr(start, 2), "x");
      if (!isNumber && text_.substr(at_).starts_with("::")) {
        ++at_;
      } else if (!isWordCharacter(c) && !(isNumber && (c == '.' || isExponentSign))) {
        break;
      }
    }
    if (at_ == start) throw FormulaError{at_, "expected a name or a number here"};
    return std::string(text_.substr(start, at_ - start));
  }

  Formula primary() {
    const char first = peek();
    const size_t column = at_;
    if (take("(")) {
      Formula inner = conditional();
      expect(")");
      return inner;
    }
    if (first == '\'' && at_ + 2 < text_.size() && text_[at_ + 2] == '\'') {
      at_ += 3;
      return {Kind::Number, std::to_string(text_[at_ - 2]), column};
    }
    Formula formula{isDigit(first) || first == '.' ? Kind::Number : Kind::Name, word(), column};
    if (formula.kind != Kind::Name || !take("(")) return formula;
    formula.kind = Kind::Call;
    do {
      formula.operands.push_back(conditional());
    } while (take(","));
    expect(")");
    return formula;
  }

  static Formula joined(Kind kind, std::string text, size_t column, Formula first) {
    Formula formula{kind, std::move(text), column};
    formula.operands.push_back(std::move(first));
    return formula;
  }

  Formula unary() {
    count();
    const char first = peek();
    if (const size_t column = at_; first == '!' || first == '-' || first == '+' || first == '~') {
      ++at_;
      return joined(Kind::Unary, {first}, column, unary());
    }
    Formula formula = primary();
    for (; peek() == '.' || peek() == '['; count()) {
      const size_t column = at_ + 1;
      if (take(".")) {
        formula = joined(Kind::Field, word(), column, std::move(formula));
        continue;
      }
      ++at_;
      formula = joined(take("*") ? Kind::EveryIndex : Kind::Index, "", column, std::move(formula));
      if (formula.kind == Kind::Index) formula.operands.push_back(conditional());
      expect("]");
    }
    return formula;
  }

  Formula binary(int least) {
    Formula left = unary();
    while (true) {
      peek();
      const auto* op =
          std::ranges::find_if(kOperators, [&](const Operator& o) { return text_.substr(at_).starts_with(o.text); });
      if (op == std::end(kOperators) || op->precedence < least) return left;
      left = joined(Kind::Binary, std::string(op->text), at_, std::move(left));
      at_ += op->text.size();
      left.operands.push_back(binary(op->precedence == 0 ? 0 : op->precedence + 1));
    }
  }

  Formula conditional() {
    Formula formula = binary(0);
    if (!take("?")) return formula;
    formula = joined(Kind::Conditional, "?", at_ - 1, std::move(formula));
    formula.operands.push_back(conditional());
    expect(":");
    formula.operands.push_back(conditional());
    return formula;
  }

  std::string_view text_;
  size_t at_ = 0;
  unsigned nodes_ = 0;
};

}  // namespace

Formula parseFormula(std::string_view text) { return Parser(text).whole(); }

}  // namespace tecs::coverage
