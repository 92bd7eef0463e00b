#include "pairs.h"

#include <algorithm>
#include <cmath>

#include "terms.h"

namespace checker {
namespace {

using Scalar = Scalars::Scalar;

/// Empty if it may hold any number.
std::set<int64_t> listedValuesOf(const Scalar& scalar) {
  std::set<int64_t> values;
  if (scalar.spelling->isBoolean) values = {0, 1};
  for (const auto& [name, value] : scalar.shape->enumerators) values.insert(value);
  return values;
}

std::pair<__int128, __int128> rangeOf(const Scalar& scalar) {
  if (const std::set<int64_t> values = listedValuesOf(scalar); !values.empty())
    return {*values.begin(), *values.rbegin()};
  const __int128 count = __int128{1} << scalar.shape->bits;
  return scalar.shape->isSigned ? std::pair(-count / 2, count / 2 - 1) : std::pair(__int128{0}, count - 1);
}

bool fitsIn(const Scalar& narrow, const Scalar& wide, const Pair& pair) {
  if (narrow.shape->kind == Shape::Kind::Real) return narrow.shape->bits <= wide.shape->bits;
  if (!pair.enumerators.empty()) return pair.enumerators.size() == narrow.shape->enumerators.size();
  const std::set<int64_t> values = listedValuesOf(narrow), allowed = listedValuesOf(wide);
  if (!allowed.empty()) return !values.empty() && std::ranges::includes(allowed, values);
  return rangeOf(narrow).first >= rangeOf(wide).first && rangeOf(narrow).second <= rangeOf(wide).second;
}

bool isOneToOne(const std::vector<Both<int64_t>>& enumerators) {
  std::set<int64_t> before, after;
  for (const Both<int64_t>& values : enumerators) {
    before.insert(values[kOld]);
    after.insert(values[kNew]);
  }
  const size_t pairs = std::set(enumerators.begin(), enumerators.end()).size();
  return before.size() == pairs && after.size() == pairs;
}

std::optional<Pair> paired(const Both<const Scalars*>& ports, bool isInput, const Both<size_t>& scalars) {
  const Scalar &before = ports[kOld]->all[scalars[kOld]], &after = ports[kNew]->all[scalars[kNew]];
  const auto count = [&](Shape::Kind kind) { return (before.shape->kind == kind) + (after.shape->kind == kind); };
  if (count(Shape::Kind::Pointer) != 0 || count(Shape::Kind::Real) == 1) return std::nullopt;
  Pair pair{scalars};
  for (const auto& [name, value] : before.shape->enumerators) {
    if (after.shape->enumerators.contains(name)) pair.enumerators.push_back({value, after.shape->enumerators.at(name)});
  }
  if (!isOneToOne(pair.enumerators)) {
    // An alias has moved. The numbers decide if each old value keeps a name, and else nothing does.
    for (const auto& [name, value] : before.shape->enumerators) {
      if (std::ranges::count(pair.enumerators, Both<int64_t>{value, value}) == 0) return std::nullopt;
    }
    pair.enumerators.clear();
  }
  if (std::ranges::all_of(pair.enumerators, [](const Both<int64_t>& values) { return values[kOld] == values[kNew]; }))
    pair.enumerators.clear();
  if (!isInput || fitsIn(before, after, pair)) return pair;
  pair.source = kNew;
  return fitsIn(after, before, pair) ? std::optional(pair) : std::nullopt;
}

}  // namespace

std::vector<Pair> pairsOf(const Both<const Scalars*>& ports, bool isInput, const Both<std::string>& names) {
  std::map<std::string, Both<std::optional<size_t>>> parts;
  for (const size_t version : {kOld, kNew}) {
    const auto port = ports[version]->named.find({isInput, names[version]});
    if (port == ports[version]->named.end()) throw Refuted("there is no port " + names[version]);
    for (size_t i = port->second.first; i < port->second.second; ++i)
      parts[ports[version]->names[i].substr(names[version].size())][version] = i;
  }
  std::vector<Pair> pairs;
  for (const auto& [name, scalars] : parts) {
    if (!scalars[kOld] || !scalars[kNew]) continue;
    if (const std::optional<Pair> pair = paired(ports, isInput, {*scalars[kOld], *scalars[kNew]}))
      pairs.push_back(*pair);
  }
  return pairs;
}

__int128 numberOf(const Shape& shape, uint64_t word) {
  return shape.isSigned ? __int128{static_cast<int64_t>(word << (64 - shape.bits)) >> (64 - shape.bits)}
                        : __int128{word};
}

bool agree(const Both<const Scalars*>& ports, const Pair& pair, const Both<uint64_t>& words, double tolerance) {
  const Scalar &before = ports[kOld]->all[pair.scalars[kOld]], &after = ports[kNew]->all[pair.scalars[kNew]];
  if (before.shape->kind == Shape::Kind::Real) {
    const double a = asReal(words[kOld], before.shape->bits), b = asReal(words[kNew], after.shape->bits);
    return a == b || (std::isnan(a) && std::isnan(b)) ||
           (std::isfinite(b - a) && std::fabs(b - a) <= std::fabs(a) * tolerance);
  }
  if (before.spelling->isBoolean && after.spelling->isBoolean) return (words[kOld] == 0) == (words[kNew] == 0);
  const __int128 a = numberOf(*before.shape, words[kOld]), b = numberOf(*after.shape, words[kNew]);
  const auto isIt = [&](const Both<int64_t>& values) { return values[kOld] == a && values[kNew] == b; };
  return pair.enumerators.empty() ? a == b : std::ranges::any_of(pair.enumerators, isIt);
}

}  // namespace checker
