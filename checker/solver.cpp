// Z3 is given a slice of the terms, with free values at its edge. These allow more than the real ones do, so
// "impossible" is always true. If there is a model, the slice grows where that model leans on the edge.

#include "solver.h"

#include <z3++.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <map>
#include <optional>
#include <set>

#include "integers.h"
#include "ranges.h"

namespace checker {
namespace {

constexpr size_t kLeastGrowth = 50, kSmallSlice = 600, kManyLiterals = 100;
constexpr unsigned kMostConflictsOnWords = 3000;
// From this size of a slice on, dear arithmetic no longer waits until nothing else is left.
constexpr size_t kPatientSize = 20'000;

/// A cycle and a term. In their order, operands come first. The init is cycle -1.
using Key = std::pair<int, Term>;

z3::context& context() {
  // Else Z3 brings in unknown functions for conversions that do not fit, and its SAT solver cannot take those.
  [[maybe_unused]] static const bool kIsSet = (z3::set_param("rewriter.hi_fp_unspecified", true), true);
  thread_local z3::context own;
  return own;
}

class Slice {
 public:
  Slice(const Terms& terms, const Question& question) : terms_(terms), fromStart_(question.fromStart) {
    for (const Literal& literal : question.literals) roots_.emplace_back(literal.cycle, literal.term);
  }

  Answer solve(const Effort& effort, size_t mostTerms) {
    for (grow({roots_.begin(), roots_.end()}); effort.secondsLeft() > 0 && entries_.size() < mostTerms;) {
      if (const z3::check_result result = ask(effort); result != z3::sat)
        return result == z3::unsat ? Answer::Impossible : Answer::Unknown;
      std::deque<Key> edge;
      std::vector<Key> dear;
      const bool isRough = findEdge(edge, dear);
      if (edge.empty() && dear.empty()) return isRough ? Answer::Rough : Answer::Possible;
      if (edge.empty() || entries_.size() > kPatientSize) {
        dear.resize(std::min(dear.size(), dearAtOnce_ *= 2));
        for (const Key& key : dear) open(key, edge);
      }
      grow(edge);
    }
    return Answer::Unknown;
  }

 private:
  struct Entry {
    /// Whether its operands are in the slice.
    bool isOpen = false;
    std::optional<z3::expr> expr;
    uint64_t value = 0;
  };

  bool isDear(const Node& node) const {
    return node.op >= Op::Mul && !(node.op == Op::Mul && terms_.isConstant(node.b) && terms_[node.b].value < 1024);
  }

  std::vector<Key> operandsOf(const Key& key) const { return checker::operandsOf(terms_, key, fromStart_); }

  void open(const Key& key, std::deque<Key>& pending) {
    entries_[key].isOpen = true;
    std::vector<Key> operands = operandsOf(key);
    if (terms_[key.second].op == Op::Variable && terms_.about(key.second).constraint != kTrue)
      operands.push_back(roots_.emplace_back(key.first, terms_.about(key.second).constraint));
    for (const Key& operand : operands) {
      entries_.try_emplace(operand);
      pending.push_back(operand);
    }
  }

  void grow(std::deque<Key> pending) {
    for (const Key& key : pending) entries_.try_emplace(key);
    const size_t limit = entries_.size() + std::max(kLeastGrowth, entries_.size() / 2);
    for (; !pending.empty(); pending.pop_front()) {
      const Node& node = terms_[pending.front().second];
      const bool isCheap = !isDear(node) && (entries_.size() < limit || node.op == Op::Constant);
      if (isCheap && !entries_[pending.front()].isOpen) open(pending.front(), pending);
    }
  }

  /// Walks what makes the model a model, and collects where that meets the edge. Whether it meets something rough.
  bool findEdge(std::deque<Key>& edge, std::vector<Key>& dear) {
    bool isRough = false;
    std::set<Key> seen;
    for (std::deque<Key> pending(roots_.begin(), roots_.end()); !pending.empty(); pending.pop_front()) {
      const Key key = pending.front();
      const Node& node = terms_[key.second];
      if (!seen.insert(key).second || node.op == Op::Constant) continue;
      isRough = isRough || node.op == Op::Library || (node.op == Op::Variable && terms_.about(key.second).isRough);
      if (!entries_.at(key).isOpen) {
        if (!isDear(node)) edge.push_back(key);
        if (isDear(node) && node.op != Op::Library) dear.push_back(key);
        continue;
      }
      std::vector<Key> operands = operandsOf(key);
      const auto isSet = [&](const Key& other) { return entries_.at(other).value != 0; };
      if (node.op == Op::Ite) operands = {operands[0], operands[isSet(operands[0]) ? 1 : 2]};
      if (node.width == 1 && node.op == (isSet(key) ? Op::Or : Op::And))
        operands = {operands[isSet(operands[1]) == isSet(key) ? 1 : 0]};
      pending.insert(pending.end(), operands.begin(), operands.end());
    }
    return isRough;
  }

