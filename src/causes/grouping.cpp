#include "causes/grouping.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace tecs::causes {
namespace {

class Grouper {
 public:
  Grouper(const results::Results& results, const DeadCode& dead, const Evidence& evidence, coverage::Wording& wording)
      : objectives_(results.instrumented->objectives),
        code_(dead),
        wording_(wording),
        evidence_(evidence),
        patterns_(patternsOf(results, dead, wording)),
        followers_(objectives_.size()),
        leaders_(objectives_.size()),
        isPlaced_(objectives_.size()) {
    for (const uint32_t objective : dead.objectiveOfProbe) {
      if (objective != ir::kNone) dead_.push_back(objective);
    }
    std::ranges::sort(dead_);
  }

  std::vector<Group> run() {
    for (const uint32_t objective : dead_) {
      if (!followsAnother(objective)) link(objective);
    }
    for (const uint32_t objective : unexplained_) outcomesOfRoots_.insert(outcomeOf(objectives_[objective]));
    outcomesOfRoots_.erase("");
    for (const uint32_t objective : dead_) {
      if (followsAnother(objective)) link(objective);
    }
    std::vector<Group> roots;
    for (auto& [pattern, objectives] : byPattern_) roots.push_back({.pattern = pattern, .objectives = objectives});
    for (auto& [origin, objectives] : byOrigin_) roots.push_back({.origin = origin, .objectives = objectives});
    addUnexplained(roots);
    std::vector<std::pair<size_t, size_t>> order;
    for (size_t i = 0; i < roots.size(); ++i) {
      // Defensive code is no explanation for anything that has another.
      const size_t weight = roots[i].pattern != Pattern::None ? 0 : following(roots[i].objectives, followers_).size();
      order.emplace_back(weight, i);
    }
    std::ranges::stable_sort(order, std::greater<>(), &std::pair<size_t, size_t>::first);
    for (const auto& [weight, index] : order) place(std::move(roots[index]));
    placeCircles();
    return std::move(groups_);
  }

 private:
  using Edges = std::vector<std::vector<uint32_t>>;

  const std::set<Suspect>& suspectsOf(uint32_t objective) const {
    const Evidence::Reasons& reasons = evidence_.reasons[objective];
    return reasons.suspects.empty() ? reasons.inDeadCalls : reasons.suspects;
  }

  /// Objectives come before origins, and dead code says more than a constant that could be another.
  bool followsAnother(uint32_t objective) const {
    const std::set<Suspect>& suspects = suspectsOf(objective);
    return !evidence_.reasons[objective].isUnexplained && !suspects.empty() && !evidence_.isOrigin(*suspects.begin());
  }

  /// The function, the condition and its outcome. Empty if the words for the condition do not tell it from others.
  std::string outcomeOf(const coverage::Objective& objective) const {
    const auto site = code_.sites.find(objective.probe);
    if (site == code_.sites.end() || objective.machine != ir::kNone || site->second->value == ir::kNone) return "";
    const std::string words = wording_.of(objective.function, site->second->value);
    if (coverage::isVague(words)) return "";
    return fmt::format("{} has {} {} {}", objective.function, words, static_cast<int>(site->second->when),
                       fmt::join(site->second->cases, ","));
  }

  void link(uint32_t objective) {
    const Evidence::Reasons& reasons = evidence_.reasons[objective];
    const std::set<Suspect>& suspects = suspectsOf(objective);
    if (followsAnother(objective)) {
      // A temporary that dead code also uses can lead astray, so a repeated test stays with the first.
      const auto site = code_.sites.find(objectives_[objective].probe);
      const bool isRepeated = !reasons.isNested && site != code_.sites.end() && site->second->cases.empty() &&
                              patterns_[objective] == Pattern::None &&
                              outcomesOfRoots_.contains(outcomeOf(objectives_[objective]));
      if (isRepeated) {
        unexplained_.push_back(objective);
        return;
      }
      for (const Suspect suspect : suspects) {
        if (evidence_.isOrigin(suspect)) break;
        followers_[suspect].push_back(objective);
        leaders_[objective].push_back(suspect);
      }
      return;
    }
    if (patterns_[objective] != Pattern::None) {
      byPattern_[patterns_[objective]].push_back(objective);
      return;
    }
    bool hasOrigin = false;
    for (const Suspect suspect : reasons.isUnexplained ? std::set<Suspect>() : suspects) {
      const Origin::Kind kind = evidence_.originOf(suspect).kind;
      if (kind == Origin::Kind::Branch || kind == Origin::Kind::Test) continue;
      byOrigin_[static_cast<OriginId>(suspect - objectives_.size())].push_back(objective);
      hasOrigin = true;
    }
    if (!hasOrigin) unexplained_.push_back(objective);
  }

