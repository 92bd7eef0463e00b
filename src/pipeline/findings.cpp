#include "pipeline/findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "ir/spelling.h"
#include "minimize/minimize.h"
#include "scenario/calibrations.h"

namespace tecs::pipeline {
namespace {

constexpr size_t kMostInputsNamed = 3;
// Past this, a value is more likely an artefact of an unbounded type than something that a plant gives.
constexpr double kExtreme = 30'000;
// Each input that is tried costs a run of the whole witness.
constexpr ir::Address kMostInputsTried = 200;
constexpr uint64_t kLongestWitnessTried = 1000;

struct Input {
  std::string name;
  const ir::Type* type;
  ir::Word value;

  double number() const { return ir::toNumber(type->scalar, value); }
  bool isNumber() const { return type->kind == ir::TypeKind::Integer || type->kind == ir::TypeKind::Real; }
};

Input inputOf(const ir::Program& program, const ir::Change& change) {
  const ir::Port& port = *std::prev(std::ranges::upper_bound(program.inputs, change.input, {}, &ir::Port::address));
  const ir::ScalarPath path = ir::scalarAt(program.types, port.type, change.input - port.address);
  return {port.name + path.inModel, &program.types[path.type], change.value};
}

/// Whether the witness's last cycle completes once one input is different throughout.
bool isCuredBy(concrete::Runner& runner, ir::Test witness, const ir::Change& cure) {
  for (ir::Step& step : witness.steps)
    std::erase_if(step.changes, [&](const ir::Change& change) { return change.input == cure.input; });
  runner.reset();
  runner.set(cure.input, cure.value);
  return concrete::play(runner, witness.steps, [](size_t, uint32_t) {}).completed();
}

/// An assumption that bounds the first few inputs to which the witness gives an extreme value. It may be empty.
std::string boundsOnExtremeInputs(const ir::Program& program, const ir::Test& witness) {
  std::vector<std::string> bounds;
  for (const ir::Step& step : witness.steps) {
    for (const ir::Change& change : step.changes) {
      if (scenario::calibrationAt(program, change.input) != nullptr) continue;
      const Input input = inputOf(program, change);
      if (!input.isNumber() || !(std::fabs(input.number()) > kExtreme)) continue;
      const std::string bound = fmt::format("abs({}) <= {}", input.name, kExtreme);
      if (bounds.size() < kMostInputsNamed && std::ranges::count(bounds, bound) == 0) bounds.push_back(bound);
    }
  }
  return fmt::format("{}", fmt::join(bounds, " && "));
}

/// Values that the error may need, the likeliest first: numbers, and of those the ones that the witness sets last.
std::vector<ir::Change> suspectsIn(const ir::Program& program, const ir::Test& witness) {
  std::vector<ir::Change> suspects;
  for (const ir::Step& step : witness.steps) suspects.insert(suspects.end(), step.changes.begin(), step.changes.end());
  std::ranges::reverse(suspects);
  for (ir::Address input = 0; input < std::min(program.inputCells, kMostInputsTried); ++input)
    suspects.push_back({input, 0});
  // An assumption speaks of the plant, and a calibration is no part of that.
  std::erase_if(suspects,
                [&](const ir::Change& change) { return scenario::calibrationAt(program, change.input) != nullptr; });
  std::ranges::stable_partition(suspects,
                                [&](const ir::Change& change) { return inputOf(program, change).isNumber(); });
  return suspects;
}

/// Zero, or one in place of zero.
ir::Word otherValueFor(const Input& input) {
  if (input.value != 0) return 0;
  return ir::isReal(input.type->scalar) ? ir::fromReal(input.type->scalar, 1) : 1;
}

/// An assumption that rules out this value, and for most errors all that lie further from zero.
std::string exclusionOf(const Input& input, ir::FaultKind kind) {
  const char* relation = "!=";
  if (input.isNumber() && input.value != 0 && kind != ir::FaultKind::DivisionByZero)
    relation = input.number() < 0 ? ">" : "<";
  return fmt::format("{} {} {}", input.name, relation, ir::spellValue(*input.type, input.value));
}

/// An assumption against one value without which the witness has no error. It may be empty.
std::string exclusionOfACause(const results::Finding& finding, concrete::Runner& runner) {
  const ir::Test& witness = finding.witness.test;
  if (witness.cycles() >= kLongestWitnessTried) return "";
  std::set<ir::Address> tried;
  for (const ir::Change& suspect : suspectsIn(runner.program(), witness)) {
    if (tried.size() >= kMostInputsTried) break;
    if (!tried.insert(suspect.input).second) continue;
    const Input input = inputOf(runner.program(), suspect);
    const ir::Word other = otherValueFor(input);
    if (ir::isLegalInput(*input.type, other) && isCuredBy(runner, witness, {suspect.input, other}))
      return exclusionOf(input, finding.fault.kind);
  }
  return "";
}

void suggestAssumption(results::Finding& finding, concrete::Runner& runner) {
  finding.suggestion = boundsOnExtremeInputs(runner.program(), finding.witness.test);
  finding.extremeInputs = !finding.suggestion.empty();
  if (!finding.extremeInputs) finding.suggestion = exclusionOfACause(finding, runner);
}

bool endsIn(const ir::Fault& fault, const ir::Test& witness, concrete::Runner& runner) {
  runner.reset();
  uint64_t completed = 0;
  const concrete::CycleResult result = concrete::play(runner, witness.steps, [&](size_t, uint32_t) { ++completed; });
  return result.ending == concrete::Ending::Fault && result.fault == fault && completed + 1 == witness.cycles();
}

}  // namespace

std::vector<results::Finding> findingsFrom(const std::map<ir::Fault, ir::Test>& witnesses, concrete::Runner& runner,
                                           native::Build& native, const Deadline& deadline) {
  std::vector<results::Finding> findings;
  for (const auto& [fault, witness] : witnesses) {
    results::Finding finding{fault, {.test = witness}};
    if (!deadline.expired())
      finding.witness.test = minimize::shrinkWitness(runner, witness, {.fault = fault}, deadline);
    if (!endsIn(fault, finding.witness.test, runner)) continue;
    if (!deadline.expired()) suggestAssumption(finding, runner);
    finding.confirmed = !deadline.expired() && native.confirms(finding.witness.test, fault);
    findings.push_back(std::move(finding));
  }
  const auto rank = [](const results::Finding& f) {
    return std::pair(traitsOf(f.fault.kind).isSilent, f.extremeInputs);
  };
  std::ranges::stable_sort(findings, {}, rank);
  std::map<ir::FaultKind, unsigned> counts;
  for (results::Finding& finding : findings)
    finding.witness.file =
        fmt::format("findings/{}_{:03}.sss", traitsOf(finding.fault.kind).fileStem, ++counts[finding.fault.kind]);
  return findings;
}

void addSuggestedFlags(ir::Verdict& verdict, const std::vector<results::Finding>& findings) {
  for (ir::Guess& guess : verdict.unreachableIf) {
    if (!guess.fault || !guess.flag.empty()) continue;
    const auto finding = std::ranges::find(findings, *guess.fault, &results::Finding::fault);
    if (finding != findings.end() && !finding->suggestion.empty())
      guess.flag = results::assumeFlag(finding->suggestion);
  }
}

}  // namespace tecs::pipeline
