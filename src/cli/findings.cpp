#include "cli/findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ir/spelling.h"
#include "minimize/minimize.h"

namespace tecs::cli {
namespace {

constexpr size_t kMostInputsNamed = 3;
// Past this, a value is more likely an artefact of an unbounded type than something that a plant gives.
constexpr double kExtreme = 30'000;

struct Input {
  std::string name;
  const ir::Type* type;
  ir::Word value;

  double number() const {
    return ir::isReal(type->scalar)     ? ir::toReal(type->scalar, value)
           : ir::isSigned(type->scalar) ? static_cast<double>(static_cast<int64_t>(value))
                                        : static_cast<double>(value);
  }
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

/// Bounds on the extreme inputs; else a bound on, or the exclusion of, a value that the error needs.
void suggestAssumption(results::Finding& finding, concrete::Runner& runner) {
  constexpr ir::Address kMostInputsTried = 200;
  const ir::Program& program = runner.program();
  std::vector<std::string> parts;
  std::vector<ir::Change> last;
  for (const ir::Step& step : finding.witness.test.steps) {
    for (const ir::Change& change : step.changes) {
      last.insert(last.begin(), change);
      const Input input = inputOf(program, change);
      const std::string bound = fmt::format("abs({}) <= {}", input.name, kExtreme);
      if (input.isNumber() && std::fabs(input.number()) > kExtreme && parts.size() < kMostInputsNamed &&
          std::ranges::count(parts, bound) == 0)
        parts.push_back(bound);
    }
  }
  finding.extremeInputs = !parts.empty();
  for (ir::Address input = 0; input < std::min(program.inputCells, kMostInputsTried); ++input)
    last.push_back({input, 0});
  std::ranges::stable_partition(last, [&](const ir::Change& change) { return inputOf(program, change).isNumber(); });
  std::set<ir::Address> tried;
  for (const ir::Change& change : finding.witness.test.cycles() < 1000 ? last : std::vector<ir::Change>()) {
    if (!parts.empty() || tried.size() >= kMostInputsTried) break;
    const Input input = inputOf(program, change);
    const ir::Word other = change.value != 0                ? 0
                           : ir::isReal(input.type->scalar) ? ir::fromReal(input.type->scalar, 1)
                                                            : 1;
    if (!tried.insert(change.input).second || !ir::isLegalInput(*input.type, other) ||
        !isCuredBy(runner, finding.witness.test, {change.input, other}))
      continue;
    const bool isRange = input.isNumber() && change.value != 0 && finding.fault.kind != ir::FaultKind::DivisionByZero;
    parts.push_back(fmt::format("{} {} {}", input.name,
                                !isRange             ? "!="
                                : input.number() < 0 ? ">"
                                                     : "<",
                                ir::spellValue(*input.type, input.value)));
  }
  finding.suggestion = fmt::format("{}", fmt::join(parts, " && "));
}

}  // namespace

std::vector<results::Finding> findingsFrom(const std::map<ir::Fault, ir::Test>& witnesses, concrete::Runner& runner,
                                           native::Build& native, const Deadline& deadline) {
  std::vector<results::Finding> findings;
  for (const auto& [fault, witness] : witnesses) {
    results::Finding finding{
        fault,
        {.test = deadline.expired() ? witness : minimize::shrinkWitness(runner, witness, {.fault = fault}, deadline)}};
    runner.reset();
    uint64_t completed = 0;
    const concrete::CycleResult result =
        concrete::play(runner, finding.witness.test.steps, [&](size_t, uint32_t) { ++completed; });
    if (result.ending != concrete::Ending::Fault || result.fault != fault ||
        completed + 1 != finding.witness.test.cycles())
      continue;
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

}  // namespace tecs::cli
