#include "prove/formula.h"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "ir/math.h"
#include "support/error.h"

namespace tecs::prove {
namespace {

using logic::Op;
using logic::Term;

constexpr std::string_view kHelpers = R"(/* A word of w bits is held in an unsigned long long, with zeros above it. */
static inline long long tecs_signed(unsigned long long a, int w) {
  const unsigned long long sign = 1ULL << (w - 1);
  return (a & sign) != 0 ? -(long long)(~a & (sign - 1)) - 1 : (long long)a;
}
static inline unsigned long long tecs_udiv(unsigned long long a, unsigned long long b) { return b == 0 ? ~0ULL : a / b; }
static inline unsigned long long tecs_urem(unsigned long long a, unsigned long long b) { return b == 0 ? a : a % b; }
static inline unsigned long long tecs_sdiv(long long a, long long b) {
  if (b == 0) return a < 0 ? 1 : ~0ULL;
  return b == -1 ? 0 - (unsigned long long)a : (unsigned long long)(a / b);
}
static inline unsigned long long tecs_srem(long long a, long long b) {
  if (b == 0) return (unsigned long long)a;
  return b == -1 ? 0 : (unsigned long long)(a % b);
}
static inline unsigned long long tecs_shl(unsigned long long a, unsigned long long b) { return b < 64 ? a << b : 0; }
static inline unsigned long long tecs_shr(unsigned long long a, unsigned long long b) { return b < 64 ? a >> b : 0; }
static inline unsigned long long tecs_sar(long long a, unsigned long long b) {
  return a < 0 ? ~tecs_shr(~(unsigned long long)a, b) : tecs_shr((unsigned long long)a, b);
}
static inline int tecs_exceeds(long long a, int w) { return w < 64 && (a < -(1LL << (w - 1)) || a >= 1LL << (w - 1)); }
static inline int tecs_add_overflows(long long a, long long b, int w) {
  long long r;
  return __builtin_add_overflow(a, b, &r) || tecs_exceeds(r, w);
}
static inline int tecs_sub_overflows(long long a, long long b, int w) {
  long long r;
  return __builtin_sub_overflow(a, b, &r) || tecs_exceeds(r, w);
}
static inline int tecs_mul_overflows(long long a, long long b, int w) {
  long long r;
  return __builtin_mul_overflow(a, b, &r) || tecs_exceeds(r, w);
}
static inline unsigned long long tecs_truncated(double x) {
  if (x >= 0 && x < 0x1p64) return (unsigned long long)x;
  return x < 0 && x > -0x1p64 ? 0 - (unsigned long long)-x : 0;
}
static inline unsigned long long tecs_bits_of_float(float x) {
  union { float real; __UINT32_TYPE__ bits; } u;
  u.real = x;
  return x != x ? 0x7fc00000ULL : u.bits;
}
static inline unsigned long long tecs_bits_of_double(double x) {
  union { double real; unsigned long long bits; } u;
  u.real = x;
  return x != x ? 0x7ff8000000000000ULL : u.bits;
}
static inline float tecs_float_of(unsigned long long a) {
  union { float real; __UINT32_TYPE__ bits; } u;
  u.bits = (__UINT32_TYPE__)a;
  return u.real;
}
static inline double tecs_double_of(unsigned long long a) {
  union { double real; unsigned long long bits; } u;
  u.bits = a;
  return u.real;
}
)";

/// Thrown for a term on the bits of a pointer, for which C has no words.
struct Inexpressible {};

std::string_view realType(unsigned width) { return width == 32 ? "float" : "double"; }
/// Spells a term in one of four ways: as a truth, as its bits, as a signed number or as a real. Each result can stand
/// as an operand without further parentheses.
class Speller {
 public:
  Speller(const ir::Program& program, const symbolic::Circuit& circuit)
      : program_(program), circuit_(circuit), terms_(circuit.terms) {}

  const std::set<ir::Address>& cells() const { return cells_; }

