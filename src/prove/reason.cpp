#include "prove/reason.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "ir/math.h"
#include "prove/names.h"
#include "support/text.h"

namespace tecs::prove {

using logic::Op;
using logic::Term;

namespace {

// A reason is one paragraph for a reader, so it shows only the first few facts.
constexpr size_t kMostFactsShown = 5;
constexpr size_t kMostTermsShown = 12;

std::string_view symbolOf(Op op) {
  switch (op) {
    case Op::Equal:
    case Op::RealEqual: return "==";
    case Op::UnsignedLess:
    case Op::SignedLess:
    case Op::RealLess: return "<";
    case Op::RealLessEqual: return "<=";
    case Op::And: return "&";
    case Op::Or: return "|";
    case Op::Xor: return "^";
    case Op::Add:
    case Op::AddOverflows:
    case Op::RealAdd: return "+";
    case Op::Subtract:
    case Op::SubtractOverflows:
    case Op::RealSubtract: return "-";
    case Op::Multiply:
    case Op::MultiplyOverflows:
    case Op::RealMultiply: return "*";
    case Op::UnsignedRemainder:
    case Op::SignedRemainder: return "%";
    case Op::ShiftLeft: return "<<";
    case Op::ShiftRight:
    case Op::ShiftRightSigned: return ">>";
    default: return "/";
  }
}

class Wording {
 public:
  Wording(const ir::Program& program, const System& system)
      : program_(program), circuit_(system.circuit()), terms_(system.terms()) {}

  std::string state(Cube cube) const {
    std::vector<std::string> parts;
    for (const Term literal : modesFirst(std::move(cube))) parts.push_back(statement(literal, false));
    return joined(parts);
  }

  std::string fact(Cube cube) const {
    std::vector<std::string> parts;
    for (const Term literal : modesFirst(std::move(cube))) parts.push_back(statement(literal, parts.empty()));
    return joined(parts);
  }

 private:
  static std::string joined(const std::vector<std::string>& parts) {
    if (parts.size() < 2) return parts.empty() ? "" : parts[0];
    return fmt::format("{} while {}", parts[0], fmt::join(parts.begin() + 1, parts.end(), " and "));
  }

  /// The literal that reads best with "never" goes first: one that says what an enum is.
  Cube modesFirst(Cube cube) const {
    std::ranges::stable_partition(cube, [&](Term t) { return terms_.op(t) != Op::Not; });
    std::ranges::stable_partition(cube,
                                  [&](Term t) { return terms_.op(t) == Op::Equal && enumOf(t) != logic::kNoTerm; });
    return cube;
  }

  const ir::Type& typeOf(Term variable) const { return circuit_.typeOf(program_, variable); }

  std::string nameOf(Term variable) const { return modelNameOf(program_, circuit_.symbolOf(variable).cell); }

  bool isPointer(Term variable) const { return circuit_.symbolOf(variable).targets != ir::kNone; }

  /// If the term is a decision diagram, which is too long to read: the memories that it is about.
  std::string memoriesOfAList(Term t) const {
    std::set<Term> seen;
    std::vector<std::string> names;
    bool testsBits = false;
    for (std::vector<Term> pending{t}; !pending.empty();) {
      const Term part = pending.back();
      pending.pop_back();
      if (!seen.insert(part).second) continue;
      if (terms_.op(part) == Op::Variable) names.push_back("`" + nameOf(part) + "`");
      testsBits =
          testsBits || (terms_.width(part) == 1 && (terms_.op(part) == Op::Ite || terms_.op(part) == Op::Truncate));
      terms_.forEachOperand(part, [&](Term operand) { pending.push_back(operand); });
    }
    if (!testsBits && (seen.size() <= kMostTermsShown || isPredicate(terms_.op(t)) || enumOf(t) != logic::kNoTerm))
      return "";
    std::ranges::sort(names);
    if (names.size() > kMostFactsShown)
      return fmt::format("the tuple of {} and {} more memories", names[0], names.size() - 1);
    return names.size() == 1 ? names[0] : fmt::format("the tuple of {}", fmt::join(names, ", "));
  }

