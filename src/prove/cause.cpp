#include "prove/cause.h"

#include <algorithm>
#include <map>

#include "logic/justify.h"

namespace tecs::prove {

using logic::Op;
using logic::Term;

namespace {

// A comparison of more operators than this is no use as a literal: it is costly to evaluate, and nobody can read it.
constexpr unsigned kLargestAtom = 40;

void sortDistinct(std::vector<Term>& terms) {
  std::ranges::sort(terms);
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
}

class CauseFinder {
 public:
  CauseFinder(System& system, logic::Evaluator& model) : system_(system), terms_(system.terms()), model_(model) {}

  Cause find(Term root) {
    // An input that is found to equal a memory is that memory in a second pass, so that two memories
    // that equal one input are seen to equal each other.
    collect(root);
    if (!bindings_.empty()) collect(root);
    for (const auto& [variable, values] : allowed_) cause_.plain.push_back(among(variable, values));
    for (std::vector<Term>* list : {&cause_.plain, &cause_.computed, &cause_.besideInputs, &cause_.numbers})
      sortDistinct(*list);
    return std::move(cause_);
  }

 private:
  void collect(Term root) {
    cause_ = {};
    pending_.push_back(root);
    justify(terms_, model_, pending_, [&](Term t) { return visit(t); });
  }

  bool isSmall(Term variable) const { return terms_.bounds(variable).small != 0; }

  bool visit(Term t) {
    if (terms_.op(t) == Op::Variable && system_.isState(t)) {
      if (isSmall(t)) {
        restrict(t, uint64_t{1} << model_(t));
      } else {
        cause_.besideInputs.push_back(t);
        cause_.numbers.push_back(t);
      }
    }
    return !isPredicate(terms_.op(t)) || !addAtom(t);
  }

  void restrict(Term variable, uint64_t values) {
    allowed_.try_emplace(variable, terms_.bounds(variable).small).first->second &= values;
  }

  /// One literal for all that is known of an enum, in the shorter of its two forms.
  Term among(Term variable, uint64_t values) {
    const uint64_t others = terms_.bounds(variable).small & ~values;
    const bool negate = std::popcount(others) < std::popcount(values);
    Term any = logic::kFalse;
    for (uint64_t left = negate ? others : values; left != 0; left &= left - 1)
      any = terms_.either(any, terms_.equalTo(variable, std::countr_zero(left)));
    return negate ? terms_.negation(any) : any;
  }

  /// `t` with each choice made as the model makes it, or kNoTerm if that has an input or is too large.
  Term resolved(Term t, std::vector<Term>& conditions, std::vector<Term>& variables, unsigned& size) {
    for (; terms_.op(t) == Op::Ite || terms_.op(t) == Op::Select; t = model_.chosenBy(t))
      conditions.push_back(terms_.node(t).at[0]);
    const logic::Node n = terms_.node(t);
    if (n.op == Op::Constant) return t;
    if (const auto bound = bindings_.find(t); bound != bindings_.end())
      return resolved(bound->second, conditions, variables, size);
    if (n.op == Op::Variable && !system_.isState(t))
      return terms_.bounds(t).small != 0 ? terms_.constant(model_(t), n.width) : logic::kNoTerm;
    if (n.width == 1 && size > 0) {
      conditions.push_back(t);
      return terms_.constant(model_(t), 1);
    }
    if (n.op == Op::Variable) return variables.emplace_back(t);
    if (++size > kLargestAtom) return logic::kNoTerm;
    const Term a = resolved(n.at[0], conditions, variables, size);
    if (a == logic::kNoTerm) return a;
    if (arity(n.op) == 1) return terms_.unary(n.op, a, n.width);
    const Term b = resolved(n.at[1], conditions, variables, size);
    return b == logic::kNoTerm ? b : terms_.binary(n.op, a, b, n.at[2]);
  }

  bool isPlain(Term atom) const {
    const logic::Node n = terms_.node(atom);
    if (n.op == Op::Not) return isPlain(n.at[0]);
    const auto isLeaf = [&](Term t) {
      if (terms_.op(t) == Op::ZeroExtend || terms_.op(t) == Op::SignExtend) t = terms_.node(t).at[0];
      return arity(terms_.op(t)) == 0;
    };
    if (system_.isOriginal(atom)) return true;
    // Stepping back through an increment turns `n == 9` into `n == 8`, and so on without end.
    const bool steppedBack = n.op == Op::Equal && terms_.isConstant(n.at[1]) && system_.isStepped(n.at[0]);
    return isPredicate(n.op) && isLeaf(n.at[0]) && isLeaf(n.at[1]) && !steppedBack;
  }

  void bind(Term comparison) {
    const logic::Node n = terms_.node(comparison);
    if (n.op != Op::Equal || !model_.holds(comparison)) return;
    std::array sides{n.at[0], n.at[1]};
    for (Term& side : sides) {
      while (terms_.op(side) == Op::Ite || terms_.op(side) == Op::Select) side = model_.chosenBy(side);
      if (terms_.op(side) != Op::Variable) return;
    }
    if (system_.isState(sides[0])) std::swap(sides[0], sides[1]);
    if (!system_.isState(sides[0]) && system_.isState(sides[1])) bindings_.emplace(sides[0], sides[1]);
  }

  bool addAtom(Term comparison) {
    bind(comparison);
    std::vector<Term> conditions;
    std::vector<Term> variables;
    unsigned size = 0;
    const Term atom = resolved(comparison, conditions, variables, size);
    if (atom == logic::kNoTerm) return false;
    pending_.insert(pending_.end(), conditions.begin(), conditions.end());
    if (terms_.isConstant(atom)) return true;
    const bool truth = model_.holds(comparison);
    if (variables.size() == 1 && isSmall(variables[0])) {
      uint64_t values = 0;
      for (uint64_t value = 0; value <= logic::allOnes(terms_.width(variables[0])) && value < 64; ++value) {
        values |= uint64_t{holdsAt(atom, value) == truth} << value;
      }
      restrict(variables[0], values);
      return true;
    }
    (isPlain(atom) ? cause_.plain : cause_.computed).push_back(truth ? atom : terms_.negation(atom));
    std::ranges::copy_if(variables, std::back_inserter(cause_.numbers), [&](Term v) { return !isSmall(v); });
    return true;
  }

  bool holdsAt(Term atom, uint64_t value) {
    trialValue_ = value;
    trial_.forget();
    return trial_.holds(atom);
  }

  System& system_;
  logic::Terms& terms_;
  logic::Evaluator& model_;
  uint64_t trialValue_ = 0;
  logic::Evaluator trial_{terms_, [this](Term) { return trialValue_; }};
  std::vector<Term> pending_;
  std::map<Term, uint64_t> allowed_;
  std::map<Term, Term> bindings_;
  Cause cause_;
};

}  // namespace

Cause causeOf(System& system, logic::Evaluator& model, Term t) { return CauseFinder(system, model).find(t); }

}  // namespace tecs::prove
