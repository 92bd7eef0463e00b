#include "prove/linear_guesser.h"

#include <algorithm>
#include <cmath>

#include "support/work.h"

namespace tecs::prove {

using logic::Term;

namespace {

using Wide = __int128;

// More states make fewer wrong guesses, each of which costs a question.
constexpr size_t kMostPoints = 400;
// An equality with a larger factor is an accident of the states seen, and its sums could overflow.
constexpr Wide kLargestFactor = Wide{1} << 24;
constexpr Wide kLargestValue = Wide{1} << 40;
constexpr ptrdiff_t kMostUpperBounds = 3;
constexpr size_t kMostNumbersForPairs = 4;
// Rates cost the cube of the number of memories, times the number of constants.
constexpr size_t kMostNumbersForRates = 6;
constexpr size_t kMostRates = 12;
constexpr size_t kMostRatesOfAPair = 3;
// The cost of arithmetic on rows.
constexpr size_t kEntriesPerTick = 256;

Wide sizeOf(Wide value) { return value < 0 ? -value : value; }

Wide greatestCommonDivisor(Wide a, Wide b) { return b == 0 ? sizeOf(a) : greatestCommonDivisor(b, a % b); }

Wide valueOf(const std::vector<Wide>& row, const std::vector<Wide>& point) {
  Wide value = row.back();
  for (size_t i = 0; i < point.size(); ++i) value += row[i] * point[i];
  return value;
}

}  // namespace

LinearGuesser::LinearGuesser(System& system, Samples& samples, std::vector<logic::Number> numbers, const Cube& guards)
    : system_(system), numbers_(std::move(numbers)) {
  // `n < 5` and `n <= 4` are the same guard, and either may let a counter reach 5 or stop it at 4.
  for (const double limit : system.limits(false)) {
    if (std::fabs(limit) > static_cast<double>(kLargestFactor)) continue;
    const auto whole = static_cast<int64_t>(limit);
    limits_.insert(limits_.end(), {whole - 1, whole, whole + 1});
  }
  std::ranges::sort(limits_);
  limits_.erase(std::unique(limits_.begin(), limits_.end()), limits_.end());

  samples.refresh();
  for (const Term guard : guards) {
    Group& group = groups_.emplace_back(Group{guard});
    const std::vector<size_t> states = membersOf(samples.where(guard));
    for (size_t at = 0; at < states.size(); at += 1 + states.size() / kMostPoints) {
      Row& point = group.points.emplace_back();
      for (size_t i = 0; i < numbers_.size(); ++i)
        point.push_back(numberIn(i, samples.valueAt(states[at], numbers_[i].term)));
    }
    // Small values first, so that the factors stay small.
    std::ranges::stable_sort(group.points, {},
                             [](const Row& point) { return sizeOf(std::ranges::max(point, {}, sizeOf)); });

    group.equalities.assign(numbers_.size() + 1, Row(numbers_.size() + 1));
    for (size_t i = 0; i <= numbers_.size(); ++i) group.equalities[i][numbers_.size() - i] = 1;
    for (const Row& point : group.points) include(point, group.equalities);
  }
}

Wide LinearGuesser::numberIn(size_t index, uint64_t bits) const {
  const logic::Number& number = numbers_[index];
  return number.isSigned ? Wide{logic::asSigned(bits, system_.terms().width(number.term))} : Wide{bits};
}

/// One equality that the point breaks is used up to mend the others.
void LinearGuesser::include(const Row& point, std::vector<Row>& equalities) {
  Work::spend(equalities.size() * point.size() / kEntriesPerTick);
  const auto first = std::ranges::find_if(equalities, [&](const Row& row) { return valueOf(row, point) != 0; });
  if (first == equalities.end()) return;
  const Row pivot = std::move(*first);
  equalities.erase(first);

  const Wide pivotMiss = valueOf(pivot, point);
  std::erase_if(equalities, [&](Row& row) {
    const Wide miss = valueOf(row, point);
    if (miss == 0) return false;
    if (sizeOf(miss) > kLargestValue || sizeOf(pivotMiss) > kLargestValue) return true;
    Wide divisor = 0;
    for (size_t i = 0; i < row.size(); ++i) {
      row[i] = row[i] * pivotMiss - pivot[i] * miss;
      divisor = greatestCommonDivisor(divisor, row[i]);
    }
    for (Wide& entry : row) entry /= std::max<Wide>(divisor, 1);
    return sizeOf(row.back()) > kLargestValue ||
           std::any_of(row.begin(), row.end() - 1, [](Wide factor) { return sizeOf(factor) > kLargestFactor; });
  });
}

void LinearGuesser::include(logic::Evaluator& state) {
  Row point;
  for (size_t i = 0; i < numbers_.size(); ++i) point.push_back(numberIn(i, state(numbers_[i].term)));
  for (Group& group : groups_) {
    if (state.holds(group.guard)) include(point, group.equalities);
  }
}

logic::LinearSum LinearGuesser::sumOf(const Row& row) const {
  logic::LinearSum sum{.constant = static_cast<int64_t>(row.back())};
  for (size_t i = 0; i < numbers_.size(); ++i) {
    if (row[i] != 0) sum.parts.emplace_back(static_cast<int64_t>(row[i]), numbers_[i]);
  }
  return sum;
}

Cube LinearGuesser::guarded(const Group& group, Term literal) {
  Cube cube{group.guard, literal};
  std::erase(cube, logic::kTrue);
  return cube;
}

std::vector<Cube> LinearGuesser::equalities() const {
  logic::Terms& terms = system_.terms();
  std::vector<Cube> guesses;
  for (const Group& group : groups_) {
    for (const Row& row : group.equalities)
      guesses.push_back(guarded(group, terms.negation(isZero(terms, sumOf(row)))));
  }
  return guesses;
}

std::vector<Cube> LinearGuesser::bounds() const {
  std::vector<Cube> guesses;
  for (const Group& group : groups_) {
    for (size_t i = 0; i < numbers_.size() && !group.points.empty(); ++i) {
      const auto [least, most] = std::ranges::minmax(group.points, {}, [&](const Row& point) { return point[i]; });
      const auto add = [&](int64_t sign, int64_t limit) {
        const logic::LinearSum excess{{{sign, numbers_[i]}}, -sign * limit};
        guesses.push_back(guarded(group, isPositive(system_.terms(), excess)));
      };
      if (least[i] >= 0) add(-1, 0);
      const auto above = std::ranges::lower_bound(limits_, most[i]);
      for (auto limit = above; limit != limits_.end() && limit - above < kMostUpperBounds; ++limit) add(1, *limit);
    }
  }
  return guesses;
}

void LinearGuesser::addIfNeverExceeded(const Group& group, Row row, std::vector<Cube>& guesses) const {
  row.back() = 0;
  row.back() = -valueOf(row, group.points[0]);
  const auto exceeding = std::ranges::find_if(group.points, [&](const Row& point) { return valueOf(row, point) > 0; });
  Work::spend(1 + (exceeding - group.points.begin()) * row.size() / kEntriesPerTick);
  if (exceeding == group.points.end() && sizeOf(row.back()) <= kLargestValue)
    guesses.push_back(guarded(group, isPositive(system_.terms(), sumOf(row))));
}

std::vector<Cube> LinearGuesser::boundsOfPairs() const {
  std::vector<Cube> guesses;
  const size_t count = numbers_.size();
  if (count > kMostNumbersForPairs) return guesses;
  for (const Group& group : groups_) {
    for (size_t pair = 0; pair < count * count && !group.points.empty(); ++pair) {
      if (pair / count <= pair % count) continue;
      for (const auto& [one, other] : {std::pair(1, 1), std::pair(1, -1), std::pair(-1, 1), std::pair(-1, -1)}) {
        Row row(count + 1);
        row[pair / count] = one;
        row[pair % count] = other;
        row.back() =
            -valueOf(row, std::ranges::max(group.points, {}, [&](const Row& point) { return valueOf(row, point); }));
        if (sizeOf(row.back()) <= kLargestValue)
          guesses.push_back(guarded(group, isPositive(system_.terms(), sumOf(row))));
      }
    }
  }
  return guesses;
}

std::optional<int64_t> LinearGuesser::limitOf(const Group& group, const Row& row) const {
  if (group.points.empty()) return std::nullopt;
  Work::spend(1 + group.points.size() * row.size() / kEntriesPerTick);
  const auto sum = [&](const Row& point) { return valueOf(row, point); };
  const Wide most = sum(std::ranges::max(group.points, {}, sum));
  const auto limit = std::ranges::lower_bound(limits_, most);
  const auto negated = std::ranges::upper_bound(limits_, -most);
  if (negated == limits_.begin()) return limit == limits_.end() ? std::nullopt : std::optional(*limit);
  return limit == limits_.end() ? -negated[-1] : std::min(*limit, -negated[-1]);
}

std::vector<Cube> LinearGuesser::boundsOfDifferences(const std::set<std::pair<Term, Term>>& pairs) const {
  const size_t count = numbers_.size();
  if (count > kMostNumbersForRates) return {};
  std::vector<Row> rows;
  for (size_t choice = 0; choice < count * count * (count + 1); ++choice) {
    const size_t ahead = choice % count;
    const size_t behind = choice / count % count;
    const size_t third = choice / count / count;
    if (ahead == behind || third == ahead || third == behind) continue;
    if (!pairs.contains(std::minmax(numbers_[ahead].term, numbers_[behind].term))) continue;
    Row& row = rows.emplace_back(count + 1);
    row[ahead] = 1;
    row[behind] = -1;
    if (third < count) row[third] = -1;
  }

  std::vector<Cube> guesses;
  for (const Row& row : rows) {
    const std::optional<int64_t> always = limitOf(groups_[0], row);
    for (const Group& group : groups_) {
      const std::optional<int64_t> limit = limitOf(group, row);
      if (!limit || (&group != groups_.data() && limit == always)) continue;
      // The states seen may have stopped just short.
      for (const int64_t slack : {0, 1}) {
        Row bound = row;
        bound.back() = -(*limit + slack);
        guesses.push_back(guarded(group, isPositive(system_.terms(), sumOf(bound))));
      }
    }
  }
  return guesses;
}

std::vector<Cube> LinearGuesser::rates() const {
  std::vector<Cube> guesses;
  const size_t count = numbers_.size();
  if (count > kMostNumbersForRates) return guesses;
  std::span<const int64_t> rates(std::ranges::upper_bound(limits_, 0), limits_.end());
  rates = rates.first(std::min(rates.size(), kMostRates));

  for (const Group& group : groups_) {
    for (size_t choice = 0; choice < count * count * (count + 1) && !group.points.empty(); ++choice) {
      const size_t gaining = choice % count;
      const size_t stepping = choice / count % count;
      // The place of the constant stands for no third memory.
      const size_t third = choice / count / count;
      if (gaining == stepping || gaining == third || stepping == third) continue;
      if (!system_.isStepped(numbers_[gaining].term) || !system_.isStepped(numbers_[stepping].term)) continue;
      size_t taken = 0;
      for (const Wide rate : rates) {
        Row row(count + 1);
        row[gaining] = 1;
        row[stepping] = -rate;
        row[third] = -1;
        // The states seen may not have gone as fast as is possible, so the next few rates are guessed too.
        const size_t before = guesses.size();
        addIfNeverExceeded(group, std::move(row), guesses);
        taken += guesses.size() - before;
        if (taken == kMostRatesOfAPair) break;
      }
    }
  }
  return guesses;
}

}  // namespace tecs::prove
