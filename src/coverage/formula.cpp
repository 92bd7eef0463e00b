#include "coverage/formula.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <utility>

#include "support/text.h"

namespace tecs::coverage {
namespace {

using Kind = Formula::Kind;

constexpr unsigned kMostNodes = 2000;
// The counter for a time limit has 32 bits.
constexpr int64_t kMostCycles = 2'000'000'000;

struct Operator {
  std::string_view text;
  int precedence;
};

// Longer ones first. `=>` is implication, and binds least.
constexpr Operator kOperators[] = {{"=>", 0}, {"||", 1}, {"&&", 2}, {"==", 6}, {"!=", 6}, {"<=", 7}, {">=", 7},
                                   {"<<", 8}, {">>", 8}, {"|", 3},  {"^", 4},  {"&", 5},  {"<", 7},  {">", 7},
                                   {"+", 9},  {"-", 9},  {"*", 10}, {"/", 10}, {"%", 10}};

constexpr int kTightest = 11;

bool isDigit(char c) { return c >= '0' && c <= '9'; }

/// A count of cycles may be a product such as `5 * 60 * 100`, but it cannot depend on the run.
int64_t cyclesIn(const Formula& count, const Formula& call) {
  const std::string& text = count.text;
  int64_t value = -1;
  if (count.kind == Kind::Binary && text.size() == 1 && contains("+-*/", text)) {
    const int64_t a = cyclesIn(count.operands[0], call);
    const int64_t b = cyclesIn(count.operands[1], call);
    if (text == "/" && (b == 0 || a % b != 0))
      throw FormulaError{count.column, "this division gives no whole number of cycles; write the number itself"};
    value = text == "+" ? a + b : text == "-" ? a - b : text == "*" ? a * b : a / b;
  } else if (count.kind == Kind::Number) {
    const bool isHex = text.starts_with("0x");
    const int base = isHex ? 16 : text.starts_with('0') ? 8 : 10;
    const char* end = text.data() + text.size();
    if (std::from_chars(text.data() + (isHex ? 2 : 0), end, value, base).ptr != end) value = -1;
  }
  if (value >= 0 && value <= kMostCycles) return value;
  throw FormulaError{count.column, fmt::format("{0} first takes a whole number of cycles, up to {1}, as in {0}(3, on)",
                                               call.text, kMostCycles)};
}

void checkArguments(Formula& call) {
  static const std::map<std::string, size_t> kArguments{{"pre", 1},   {"abs", 1},   {"min", 2},  {"max", 2},
                                                        {"rose", 1},  {"fell", 1},  {"held", 2}, {"once", 1},
                                                        {"since", 2}, {"within", 2}};
  if (!kArguments.contains(call.text)) {
    std::vector<std::string> names;
    for (const auto& [name, count] : kArguments) names.push_back(name);
    throw FormulaError{call.column,
                       fmt::format("the functions are {}{}", fmt::join(names, ", "), suggestion(call.text, names))};
  }
  if (const size_t count = kArguments.at(call.text); call.operands.size() != count)
    throw FormulaError{call.column, call.text + " takes " + counted(count, "argument")};
  if (call.text != "held" && call.text != "within") return;
  call.cycles = static_cast<uint32_t>(cyclesIn(call.operands[0], call));
  if (call.text == "held" && call.cycles == 0)
    throw FormulaError{call.operands[0].column, "held counts this cycle too, so give it 1 or more"};
}

/// Unary operators and all that bind closer have the highest.
int precedenceOf(const Formula& formula) {
  if (formula.kind == Kind::Known) return precedenceOf(formula.operands[0]);
  if (formula.kind == Kind::Conditional) return -1;
  if (formula.kind != Kind::Binary) return kTightest;
  return std::ranges::find(kOperators, formula.text, &Operator::text)->precedence;
}

std::string spelledAsOperand(const Formula& formula, int least) {
  return precedenceOf(formula) < least ? "(" + spelled(formula) + ")" : spelled(formula);
}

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
    checkArguments(formula);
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

std::string spelled(const Formula& formula) {
  const auto operand = [&](size_t i, int least = -1) { return spelledAsOperand(formula.operands[i], least); };
  const int own = precedenceOf(formula);
  switch (formula.kind) {
    case Kind::Number:
    case Kind::Name: return formula.text;
    case Kind::Field: return operand(0, own) + "." + formula.text;
    case Kind::Index: return operand(0, own) + "[" + operand(1) + "]";
    case Kind::EveryIndex: return operand(0, own) + "[*]";
    case Kind::Call:
      return formula.text + "(" + operand(0) + (formula.operands.size() > 1 ? ", " + operand(1) : "") + ")";
    case Kind::Unary: return formula.text + operand(0, own);
    case Kind::Binary: return operand(0, std::max(own, 1)) + " " + formula.text + " " + operand(1, own + 1);
    case Kind::Conditional: return operand(0, 0) + " ? " + operand(1) + " : " + operand(2);
    case Kind::Known: return operand(0);
    case Kind::Lasted: return "cycles(" + operand(0) + ")";
    case Kind::Waited: break;
  }
  return "wait(" + operand(1) + ")";
}

Formula number(uint32_t value) { return {Kind::Number, std::to_string(value)}; }

Formula negation(Formula operand) {
  if (operand.is(Kind::Unary, "!")) return std::move(operand.operands[0]);
  Formula formula{Kind::Unary, "!"};
  formula.operands.push_back(std::move(operand));
  return formula;
}

Formula binary(Formula left, std::string sign, Formula right) {
  Formula formula{Kind::Binary, std::move(sign)};
  formula.operands.push_back(std::move(left));
  formula.operands.push_back(std::move(right));
  return formula;
}

Formula known(Formula operand) {
  Formula formula{Kind::Known};
  formula.operands.push_back(std::move(operand));
  return formula;
}

}  // namespace tecs::coverage
