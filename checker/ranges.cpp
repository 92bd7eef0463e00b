#include "ranges.h"

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>
#include <utility>

namespace checker {
namespace {

constexpr size_t kMostSplits = 3000, kMostTermsSearched = 400;
constexpr __int128 kFewValues = 4, kMostValuesOfAnEnum = 64;

using Key = std::pair<int, Term>;
using Range = std::pair<int64_t, int64_t>;

bool isExact(const Range& range) { return range.first == range.second; }

/// For the init and the first two cycles.
class Evaluation {
 public:
  Evaluation(const Terms& terms, bool fromStart) : terms_(terms), fromStart_(fromStart) {
    for (auto& entries : entries_) entries.resize(terms.size());
  }

  /// Whether some literal is false for all values within the ranges, once `premise` has narrowed them.
  bool refutes(Term premise, const std::vector<Key>& others) {
    ranges_.clear();
    splitsLeft_ = kMostSplits;
    for (std::vector<Term> parts{premise}; !parts.empty();) {
      const Term part = parts.back();
      parts.pop_back();
      if (terms_[part].op == Op::And) {
        parts.insert(parts.end(), {terms_[part].a, terms_[part].b});
      } else {
        narrowBy({0, part});
      }
    }
    literals_ = others;
    literals_.emplace_back(0, premise);
    const bool r = refutesByCases();
    return r;
  }

 private:
  struct Entry {
    Range range;
    uint32_t pass = 0;
    /// Where the choices that are settled lead, and widenings that keep the value.
    Key source;
    bool isSearched = false;
  };
  /// The parts of a variable's range end just below `at`, and start there.
  struct Split {
    Key variable;
    int64_t at;
  };

  static uint64_t codeOf(const Key& key) { return static_cast<uint64_t>(key.first + 1) << 32 | key.second; }
  bool isVariable(const Key& key) const { return terms_[key.second].op == Op::Variable; }
  Entry& entryOf(const Key& key) { return entries_.at(key.first + 1)[key.second]; }
  Range rangeOfVariable(const Key& key) const {
    const auto found = ranges_.find(codeOf(key));
    return found != ranges_.end() ? found->second : Range(terms_[key.second].low, terms_[key.second].high);
  }
  void set(const Key& variable, Range range) {
    ranges_[codeOf(variable)] = range;
    ++pass_;
  }

  /// Cuts off each end of a variable's range at which the literal is false.
  void narrowBy(const Key& literal) {
    const auto isFalseWithin = [&](const Key& variable, Range range) {
      set(variable, range);
      return evaluate(literal).second == 0;
    };
    for (bool hasCut = true; hasCut;) {
      ++pass_;
      const std::optional<Split> split = isExact(evaluate(literal)) ? std::nullopt : splitFor(literal);
      if (!split) return;
      const Range whole = rangeOfVariable(split->variable);
      Range rest = whole;
      for (const int64_t at : {split->at, whole.second}) {
        if (rest == whole && isFalseWithin(split->variable, {whole.first, at - 1})) rest.first = at;
        if (rest == whole && isFalseWithin(split->variable, {at, whole.second})) rest.second = at - 1;
      }
      set(split->variable, rest);
      hasCut = rest != whole;
    }
  }

  bool refutesByCases() {
    ++pass_;
    if (std::ranges::any_of(literals_, [&](const Key& literal) { return evaluate(literal).second == 0; })) return true;
    std::optional<Split> split;
    for (const Key& literal : literals_) {
      if (!split) split = splitOfAChoiceIn(literal);
    }
    for (const Key& literal : literals_) {
      if (!split) split = splitFor(literal);
    }
    if (!split || splitsLeft_-- == 0) return false;

    const auto [variable, at] = *split;
    const Range whole = rangeOfVariable(variable);
    for (const Range& part : {Range(whole.first, at - 1), Range(at, whole.second)}) {
      set(variable, part);
      if (!refutesByCases()) return false;
    }
    set(variable, whole);
    return true;
  }

  Key sourceOf(const Key& key) { return entryOf(key).pass == pass_ ? entryOf(key).source : key; }

