#include "search/timers.h"

#include <algorithm>

#include "support/random.h"

namespace tecs::search {
namespace {

// A longer period also drives counters of longer dialogues, and costs a trial from every interesting state.
constexpr size_t kLongestPeriod = 3;
// Enough repeats to tell a counter that keeps moving from one that settles.
constexpr uint64_t kTrialRepeats = 3;
// Faster growth ends long timers in fewer turns, and keeps fewer states on the way.
constexpr uint64_t kFirstRepeats = 64;
constexpr uint64_t kGrowth = 8;
// A pattern of several cycles is written out in full, so it is not repeated as far as held inputs are.
constexpr uint64_t kMostPatternRepeats = 4096;
// Reading the clock costs more than a small cycle does.
constexpr uint64_t kRepeatsBetweenClockReads = 256;

}  // namespace

/// Each cycle of the result sets every input that changes anywhere in it.
Timers::Pattern Timers::lastCycles(const ReachedState& state, size_t period) const {
  if (period == 1) return Pattern(1);
  const ir::Test test = state.test();
  const auto isOneCycle = [](const ir::Step& step) { return step.cycles == 1; };
  if (test.steps.size() < period || !std::all_of(test.steps.end() - period, test.steps.end(), isOneCycle)) return {};
  std::map<ir::Address, ir::Word> values;
  const size_t first = test.steps.size() - period;
  for (size_t i = first + 1; i < test.steps.size(); ++i) {
    for (const ir::Change& change : test.steps[i].changes)
      values[change.input] = ir::plainValue(explorer_.typeOfInput(change.input));
  }
  Pattern pattern;
  for (size_t i = 0; i < test.steps.size(); ++i) {
    for (const ir::Change& change : test.steps[i].changes) {
      if (const auto value = values.find(change.input); value != values.end()) value->second = change.value;
    }
    if (i < first) continue;
    pattern.emplace_back();
    for (const auto& [input, value] : values) pattern.back().push_back({input, value});
  }
  return pattern;
}

uint64_t Timers::repeat(const Pattern& pattern, uint64_t times, const Budget& budget) {
  const std::vector<StateShape::Counter>& counters = explorer_.shape().counters;
  std::vector<ir::Word> before(counters.size());
  std::vector<bool> moved(counters.size());
  for (uint64_t done = 0; done < times; ++done) {
    for (size_t i = 0; i < counters.size(); ++i) before[i] = explorer_.runner().memory()[counters[i].cell];
    for (const std::vector<ir::Change>& changes : pattern) {
      if (!explorer_.step(changes)) return 0;
    }
    bool anyMoved = false;
    for (size_t i = 0; i < counters.size(); ++i) {
      if (before[i] != explorer_.runner().memory()[counters[i].cell]) anyMoved = moved[i] = true;
    }
    if (!anyMoved && done > 0) return 0;
    if ((done + 1) % kRepeatsBetweenClockReads == 0 && budget.deadline().expired()) return 0;
  }
  return std::hash<std::vector<bool>>()(moved) | 1;
}

void Timers::examine(const ReachedState& state, const Budget& budget) {
  for (size_t period = 1; period <= kLongestPeriod; ++period) {
    Pattern pattern = lastCycles(state, period);
    if (pattern.empty()) return;
    explorer_.startAt(state);
    const uint64_t moving = repeat(pattern, kTrialRepeats, budget);
    if (moving == 0 || !awaited_.insert(hashCombine(explorer_.configuration(), moving)).second) continue;
    waits_.insert({kFirstRepeats, {&state, std::move(pattern)}});
  }
}

void Timers::prolong(const Budget& budget) {
  auto entry = waits_.extract(std::prev(waits_.end()));
  Wait& wait = entry.mapped();
  explorer_.startAt(*wait.from);
  if (repeat(wait.pattern, entry.key(), budget) == 0) return;
  if (wait.pattern.size() > 1 && entry.key() >= kMostPatternRepeats) return;
  wait.from = &explorer_.keep();
  entry.key() *= kGrowth;
  waits_.insert(std::move(entry));
}

bool Timers::run(const Budget& budget) {
  if (explorer_.shape().counters.empty()) return false;
  while (!budget.exhausted()) {
    if (statesRead_ < explorer_.pool().size()) {
      const ReachedState& state = explorer_.pool().at(statesRead_++);
      if (state.majorFeatures > 0 || state.minorFeatures > 0) examine(state, budget);
    } else if (!waits_.empty()) {
      prolong(budget);
    } else {
      return false;
    }
  }
  return true;
}

}  // namespace tecs::search