  std::string truth(Term t) {
    const logic::Node n = terms_.node(t);
    const Term a = n.at[0];
    const Term b = n.at[1];
    switch (n.op) {
      case Op::Constant: return t == logic::kTrue ? "1" : "0";
      case Op::Variable: return fmt::format("({} != 0)", cell(t));
      case Op::Not: return "!" + truth(a);
      // Without branches, which a checker would have to join again.
      case Op::And: return fmt::format("({} & {})", truth(a), truth(b));
      case Op::Or: return fmt::format("({} | {})", truth(a), truth(b));
      case Op::Xor: return fmt::format("({} != {})", truth(a), truth(b));
      case Op::Ite: return fmt::format("({} ? {} : {})", truth(a), truth(b), truth(n.at[2]));
      case Op::Equal: return equality(a, b);
      case Op::UnsignedLess: return fmt::format("({} < {})", bits(a), bits(b));
      case Op::SignedLess: return fmt::format("({} < {})", number(a), number(b));
      case Op::AddOverflows: return overflow("add", a, b);
      case Op::SubtractOverflows: return overflow("sub", a, b);
      case Op::MultiplyOverflows: return overflow("mul", a, b);
      case Op::RealEqual: return fmt::format("({} == {})", real(a), real(b));
      case Op::RealLess: return fmt::format("({} < {})", real(a), real(b));
      case Op::RealLessEqual: return fmt::format("({} <= {})", real(a), real(b));
      default: return fmt::format("({} != 0)", computedBits(t));
    }
  }

 private:
  const ir::Type& typeOf(Term variable) const { return circuit_.typeOf(program_, variable); }
  bool isVariable(Term t) const { return terms_.op(t) == Op::Variable; }
  bool isPointer(Term t) const {
    return isVariable(t) && typeOf(t).kind == ir::TypeKind::Pointer && !isChoiceOfPointers(t);
  }
  bool isChoiceOfPointers(Term variable) const { return circuit_.symbolOf(variable).targets != ir::kNone; }
  bool isReal(Term t) const { return givesReal(terms_.op(t)) || (isVariable(t) && terms_.isReal(t)); }
  /// Whether C reads the cell as the signed value of the term's bits.
  bool isSignedCell(Term t) const {
    return isVariable(t) && ir::isSigned(typeOf(t).scalar) && terms_.width(t) == ir::bitsOf(typeOf(t).scalar);
  }

  std::string cellAt(ir::Address address) {
    cells_.insert(address);
    return fmt::format("${}", address);
  }
  std::string addressInC(ir::Word word) {
    const ir::Pointer pointer = ir::Pointer::unpack(word);
    if (word == 0) return "0";
    if (pointer.before + pointer.remaining == 0 || pointer.address > program_.initialMemory.size())
      throw Inexpressible{};
    return pointer.remaining == 0 ? fmt::format("&{} + 1", cellAt(pointer.address - 1)) : "&" + cellAt(pointer.address);
  }

  /// Of a choice among pointers, it is the index.
  std::string cell(Term variable) {
    const symbolic::Symbol& symbol = circuit_.symbolOf(variable);
    std::string own = cellAt(symbol.cell);
    if (!isChoiceOfPointers(variable)) return own;

    const std::vector<ir::Word>& targets = circuit_.pointerTargets[symbol.targets];
    std::set<ir::Address> addresses;
    std::string index = "(";
    for (size_t i = 0; i < targets.size(); ++i) {
      // C does not tell pointers apart by their bounds.
      if (targets[i] != 0 && !addresses.insert(ir::Pointer::unpack(targets[i]).address).second) throw Inexpressible{};
      if (i + 1 < targets.size())
        index += fmt::format("(const volatile void *){} == {} ? {} : ", own, addressInC(targets[i]), i);
    }
    return index + std::to_string(targets.size() - 1) + ")";
  }

  std::string overflow(std::string_view operation, Term a, Term b) {
    return fmt::format("tecs_{}_overflows({}, {}, {})", operation, number(a), number(b), terms_.width(a));
  }

  /// The pointer of which `t` is the whole or the address, or kNoTerm.
  Term pointerIn(Term t) const {
    const logic::Node n = terms_.node(t);
    const bool isAddress =
        n.op == Op::And && terms_.isConstant(n.at[1]) && terms_.valueOf(n.at[1]) == ir::Pointer::kMaxAddress;
    const Term pointer = isAddress ? n.at[0] : t;
    return isPointer(pointer) ? pointer : logic::kNoTerm;
  }

