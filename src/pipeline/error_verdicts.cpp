#include "pipeline/error_verdicts.h"

#include <algorithm>
#include <set>

#include "coverage/error_places.h"
#include "ir/fault_text.h"
#include "pipeline/findings.h"
#include "support/error.h"

namespace tecs::pipeline {
namespace {

/// The errors that a witness commits, or that a verdict names.
std::set<ir::Fault> faultsNamedIn(const ir::Program& program, const engine::Outcome& outcome) {
  std::set<ir::Fault> faults;
  for (const auto& [fault, witness] : outcome.faultWitnesses) faults.insert(fault);
  for (const ir::Verdict& verdict : outcome.verdicts) {
    for (const ir::Premise& premise : verdict.restsOn) {
      if (!premise.fault) continue;
      // Another target's program may number the files otherwise.
      const bool hasItsFile = premise.fault->file == ir::kNone || premise.fault->file < program.files.size();
      if (hasItsFile && describe(program, *premise.fault) == premise.text) faults.insert(*premise.fault);
    }
    for (const ir::Guess& guess : verdict.unreachableIf) {
      if (guess.fault) faults.insert(*guess.fault);
    }
  }
  return faults;
}

}  // namespace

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
  for (const auto& [fault, reason] : coverage::uncheckedPlacesOf(*results.op)) {
    if (places[fault].status != ir::Status::Reached) places[fault] = {{.reason = reason}, fault};
  }
  for (const ir::Fault& fault : faultsNamedIn(results.program(), outcome))
    places.try_emplace(fault, results::ErrorResult{{.reason = "No proof rules it out."}, fault});
  std::vector<results::ErrorResult> errors;
  for (auto& [fault, place] : places) errors.push_back(std::move(place));
  std::ranges::stable_sort(errors, {}, [&](const results::ErrorResult& error) {
    return std::pair(results.fileName(error.fault.file), error.fault.line);
  });
  return errors;
}

}  // namespace tecs::pipeline
