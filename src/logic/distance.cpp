#include "logic/distance.h"

#include <algorithm>
#include <cmath>

#include "support/work.h"

namespace tecs::logic {
namespace {

// Logic that lies deeper counts as a flag.
constexpr unsigned kDeepestLogic = 64;
// More than the logarithm of any finite gap.
constexpr double kLargestLogarithm = 720;
// Of a comparison whose sides are equal, and should not be.
constexpr double kLeastDistance = 1e-300;

}  // namespace

double Distance::operator()(Term goal) {
  known_.clear();
  Work::spend(1);
  return to(goal, true, 0);
}

double Distance::to(Term t, bool wanted, unsigned depth) {
  if (model_.holds(t) == wanted) return 0;
  if (const double* known = known_.find(t)) return *known;
  const double distance = depth < kDeepestLogic ? toChange(t, wanted, depth + 1) : 1;
  known_.set(t, distance);
  return distance;
}

double Distance::toChange(Term t, bool wanted, unsigned depth) {
  const Node n = terms_.node(t);
  switch (n.op) {
    case Op::Not: return to(n.at[0], !wanted, depth);
    case Op::And:
    case Op::Or: {
      const double first = to(n.at[0], wanted, depth);
      const double second = to(n.at[1], wanted, depth);
      return wanted == (n.op == Op::And) ? first + second : std::min(first, second);
    }
    case Op::Ite: {
      const double ifTrue = to(n.at[0], true, depth) + to(n.at[1], wanted, depth);
      return std::min(ifTrue, to(n.at[0], false, depth) + to(n.at[2], wanted, depth));
    }
    default: break;
  }
  if (!isPredicate(n.op)) return 1;
  const double gap = gapOf(n);
  return std::isfinite(gap) ? kLeastDistance + std::log1p(gap) / kLargestLogarithm : 1;
}

double Distance::gapOf(const Node& comparison) {
  if (comparison.op >= Op::AddOverflows && comparison.op <= Op::MultiplyOverflows) return NAN;
  const unsigned width = terms_.width(comparison.at[0]);
  const auto valueOf = [&](Term side) -> long double {
    if (comparison.op >= Op::RealEqual) return asReal(model_(side), width);
    if (comparison.op == Op::UnsignedLess) return model_(side);
    return asSigned(model_(side), width);
  };
  return static_cast<double>(std::fabs(valueOf(comparison.at[0]) - valueOf(comparison.at[1])));
}

}  // namespace tecs::logic
