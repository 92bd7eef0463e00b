#include "minimize/set_cover.h"

#include <algorithm>
#include <map>
#include <set>

namespace tecs::minimize {
namespace {

// Set cover is NP-hard. More steps can only find a cheaper cover than the greedy one, which comes first.
constexpr uint64_t kMostSteps = 20'000'000;

/// Branch and bound on the element that the fewest sets hold, most useful set first, so that the
/// first cover found is the greedy one.
class CoverSearch {
 public:
  explicit CoverSearch(const std::vector<CoverSet>& sets) : sets_(sets), needsOf_(sets.size()) {
    std::map<uint32_t, std::vector<size_t>> holders;
    for (size_t set = 0; set < sets.size(); ++set) {
      for (const uint32_t element : sets[set].elements) holders[element].push_back(set);
    }
    // Elements that the same sets hold are one need.
    std::set<std::vector<size_t>> distinct;
    for (auto& [element, holding] : holders) distinct.insert(std::move(holding));
    needs_.assign(distinct.begin(), distinct.end());
    std::ranges::stable_sort(needs_, {}, &std::vector<size_t>::size);
    for (size_t need = 0; need < needs_.size(); ++need) {
      for (const size_t set : needs_[need]) needsOf_[set].push_back(need);
    }
    timesMet_.resize(needs_.size());
    extend(0, 0);
    std::ranges::sort(best_);
  }

  const std::vector<size_t>& best() const { return best_; }

 private:
  void extend(size_t need, uint64_t cost) {
    while (need < needs_.size() && timesMet_[need] != 0) ++need;
    if (need == needs_.size()) {
      best_ = chosen_;
      bestCost_ = cost;
      return;
    }
    std::vector<std::pair<double, size_t>> options;
    for (const size_t set : needs_[need]) {
      const auto gain = std::ranges::count_if(needsOf_[set], [&](size_t other) { return timesMet_[other] == 0; });
      options.emplace_back(static_cast<double>(sets_[set].cost) / static_cast<double>(gain), set);
      steps_ += needsOf_[set].size();
    }
    std::ranges::sort(options);
    for (const auto& [price, set] : options) {
      if (cost + sets_[set].cost >= bestCost_ || (steps_ > kMostSteps && !best_.empty())) continue;
      chosen_.push_back(set);
      for (const size_t met : needsOf_[set]) ++timesMet_[met];
      extend(need + 1, cost + sets_[set].cost);
      for (const size_t met : needsOf_[set]) --timesMet_[met];
      chosen_.pop_back();
    }
  }

  const std::vector<CoverSet>& sets_;
  std::vector<std::vector<size_t>> needs_;
  std::vector<std::vector<size_t>> needsOf_;
  std::vector<unsigned> timesMet_;
  std::vector<size_t> chosen_;
  std::vector<size_t> best_;
  uint64_t bestCost_ = UINT64_MAX;
  uint64_t steps_ = 0;
};

}  // namespace

std::vector<size_t> cheapestCover(const std::vector<CoverSet>& sets) { return CoverSearch(sets).best(); }

}  // namespace tecs::minimize
