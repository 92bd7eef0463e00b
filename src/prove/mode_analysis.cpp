#include "prove/mode_analysis.h"

#include <algorithm>

#include "support/random.h"

namespace tecs::prove {

using logic::Bounds;
using logic::Term;

namespace {

// Past these it is no state machine over a few inputs, and other methods do better.
constexpr size_t kMostCases = 600;
constexpr size_t kMostModes = 3'000;
constexpr size_t kMostRanges = 1'000'000;
// A state is tried with this many of the latest modes that behave as it does.
constexpr size_t kMostCandidates = 3;
// A range that has grown this often jumps to the next constant of the program, and at last to the end of its type.
constexpr uint8_t kGrowthsBeforeWidening = 8;
constexpr uint8_t kMostGrowths = 40;
constexpr double kLargestLimit = 0x1p62;
// The cost of going through ranges.
constexpr size_t kRangesPerTick = 64;

/// A mode keeps only the ends, so that its formula says no more than was used.
Bounds hullOf(const Bounds& a, const Bounds& b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

bool includes(const std::vector<Bounds>& outer, const std::vector<Bounds>& inner) {
  return std::ranges::equal(outer, inner,
                            [](const Bounds& a, const Bounds& b) { return a.low <= b.low && b.high <= a.high; });
}

Term allOf(logic::Terms& terms, std::span<const Term> parts) {
  if (parts.size() <= 1) return parts.empty() ? logic::kTrue : parts[0];
  const Term first = allOf(terms, parts.first(parts.size() / 2));
  return terms.both(first, allOf(terms, parts.subspan(parts.size() / 2)));
}

}  // namespace

ModeAnalysis::ModeAnalysis(const ir::Program& program, System& system, const symbolic::Cone& cone,
                           std::vector<Term> goals)
    : program_(program),
      system_(system),
      memories_(cone.memories),
      inputs_(cone.inputs),
      goals_(std::move(goals)),
      isPossible_(goals_.size()) {
  Mode& first = modes_.emplace_back(Mode{.growths = std::vector<uint8_t>(memories_.size())});
  for (const Term memory : memories_)
    first.ranges.push_back(Bounds::exactly(system.initialValue(memory), system.terms().width(memory)));
  queue_.push_back(0);
}

bool ModeAnalysis::evaluate(std::optional<Step>& step) {
  const symbolic::Circuit& circuit = system_.circuit();
  for (const Term condition : excluded_) {
    if (const std::optional<Bounds> holds = evaluator_(condition); holds && holds->isAlwaysTrue()) return true;
  }
  for (size_t i = 0; i < circuit.broken.size(); ++i) {
    const std::optional<Bounds> isBroken = evaluator_.truthOf(circuit.broken[i]);
    if (!isBroken) return false;
    if (!isBroken->isAlwaysTrue()) continue;
    premises_.insert(system_.premises()[i]);
    return true;
  }
  const std::optional<Bounds> givesUp = evaluator_.truthOf(circuit.givesUp);
  if (!givesUp) return false;
  mayGiveUp_ = mayGiveUp_ || !givesUp->isAlwaysFalse();

  Step made;
  for (const Term memory : memories_) {
    const Term next = circuit.symbolOf(memory).next;
    // A Boolean that only keeps an unknown value is no reason for two cases.
    if (system_.terms().width(next) == 1 && !evaluator_.truthOf(next) && !system_.isState(evaluator_.split().variable))
      return false;
    const std::optional<Bounds> range = evaluator_(next);
    if (!range) return false;
    made.next.push_back(*range);
    // A Boolean is computed, where other memories are chosen.
    made.behaviour =
        hashCombine(made.behaviour, system_.terms().width(next) == 1 ? range->small : evaluator_.chosenIn(next));
  }
  for (size_t i = 0; i < goals_.size(); ++i) {
    const std::optional<Bounds> isMet = evaluator_.truthOf(goals_[i]);
    if (!isMet) return false;
    if (isMet->isAlwaysFalse()) continue;
    made.goals.push_back(i);
    made.behaviour = hashCombine(made.behaviour, i);
  }
  std::erase_if(others_, [&](Term other) {
    const std::optional<Bounds> isMet = evaluator_(other);
    return !isMet || !isMet->isAlwaysFalse();
  });
  for (const Term input : inputs_) {
    const Bounds range = evaluator_.rangeOf(input);
    const uint64_t bits = allowedValue(system_.terms(), input, std::clamp<int64_t>(0, range.low, range.high));
    made.inputs.push_back({circuit.symbolOf(input).cell, symbolic::inputValue(circuit.typeOf(program_, input), bits)});
  }
  Work::spend(memories_.size() / kRangesPerTick);
  step = std::move(made);
  return true;
}

bool ModeAnalysis::addSteps(std::vector<Step>& steps) {
  if (++cases_ > kMostCases) return false;
  if (std::optional<Step> step; evaluate(step)) {
    if (step) steps.push_back(std::move(*step));
    return !mayGiveUp_;
  }

  const auto [variable, at] = evaluator_.split();
  const Bounds whole = evaluator_.rangeOf(variable);
  const unsigned width = system_.terms().width(variable);
  for (const Bounds& part : {Bounds::between(whole.low, at - 1, width), Bounds::between(at, whole.high, width)}) {
    if (part.excludes(system_.terms().bounds(variable))) continue;
    evaluator_.narrow(variable, part);
    if (!addSteps(steps)) return false;
    evaluator_.widen();
  }
  return true;
}

std::optional<std::vector<ModeAnalysis::Step>> ModeAnalysis::stepsFrom(const Ranges& ranges) {
  evaluator_.reset();
  for (size_t i = 0; i < memories_.size(); ++i)
    evaluator_.set(memories_[i], Bounds::between(ranges[i].low, ranges[i].high, system_.terms().width(memories_[i])));
  cases_ = 0;
  mayGiveUp_ = false;
  std::vector<Step> steps;
  return addSteps(steps) ? std::optional(std::move(steps)) : std::nullopt;
}

std::optional<uint64_t> ModeAnalysis::signatureOf(const Ranges& ranges) {
  const std::optional<std::vector<Step>> steps = stepsFrom(ranges);
  if (!steps) return std::nullopt;
  std::set<uint64_t> behaviours;
  for (const Step& step : *steps) behaviours.insert(step.behaviour);
  uint64_t signature = 0;
  for (const uint64_t behaviour : behaviours) signature = hashCombine(signature, behaviour);
  return signature;
}

Bounds ModeAnalysis::widened(size_t memory, const Bounds& before, Bounds range) const {
  const Bounds all = system_.terms().bounds(memories_[memory]);
  const std::vector<double>& limits = system_.limits(false);
  const auto whole = [](double limit) {
    return static_cast<int64_t>(std::clamp(limit, -kLargestLimit, kLargestLimit));
  };
  // It stops just short of a limit first, which is where a guard would stop it.
  if (const auto above = std::ranges::upper_bound(limits, static_cast<double>(range.high));
      range.high > before.high && above != limits.end())
    range.high = std::clamp(whole(*above) - 1, range.high, std::max(all.high, range.high));
  if (const auto below = std::ranges::lower_bound(limits, static_cast<double>(range.low));
      range.low < before.low && below != limits.begin())
    range.low = std::clamp(whole(*std::prev(below)) + 1, std::min(all.low, range.low), range.low);
  return range;
}

void ModeAnalysis::grow(size_t number, const Ranges& more) {
  Mode& mode = modes_[number];
  for (size_t i = 0; i < memories_.size(); ++i) {
    const Bounds before = mode.ranges[i];
    Bounds range = hullOf(before, more[i]);
    if (range.low == before.low && range.high == before.high) continue;
    mode.growths[i] = std::min<uint8_t>(mode.growths[i] + 1, kMostGrowths);
    if (mode.growths[i] == kMostGrowths) {
      const Bounds all = Bounds::any(system_.terms().width(memories_[i]));
      range = {range.low < before.low ? all.low : range.low, range.high > before.high ? all.high : range.high};
    } else if (mode.growths[i] > kGrowthsBeforeWidening) {
      range = widened(i, before, range);
    }
    mode.ranges[i] = range;
    if (!std::exchange(mode.isQueued, true)) queue_.push_back(number);
  }
}

/// Makes sure that the states after a step lie in a mode.
bool ModeAnalysis::follow(size_t from, const Step& step) {
  Work::spend(1 + modes_.size() / kRangesPerTick);
  const auto holdsThem = [&](const Mode& mode) { return includes(mode.ranges, step.next); };
  if (holdsThem(modes_[from])) return true;

  // A step mostly leads where it has led before. That is taken for granted unless a single value would be lost.
  const auto [first, end] = modes_[from].successors.equal_range(step.behaviour);
  for (auto known = first; known != end; ++known) {
    const auto keepsValue = [](const Bounds& a, const Bounds& b) {
      return !a.isExact() || a.low == b.low || !b.isExact();
    };
    if (!std::ranges::equal(modes_[known->second].ranges, step.next, keepsValue)) continue;
    grow(known->second, step.next);
    return true;
  }
  const auto leadTo = [&](size_t to) {
    modes_[from].successors.emplace(step.behaviour, to);
    grow(to, step.next);
    return true;
  };
  if (const auto holder = std::ranges::find_if(modes_, holdsThem); holder != modes_.end())
    return leadTo(holder - modes_.begin());

  const std::optional<uint64_t> signature = signatureOf(step.next);
  if (!signature) return false;
  auto [oldest, candidate] = modesBySignature_.equal_range(*signature);
  for (size_t tried = 0; candidate != oldest && tried < kMostCandidates; ++tried) {
    --candidate;
    Ranges joined;
    std::ranges::transform(modes_[candidate->second].ranges, step.next, std::back_inserter(joined), hullOf);
    if (signatureOf(joined) == signature) return leadTo(candidate->second);
  }

  modesBySignature_.emplace(*signature, modes_.size());
  queue_.push_back(modes_.size());
  modes_.push_back({step.next, from, step.inputs, std::vector<uint8_t>(memories_.size())});
  return leadTo(modes_.size() - 1) && modes_.size() <= kMostModes && modes_.size() * memories_.size() <= kMostRanges;
}

void ModeAnalysis::addHint(size_t mode, const Step& last) {
  ir::Test& test = hints_.emplace_back(ir::Test{{{last.inputs}}});
  for (; mode != 0; mode = modes_[mode].parent) test.steps.push_back({modes_[mode].inputs});
  std::ranges::reverse(test.steps);
}

bool ModeAnalysis::explore(size_t mode) {
  modes_[mode].isQueued = false;
  const std::optional<std::vector<Step>> steps = stepsFrom(modes_[mode].ranges);
  if (!steps) return false;
  for (const Step& step : *steps) {
    if (std::ranges::any_of(step.goals, [&](size_t goal) { return !isPossible_[goal]; })) addHint(mode, step);
    for (const size_t goal : step.goals) isPossible_[goal] = true;
    if (!follow(mode, step)) return false;
  }
  return true;
}

ModeAnalysis::Progress ModeAnalysis::run(const Budget& budget) {
  while (!queue_.empty() && !budget.exhausted()) {
    const size_t mode = queue_.front();
    queue_.pop_front();
    if (!explore(mode)) return Progress::Abandoned;
  }
  return queue_.empty() ? Progress::Ended : Progress::Going;
}

std::vector<Term> ModeAnalysis::impossibleGoals() const {
  std::vector<Term> goals;
  for (size_t i = 0; i < goals_.size(); ++i) {
    if (!isPossible_[i]) goals.push_back(goals_[i]);
  }
  return goals;
}

std::vector<Term> ModeAnalysis::impossibleAmong(std::vector<Term> others) {
  others_ = std::move(others);
  for (const Mode& mode : modes_) {
    if (!others_.empty() && !stepsFrom(mode.ranges)) others_.clear();
  }
  return std::exchange(others_, {});
}

size_t ModeAnalysis::modeOf(std::span<const ir::Word> memory) const {
  const symbolic::Circuit& circuit = system_.circuit();
  Ranges state;
  for (const Term variable : memories_)
    state.push_back(Bounds::exactly(circuit.bitsFor(variable, memory[circuit.symbolOf(variable).cell]),
                                    circuit.terms.width(variable)));
  Work::spend(1 + (modes_.size() + memories_.size()) / kRangesPerTick);
  return std::ranges::find_if(modes_, [&](const Mode& mode) { return includes(mode.ranges, state); }) - modes_.begin();
}

Term ModeAnalysis::termOf(const Mode& mode) {
  logic::Terms& terms = system_.terms();
  std::vector<Term> parts;
  for (size_t i = 0; i < memories_.size(); ++i) {
    const Term memory = memories_[i];
    const Bounds& range = mode.ranges[i];
    const Bounds all = terms.bounds(memory);
    const Term low = terms.constant(range.low, terms.width(memory));
    const Term high = terms.constant(range.high, terms.width(memory));
    if (range.isExact()) parts.push_back(terms.equal(memory, low));
    if (!range.isExact() && range.low > all.low)
      parts.push_back(terms.negation(terms.binary(logic::Op::SignedLess, memory, low)));
    if (!range.isExact() && range.high < all.high)
      parts.push_back(terms.negation(terms.binary(logic::Op::SignedLess, high, memory)));
  }
  return allOf(terms, parts);
}

Proof ModeAnalysis::proof() {
  std::vector<Term> modes;
  for (const Mode& mode : modes_) modes.push_back(termOf(mode));
  const std::vector<Term> premises(premises_.begin(), premises_.end());
  return {.method = Proof::Method::Modes,
          .facts = {{system_.terms().negation(system_.terms().anyOf(modes))}},
          .premises = premises,
          .lastCyclePremises = premises,
          .states = modes_.size()};
}

}  // namespace tecs::prove
