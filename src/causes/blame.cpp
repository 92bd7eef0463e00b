#include "causes/blame.h"

#include <algorithm>
#include <iterator>

namespace tecs::causes {
namespace {

// Any one suspect explains a thing, so a few are enough.
constexpr size_t kMostSuspects = 12;

}  // namespace

Blame Blames::intern(std::vector<Suspect> suspects) {
  const auto [entry, isNew] = numbers_.try_emplace(suspects, static_cast<Blame>(sets_.size()));
  if (isNew) sets_.push_back(std::move(suspects));
  return entry->second;
}

Blame Blames::either(Blame a, Blame b) {
  if (a > b) std::swap(a, b);
  if (a == b || a == kPossible) return a;
  if (a == kImpossible) return b;
  const auto [entry, isNew] = unions_.try_emplace(uint64_t{a} << 32 | b);
  if (isNew) {
    std::vector<Suspect> all;
    std::ranges::set_union(sets_[a], sets_[b], std::back_inserter(all));
    all.resize(std::min(all.size(), kMostSuspects));
    entry->second = intern(std::move(all));
  }
  return entry->second;
}

}  // namespace tecs::causes
