#include "sweep.h"

#include <algorithm>
#include <array>
#include <map>
#include <random>
#include <unordered_map>
#include <unordered_set>

#include "solver.h"

namespace checker {
namespace {

constexpr size_t kSamples = 48, kMostTerms = 400'000, kMostPartners = 2'000;
constexpr unsigned kMostQuestionsOnATerm = 2, kSharedLevels = 3;
constexpr double kSecondsForAQuestion = 1;

using Samples = std::array<uint64_t, kSamples>;

bool isDear(const Node& node) { return node.op >= Op::Mul; }
bool commutes(Op op) { return op == Op::Mul || op == Op::FAdd || op == Op::FMul; }

std::vector<Term> coneOf(const Terms& terms, const std::vector<Term>& roots) {
  std::vector<bool> isIn(terms.size());
  for (const Term root : roots) isIn[root] = true;
  std::vector<Term> cone;
  for (Term t = terms.size() - 1; t != kNone; --t) {
    if (!isIn[t]) continue;
    cone.push_back(t);
    isIn[terms[t].a] = isIn[terms[t].b] = isIn[terms[t].c] = true;
  }
  return {cone.rbegin(), cone.rend()};
}

/// The term with the images of its operands.
Term rebuilt(Terms& terms, Term t, std::unordered_map<Term, Term>& images) {
  const Node node = terms[t];
  const Term a = images[node.a], b = images[node.b], c = images[node.c];
  if (a == node.a && b == node.b && c == node.c) return t;
  if (node.op == Op::Ite) return terms.ite(a, b, c);
  if (node.op == Op::Not) return terms.negation(a);
  const bool takesTwo = (node.op >= Op::And && node.op <= Op::SLess) || node.op == Op::Mul;
  return takesTwo ? terms.apply(node.op, a, b) : terms.make(node.op, node.width, a, b, node.value);
}

/// Lets each term of the new version give way to one of the old, once Z3 has shown them equal.
class Sweeper {
 public:
  Sweeper(Terms& terms, const std::unordered_set<Term>& ofOld, const Effort& effort)
      : terms_(terms), ofOld_(ofOld), effort_(effort) {}

  /// What lies far below `edited` is sampled as if it were free, which reaches what real inputs seldom would.
  void run(std::vector<Term>& roots, const std::unordered_set<Term>& edited) {
    std::vector<Term> cone = coneOf(terms_, roots);
    const auto isWorthIt = [&](Term t) {
      return !ofOld_.contains(t) && (edited.empty() ? isDear(terms_[t]) : edited.contains(t));
    };
    if (std::ranges::none_of(cone, isWorthIt)) return;
    std::ranges::stable_partition(cone, [&](Term t) { return ofOld_.contains(t); });
    std::unordered_map<Term, unsigned> levels;
    for (auto t = cone.rbegin(); t != cone.rend(); ++t) {
      if (ofOld_.contains(*t) ? !levels.contains(*t) : !edited.contains(*t)) continue;
      const unsigned below = ofOld_.contains(*t) ? levels[*t] + 1 : 1;
      for (const Term operand : {terms_[*t].a, terms_[*t].b, terms_[*t].c}) {
        unsigned& level = levels.try_emplace(operand, below).first->second;
        level = std::min(level, below);
      }
    }
    for (const Term t : cone) {
      sample(t, terms_[t].op == Op::Variable || (levels[t] > kSharedLevels && !terms_.isConstant(t)));
      images_[t] = ofOld_.contains(t) || terms_[t].a == kNone ? t : imageOf(t);
      if (ofOld_.contains(t)) earlier_[samples_[t]].push_back(t);
      if (ofOld_.contains(t) && isDear(terms_[t])) dear_[terms_[t].op].push_back(t);
    }
    for (Term& root : roots) root = images_.at(root);
  }

 private:
  /// A wrong sample costs time or a merge, never truth.
  void sample(Term t, bool isFree) {
    const Node& node = terms_[t];
    const Samples &a = samples_[node.a], &b = samples_[node.b], &c = samples_[node.c];
    Samples& own = samples_[t];
    for (size_t i = 0; i < kSamples; ++i) {
      if (isFree) {
        own[i] = valueFor(node, i) & ones(node.width);
      } else if (node.op == Op::Constant || node.op == Op::Ite) {
        own[i] = node.op == Op::Constant ? node.value : a[i] != 0 ? b[i] : c[i];
      } else if (!terms_.compute(node, a[i], b[i], own[i]) && node.op == Op::Library) {
        own[i] = a[i];
      }
    }
  }

