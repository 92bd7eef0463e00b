#include "prove/guesser.h"

#include <algorithm>
#include <cmath>

namespace tecs::prove {

using logic::Op;
using logic::Term;

namespace {

// How many memories get bounds, and how many get relations, which cost the square. More find invariants among more
// memories, and each literal has to be evaluated on every reached state.
constexpr size_t kMostNumbers = 48;
constexpr size_t kMostRelatedNumbers = 8;
// Each try leaves out one literal of a banned guess. After this many, the miner takes the question to be stuck.
constexpr unsigned kTriesPastBans = 6;
// The cost of intersecting sets of states, and of reading a memory in each state.
constexpr size_t kWordsPerTick = 500;
constexpr size_t kStatesPerTick = 32;

}  // namespace

/// Greedy set cover: each literal is the one that leaves the fewest reached states. Needless ones then go.
std::optional<Cube> Guesser::cover(const Cube& literals) {
  Cube chosen;
  for (StateSet left = samples_.where(logic::kTrue); left.any();) {
    Term best = logic::kNoTerm;
    size_t fewest = left.count();
    for (const Term literal : literals) {
      if (const size_t count = countInBoth(left, samples_.where(literal)); count < fewest) {
        fewest = count;
        best = literal;
      }
    }
    Work::spend(1 + literals.size() * left.getData().size() / kWordsPerTick);
    if (best == logic::kNoTerm) return std::nullopt;
    chosen.push_back(best);
    left &= samples_.where(best);
  }
  for (size_t i = chosen.size(); i-- > 0;) {
    Cube without = chosen;
    without.erase(without.begin() + static_cast<ptrdiff_t>(i));
    if (samples_.isUnseen(without)) chosen = without;
  }
  std::ranges::sort(chosen);
  return chosen;
}

std::optional<Cube> Guesser::separate(Cube literals) {
  for (unsigned tries = 0; tries < kTriesPastBans; ++tries) {
    std::optional<Cube> cube = cover(literals);
    if (!cube || !banned_.contains(*cube)) return cube;
    std::erase(literals, random_.pick(*cube));
  }
  return std::nullopt;
}

ir::Scalar Guesser::scalarOf(Term variable) const { return system_.circuit().typeOf(program_, variable).scalar; }

Term Guesser::less(ir::Scalar scalar, Term a, Term b) {
  if (ir::isReal(scalar)) return system_.terms().binary(Op::RealLess, a, b);
  return system_.terms().binary(ir::isSigned(scalar) ? Op::SignedLess : Op::UnsignedLess, a, b);
}

/// A bound is put at the nearest constant of the program beyond the values seen, if there is one
/// short of the model's value: a counter that has got to 37 is more likely to stop at 100 than at 37.
void Guesser::addBounds(Term variable, logic::Evaluator& model, std::span<const size_t> states, Cube& literals) {
  logic::Terms& terms = system_.terms();
  const ir::Scalar scalar = scalarOf(variable);
  const unsigned width = terms.width(variable);
  const bool real = ir::isReal(scalar);
  const auto numberOf = [&](uint64_t bits) -> long double {
    if (real) return logic::asReal(bits, width);
    return ir::isSigned(scalar) ? static_cast<long double>(logic::asSigned(bits, width))
                                : static_cast<long double>(bits);
  };
  const auto constantOf = [&](long double number) {
    return terms.constant(real ? logic::realBits(static_cast<double>(number), width)
                               : static_cast<uint64_t>(static_cast<__int128>(number)),
                          width);
  };
  long double low = std::numeric_limits<long double>::infinity();
  long double high = -low;
  for (const size_t state : states) {
    const long double seen = numberOf(samples_.valueAt(state, variable));
    low = std::min(low, seen);
    high = std::max(high, seen);
  }
  Work::spend(states.size() / kStatesPerTick);
  const long double value = numberOf(model(variable));
  const std::vector<double>& limits = system_.limits(real);
  const Term first = terms.constant(samples_.valueAt(states[0], variable), width);
  if (low == high) literals.push_back(terms.negation(terms.equal(variable, first)));
  if (std::isnan(value)) literals.push_back(terms.negation(terms.binary(Op::RealEqual, variable, variable)));
  if (value > high && low <= high) {
    const auto limit = std::ranges::lower_bound(limits, static_cast<double>(high));
    long double bound = limit != limits.end() ? *limit : high;
    if (!real && bound == value) --bound;
    literals.push_back(less(scalar, constantOf(bound < value ? bound : high), variable));
  }
  if (value < low && low <= high) {
    const auto limit = std::ranges::upper_bound(limits, static_cast<double>(low));
    long double bound = limit != limits.begin() ? *std::prev(limit) : low;
    if (!real && bound == value) ++bound;
    literals.push_back(less(scalar, variable, constantOf(bound > value ? bound : low)));
  }
  literals.push_back(terms.negation(terms.equal(variable, first)));
  if (real || !system_.isStepped(variable)) return;
  const Term parity = terms.both(variable, terms.constant(1, width));
  literals.push_back(terms.equalTo(parity, model(parity)));
}

void Guesser::addRelations(Term a, Term b, size_t state, Cube& literals) {
  logic::Terms& terms = system_.terms();
  const ir::Scalar scalar = scalarOf(a);
  if (scalar != scalarOf(b)) return;
  literals.insert(literals.end(), {terms.negation(terms.equal(a, b)), less(scalar, a, b), less(scalar, b, a)});
  if (ir::isReal(scalar) || !system_.isStepped(a) || !system_.isStepped(b)) return;
  const uint64_t x = samples_.valueAt(state, a);
  const uint64_t y = samples_.valueAt(state, b);
  literals.push_back(terms.negation(terms.equalTo(terms.binary(Op::Subtract, a, b), x - y)));
  literals.push_back(terms.negation(terms.equalTo(terms.binary(Op::Add, a, b), x + y)));
  for (const auto& [small, large, few, many] : {std::tuple{a, b, x, y}, std::tuple{b, a, y, x}}) {
    if (few == 0 || many % few != 0 || many / few < 2) continue;
    literals.push_back(terms.negation(
        terms.equal(large, terms.binary(Op::Multiply, small, terms.constant(many / few, terms.width(a))))));
  }
}

Cube Guesser::numericLiterals(std::span<const Term> numbers, logic::Evaluator& model, const StateSet& alike) {
  const std::vector<size_t> states = membersOf(alike);
  Cube literals;
  if (states.empty()) return literals;
  // Memories that the model leaves at a value seen in a like state are the least suspect.
  std::vector<Term> suspects(numbers.begin(), numbers.end());
  std::ranges::stable_partition(suspects, [&](Term v) { return model(v) != samples_.valueAt(states[0], v); });
  for (size_t i = 0; i < std::min(suspects.size(), kMostNumbers); ++i) addBounds(suspects[i], model, states, literals);
  Cube relations;
  for (size_t i = 0; i < std::min(suspects.size(), kMostRelatedNumbers); ++i) {
    for (size_t j = 0; j < i; ++j) addRelations(suspects[j], suspects[i], states.back(), relations);
  }
  // A relation that holds in every like state says more than a bound that merely has so far.
  const bool constantFirst = !literals.empty() && system_.terms().op(literals[0]) == Op::Not;
  literals.insert(constantFirst ? literals.end() : literals.begin(), relations.begin(), relations.end());
  std::erase_if(literals, [&](Term literal) { return !model.holds(literal); });
  return literals;
}

}  // namespace tecs::prove
