#include "logic/descent.h"

#include <algorithm>
#include <cmath>

#include "logic/justify.h"

namespace tecs::logic {
namespace {

// The first step is between a sixteenth and 4,096 times the variable's size, so that it can leave a plateau.
constexpr int kLeastFirstExponent = -4;
constexpr uint64_t kFirstExponents = 17;
// A step that has halved this often without a gain has found no slope.
constexpr unsigned kMostHalvingsInVain = 24;
// A search that has a slope is done long before it has tried this many values, or moved this many variables.
constexpr unsigned kMostTrials = 400;
constexpr unsigned kMostMoves = 32;

}  // namespace

double Descent::distanceTo(std::span<const Term> goals) {
  double sum = 0;
  for (const Term goal : goals) sum += distance_(goal);
  return sum;
}

std::vector<Term> Descent::realsToBlame(std::span<const Term> goals) {
  std::vector<Term> pending;
  std::ranges::copy_if(goals, std::back_inserter(pending), [&](Term goal) { return !model_.holds(goal); });
  std::vector<Term> reals;
  justify(terms_, model_, pending, [&](Term t) {
    if (terms_.op(t) == Op::Variable && terms_.isReal(t)) reals.push_back(t);
    return true;
  });
  return reals;
}

void Descent::set(Term variable, double value) {
  values_.set(variable, realBits(value, terms_.width(variable)));
  model_.forget();
}

double Descent::move(Term variable, std::span<const Term> goals, double distance, const Budget& budget) {
  const unsigned width = terms_.width(variable);
  double best = asReal(model_(variable), width);
  if (!std::isfinite(best)) best = 0;
  double step = std::ldexp(std::max(std::fabs(best), 1.0),
                           kLeastFirstExponent + static_cast<int>(random_.below(kFirstExponents)));
  const auto gainsAt = [&](double value) {
    value = asReal(realBits(value, width), width);
    if (!std::isfinite(value) || value == best) return false;
    set(variable, value);
    const double there = distanceTo(goals);
    if (there >= distance) return false;
    best = value;
    distance = there;
    return true;
  };
  unsigned inVain = 0;
  for (unsigned trial = 0; trial < kMostTrials && inVain < kMostHalvingsInVain && distance > 0; ++trial) {
    if (budget.exhausted()) break;
    if (gainsAt(best + step)) {
      step *= 2;
      inVain = 0;
    } else if (gainsAt(best - step)) {
      step *= -2;
      inVain = 0;
    } else {
      step /= 2;
      ++inVain;
    }
  }
  set(variable, best);
  return distance;
}

bool Descent::satisfy(std::span<const Term> goals, const Budget& budget) {
  std::vector<Term> untried = realsToBlame(goals);
  if (untried.empty()) return false;
  double distance = distanceTo(goals);
  for (unsigned moves = 0; moves < kMostMoves && distance > 0 && !untried.empty() && !budget.exhausted(); ++moves) {
    std::swap(untried.back(), untried[random_.below(untried.size())]);
    const double after = move(untried.back(), goals, distance, budget);
    untried.pop_back();
    if (after < distance) untried = realsToBlame(goals);
    distance = after;
  }
  return distanceTo(goals) == 0;
}

}  // namespace tecs::logic
