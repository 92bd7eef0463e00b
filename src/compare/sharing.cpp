#include "compare/sharing.h"

#include <algorithm>
#include <map>

#include "compare/sweep.h"
#include "logic/solver.h"
#include "logic/substitution.h"

namespace tecs::compare {

using logic::kFalse;
using logic::kTrue;
using logic::Op;
using logic::Term;

namespace {

// A question whether havoc can have a say gets this part of the budget. If it stays open, the engine takes it up.
constexpr Ticks kPartsForAQuestion = 8;

/// A copy of some terms in which all havoc is zero.
class CleanCopy {
 public:
  explicit CleanCopy(symbolic::Circuit& circuit) : circuit_(circuit), from_(circuit.terms) {}

  logic::Terms terms;

  /// The operands of `t` must have been added.
  void add(Term t) {
    copy_(t);
    taints_.set(t, taintOf(t));
  }
  Term imageOf(Term t) { return copy_(t); }
  /// When havoc may have a say in `t`. It is a term of the copy.
  Term taint(Term t) const { return taints_.at(t); }
  /// A term of the copy as one of the circuit.
  Term back(Term t) { return back_(t); }

 private:
  bool isHavoc(Term variable) const { return circuit_.symbolOf(variable).role == symbolic::Role::Havoc; }

  Term taintOf(Term t) {
    const logic::Node node = from_.node(t);
    if (node.op == Op::Variable) return isHavoc(t) ? kTrue : kFalse;
    Term any = kFalse;
    bool isClean = true;
    from_.forEachOperand(t, [&](Term operand) { isClean = isClean && taint(operand) == kFalse; });
    if (isClean) return any;
    const Term a = node.at[0];
    const Term b = node.at[1];
    if (node.op == Op::Ite) return terms.either(taint(a), terms.ite(copy_(a), taint(b), taint(node.at[2])));
    if (node.op == Op::Select) {
      std::vector<Term> entries;
      for (const Term entry : from_.tableOf(t)) entries.push_back(taint(entry));
      return terms.either(taint(a), terms.select(copy_(a), entries));
    }
    from_.forEachOperand(t, [&](Term operand) { any = terms.either(any, taint(operand)); });
    if (node.width != 1 || (node.op != Op::And && node.op != Op::Or)) return any;
    // One clean operand can settle the result.
    for (const Term operand : {a, b}) {
      const Term leavesItOpen = node.op == Op::And ? copy_(operand) : terms.negation(copy_(operand));
      any = terms.both(any, terms.either(taint(operand), leavesItOpen));
    }
    return any;
  }

  const symbolic::Circuit& circuit_;
  logic::Terms& from_;
  /// Each variable of the copy has the original as its tag.
  logic::Substitution copy_{from_, terms, [this](Term variable) {
                              return isHavoc(variable) ? terms.constant(0, from_.width(variable))
                                                       : terms.variableLike(from_, variable, variable);
                            }};
  logic::Substitution back_{terms, from_, [this](Term variable) { return terms.tagOf(variable); }};
  logic::TermMap<Term> taints_;
};

}  // namespace

std::vector<SharedTerm> shareTerms(symbolic::Circuit& circuit, symbolic::TermRange ofNew, std::span<const Term> roots,
                                   const Budget& budget) {
  CleanCopy copy(circuit);
  symbolic::TermRange copiesOfNew;
  for (const Term t : coneOf(circuit.terms, roots)) {
    copy.add(t);
    if (t < ofNew.first) copiesOfNew.first = static_cast<Term>(copy.terms.size());
    if (t < ofNew.end) copiesOfNew.end = static_cast<Term>(copy.terms.size());
  }
  std::vector<Term> images;
  for (const Term root : roots) images.push_back(copy.imageOf(root));
  sweep(copy.terms, copiesOfNew, images, budget.part(budget.left() / 2));

  logic::Solver solver(copy.terms);
  const Ticks share = budget.left() / kPartsForAQuestion;
  std::map<Term, Term> taints{{kFalse, kFalse}};
  std::vector<SharedTerm> shared;
  for (size_t i = 0; i < roots.size(); ++i) {
    const auto [taint, isNew] = taints.try_emplace(copy.taint(roots[i]), kFalse);
    if (isNew && (budget.exhausted() || solver.check(taint->first, budget.part(share)) != logic::Answer::Unsatisfiable))
      taint->second = copy.back(taint->first);
    shared.push_back({copy.back(images[i]), taint->second});
  }
  return shared;
}

}  // namespace tecs::compare
