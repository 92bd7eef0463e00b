#include "generators/simulink/schedule.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "generators/simulink/reading.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

/// In seconds. A continuous rate has a period of zero.
struct SampleTime {
  double period = 0;
  double offset = 0;
};

/// From a comment such as `Sample time: [0.01s, 0.0s]`.
std::optional<SampleTime> sampleTimeOf(const Rate& rate) {
  const std::optional<double> period = numberAfter("Sample time: [", rate.heading);
  const std::optional<double> offset = numberAfter("s,", after("Sample time: [", rate.heading));
  if (!period || !offset) return std::nullopt;
  return SampleTime{*period, *offset};
}

/// The comments are rounded, so a third of a second is no exact multiple of anything.
std::optional<uint64_t> stepsIn(double seconds, double step) {
  const double steps = seconds / step;
  if (steps > 1e15 || std::abs(steps - std::round(steps)) > 1e-9 * steps) return std::nullopt;
  return static_cast<uint64_t>(std::round(steps));
}

std::vector<Timing> bySampleTimes(const std::vector<Rate>& rates) {
  const std::optional<SampleTime> base = sampleTimeOf(rates[0]);
  if (!base || base->period == 0) return {};
  std::vector<Timing> timings;
  std::set<std::pair<uint64_t, uint64_t>> seen;
  for (const Rate& rate : rates) {
    const std::optional<SampleTime> time = sampleTimeOf(rate);
    const std::optional<uint64_t> period = time ? stepsIn(time->period, base->period) : std::nullopt;
    const std::optional<uint64_t> offset = time ? stepsIn(time->offset, base->period) : std::nullopt;
    // Of two functions with one sample time, nothing says which runs first.
    if (!period || !offset || *period == 0 || !seen.emplace(*period, *offset).second) return {};
    timings.push_back({*period, *offset});
  }
  return timings;
}

/// The start-up, the model's own scheduler and the example main each count a rate's steps in their own words.
std::optional<double> countedPeriodOf(double taskId, std::string_view code) {
  if (const std::optional<double> limit = numberAfter(fmt::format("cLimit[{}] =", taskId), code)) return limit;
  if (const std::optional<double> last = numberAfter(fmt::format("TaskCounters.TID[{}]) >", taskId), code))
    return *last + 1;
  const std::string reset = fmt::format("taskCounter[{}] ==", taskId);
  for (std::string_view rest = code; contains(rest, reset); rest = after(reset, rest)) {
    if (numberAfter(reset, rest).value_or(0) > 0) return numberAfter(reset, rest);
  }
  return std::nullopt;
}

/// Whether a counter starts at other than zero.
bool hasOffset(const Rate& rate, std::string_view code) {
  const std::string assignment = fmt::format("TaskCounters.TID[{}] = ", rate.taskId.value_or(0));
  for (std::string_view rest = code; contains(rest, assignment); rest = after(assignment, rest)) {
    if (numberAfter(assignment, rest) != 0) return true;
  }
  const std::string_view first = insideBrackets(after("=", after("int_T taskCounter[", code))).value_or("");
  return sampleTimeOf(rate).value_or(SampleTime()).offset != 0 ||
         first.find_first_of("123456789") != std::string_view::npos;
}

std::vector<Timing> byCounters(const std::vector<Rate>& rates, std::string_view code) {
  if (rates[0].taskId != 0) return {};
  std::vector<Timing> timings(1);
  for (size_t i = 1; i < rates.size(); ++i) {
    const double period = countedPeriodOf(rates[i].taskId.value_or(-1), code).value_or(0);
    if (period < 1 || hasOffset(rates[i], code)) return {};
    timings.push_back({static_cast<uint64_t>(period)});
  }
  return timings;
}

}  // namespace

std::vector<Timing> scheduleOf(const std::vector<Rate>& rates, std::string_view counting) {
  if (rates.size() == 1) return {Timing()};
  const std::vector<Timing> timings = bySampleTimes(rates);
  return timings.empty() ? byCounters(rates, counting) : timings;
}

}  // namespace tecs::generators::simulink