  std::string valueOf(Term variable, uint64_t bits) const {
    if (isPointer(variable)) {
      const ir::Word word = circuit_.wordFor(variable, bits);
      const ir::Pointer pointer = ir::Pointer::unpack(word);
      if (word == 0 || word == ir::kUndefined) return "null";
      if (pointer.remaining == 0) return pointer.before == 0 ? "a function" : "the end of an array";
      return "the address of `" + modelNameOf(program_, pointer.address) + "`";
    }
    const ir::Type& type = typeOf(variable);
    if (type.kind == ir::TypeKind::Bool && bits < 2) return bits != 0 ? "true" : "false";
    const ir::Word word = ir::normalize(type.scalar, bits);
    for (const ir::Enumerator& enumerator : type.enumerators) {
      if (static_cast<ir::Word>(enumerator.value) == word)
        return "`" + (enumerator.stateName.empty() ? enumerator.modelName : enumerator.stateName) + "`";
    }
    if (ir::isReal(type.scalar)) return fmt::format("{}", ir::toReal(type.scalar, word));
    return ir::isSigned(type.scalar) ? std::to_string(static_cast<int64_t>(word)) : std::to_string(word);
  }

  /// The variable of `v == a`, or of `v == a || v == b ...`.
  Term enumOf(Term t) const {
    const logic::Node n = terms_.node(t);
    if (n.op == Op::Or) return enumOf(n.at[0]) == enumOf(n.at[1]) ? enumOf(n.at[0]) : logic::kNoTerm;
    return n.op == Op::Equal && terms_.op(n.at[0]) == Op::Variable && terms_.isConstant(n.at[1]) ? n.at[0]
                                                                                                 : logic::kNoTerm;
  }

  std::string alternatives(Term t) const {
    const logic::Node n = terms_.node(t);
    return n.op == Op::Or ? alternatives(n.at[0]) + " or " + alternatives(n.at[1])
                          : valueOf(n.at[0], terms_.valueOf(n.at[1]));
  }

  /// Says that `literal` holds, or with `never` that it never does.
  std::string statement(Term literal, bool never) const {
    const bool negated = terms_.op(literal) == Op::Not;
    const Term atom = negated ? terms_.node(literal).at[0] : literal;
    if (const std::string names = memoriesOfAList(atom); !names.empty())
      return fmt::format("{} {} one of the listed values", names, negated == never ? "always has" : "never has");
    if (terms_.op(atom) == Op::Variable)
      return fmt::format("`{}` is {}{}", nameOf(atom), never ? "never " : "", valueOf(atom, negated ? 0 : 1));
    if (const Term variable = enumOf(atom); variable != logic::kNoTerm) {
      std::string_view adverb = negated ? "not " : "";
      if (never) adverb = negated ? "always " : "never ";
      return fmt::format("`{}` is {}{}", nameOf(variable), adverb, alternatives(atom));
    }
    const Op op = terms_.op(atom);
    const std::string text = formula(atom, false, false);
    if (op >= Op::AddOverflows && op <= Op::MultiplyOverflows) {
      if (never) return fmt::format("`{}` {} overflows", text, negated ? "always" : "never");
      return fmt::format("`{}` {}", text, negated ? "does not overflow" : "overflows");
    }
    if (never) return fmt::format("`{}` {} holds", text, negated ? "always" : "never");
    return fmt::format("`{}` {}", text, negated ? "does not hold" : "holds");
  }

  /// How the code reads the integer `t`.
  bool isSigned(Term t) const {
    const logic::Node n = terms_.node(t);
    if (n.op == Op::Variable) return terms_.bounds(t).small == 0 && ir::isSigned(typeOf(t).scalar);
    if (n.op == Op::Constant || n.op == Op::RealToInteger) return true;
    if (n.op == Op::SignExtend) return true;
    // C promotes a narrow unsigned integer to int.
    if (n.op == Op::ZeroExtend) return n.width >= 32;
    if (arity(n.op) == 1) return isSigned(n.at[0]);
    return readsSigned(n);
  }

  bool readsSigned(const logic::Node& n) const {
    switch (n.op) {
      case Op::UnsignedLess:
      case Op::UnsignedDivide:
      case Op::UnsignedRemainder:
      case Op::ShiftRight: return false;
      case Op::SignedLess:
      case Op::SignedDivide:
      case Op::SignedRemainder:
      case Op::ShiftRightSigned: return true;
      default: return isSigned(n.at[terms_.isConstant(n.at[0]) ? 1 : 0]);
    }
  }

  /// An operand of an integer operator, with a cast if that reads a memory against its type.
  std::string operandOf(const logic::Node& n, Term t) const {
    const bool asSigned = readsSigned(n);
    if (terms_.isConstant(t) && asSigned && terms_.width(t) > 1)
      return std::to_string(logic::asSigned(terms_.valueOf(t), terms_.width(t)));
    if (terms_.isConstant(t)) return std::to_string(terms_.valueOf(t));
    const bool isCast = terms_.op(t) == Op::Variable && terms_.bounds(t).small == 0 && isSigned(t) != asSigned;
    std::string text = formula(t, false, !isPredicate(n.op));
    if (isCast) text.insert(0, asSigned ? "(signed) " : "(unsigned) ");
    return text;
  }