  std::string pointerEquality(Term a, Term b) {
    const std::string left = "(const volatile void *)" + cell(pointerIn(a));
    if (pointerIn(b) != logic::kNoTerm) return fmt::format("({} == {})", left, cell(pointerIn(b)));
    if (!terms_.isConstant(b)) throw Inexpressible{};
    if (terms_.valueOf(b) == 0) return fmt::format("({} == 0)", left);
    const ir::Address target = ir::Pointer::unpack(terms_.valueOf(b)).address;
    if (target >= program_.initialMemory.size()) throw Inexpressible{};
    return fmt::format("({} == &{})", left, cellAt(target));
  }

  std::string equality(Term a, Term b) {
    if (pointerIn(a) != logic::kNoTerm) return pointerEquality(a, b);
    if (isReal(a) && terms_.isConstant(b)) {
      // Only the zeros and the NaNs compare otherwise than their bits do.
      const double value = logic::asReal(terms_.valueOf(b), terms_.width(b));
      if (value != 0 && !std::isnan(value)) return fmt::format("({} == {})", real(a), real(b));
    }
    if (isSignedCell(a) || (terms_.width(a) == 64 && !isReal(a) && !isVariable(a)))
      return fmt::format("({} == {})", number(a), number(b));
    if (isVariable(a) && !isReal(a) && terms_.isConstant(b)) return fmt::format("({} == {})", cell(a), bits(b));
    return fmt::format("({} == {})", bits(a), bits(b));
  }

  std::string number(Term t) {
    const logic::Node n = terms_.node(t);
    if (n.op == Op::Constant) {
      const int64_t value = logic::asSigned(terms_.valueOf(t), n.width);
      return value == INT64_MIN ? fmt::format("({}LL - 1)", value + 1) : fmt::format("{}LL", value);
    }
    if (isSignedCell(t)) return "(long long)" + cell(t);
    if (n.op == Op::SignExtend) return number(n.at[0]);
    // Bounds are known only of arithmetic that cannot wrap.
    const bool isExact = terms_.bounds(t) != logic::Bounds::any(n.width);
    if (isExact && n.op == Op::Add) return fmt::format("({} + {})", number(n.at[0]), number(n.at[1]));
    if (isExact && n.op == Op::Multiply) return fmt::format("({} * {})", number(n.at[0]), number(n.at[1]));
    if (terms_.bounds(t).low >= 0) return "(long long)" + bits(t);
    return fmt::format("tecs_signed({}, {})", bits(t), n.width);
  }

  std::string real(Term t) {
    const logic::Node n = terms_.node(t);
    const std::string_view type = realType(n.width);
    const std::string_view suffix = n.width == 32 ? "f" : "";
    const auto rounded = [&](std::string_view sign) {
      return fmt::format("({})({} {} {})", type, real(n.at[0]), sign, real(n.at[1]));
    };
    if (isVariable(t) && isReal(t)) return cell(t);
    if (n.op == Op::Constant && std::isfinite(logic::asReal(terms_.valueOf(t), n.width)))
      return fmt::format("({:a}{})", logic::asReal(terms_.valueOf(t), n.width), suffix);
    switch (n.op) {
      case Op::RealAdd: return rounded("+");
      case Op::RealSubtract: return rounded("-");
      case Op::RealMultiply: return rounded("*");
      case Op::RealDivide: return rounded("/");
      case Op::RealSqrt: return fmt::format("sqrt{}({})", suffix, real(n.at[0]));
      case Op::RealToReal: return fmt::format("({}){}", type, real(n.at[0]));
      case Op::SignedToReal: return fmt::format("({}){}", type, number(n.at[0]));
      case Op::UnsignedToReal: return fmt::format("({}){}", type, bits(n.at[0]));
      case Op::Math:
        if (ir::mathArity(n.at[2]) == 1) return fmt::format("{}{}({})", ir::mathName(n.at[2]), suffix, real(n.at[0]));
        return fmt::format("{}{}({}, {})", ir::mathName(n.at[2]), suffix, real(n.at[0]), real(n.at[1]));
      default: return fmt::format("tecs_{}_of({})", type, bits(t));
    }
  }