  /// Objectives that share one of these belong together: their statement, or in one function their condition with its
  /// outcome, or the conditions among which one cannot decide.
  std::vector<std::string> tiesOf(const coverage::Objective& objective) const {
    std::vector<std::string> ties{
        fmt::format("{} at {}:{}", objective.function, objective.location.line, objective.location.column)};
    const std::string outcome = outcomeOf(objective);
    if (outcome.empty()) return ties;
    ties.push_back(outcome);
    const auto decision = code_.decisions.find(objective.probe);
    if (decision == code_.decisions.end()) return ties;
    std::set<std::string> conditions;
    for (const coverage::ProbedDecision::Node& node : decision->second->nodes) {
      if (node.isCondition()) conditions.insert(node.label);
    }
    if (conditions.size() < 2 || std::ranges::any_of(conditions, coverage::isVague)) return ties;
    ties.push_back(fmt::format("{} joins {}", objective.function, fmt::join(conditions, ";")));
    // The same logic may stand in several operators.
    ties.push_back(fmt::format("{} among {}", outcome.substr(outcome.find(' ')), fmt::join(conditions, ";")));
    return ties;
  }

  void addUnexplained(std::vector<Group>& roots) const {
    std::vector<size_t> parents(unexplained_.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto find = [&](size_t i) {
      while (parents[i] != i) i = parents[i];
      return i;
    };
    std::map<std::string, size_t> firsts;
    for (size_t i = 0; i < unexplained_.size(); ++i) {
      for (const std::string& tie : tiesOf(objectives_[unexplained_[i]])) {
        const size_t first = find(firsts.try_emplace(tie, i).first->second);
        const size_t own = find(i);
        parents[std::max(first, own)] = std::min(first, own);
      }
    }
    std::map<size_t, Group> groups;
    for (size_t i = 0; i < unexplained_.size(); ++i) groups[find(i)].objectives.push_back(unexplained_[i]);
    for (auto& [first, group] : groups) roots.push_back(std::move(group));
  }

  /// These, and all that the edges lead to from them, but none that is placed.
  std::vector<uint32_t> following(const std::vector<uint32_t>& starts, const Edges& edges) const {
    std::vector<uint32_t> found;
    std::vector<bool> isSeen = isPlaced_;
    const auto add = [&](const std::vector<uint32_t>& objectives) {
      for (const uint32_t objective : objectives) {
        if (!isSeen[objective]) found.push_back(objective);
        isSeen[objective] = true;
      }
    };
    add(starts);
    for (size_t next = 0; next < found.size();) add(edges[found[next++]]);
    return found;
  }

  void place(Group group) {
    std::erase_if(group.objectives, [&](uint32_t objective) { return isPlaced_[objective]; });
    if (group.objectives.empty()) return;
    group.roots = group.objectives.size();
    group.objectives = following(group.objectives, followers_);
    std::sort(group.objectives.begin() + static_cast<ptrdiff_t>(group.roots), group.objectives.end());
    for (const uint32_t objective : group.objectives) isPlaced_[objective] = true;
    groups_.push_back(std::move(group));
  }

  /// The way into a circle says most: a condition in code that does run. After it comes a state.
  std::tuple<bool, bool, uint32_t> rankAsRoot(uint32_t index) const {
    const coverage::Objective& objective = objectives_[index];
    const Evidence::Reasons& reasons = evidence_.reasons[index];
    const auto site = code_.sites.find(objective.probe);
    const bool isCondition = site != code_.sites.end() && objective.machine == ir::kNone && site->second->cases.empty();
    const bool isWayIn = isCondition && !reasons.isNested && !reasons.suspects.empty();
    return {!isWayIn, objective.kind != coverage::Criterion::State, index};
  }

  /// What is left waits for itself, as a state does that only its own loop leads to.
  void placeCircles() {
    for (const uint32_t objective : dead_) {
      while (!isPlaced_[objective]) {
        // Going back ends in a circle to which nothing else leads.
        std::vector<uint32_t> circle = following({objective}, leaders_);
        for (bool isSmaller = true; isSmaller;) {
          const std::vector<uint32_t> ahead = following({circle.front()}, followers_);
          const std::set<uint32_t> reached(ahead.begin(), ahead.end());
          const auto earlier = std::ranges::find_if(circle, [&](uint32_t each) { return !reached.contains(each); });
          isSmaller = earlier != circle.end();
          if (isSmaller) circle = following({*earlier}, leaders_);
        }
        place({.objectives = {std::ranges::min(circle, {}, [&](uint32_t each) { return rankAsRoot(each); })}});
      }
    }
  }

  const std::vector<coverage::Objective>& objectives_;
  const DeadCode& code_;
  coverage::Wording& wording_;
  const Evidence& evidence_;
  const std::vector<Pattern> patterns_;
  std::vector<uint32_t> dead_;
  /// By objective: those that are dead because it is, and those because of which it is.
  Edges followers_;
  Edges leaders_;
  std::map<Pattern, std::vector<uint32_t>> byPattern_;
  std::map<OriginId, std::vector<uint32_t>> byOrigin_;
  std::vector<uint32_t> unexplained_;
  std::set<std::string> outcomesOfRoots_;
  std::vector<bool> isPlaced_;
  std::vector<Group> groups_;
};

}  // namespace

std::vector<Group> groupsOf(const results::Results& results, const DeadCode& dead, const Evidence& evidence,
                            coverage::Wording& wording) {
  return Grouper(results, dead, evidence, wording).run();
}

}  // namespace tecs::causes
