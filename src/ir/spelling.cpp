#include "ir/spelling.h"

#include <fmt/format.h>

#include <algorithm>

#include "ir/math.h"

namespace tecs::ir {
namespace {

constexpr int kUnary = 11;
constexpr int kPostfix = 12;

}  // namespace

Symbol symbolOf(Op op) {
  switch (op) {
    case Op::Negate: return {"-", kUnary};
    case Op::Complement: return {"~", kUnary};
    case Op::Not: return {"!", kUnary};
    case Op::AddressOf: return {"&", kUnary};
    case Op::Deref: return {"*", kUnary};
    case Op::Multiply: return {"*", 10};
    case Op::Divide: return {"/", 10};
    case Op::Remainder: return {"%", 10};
    case Op::Advance:
    case Op::Add: return {"+", 9};
    case Op::Subtract: return {"-", 9};
    case Op::ShiftLeft: return {"<<", 8};
    case Op::ShiftRight: return {">>", 8};
    case Op::Less: return {"<", 7};
    case Op::LessEqual: return {"<=", 7};
    case Op::Greater: return {">", 7};
    case Op::GreaterEqual: return {">=", 7};
    case Op::Equal: return {"==", 6};
    case Op::NotEqual: return {"!=", 6};
    case Op::BitAnd: return {"&", 5};
    case Op::BitXor: return {"^", 4};
    case Op::BitOr: return {"|", 3};
    case Op::And: return {"&&", 2};
    default: return {"||", 1};
  }
}

namespace {

std::string fieldName(const Program& program, const Expr& member) {
  const std::vector<Field>& fields = program.types[program.exprs[member.a].type].fields;
  const auto field = std::ranges::find(fields, member.value, &Field::offset);
  return field != fields.end() ? field->name : "";
}

class Speller {
 public:
  Speller(const Program& program, const Expansion& expand) : program_(program), expand_(expand) {}

  std::string operator()(ExprId id, int around) const {
    const Expr& expr = program_.exprs[id];
    switch (expr.op) {
      case Op::Variable:
        return program_.variables[expr.value].name.empty() ? "result" : program_.variables[expr.value].name;
      case Op::Member: return member(expr);
      case Op::Element: return (*this)(expr.a, kPostfix) + "[" + (*this)(expr.b, 0) + "]";
      case Op::Constant: return constant(expr);
      case Op::Load: return (*this)(expand_ && expand_(id) != kNone ? expand_(id) : expr.a, around);
      case Op::Convert:
      case Op::Bitcast: return (*this)(expr.a, around);
      case Op::Math:
        return fmt::format("{}({}{})", mathName(static_cast<uint32_t>(expr.value)), (*this)(expr.a, 0),
                           expr.b != kNone ? ", " + (*this)(expr.b, 0) : "");
      case Op::Select: return "(" + (*this)(expr.a, 1) + " ? " + (*this)(expr.b, 1) + " : " + (*this)(expr.c, 1) + ")";
      default: break;
    }
    const Expr& inner = program_.exprs[expr.a];
    if (expr.op == Op::Deref && inner.op == Op::Advance)
      return (*this)(inner.a, kPostfix) + "[" + (*this)(inner.b, 0) + "]";
    // A port passed by pointer is, to the modeller, just the port.
    if (expr.op == Op::Deref && inner.op == Op::Load && !program_.types[expr.type].isScalar())
      return (*this)(expr.a, around);
    const Symbol symbol = symbolOf(expr.op);
    // Inside logic, comparisons read better in parentheses.
    const int least = symbol.precedence <= 5 && symbol.precedence > 2 ? 8 : symbol.precedence;
    const std::string text =
        expr.b == kNone ? std::string(symbol.text) + (*this)(expr.a, kUnary)
                        : fmt::format("{} {} {}", (*this)(expr.a, inner.op == expr.op ? symbol.precedence : least),
                                      symbol.text, (*this)(expr.b, least + 1));
    return symbol.precedence < around ? "(" + text + ")" : text;
  }

 private:
  std::string member(const Expr& expr) const {
    std::string whole = (*this)(expr.a, kPostfix);
    const std::string name = fieldName(program_, expr);
    if (name.empty()) return whole;
    const bool isBundle = std::ranges::count(program_.naming.portBundles, whole) != 0;
    return isBundle ? name : whole + "." + name;
  }

  std::string constant(const Expr& expr) const {
    if (expr.scalar == Scalar::Pointer) return expr.value == 0 ? "NULL" : "function";
    if (expr.type == kNone)
      return spellValue({.kind = isReal(expr.scalar) ? TypeKind::Real : TypeKind::Integer, .scalar = expr.scalar},
                        expr.value);
    return spellValue(program_.types[expr.type], expr.value);
  }

  const Program& program_;
  const Expansion& expand_;
};

}  // namespace

std::string spell(const Program& program, ExprId id, const Expansion& expand) {
  return Speller(program, expand)(id, 0);
}

std::string lastNameOf(const Program& program, ExprId place) {
  const Expr& expr = program.exprs[place];
  if (expr.op == Op::Variable) return program.variables[expr.value].name;
  return expr.op == Op::Member ? fieldName(program, expr) : expr.a != kNone ? lastNameOf(program, expr.a) : "";
}

std::string spellValue(const Type& type, Word value) {
  value = normalize(type.scalar, value);
  if (type.kind == TypeKind::Bool && value < 2) return value != 0 ? "true" : "false";
  for (const Enumerator& enumerator : type.enumerators) {
    if (static_cast<Word>(enumerator.value) == value) return enumerator.name;
  }
  if (!isReal(type.scalar))
    return isSigned(type.scalar) ? std::to_string(static_cast<int64_t>(value)) : std::to_string(value);
  // The shortest digits that read back to the same bits.
  std::string text = type.scalar == Scalar::F32 ? fmt::format("{}", static_cast<float>(toReal(type.scalar, value)))
                                                : fmt::format("{}", toReal(type.scalar, value));
  if (text.find_first_of(".n") == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

}  // namespace tecs::ir