  z3::sort realSort(unsigned width) { return width == 32 ? z3_.fpa_sort(8, 24) : z3_.fpa_sort(11, 53); }
  z3::expr made(Z3_ast ast) { return z3::to_expr(z3_, ast); }
  z3::expr real(const z3::expr& word) {
    return made(Z3_mk_fpa_to_fp_bv(z3_, word, realSort(word.get_sort().bv_size())));
  }
  z3::expr bit(const z3::expr& truth) { return z3::ite(truth, z3_.bv_val(1, 1), z3_.bv_val(0, 1)); }

  /// What `result` is, or nothing but a constraint on it where several words are right, as for a NaN.
  z3::expr meaning(const Node& node, const std::vector<z3::expr>& in, const z3::expr& result, z3::solver& solver) {
    const z3::expr &a = in[0], &b = in[in.size() > 1 ? 1 : 0];
    const unsigned from = terms_.width(node.a);
    const auto nearest = [&] { return made(Z3_mk_fpa_rne(z3_)); };
    const auto holding = [&](Z3_ast value) {
      const z3::expr kept = made(value);
      solver.add(made(Z3_mk_eq(z3_, real(result), kept)));
      return result;
    };
    switch (node.op) {
      case Op::Not: return ~a;
      case Op::And: return a & b;
      case Op::Or: return a | b;
      case Op::Xor: return a ^ b;
      case Op::Add: return a + b;
      case Op::Sub: return a - b;
      case Op::Mul: return a * b;
      case Op::Equal: return bit(a == b);
      case Op::ULess: return bit(z3::ult(a, b));
      case Op::SLess: return bit(a < b);
      case Op::Ite: return z3::ite(a == 1, b, in[2]);
      case Op::ZExtend: return z3::zext(a, node.width - from);
      case Op::SExtend: return z3::sext(a, node.width - from);
      case Op::Concat: return z3::concat(a, b);
      case Op::Extract: return a.extract(node.value + node.width - 1, node.value);
      case Op::Element: return a + b * z3_.bv_val(node.value & ones(32), 64);
      case Op::Shl: return z3::shl(a, b);
      case Op::LShr: return z3::lshr(a, b);
      case Op::AShr: return z3::ashr(a, b);
      case Op::UDiv: return z3::udiv(a, b);
      case Op::URem: return z3::urem(a, b);
      case Op::SDiv: return a / b;
      case Op::SRem: return z3::srem(a, b);
      case Op::FEqual: return bit(made(Z3_mk_fpa_eq(z3_, real(a), real(b))));
      case Op::FLess: return bit(real(a) < real(b));
      case Op::FLessEqual: return bit(real(a) <= real(b));
      case Op::FAdd: return holding(Z3_mk_fpa_add(z3_, nearest(), real(a), real(b)));
      case Op::FSub: return holding(Z3_mk_fpa_sub(z3_, nearest(), real(a), real(b)));
      case Op::FMul: return holding(Z3_mk_fpa_mul(z3_, nearest(), real(a), real(b)));
      case Op::FDiv: return holding(Z3_mk_fpa_div(z3_, nearest(), real(a), real(b)));
      case Op::FSqrt: return holding(Z3_mk_fpa_sqrt(z3_, nearest(), real(a)));
      case Op::FRound: {
        const std::array modes{Z3_mk_fpa_rtn, Z3_mk_fpa_rtp, Z3_mk_fpa_rtz,
                               Z3_mk_fpa_rna, Z3_mk_fpa_rne, Z3_mk_fpa_rne};
        return holding(Z3_mk_fpa_round_to_integral(z3_, made(modes.at(node.value)(z3_)), real(a)));
      }
      case Op::FToF: return holding(Z3_mk_fpa_to_fp_float(z3_, nearest(), real(a), realSort(node.width)));
      case Op::SToF: return holding(Z3_mk_fpa_to_fp_signed(z3_, nearest(), a, realSort(node.width)));
      case Op::UToF: return holding(Z3_mk_fpa_to_fp_unsigned(z3_, nearest(), a, realSort(node.width)));
      case Op::FToS:
      case Op::FToU: {
        // Wide enough for both signs. What does not fit the result leaves it open.
        const z3::expr size = made(Z3_mk_fpa_abs(z3_, real(a)));
        const z3::expr whole = made(Z3_mk_fpa_to_sbv(z3_, made(Z3_mk_fpa_rtz(z3_)), real(a), node.width + 2));
        const z3::expr low = whole.extract(node.width - 1, 0);
        const z3::expr limit = real(z3_.bv_val(realWord(std::ldexp(1, node.width), from), from));
        return z3::ite(size < limit && whole == (node.op == Op::FToS ? z3::sext(low, 2) : z3::zext(low, 2)), low,
                       result);
      }
      default: return a;
    }
  }

