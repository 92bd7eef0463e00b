#include "results/trace.h"

#include <algorithm>

#include "results/results.h"

namespace tecs::results {
namespace {

using ir::Status;

void addSituations(const Results& results, uint32_t requirement, Standing& standing) {
  for (uint32_t i = 0; i < results.situations.size(); ++i) {
    const coverage::Situation& situation = results.instrumented->situations[i];
    if (situation.requirement != requirement) continue;
    const Status status = results.situations[i].status;
    standing.situations.push_back(i);
    standing.metSituations += status == Status::Reached ? 1 : 0;
    standing.impossibleSituations += status == Status::Unreachable ? 1 : 0;
    standing.isExercised = standing.isExercised || (status == Status::Reached && situation.exercises());
  }
}

}  // namespace

Standing standingOf(const Results& results, uint32_t requirement) {
  const std::vector<uint32_t>& properties = results.instrumented->requirements[requirement].properties;
  if (properties.empty()) return {.word = "unchecked"};
  // The worst verdict counts.
  const auto rank = [&](uint32_t property) {
    const Status status = results.properties[property].status;
    return status == Status::Reached ? 0 : status == Status::Undecided ? 1 : 2;
  };
  Standing standing{.isChecked = true, .property = std::ranges::min(properties, {}, rank)};
  standing.status = results.properties[standing.property].status;
  standing.isVacuous = std::ranges::all_of(properties, [&](uint32_t each) { return isVacuous(results, each); });
  addSituations(results, requirement, standing);
  const bool hasPassed = results.isReplay && standing.status == Status::Undecided && standing.isExercised;
  standing.word = hasPassed ? "passed" : propertyWord(standing.status);
  return standing;
}

bool isVacuous(const Results& results, uint32_t property) {
  const uint32_t trigger = results.instrumented->properties[property].trigger;
  return results.properties[property].status == Status::Unreachable && trigger != ir::kNone &&
         results.situations[trigger].status == Status::Unreachable;
}

bool isReported(const Results& results, uint32_t situation) {
  return results.instrumented->situations[situation].kind != coverage::Situation::Kind::Trigger ||
         results.situations[situation].status == Status::Unreachable;
}

}  // namespace tecs::results
