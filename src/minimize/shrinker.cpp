#include "minimize/shrinker.h"

#include <algorithm>
#include <cmath>
#include <deque>

namespace tecs::minimize {
namespace {

// What a trial costs, beyond one tick for each cycle.
constexpr size_t kHitsPerTick = 64;
constexpr uint64_t kTurnsPerTick = 25;
constexpr size_t kCellsPerTickOfACycle = 50'000;
constexpr size_t kRestoredCellsPerTick = 20'000;
constexpr size_t kChangesPerTick = 200;
// With fewer changes in a step, on average, trying them step by step is as quick.
constexpr size_t kChangesOfANoisyStep = 16;
// A number is rounded to at most this many leading digits. Each more costs two trials, and reads less well.
constexpr int kMostDigits = 3;
// A power of ten below this one is near the end of a double's range.
constexpr int kLeastRealExponent = -300;

/// The changes of two steps in a row, as those of one.
std::vector<ir::Change> combined(std::vector<ir::Change> earlier, const std::vector<ir::Change>& later) {
  earlier.insert(earlier.begin(), later.begin(), later.end());
  std::ranges::stable_sort(earlier, {}, &ir::Change::input);
  earlier.erase(std::ranges::unique(earlier, {}, &ir::Change::input).begin(), earlier.end());
  return earlier;
}

/// Plainest first. Rounding toward both sides finds the edge of a comparison with a round limit.
std::vector<ir::Word> plainerValues(const ir::Type& type, ir::Word word) {
  std::vector<ir::Word> values{ir::plainValue(type)};
  if (type.kind == ir::TypeKind::Integer || type.kind == ir::TypeKind::Real || type.kind == ir::TypeKind::Char) {
    const bool real = type.kind == ir::TypeKind::Real;
    const double value = ir::toNumber(type.scalar, word);
    std::vector<double> numbers{1, -1, 2, 10, -10, 100, 1000};
    std::erase_if(numbers,
                  [&](double number) { return std::fabs(number) > std::fabs(value) && std::fabs(value) >= 1; });
    const int top = value == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::fabs(value))));
    for (int exponent = top; exponent >= std::max(top + 1 - kMostDigits, real ? kLeastRealExponent : 1); --exponent) {
      const double unit = std::pow(10.0, std::abs(exponent));
      const double digits = std::trunc(exponent >= 0 ? value / unit : value * unit);
      for (const double more : {0.0, std::copysign(1.0, value)})
        numbers.push_back(exponent >= 0 ? (digits + more) * unit : (digits + more) / unit);
    }
    if (real) numbers.insert(numbers.end(), {std::round(value), std::round(value * 1000) / 1000});
    for (const double number : numbers) {
      if (real || std::fabs(number) < 0x1p62)
        values.push_back(real ? ir::fromReal(type.scalar, number) : static_cast<int64_t>(number));
    }
  }
  values.erase(std::ranges::find(values, word), values.end());
  std::erase_if(values, [&](ir::Word candidate) { return !ir::isLegalInput(type, candidate); });
  return values;
}

}  // namespace

void chargeCycle(const concrete::Runner& runner) {
  Work::spend(1 + runner.hits().size() / kHitsPerTick + runner.turns() / kTurnsPerTick +
              runner.memory().size() / kCellsPerTickOfACycle);
}

Shrinker::Shrinker(concrete::Runner& runner, ir::Test test, Duty duty, const Budget& budget)
    : runner_(runner),
      test_(std::move(test)),
      duty_(std::move(duty)),
      budget_(budget),
      wanted_(runner.program().probeCount) {
  for (const ir::ProbeId probe : duty_.probes) wanted_[probe] = true;
  runner.reset();
  checkpoint_ = start_ = {0, runner.save(), std::vector<bool>(wanted_.size()), duty_.probes.size()};
}

/// Whether the probes are now all met.
bool Shrinker::noteCycle(std::vector<bool>& met, size_t& missing) {
  chargeCycle(runner_);
  for (const ir::ProbeId probe : runner_.hits()) {
    if (!wanted_[probe] || met[probe]) continue;
    met[probe] = true;
    --missing;
  }
  return missing == 0;
}

void Shrinker::moveCheckpoint(size_t step) {
  if (step < checkpoint_.step) checkpoint_ = start_;
  runner_.restore(checkpoint_.snapshot);
  Work::spend(1 + runner_.memory().size() / kRestoredCellsPerTick);
  if (step == checkpoint_.step) return;
  concrete::play(runner_, std::span(test_.steps).subspan(checkpoint_.step, step - checkpoint_.step),
                 [&](size_t, uint32_t) { noteCycle(checkpoint_.met, checkpoint_.missing); });
  checkpoint_.step = step;
  checkpoint_.snapshot = runner_.save();
}

bool Shrinker::tryOut(ir::Test candidate, size_t same) {
  if (budget_.exhausted()) return false;
  moveCheckpoint(same);
  std::vector<bool> met = checkpoint_.met;
  size_t missing = checkpoint_.missing;
  for (size_t step = same; step < candidate.steps.size(); ++step) {
    runner_.set(candidate.steps[step].changes);
    Work::spend(candidate.steps[step].changes.size() / kChangesPerTick);
    for (uint32_t cycle = 1; cycle <= candidate.steps[step].cycles; ++cycle) {
      const concrete::CycleResult result = runner_.cycle();
      const bool allMet = noteCycle(met, missing);
      if (!result.completed() && (result.ending != concrete::Ending::Fault || result.fault != duty_.fault))
        return false;
      const bool dutyIsDone = duty_.fault ? !result.completed() : allMet;
      if (!dutyIsDone) continue;
      candidate.steps.resize(step + 1);
      candidate.steps[step].cycles = cycle;
      test_ = std::move(candidate);
      return true;
    }
  }
  return false;
}

