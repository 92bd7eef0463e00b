#include "compare/sweep.h"

#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>

#include "logic/evaluator.h"
#include "logic/solver.h"
#include "logic/substitution.h"
#include "support/random.h"

namespace tecs::compare {

using logic::Op;
using logic::Term;

namespace {

// More samples spare the solver more questions, and each costs a pass over the terms.
constexpr unsigned kSamples = 48;
// Each answer "they differ" becomes a further sample, and a term is given up after so many.
constexpr unsigned kMostQuestionsOnATerm = 3;
// One question gets this part of the budget. Most need next to nothing.
constexpr Ticks kPartsForAQuestion = 16;
// A costly operator is offered the result of an earlier one only if their operands agree in this many samples.
constexpr unsigned kLeastAgreements = 2;
constexpr size_t kMostPartnersTried = 2'000;
// The first pass sees this many levels of what both versions share. More know more, and make harder questions.
constexpr unsigned kSharedLevels = 3;

bool isCostly(Op op) {
  return (op >= Op::RealSqrt && op <= Op::RealToInteger) || (op >= Op::Multiply && op <= Op::SignedRemainder) ||
         (op >= Op::RealAdd && op <= Op::Math);
}

/// The terms that both versions share, other than those just below the new version's own.
logic::TermSet farFromTheEdit(const logic::Terms& terms, const std::vector<Term>& cone, symbolic::TermRange ofNew) {
  logic::TermMap<unsigned> levels;
  logic::TermSet far;
  for (auto t = cone.rbegin(); t != cone.rend(); ++t) {
    if (*t >= ofNew.end || (*t < ofNew.first && !levels.contains(*t))) continue;
    const unsigned level = *t < ofNew.first ? levels.at(*t) : 0;
    if (level > kSharedLevels) far.insert(*t);
    terms.forEachOperand(*t, [&](Term operand) {
      if (!levels.contains(operand) || levels.at(operand) > level + 1) levels.set(operand, level + 1);
    });
  }
  return far;
}

/// Mostly small numbers, which meet the comparisons in the code more often than random bits do.
uint64_t sampleFor(const logic::Terms& terms, Term variable, unsigned sample) {
  Random random(hashCombine(sample, variable));
  const unsigned width = terms.width(variable);
  const uint64_t range = std::array<uint64_t, 4>{2, 8, 64, 2'000}[sample % 4];
  const int64_t number = static_cast<int64_t>(random.below(range)) * (random.oneIn(8) ? -1 : 1);
  if (terms.isReal(variable)) return logic::realBits(static_cast<double>(number) + random.fraction(), width);
  const uint64_t wish = sample % 8 == 7 ? random.next() : static_cast<uint64_t>(number);
  return logic::allowedValue(terms, variable, wish & logic::allOnes(width));
}

class Sweeper {
 public:
  /// It takes each term of `cuts` for a variable, which can only keep it from finding two terms equal.
  Sweeper(logic::Terms& terms, Term boundary, std::vector<Term> cone, logic::TermSet cuts, const Budget& budget)
      : terms_(terms), boundary_(boundary), cone_(std::move(cone)), cuts_(std::move(cuts)), budget_(budget) {}

  void run(std::span<Term> roots) {
    for (const Term t : cone_) {
      if (isCostly(terms_.op(t)) && !cuts_.contains(t)) operandSamples_[t] = {};
    }
    for (unsigned sample = 0; sample < kSamples && !budget_.exhausted(); ++sample) {
      logic::Evaluator values(seen_, [&](Term variable) { return sampleFor(seen_, variable, sample); });
      learnFrom(values);
      for (auto& [t, samples] : operandSamples_) {
        const logic::Node node = terms_.node(t);
        // A sum, since the two versions may have the operands in another order.
        samples[sample] = mixBits(values(see_(node.at[0]))) + mixBits(values(see_(node.at[arity(node.op) - 1])));
      }
    }
    if (budget_.exhausted()) return;
    for (const Term t : cone_) {
      firstSignatures_.set(t, signatures_.at(t));
      if (t < boundary_ || terms_.isConstant(t)) addCandidate(t);
    }
    for (const Term t : cone_) images_.set(t, t < boundary_ || arity(terms_.op(t)) == 0 ? t : imageOf(t));
    for (Term& root : roots) root = images_.at(root);
  }

 private:
  Term variableFor(Term t) {
    const Op op = terms_.op(t);
    const bool isReal = op == Op::Variable ? terms_.isReal(t) : givesReal(op);
    return seen_.variable(terms_.width(t), t, terms_.bounds(t).small, isReal);
  }

  void learnFrom(logic::Evaluator& values) {
    for (const Term t : cone_) {
      const uint64_t before = signatures_.contains(t) ? signatures_.at(t) : terms_.width(t);
      signatures_.set(t, hashCombine(before, values(see_(t))));
    }
  }

  void addCandidate(Term t) {
    candidates_[signatures_.at(t)].push_back(t);
    if (operandSamples_.contains(t)) costly_[terms_.op(t)].push_back(t);
  }

  Term rebuilt(Term t) {
    const logic::Node node = terms_.node(t);
    const auto operand = [&](unsigned i) { return images_.at(node.at[i]); };
    if (node.op == Op::Ite) return terms_.ite(operand(0), operand(1), operand(2));
    if (arity(node.op) == 2) return terms_.binary(node.op, operand(0), operand(1), node.at[2]);
    if (node.op != Op::Select) return terms_.unary(node.op, operand(0), node.width);
    std::vector<Term> entries;
    for (const Term entry : terms_.tableOf(t)) entries.push_back(images_.at(entry));
    return terms_.select(operand(0), entries);
  }

  Term imageOf(Term t) {
    bool isChanged = false;
    terms_.forEachOperand(t, [&](Term operand) { isChanged = isChanged || images_.at(operand) != operand; });
    Term image = isChanged ? rebuilt(t) : t;
    if (image < boundary_ || terms_.isConstant(image) || budget_.exhausted()) return image;
    if (terms_.op(image) == terms_.op(t) && isCostly(terms_.op(t))) image = withEarlierResult(t, image);
    const auto alike = candidates_.find(firstSignatures_.at(t));
    if (alike == candidates_.end()) return image;
    unsigned questions = 0;
    // The latest first, since those are as deep in the old version as this term is in the new.
    for (auto other = alike->second.rbegin(); other != alike->second.rend(); ++other) {
      if (signatures_.at(*other) != signatures_.at(t) || terms_.width(*other) != terms_.width(t)) continue;
      if (++questions > kMostQuestionsOnATerm) break;
      const Term differ = seen_.negation(seen_.equal(see_(image), see_(*other)));
      logic::Solver solver(seen_);
      const logic::Answer answer = solver.check(differ, budget_.part(share_));
      if (answer == logic::Answer::Unsatisfiable) return *other;
      if (answer != logic::Answer::Satisfiable) break;
      learnFrom(solver.model());
    }
    return image;
  }

  /// Operands may agree only on the paths where the result is used. This lets the solver see that it agrees there too.
  Term withEarlierResult(Term t, Term image) {
    const logic::Node node = terms_.node(image);
    const unsigned last = arity(node.op) - 1;
    const std::vector<Term>& earlier = costly_[node.op];
    Term best = logic::kNoTerm;
    unsigned most = kLeastAgreements - 1;
    for (size_t i = 0; i < std::min(earlier.size(), kMostPartnersTried); ++i) {
      const logic::Node other = terms_.node(earlier[i]);
      if (other.width != node.width || other.at[2] != node.at[2]) continue;
      if (terms_.width(other.at[0]) != terms_.width(node.at[0])) continue;
      const auto& own = operandSamples_.at(t);
      const auto& theirs = operandSamples_.at(earlier[i]);
      unsigned agreements = 0;
      for (unsigned sample = 0; sample < kSamples; ++sample) agreements += own[sample] == theirs[sample] ? 1 : 0;
      if (agreements <= most) continue;
      most = agreements;
      best = earlier[i];
    }
    if (best == logic::kNoTerm) return image;
    const logic::Node other = terms_.node(best);
    const auto areEqual = [&](unsigned first, unsigned second) {
      return terms_.both(terms_.equal(node.at[0], other.at[first]), terms_.equal(node.at[last], other.at[second]));
    };
    const bool commutes = node.op == Op::Multiply || node.op == Op::RealAdd || node.op == Op::RealMultiply;
    return terms_.ite(terms_.either(areEqual(0, last), commutes ? areEqual(last, 0) : logic::kFalse), best, image);
  }

  logic::Terms& terms_;
  const Term boundary_;
  const std::vector<Term> cone_;
  const logic::TermSet cuts_;
  /// The terms as the samples and the solver see them, and the way there.
  logic::Terms seen_;
  logic::Substitution see_{terms_, seen_, [this](Term t) { return variableFor(t); },
                           [this](Term t) { return cuts_.contains(t); }};
  const Budget budget_;
  const Ticks share_ = budget_.left() / kPartsForAQuestion;
  /// A hash of a term's values in all samples so far, and in the first kSamples.
  logic::TermMap<uint64_t> signatures_;
  logic::TermMap<uint64_t> firstSignatures_;
  /// The terms before the boundary, by their first signature.
  std::unordered_map<uint64_t, std::vector<Term>> candidates_;
  std::map<Op, std::vector<Term>> costly_;
  std::unordered_map<Term, std::array<uint64_t, kSamples>> operandSamples_;
  logic::TermMap<Term> images_;
};

}  // namespace

std::vector<Term> coneOf(const logic::Terms& terms, std::span<const Term> roots) {
  logic::TermSet seen;
  std::vector<Term> cone;
  const auto reach = [&](Term t) {
    if (seen.insert(t)) cone.push_back(t);
  };
  for (const Term root : roots) reach(root);
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows as it is read.
  for (size_t next = 0; next < cone.size(); ++next) terms.forEachOperand(cone[next], reach);
  std::ranges::sort(cone);
  return cone;
}

void sweep(logic::Terms& terms, symbolic::TermRange ofNew, std::span<Term> roots, const Budget& budget) {
  // Most edits can be judged where they stand. There, samples also reach what real inputs seldom would.
  std::vector<Term> cone = coneOf(terms, roots);
  logic::TermSet far = farFromTheEdit(terms, cone, ofNew);
  Sweeper(terms, ofNew.first, std::move(cone), std::move(far), budget.part(budget.left() / 2)).run(roots);
  if (std::ranges::any_of(roots, [&](Term root) { return root >= ofNew.first; }))
    Sweeper(terms, ofNew.first, coneOf(terms, roots), {}, budget).run(roots);
}

}  // namespace tecs::compare
