#include "pipeline/error_verdicts.h"

#include <algorithm>

#include "ir/fault_text.h"
#include "pipeline/findings.h"
#include "support/error.h"

namespace tecs::pipeline {

std::vector<results::ErrorResult> errorVerdicts(const results::Results& results, const engine::Outcome& outcome) {
  std::map<ir::Fault, results::ErrorResult> places;
  for (const auto& [probe, fault] : results.instrumented->errorPlaces) {
    places[fault] = {outcome.verdicts[probe], fault, probe};
    addSuggestedFlags(places[fault], results.findings);
  }
  // A read of an uninitialized value has no place until it is found.
  for (uint32_t i = 0; i < results.findings.size(); ++i) {
    const ir::Fault& fault = results.findings[i].fault;
    if (places[fault].status == ir::Status::Unreachable)
      throw InternalError("a test commits " + describe(results.program(), fault) + ", which was proved impossible");
    places[fault] = {{ir::Status::Reached}, fault, ir::kNone, i};
  }
  std::vector<results::ErrorResult> errors;
  for (auto& [fault, place] : places) errors.push_back(std::move(place));
  std::ranges::stable_sort(errors, {}, [&](const results::ErrorResult& error) {
    return std::pair(results.fileName(error.fault.file), error.fault.line);
  });
  return errors;
}

}  // namespace tecs::pipeline