void Shrinker::dropSteps() {
  for (size_t count = std::bit_floor(test_.steps.size()); count > 0; count /= 2) {
    for (size_t first = 0; first + count < test_.steps.size() && !budget_.exhausted();) {
      ir::Test candidate = test_;
      for (size_t i = first + count; i-- > first;)
        candidate.steps[first + count].changes =
            combined(test_.steps[i].changes, candidate.steps[first + count].changes);
      candidate.steps.erase(candidate.steps.begin() + static_cast<ptrdiff_t>(first),
                            candidate.steps.begin() + static_cast<ptrdiff_t>(first + count));
      if (!tryOut(std::move(candidate), first)) first += std::max<size_t>(1, count / 2);
    }
  }
}

void Shrinker::shortenHold(size_t step) {
  const auto tryCycles = [&](uint32_t cycles) {
    ir::Test candidate = test_;
    candidate.steps[step].cycles = cycles;
    return tryOut(std::move(candidate), step);
  };
  // Most holds are a timer's exact length, which one trial shows.
  if (test_.steps[step].cycles == 1 || tryCycles(1) || !tryCycles(test_.steps[step].cycles - 1)) return;
  for (uint32_t tooFew = 1; test_.steps[step].cycles - tooFew > 1 && !budget_.exhausted();) {
    const uint32_t middle = tooFew + (test_.steps[step].cycles - tooFew) / 2;
    if (!tryCycles(middle)) tooFew = middle;
  }
}

void Shrinker::shorten() {
  tryOut(test_, 0);
  for (uint64_t before = UINT64_MAX; test_.cycles() < before && !budget_.exhausted();) {
    before = test_.cycles();
    dropSteps();
    for (size_t step = 0; step < test_.steps.size(); ++step) shortenHold(step);
  }
}

/// A fuzzed test changes thousands of inputs in every step, and most of them matter in none. Leaving one alone in all
/// steps at once takes far fewer trials. The largest runs of inputs are tried first, in case the budget ends.
void Shrinker::dropInputs() {
  std::vector<ir::Address> inputs;
  for (const ir::Step& step : test_.steps) {
    for (const ir::Change& change : step.changes) inputs.push_back(change.input);
  }
  if (test_.steps.size() == 1 || inputs.size() < kChangesOfANoisyStep * test_.steps.size()) return;
  std::ranges::sort(inputs);
  inputs.erase(std::ranges::unique(inputs).begin(), inputs.end());
  const Budget share = budget_.part(budget_.left() / 2);
  for (std::deque<std::span<const ir::Address>> runs{std::span<const ir::Address>(inputs)};
       !runs.empty() && !share.exhausted(); runs.pop_front()) {
    const std::span<const ir::Address> run = runs.front();
    const auto isInRun = [&](const ir::Change& change) {
      return run.front() <= change.input && change.input <= run.back();
    };
    ir::Test candidate = test_;
    for (ir::Step& step : candidate.steps) std::erase_if(step.changes, isInRun);
    if (tryOut(std::move(candidate), 0) || run.size() == 1) continue;
    runs.push_back(run.first(run.size() / 2));
    runs.push_back(run.subspan(run.size() / 2));
  }
}

/// Halves that cannot go whole are split, so a few changes that matter among thousands cost few trials.
void Shrinker::dropChanges(size_t step) {
  size_t first = 0;
  for (std::vector<size_t> sizes{test_.steps[step].changes.size()}; !sizes.empty() && !budget_.exhausted();) {
    const size_t count = sizes.back();
    sizes.pop_back();
    if (count == 0) continue;
    ir::Test candidate = test_;
    std::vector<ir::Change>& changes = candidate.steps[step].changes;
    changes.erase(changes.begin() + static_cast<ptrdiff_t>(first),
                  changes.begin() + static_cast<ptrdiff_t>(first + count));
    if (tryOut(std::move(candidate), step)) continue;
    if (count == 1) {
      ++first;
    } else {
      sizes.insert(sizes.end(), {count - count / 2, count / 2});
    }
  }
}

void Shrinker::simplifyValue(size_t step, size_t change) {
  const ir::Program& program = runner_.program();
  const ir::Change now = test_.steps[step].changes[change];
  const ir::Variable& variable = program.variableAt(now.input);
  for (const ir::Word value : plainerValues(
           program.types[ir::scalarAt(program.types, variable.type, now.input - variable.address).type], now.value)) {
    ir::Test candidate = test_;
    candidate.steps[step].changes[change].value = value;
    if (tryOut(std::move(candidate), step)) return;
  }
}

/// Drops changes that change nothing, and joins steps that are left without any.
void Shrinker::tidy() {
  checkpoint_ = start_;
  runner_.restore(start_.snapshot);
  ir::Test tidied;
  for (ir::Step& step : test_.steps) {
    std::erase_if(step.changes,
                  [&](const ir::Change& change) { return runner_.inputs()[change.input] == change.value; });
    runner_.set(step.changes);
    if (step.changes.empty() && !tidied.steps.empty()) {
      tidied.steps.back().cycles += step.cycles;
    } else {
      tidied.steps.push_back(std::move(step));
    }
  }
  test_ = std::move(tidied);
}

void Shrinker::simplify() {
  tidy();
  dropInputs();
  for (size_t step = 0; step < test_.steps.size(); ++step) dropChanges(step);
  for (size_t step = 0; step < test_.steps.size(); ++step) {
    for (size_t change = 0; change < test_.steps[step].changes.size() && !budget_.exhausted(); ++change)
      simplifyValue(step, change);
  }
  tidy();
}

}  // namespace tecs::minimize