  std::string bits(Term t) {
    const unsigned width = terms_.width(t);
    if (terms_.isConstant(t)) return fmt::format("{}ULL", terms_.valueOf(t));
    if (isPointer(t)) throw Inexpressible{};
    if (isReal(t)) return fmt::format("tecs_bits_of_{}({})", realType(width), real(t));
    if (width == 1) return "(unsigned long long)" + truth(t);
    if (isVariable(t) && !isSignedCell(t)) return "(unsigned long long)" + cell(t);
    if (terms_.op(t) == Op::ZeroExtend) return bits(terms_.node(t).at[0]);
    return computedBits(t);
  }

  std::string computedBits(Term t) {
    return fmt::format("({} & {:#x}ULL)", unmaskedBits(t), logic::allOnes(terms_.width(t)));
  }

  /// Right in the term's width, and anything above it.
  std::string unmaskedBits(Term t) {
    const logic::Node n = terms_.node(t);
    const Term a = n.at[0];
    const Term b = n.at[1];
    const auto infix = [&](std::string_view sign) { return fmt::format("({} {} {})", bits(a), sign, bits(b)); };
    switch (n.op) {
      case Op::Variable: return "(unsigned long long)" + cell(t);
      case Op::Not: return "~" + bits(a);
      case Op::Truncate: return bits(a);
      case Op::SignExtend: return "(unsigned long long)" + number(a);
      case Op::RealToInteger: return fmt::format("tecs_truncated({})", real(a));
      case Op::And: return infix("&");
      case Op::Or: return infix("|");
      case Op::Xor: return infix("^");
      case Op::Add: return infix("+");
      case Op::Subtract: return infix("-");
      case Op::Multiply: return infix("*");
      case Op::UnsignedDivide: return fmt::format("tecs_udiv({}, {})", bits(a), bits(b));
      case Op::UnsignedRemainder: return fmt::format("tecs_urem({}, {})", bits(a), bits(b));
      case Op::SignedDivide: return fmt::format("tecs_sdiv({}, {})", number(a), number(b));
      case Op::SignedRemainder: return fmt::format("tecs_srem({}, {})", number(a), number(b));
      case Op::ShiftLeft: return fmt::format("tecs_shl({}, {})", bits(a), bits(b));
      case Op::ShiftRight:
        if (terms_.isConstant(b) && terms_.valueOf(b) < n.width) return infix(">>");
        return fmt::format("tecs_shr({}, {})", bits(a), bits(b));
      case Op::ShiftRightSigned: return fmt::format("tecs_sar({}, {})", number(a), bits(b));
      case Op::Ite: return fmt::format("({} ? {} : {})", truth(a), bits(b), bits(n.at[2]));
      case Op::Select: return selection(t);
      default: throw InternalError("a lemma has an operator without a spelling in C");
    }
  }

  std::string selection(Term t) {
    const std::span<const Term> table = terms_.tableOf(t);
    const std::string index = bits(terms_.node(t).at[0]);
    std::string text = "(";
    for (size_t i = 0; i + 1 < table.size(); ++i) text += fmt::format("{} == {} ? {} : ", index, i, bits(table[i]));
    return text + bits(table.back()) + ")";
  }

  const ir::Program& program_;
  const symbolic::Circuit& circuit_;
  const logic::Terms& terms_;
  std::set<ir::Address> cells_;
};

}  // namespace

ir::Lemma lemmaInC(const ir::Program& program, const symbolic::Circuit& circuit, std::span<const Term> literals) {
  Speller speller(program, circuit);
  std::vector<std::string> parts;
  try {
    for (const Term literal : literals) parts.push_back(speller.truth(literal));
  } catch (const Inexpressible&) {
    // This says less than the lemma does, so a checker may fail to confirm the proof, and cannot be misled.
    return {.formula = "1"};
  }
  if (parts.empty()) parts.emplace_back("1");
  return {.formula = fmt::format("!({})", fmt::join(parts, " && ")),
          .cells = {speller.cells().begin(), speller.cells().end()}};
}

std::string_view helpersInC() { return kHelpers; }

}  // namespace tecs::prove