  /// Of a term that has just been computed.
  Key findSource(const Key& key, const Range& range) {
    const Node& node = terms_[key.second];
    if (node.op == Op::Variable) {
      const std::vector<Key> earlier = operandsOf(terms_, key, fromStart_);
      return earlier.empty() ? key : sourceOf(earlier[0]);
    }
    if (node.a == kNone || entryOf({key.first, node.a}).pass != pass_) return key;
    const Range first = entryOf({key.first, node.a}).range;
    if (node.op == Op::Ite && isExact(first)) return sourceOf({key.first, first.first != 0 ? node.b : node.c});
    return (node.op == Op::SExtend || node.op == Op::ZExtend) && first == range ? sourceOf({key.first, node.a}) : key;
  }

  /// For the first choice that leaves the term open.
  std::optional<Split> splitOfAChoiceIn(const Key& term) {
    const Key key = sourceOf(term);
    Entry& entry = entryOf(key);
    if (entry.pass != pass_ || isExact(entry.range) || std::exchange(entry.isSearched, true)) return std::nullopt;
    for (const Key& operand : operandsOf(terms_, key, fromStart_)) {
      std::optional<Split> split = splitOfAChoiceIn(operand);
      if (!split && terms_[key.second].op == Op::Ite && operand.second == terms_[key.second].a)
        split = splitFor(operand);
      if (split) return split;
    }
    return std::nullopt;
  }

  /// If one side of the comparison is a variable or a step from one, and the other a single value.
  std::optional<Split> splitAtLimit(const Key& comparison, bool isLeft) {
    const auto& [cycle, term] = comparison;
    const Node& node = terms_[term];
    const Range limit = entryOf({cycle, isLeft ? node.b : node.a}).range;
    Key variable = sourceOf({cycle, isLeft ? node.a : node.b});
    __int128 at = limit.first;
    if (const Node& sum = terms_[variable.second];
        (sum.op == Op::Add || sum.op == Op::Sub) && terms_.isConstant(sum.b)) {
      at -= sum.op == Op::Add ? terms_[sum.b].low : -__int128{terms_[sum.b].low};
      variable = sourceOf({variable.first, sum.a});
    }

    const Range own = entryOf(variable).range;
    if (node.op == Op::Equal ? at == own.first : !isLeft) ++at;
    if (!isVariable(variable) || !isExact(limit) || at <= own.first || at > own.second) return std::nullopt;
    return Split{variable, static_cast<int64_t>(at)};
  }

  /// Of a variable that the open term `root` tests.
  std::optional<Split> splitFor(const Key& root) {
    std::vector<Key> open{root};
    for (size_t searched = 0; !open.empty() && searched < kMostTermsSearched; ++searched) {
      const Key key = sourceOf(open.back());
      open.pop_back();
      const Node& node = terms_[key.second];
      const Range range = entryOf(key).range;
      if (entryOf(key).pass != pass_ || isExact(range)) continue;
      const bool hasFew =
          __int128{range.second} - range.first < kFewValues || __int128{node.high} - node.low < kMostValuesOfAnEnum;
      if (isVariable(key) && hasFew) return Split{key, range.first + 1};
      if (isVariable(key) && range.first < 0 && range.second >= 0) return Split{key, 0};

      for (const bool isLeft : {true, false}) {
        if (node.op != Op::Equal && node.op != Op::SLess && node.op != Op::ULess) break;
        if (const std::optional<Split> split = splitAtLimit(key, isLeft)) return split;
      }
      for (const Term operand : {node.c, node.b, node.a}) {
        if (operand != kNone) open.emplace_back(key.first, operand);
      }
    }
    return std::nullopt;
  }

  Range evaluate(const Key& key) {
    if (entryOf(key).pass == pass_) return entryOf(key).range;
    const Range range = computed(key);
    entryOf(key) = {range, pass_, findSource(key, range)};
    return range;
  }