  /// The terms do not say which words are reals, so some samples give small integers, and the others small reals.
  uint64_t valueFor(const Node& node, size_t sample) {
    const uint64_t values = static_cast<uint64_t>(node.high) - node.low;
    if (values < 256) return node.low + random_() % (values + 1);
    const uint64_t small = random_() % std::array<uint64_t, 4>{2, 8, 64, 2'000}[sample % 4];
    const bool mayBeReal = node.width == 64 || (node.width == 32 && sample % 8 >= 4);
    return mayBeReal && sample % 3 != 0 ? realWord(static_cast<double>(small) + 0.37, node.width) : small;
  }

  Term imageOf(Term t) {
    const Node node = terms_[t];
    const Term image = rebuilt(terms_, t, images_);
    if (ofOld_.contains(image) || terms_.isConstant(image)) return image;
    if (isDear(node)) return withEarlierResult(t, image);
    const Samples& own = samples_.at(t);
    // What no sample has moved is like too many others.
    if (std::ranges::count(own, own[0]) == kSamples || !earlier_.contains(own)) return image;
    unsigned questions = 0;
    for (auto other = earlier_[own].rbegin(); other != earlier_[own].rend() && effort_.secondsLeft() > 0; ++other) {
      if (terms_.width(*other) != node.width) continue;
      if (++questions > kMostQuestionsOnATerm) break;
      const Question differ{{{terms_.negation(terms_.apply(Op::Equal, image, *other))}}};
      if (solve(terms_, differ, effort_.within(kSecondsForAQuestion)) == Answer::Impossible) return *other;
    }
    return image;
  }

  /// Where its operands are those of an earlier operator of its kind, it has that one's result.
  Term withEarlierResult(Term t, Term image) {
    const Node original = terms_[t], node = terms_[image];
    Term best = kNone;
    size_t most = 1;
    const std::vector<Term>& partners = dear_[node.op];
    for (size_t i = 0; i < std::min(partners.size(), kMostPartners); ++i) {
      const Node& other = terms_[partners[i]];
      if (other.width != node.width || other.value != node.value || terms_.width(other.a) != terms_.width(node.a))
        continue;
      const Samples &a = samples_[original.a], &b = samples_[original.b], &x = samples_[other.a],
                    &y = samples_[other.b];
      size_t agreements = 0;
      for (size_t s = 0; s < kSamples; ++s) agreements += std::minmax(a[s], b[s]) == std::minmax(x[s], y[s]) ? 1 : 0;
      if (agreements > most) std::tie(most, best) = std::pair(agreements, partners[i]);
    }
    if (best == kNone) return image;
    const Node other = terms_[best];
    const auto equal = [&](Term a, Term b) { return a == b ? kTrue : terms_.apply(Op::Equal, a, b); };
    Term isSame = terms_.both(equal(node.a, other.a), equal(node.b, other.b));
    if (commutes(node.op)) isSame = terms_.either(isSame, terms_.both(equal(node.a, other.b), equal(node.b, other.a)));
    if (most == kSamples && !terms_.isConstant(isSame) &&
        solve(terms_, {{{terms_.negation(isSame)}}}, effort_.within(kSecondsForAQuestion)) == Answer::Impossible)
      return best;
    return terms_.ite(isSame, best, image);
  }

  Terms& terms_;
  const std::unordered_set<Term>& ofOld_;
  Effort effort_;
  // NOLINTNEXTLINE(cert-msc32-c,cert-msc51-cpp): a check must be the same each time.
  std::mt19937_64 random_{1};
  std::unordered_map<Term, Samples> samples_;
  std::unordered_map<Term, Term> images_;
  /// The terms of the old version, by their samples and by their operator.
  std::map<Samples, std::vector<Term>> earlier_;
  std::map<Op, std::vector<Term>> dear_;
};

/// When a value that has been set to zero may have a say in a term.
Term taintOf(Terms& terms, Term t, std::unordered_map<Term, Term>& images, std::unordered_map<Term, Term>& taints) {
  const Node node = terms[t];
  if (node.op == Op::Ite)
    return terms.either(taints[node.a], terms.ite(images[node.a], taints[node.b], taints[node.c]));
  Term any = terms.either(taints[node.a], taints[node.b]);
  if (any == kFalse || node.width != 1 || (node.op != Op::And && node.op != Op::Or)) return any;
  for (const Term operand : {node.a, node.b}) {
    const Term leavesItOpen = node.op == Op::And ? images[operand] : terms.negation(images[operand]);
    any = terms.both(any, terms.either(taints[operand], leavesItOpen));
  }
  return any;
}

}  // namespace

std::vector<SharedTerm> shareTerms(Terms& terms, const Stages& stages, const std::vector<Term>& roots,
                                   const Effort& effort) {
  const std::vector<Term> cone = coneOf(terms, roots);
  std::unordered_map<Term, Term> images, taints{{kNone, kFalse}};
  std::vector<Term> ofOld, ofBoth;
  for (const Term t : cone) {
    const bool isUnassigned = terms[t].op == Op::Variable && t >= stages.oldCycle && terms.about(t).initial == kNone;
    const Term image = isUnassigned ? terms.constant(0, terms.width(t)) : rebuilt(terms, t, images);
    const Term taint = isUnassigned ? kTrue : taintOf(terms, t, images, taints);
    images[t] = image;
    taints[t] = taint;
    if (t < stages.newCycle) ofOld.push_back(image);
    if (t < stages.end) ofBoth.push_back(image);
  }
  std::vector<Term> swept;
  for (const Term root : roots) swept.push_back(images[root]);
  const auto setOf = [&](const std::vector<Term>& tops) {
    const std::vector<Term> all = coneOf(terms, tops);
    return std::unordered_set<Term>(all.begin(), all.end());
  };
  if (cone.size() <= kMostTerms) {
    const std::unordered_set<Term> old = setOf(ofOld);
    Sweeper(terms, old, effort).run(swept, setOf(ofBoth));
    Sweeper(terms, old, effort).run(swept, {});
  }
  std::vector<SharedTerm> shared;
  for (size_t i = 0; i < roots.size(); ++i) shared.push_back({swept[i], taints[roots[i]]});
  return shared;
}

}  // namespace checker
