#include "results/changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "support/text.h"

namespace tecs::results {
namespace {

using Entry = Changes::Entry;

/// The part of their words that two texts must share to be taken for one objective.
constexpr double kLeastLikeness = 0.6;
/// An edit moves an objective only so far among those that came and went, which keeps a rewrite quick to compare.
constexpr size_t kMostCandidates = 200;

std::multiset<std::string> wordsOf(const std::string& text) {
  const std::vector<std::string> words = split(text, ' ');
  return {words.begin(), words.end()};
}

/// The two outcomes of one condition share all other words.
bool haveOppositeOutcomes(const std::string& a, const std::string& b) {
  return (contains(a, " is true") && contains(b, " is false")) || (contains(a, " is false") && contains(b, " is true"));
}

double likeness(const Entry& a, const Entry& b) {
  if (!a.label.empty() && a.label == b.label) return 2;
  if (haveOppositeOutcomes(a.text, b.text)) return 0;
  const std::multiset<std::string> first = wordsOf(a.text);
  const std::multiset<std::string> second = wordsOf(b.text);
  std::vector<std::string> shared;
  std::ranges::set_intersection(first, second, std::back_inserter(shared));
  // Every branch and condition has "is" and an outcome, which show no likeness.
  const size_t idle = std::min<size_t>(shared.size(), a.kind == "branch" || a.kind == "mcdc" ? 2 : 0);
  const size_t all = first.size() + second.size() - 2 * idle;
  return all == 0 ? 0 : 2.0 * static_cast<double>(shared.size() - idle) / static_cast<double>(all);
}

/// Of one function and one criterion: the objectives whose id only one report has.
struct Unmatched {
  std::vector<const Entry*> before;
  std::vector<const Entry*> now;
};

/// Adds to `earlier` the pairs that are alike, the likest first.
void pairUp(const Unmatched& unmatched, std::map<const Entry*, const Entry*>& earlier) {
  std::multimap<double, std::pair<const Entry*, const Entry*>, std::greater<>> pairs;
  for (size_t i = 0; i < unmatched.now.size(); ++i) {
    const size_t end = std::min(unmatched.before.size(), i + kMostCandidates / 2);
    for (size_t k = i - std::min(i, kMostCandidates / 2); k < end; ++k) {
      if (const double score = likeness(*unmatched.before[k], *unmatched.now[i]); score >= kLeastLikeness)
        pairs.insert({score, {unmatched.before[k], unmatched.now[i]}});
    }
  }
  std::set<const Entry*> taken;
  for (const auto& [score, pair] : pairs) {
    if (!earlier.contains(pair.second) && taken.insert(pair.first).second) earlier[pair.second] = pair.first;
  }
}

}  // namespace

std::string Changes::Change::whatItWas() const {
  if (before.text == now.text) return before.status;
  return before.status == now.status ? before.text : fmt::format("{} ({})", before.text, before.status);
}

std::string Changes::sentence() const {
  if (added.empty() && gone.empty() && changed.empty()) return fmt::format("No objective has changed since {}.", since);
  return fmt::format("Objectives since {}: {} new, {} gone, {} changed.", since, added.size(), gone.size(),
                     changed.size());
}

Changes changesBetween(const std::vector<Entry>& before, const std::vector<Entry>& now) {
  std::map<std::string_view, const Entry*> byId;
  for (const Entry& entry : before) byId[entry.id] = &entry;
  std::map<const Entry*, const Entry*> earlier;
  std::map<std::pair<std::string_view, std::string_view>, Unmatched> unmatched;
  for (const Entry& entry : now) {
    if (const auto same = byId.extract(entry.id)) {
      earlier[&entry] = same.mapped();
    } else {
      unmatched[{entry.function, entry.kind}].now.push_back(&entry);
    }
  }
  for (const Entry& entry : before) {
    if (byId.contains(entry.id)) unmatched[{entry.function, entry.kind}].before.push_back(&entry);
  }
  for (const auto& [group, entries] : unmatched) pairUp(entries, earlier);

  Changes changes;
  for (const Entry& entry : now) {
    const auto was = earlier.find(&entry);
    if (was == earlier.end()) {
      changes.added.push_back(entry);
      continue;
    }
    byId.erase(was->second->id);
    if (was->second->id != entry.id || was->second->status != entry.status)
      changes.changed.push_back({*was->second, entry});
  }
  std::ranges::copy_if(before, std::back_inserter(changes.gone),
                       [&](const Entry& entry) { return byId.contains(entry.id); });
  return changes;
}

}  // namespace tecs::results
