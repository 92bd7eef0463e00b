#include "engine/obstacles.h"

#include <fmt/format.h>

#include <algorithm>

#include "ir/math.h"
#include "logic/term_map.h"
#include "support/error.h"

namespace tecs::engine {

using logic::Op;
using logic::Term;

namespace {

// What lies further from a goal than this is seldom what makes it hard.
constexpr size_t kMostTermsSearched = 2'000;

std::string describeOperator(const ir::Program& program, const symbolic::Circuit& circuit, Term t) {
  const logic::Terms& terms = circuit.terms;
  const logic::Node n = terms.node(t);
  const auto isHard = [](std::string_view what) {
    return fmt::format("It depends on {}, which is hard for the solver. Narrower inputs, by --assume, may help.", what);
  };

  switch (n.op) {
    case Op::Variable: {
      const symbolic::Symbol& symbol = circuit.symbolOf(t);
      if (symbol.role != symbolic::Role::Input) return "";
      const ir::Port& port = *std::prev(std::ranges::upper_bound(program.inputs, symbol.cell, {}, &ir::Port::address));
      if (!port.stubbed) return "";
      return fmt::format("It depends on `{}`, which a stub leaves open. Give that function's body with --source.",
                         port.name);
    }
    case Op::Math:
      if (ir::roundingOf(n.at[2])) return "";
      return fmt::format(
          "It depends on `{}`, which tecs knows only at the points that it has tried. A test of your own, "
          "given to --extend, may help.",
          ir::mathName(n.at[2]));
    case Op::Multiply: return terms.isConstant(n.at[1]) ? "" : isHard("a product of two variables");
    case Op::UnsignedDivide:
    case Op::UnsignedRemainder:
    case Op::SignedDivide:
    case Op::SignedRemainder: return terms.isConstant(n.at[1]) ? "" : isHard("a division by a variable");
    case Op::RealMultiply: return isHard("a product of reals");
    case Op::RealDivide: return isHard("a division of reals");
    case Op::RealSqrt: return isHard("a square root");
    default: return "";
  }
}

}  // namespace

std::string describeBlocker(const ir::Program& program, const symbolic::GiveUp& giveUp) {
  const ir::Location& at = giveUp.location;
  const std::string place = at.file == ir::kNone ? "" : fmt::format(" at {}:{}", program.files[at.file].name, at.line);
  const auto sentence = [&](std::string_view what, std::string_view wayOut) {
    return fmt::format("Nothing can be proved, because a run {}{}. {}, or keep runs from there with --assume.", what,
                       place, wayOut);
  };

  using Kind = symbolic::GiveUp::Kind;
  switch (giveUp.kind) {
    case Kind::Statement:
      return sentence("ends the program, calls an unknown function or recurses too deeply", "Change that code");
    case Kind::LongLoop:
      return sentence("goes through a loop that tecs cannot follow to its end", "Give the loop a plain counter");
    case Kind::UnknownPointer:
      return sentence("follows a pointer whose targets are not known", "If it is shared, name it with --fixed");
    case Kind::BitsOfNan: return sentence("reads the bits of a NaN", "Test for NaN first");
  }
  throw InternalError("a give-up of no known kind");
}

std::string describeHardPart(const ir::Program& program, const symbolic::Circuit& circuit, Term goal) {
  logic::TermSet seen;
  std::vector<Term> found{goal};
  const auto reach = [&](Term t) {
    if (seen.insert(t)) found.push_back(t);
  };
  for (size_t next = 0; next < std::min(found.size(), kMostTermsSearched); ++next) {
    const Term t = found[next];
    if (std::string text = describeOperator(program, circuit, t); !text.empty()) return text;
    circuit.terms.forEachOperand(t, reach);
    if (circuit.terms.op(t) == Op::Variable && circuit.symbolOf(t).role == symbolic::Role::State)
      reach(circuit.symbolOf(t).next);
  }
  return "";
}

}  // namespace tecs::engine