  z3::check_result ask(const Effort& effort) {
    const auto step = [&](const char* name) { return z3::tactic(z3_, name); };
    z3::params brief(z3_);
    brief.set("max_conflicts", kMostConflictsOnWords);
    // Reasoning on words sees at once that equality is transitive, and bits are better for arithmetic.
    thread_local const z3::tactic steps = step("simplify") & step("fpa2bv") & step("simplify") &
                                          (z3::with(step("smt"), brief) | (step("bit-blast") & step("sat")));
    z3::solver solver = z3::try_for(steps, std::clamp(effort.secondsLeft(), 0.001, 1e6) * 1000).mk_solver();
    int count = 0;
    for (auto& [key, entry] : entries_) {
      const Node& node = terms_[key.second];
      std::vector<z3::expr> operands;
      for (const Key& operand : entry.isOpen ? operandsOf(key) : std::vector<Key>())
        operands.push_back(*entries_.at(operand).expr);
      const z3::expr free = node.op == Op::Constant ? z3_.bv_val(node.value, node.width)
                                                    : z3_.constant(z3_.int_symbol(count++), z3_.bv_sort(node.width));
      entry.expr.emplace(operands.empty() ? free : meaning(node, operands, free, solver));
      if (operands.empty() && node.op != Op::Constant && static_cast<uint64_t>(node.high) - node.low < ones(node.width))
        solver.add(free >= z3_.bv_val(node.low, node.width) && free <= z3_.bv_val(node.high, node.width));
    }
    for (const Key& root : roots_) solver.add(*entries_.at(root).expr == 1);
    const z3::check_result result = solver.check();
    if (result == z3::sat) evaluate(solver.get_model());
    return result;
  }

  void evaluate(const z3::model& model) {
    for (auto& [key, entry] : entries_) {
      const Node& node = terms_[key.second];
      std::vector<uint64_t> in;
      for (const Key& operand : entry.isOpen ? operandsOf(key) : std::vector<Key>())
        in.push_back(entries_.at(operand).value);
      if (in.size() == 3) {
        entry.value = in[in[0] != 0 ? 1 : 2];
      } else if (!in.empty() && node.op == Op::Variable) {
        entry.value = in[0];
      } else if (in.empty() || !terms_.compute(node, in[0], in.back(), entry.value)) {
        entry.value = model.eval(*entry.expr, true).get_numeral_uint64();
      }
    }
  }

  z3::context& z3_ = context();
  const Terms& terms_;
  bool fromStart_;
  std::vector<Key> roots_;
  std::map<Key, Entry> entries_;
  size_t dearAtOnce_ = 1;
};

/// Whether the question is of a cycle that breaks a fact, and that fact alone rules it out. Many others only distract.
bool keepsItself(const Terms& terms, const Question& question, const Effort& effort) {
  const Literal& broken = question.literals[0];
  const auto isItsFact = [&](const Literal& literal) {
    const auto negates = [&](Term a, Term b) { return terms[a].op == Op::Not && terms[a].a == b; };
    return literal.cycle + 1 == broken.cycle &&
           (negates(broken.term, literal.term) || negates(literal.term, broken.term));
  };
  const auto fact = std::ranges::find_if(question.literals, isItsFact);
  if (question.literals.size() < kManyLiterals || fact == question.literals.end()) return false;
  return Slice(terms, {{broken, *fact}, question.fromStart}).solve(effort, kPatientSize) == Answer::Impossible;
}

}  // namespace

void addAlternatives(const Terms& terms, Term term, std::set<Term>& all) {
  for (; terms[term].op == Op::Or; term = terms[term].a) addAlternatives(terms, terms[term].b, all);
  all.insert(term);
}

std::vector<Key> operandsOf(const Terms& terms, const Key& key, bool fromStart) {
  const auto& [cycle, term] = key;
  const Node& node = terms[term];
  if (node.op == Op::Variable) {
    const Variable& state = terms.about(term);
    if (state.next == kNone) return {};
    if (cycle > 0) return {{cycle - 1, state.next}};
    // What no cycle changes keeps its first value.
    if (fromStart || state.next == term) return {{-1, state.initial}};
  }
  std::vector<Key> operands;
  for (const Term operand : {node.a, node.b, node.c}) {
    if (operand != kNone) operands.emplace_back(cycle, operand);
  }
  return operands;
}

Answer solve(const Terms& terms, const Question& question, const Effort& effort) {
  if (std::ranges::count(question.literals, kFalse, &Literal::term) != 0) return Answer::Impossible;
  std::set<Term> alternatives;
  addAlternatives(terms, question.literals.at(0).term, alternatives);
  if (isImpossibleOnRanges(terms, question, effort)) return Answer::Impossible;
  try {
    if (isImpossibleOnIntegers(terms, question, context(), effort.within(effort.secondsLeft() / 2)))
      return Answer::Impossible;
    if (keepsItself(terms, question, effort.within(effort.secondsLeft() / 4))) return Answer::Impossible;
    // The turns of a loop and the calls of a function are each small, and may be too large together.
    Answer answer = alternatives.size() > 1 ? Slice(terms, question).solve(effort, kSmallSlice) : Answer::Unknown;
    if (answer != Answer::Unknown) return answer;
    Question part = question;
    for (const Term alternative : alternatives) {
      part.literals[0].term = alternative;
      answer = Slice(terms, part).solve(effort, SIZE_MAX);
      if (answer != Answer::Impossible) break;
    }
    return answer;
  } catch (const z3::exception&) {
    return Answer::Unknown;
  }
}

}  // namespace checker
