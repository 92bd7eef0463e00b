#include "causes/store.h"

#include <algorithm>

namespace tecs::causes {
namespace {

void sortDistinct(std::vector<ir::Address>& addresses) {
  std::ranges::sort(addresses);
  addresses.erase(std::unique(addresses.begin(), addresses.end()), addresses.end());
}

}  // namespace

Store::Changes Store::changesSince(size_t mark) {
  std::vector<ir::Address> addresses;
  for (size_t i = mark; i < trail_.size(); ++i) addresses.push_back(trail_[i].first);
  work += addresses.size();
  sortDistinct(addresses);
  Changes changes;
  changes.reserve(addresses.size());
  for (const ir::Address address : addresses) changes.emplace_back(address, cells[address]);
  return changes;
}

void Store::undoTo(size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) cells[trail_.back().first] = trail_.back().second;
}

void Store::undoOwn(size_t mark, std::span<const ir::FunctionId> owners, ir::FunctionId owner) {
  const auto isOwn = [&](const auto& entry) { return owners[entry.first] == owner; };
  for (size_t i = trail_.size(); i > mark; --i) {
    if (isOwn(trail_[i - 1])) cells[trail_[i - 1].first] = trail_[i - 1].second;
  }
  trail_.erase(std::remove_if(trail_.begin() + static_cast<ptrdiff_t>(mark), trail_.end(), isOwn), trail_.end());
}

Value Store::joined(Value a, Value b) {
  const SetId set = sets_.joined(a.set, b.set);
  if (a.origin == b.origin || set == kAnyValue) return {set, set == kAnyValue ? kNoOrigin : a.origin};
  const SetId first = sets_.possibleIn(a.set);
  const SetId second = sets_.possibleIn(b.set);
  if (first == second) return {set, origins_.stronger(a.origin, b.origin)};
  // An origin explains the whole only if the other side adds nothing to it.
  const SetId whole = sets_.possibleIn(set);
  if (whole == first) return {set, a.origin};
  return {set, whole == second ? b.origin : kNoOrigin};
}

Blame Store::merge(std::span<const Way> ways) {
  Blame blame = kImpossible;
  std::vector<ir::Address> addresses;
  for (const Way& way : ways) {
    blame = sets_.blames.either(blame, way.blame);
    for (const auto& change : way.changes) addresses.push_back(change.first);
  }
  sortDistinct(addresses);
  work += addresses.size() * ways.size();
  std::vector<size_t> next(ways.size());
  for (const ir::Address address : addresses) {
    Value value;
    for (size_t i = 0; i < ways.size(); ++i) {
      const Changes& changes = ways[i].changes;
      Value own =
          next[i] < changes.size() && changes[next[i]].first == address ? changes[next[i]++].second : cells[address];
      own.set = sets_.blamed(own.set, ways[i].blame);
      value = i == 0 ? own : joined(value, own);
    }
    // The arms of a test each narrow what it tests, and together they give it back.
    if (value.set == cells[address].set &&
        (value.origin == kNoOrigin || origins_[value.origin].kind == Origin::Kind::Test))
      continue;
    write(address, value);
  }
  return blame;
}

bool Store::widen(const Way& way) {
  bool isNews = false;
  for (const auto& [address, value] : way.changes) {
    const Value wider = joined(cells[address], {sets_.blamed(value.set, way.blame), value.origin});
    isNews = isNews || wider.set != cells[address].set;
    write(address, wider);
  }
  return isNews;
}

}  // namespace tecs::causes