  Range computed(const Key& key) {
    const Node& node = terms_[key.second];
    const auto of = [&](Term operand) { return evaluate({key.first, operand}); };
    if (node.op == Op::Variable) {
      const std::vector<Key> earlier = operandsOf(terms_, key, fromStart_);
      return earlier.empty() ? rangeOfVariable(key) : evaluate(earlier[0]);
    }
    if (node.op == Op::Constant || node.op == Op::Pair) return {node.low, node.high};
    const Range a = of(node.a);
    if (node.op == Op::Ite) {
      if (isExact(a)) return of(a.first != 0 ? node.b : node.c);
      const Range b = of(node.b), c = of(node.c);
      return {std::min(b.first, c.first), std::max(b.second, c.second)};
    }

    const Range deciding = node.op == Op::And ? Range(0, 0) : Range(1, 1);
    const bool isJunction = node.width == 1 && (node.op == Op::And || node.op == Op::Or);
    if (isJunction && a == deciding) return a;
    const Range b = node.b == kNone ? a : of(node.b);
    if (isJunction && b == deciding) return b;
    const auto wordOf = [&](Term operand, int64_t value) {
      return value & ones(terms_.width(operand == kNone ? node.a : operand));
    };
    if (uint64_t word = 0;
        isExact(a) && isExact(b) && terms_.compute(node, wordOf(node.a, a.first), wordOf(node.b, b.first), word))
      return {asSigned(word, node.width), asSigned(word, node.width)};
    return onRanges(node, a, b);
  }

  Range onRanges(const Node& node, const Range& a, const Range& b) const {
    using Wide = __int128;
    const Range all(node.low, node.high);
    const auto hull = [&](std::initializer_list<Wide> ends) {
      const auto [low, high] = std::minmax(ends);
      const Wide most = node.width == 1 ? 1 : ones(node.width - 1), least = node.width == 1 ? 0 : -most - 1;
      return low >= least && high <= most ? Range(low, high) : all;
    };
    const auto [p, q] = std::pair<Wide, Wide>(a);
    const auto [r, s] = std::pair<Wide, Wide>(b);
    const bool haveOneSign = (p >= 0 && r >= 0) || (q < 0 && s < 0);

    if (node.op == Op::Equal) return {0, q < r || s < p ? 0 : 1};
    if (node.op == Op::SLess || (node.op == Op::ULess && haveOneSign)) return {q < r ? 1 : 0, p < s ? 1 : 0};
    if (node.op == Op::Add) return hull({p + r, q + s});
    if (node.op == Op::Sub) return hull({p - s, q - r});
    if (node.op == Op::Mul) return hull({p * r, p * s, q * r, q * s});
    if (node.op == Op::SDiv && (r > 0 || s < 0)) return hull({p / r, p / s, q / r, q / s});
    if (node.op == Op::UDiv && p >= 0 && r > 0) return hull({p / s, q / r});
    if ((node.op == Op::SRem || (node.op == Op::URem && p >= 0)) && r > 0) {
      if (r == s && p / r == q / r) return hull({p % r, q % r});
      return hull({std::clamp<Wide>(p, 1 - s, 0), std::clamp<Wide>(q, 0, s - 1)});
    }
    if (node.op == Op::URem && r > 0) return hull({0, s - 1});
    if (node.op == Op::SExtend || (node.op == Op::ZExtend && p >= 0) || (node.op == Op::Extract && node.value == 0))
      return hull({p, q});
    if (node.op == Op::ZExtend && q < 0)
      return hull({p + (Wide{1} << terms_.width(node.a)), q + (Wide{1} << terms_.width(node.a))});
    return all;
  }

  const Terms& terms_;
  bool fromStart_;
  std::array<std::vector<Entry>, 3> entries_;
  std::unordered_map<uint64_t, Range> ranges_;
  std::vector<Key> literals_;
  uint32_t pass_ = 1;
  size_t splitsLeft_ = 0;
};

}  // namespace

bool isImpossibleOnRanges(const Terms& terms, const Question& question, const Effort& effort) {
  constexpr size_t kMostTerms = 5'000'000, kLeastCases = 4;
  std::vector<Key> literals;
  std::set<Term> cases{kTrue};
  Key listing;
  for (const Literal& literal : question.literals) {
    if (literal.cycle > 1 || terms.size() > kMostTerms) return false;
    literals.emplace_back(literal.cycle, literal.term);
    std::set<Term> own;
    if (literal.cycle == 0 && literals.size() > 1) addAlternatives(terms, literal.term, own);
    if (own.size() < std::max(kLeastCases, cases.size())) continue;
    cases = std::move(own);
    listing = literals.back();
  }
  if (cases.size() == 1 && !question.fromStart) return false;

  std::erase(literals, listing);
  Evaluation evaluation(terms, question.fromStart);
  return std::ranges::all_of(cases,
                             [&](Term each) { return effort.secondsLeft() > 0 && evaluation.refutes(each, literals); });
}

}  // namespace checker