  std::string formula(Term t, bool real, bool nested) const {
    const logic::Node n = terms_.node(t);
    if (n.op == Op::Variable) return nameOf(t);
    if (n.op == Op::Constant) return fmt::format("{}", logic::asReal(terms_.valueOf(t), n.width));
    if (n.op == Op::Not) return (n.width == 1 ? "!" : "~") + formula(n.at[0], false, true);
    if (n.op == Op::RealSqrt) return "sqrt(" + formula(n.at[0], true, false) + ")";
    if (n.op == Op::RealToInteger) return "trunc(" + formula(n.at[0], true, false) + ")";
    if (arity(n.op) == 1) return formula(n.at[0], n.op == Op::RealToReal, nested);
    if (real && n.op == Op::Xor) return "-" + formula(n.at[0], true, true);
    if (real && n.op == Op::And) return "fabs(" + formula(n.at[0], true, false) + ")";
    const bool ofReals = (n.op >= Op::RealAdd && n.op <= Op::Math) || n.op >= Op::RealEqual;
    const std::string a = ofReals ? formula(n.at[0], true, !isPredicate(n.op)) : operandOf(n, n.at[0]);
    const std::string b = ofReals ? formula(n.at[1], true, !isPredicate(n.op)) : operandOf(n, n.at[1]);
    if (n.op == Op::Math)
      return fmt::format("{}({}{})", ir::mathName(n.at[2]), a, ir::mathArity(n.at[2]) == 2 ? ", " + b : "");
    const std::string text = fmt::format("{} {} {}", a, symbolOf(n.op), b);
    return nested ? "(" + text + ")" : text;
  }

  const ir::Program& program_;
  const symbolic::Circuit& circuit_;
  const logic::Terms& terms_;
};

std::string factsOf(const Wording& wording, const Proof& proof) {
  std::vector<std::string> facts;
  for (size_t i = 0; i < std::min(proof.facts.size(), kMostFactsShown); ++i)
    facts.push_back(wording.fact(proof.facts[i]));
  if (proof.facts.size() > facts.size())
    facts.push_back(fmt::format("and {} more such facts", proof.facts.size() - facts.size()));
  return fmt::format("Between cycles, {}.", fmt::join(facts, "; "));
}

std::string argumentOf(const Wording& wording, const Proof& proof) {
  using Method = Proof::Method;
  if (proof.method == Method::Folding)
    return "The constants, assignments and conditions on the way to it rule it out, whatever the state and the inputs.";
  if (proof.method == Method::OneCycle)
    return "The conditions that it needs contradict each other within one cycle, whatever the state and the inputs.";
  if (proof.method == Method::Modes) {
    return fmt::format(
        "The memories that it depends on are always in one of {}, each of which gives every memory a range. "
        "No cycle from a mode meets it, and each leads to a mode again.",
        counted(proof.states, "mode"));
  }
  if (proof.method == Method::KInduction) {
    return fmt::format(
        "It is met neither in the first {0} cycle{1} nor after any {0} cycle{1} in which it is not (k-induction).{2}",
        proof.depth, proof.depth == 1 ? "" : "s", proof.facts.empty() ? "" : " " + factsOf(wording, proof));
  }
  const std::string listing =
      proof.method != Method::Enumeration
          ? ""
          : fmt::format("tecs listed {} of the memories that it depends on. ", counted(proof.states, "state"));
  std::string help;
  if (!proof.supportingFacts.empty()) help = ", with " + counted(proof.supportingFacts.size(), "supporting invariant");
  return fmt::format("{}{} That rules it out; shown by induction over all cycles{}{}.", listing,
                     factsOf(wording, proof), proof.method == Method::Ic3 ? " (IC3)" : "", help);
}

}  // namespace

std::string argumentFor(const ir::Program& program, const System& system, const Proof& proof) {
  return argumentOf(Wording(program, system), proof);
}

std::string describeFact(const ir::Program& program, const System& system, const Cube& cube) {
  return Wording(program, system).fact(cube);
}

std::string describe(const ir::Program& program, const System& system, const Cube& cube) {
  return Wording(program, system).state(cube);
}

}  // namespace tecs::prove
