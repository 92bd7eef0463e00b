#include "coverage/instrumenter.h"

#include <algorithm>

#include "coverage/error_places.h"
#include "coverage/labels/labels.h"
#include "coverage/start_up.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::coverage {

void assignIds(const ir::Program& program, std::vector<Objective>& objectives) {
  std::unordered_map<std::string, unsigned> occurrences;
  for (Objective& objective : objectives) {
    objective.id = program.functions[objective.function].name + ":" + std::string(nameOf(objective.kind)) + ":" +
                   shortHash(objective.text).substr(0, 8);
    if (const unsigned occurrence = ++occurrences[objective.id]; occurrence > 1)
      objective.id += ":" + std::to_string(occurrence);
  }
}

Instrumenter::Instrumenter(const project::Operator& op, const Request& request)
    : op(op), request(request), result{op.program} {}

void Instrumenter::enter(ir::FunctionId function) {
  const ir::FunctionId original = function_ != ir::kNone ? program.functions[function_].original : ir::kNone;
  if (original != ir::kNone && added_[function_] != added_[original])
    throw InternalError("two copies of " + program.functions[original].name + " have different objectives");
  function_ = function;
}

ir::ProbeId Instrumenter::add(Objective objective) {
  if (function_ != ir::kNone) {
    const ir::FunctionId original = program.functions[function_].original;
    const bool repeats = original != ir::kNone && added_[function_].size() < added_[original].size();
    const ir::ProbeId probe = repeats ? added_[original][added_[function_].size()].first : program.probeCount;
    added_[function_].emplace_back(probe, objective.text);
    if (repeats) return probe;
  }
  objective.probe = program.probeCount++;
  if (request.criteria.contains(objective.kind)) result.objectives.push_back(std::move(objective));
  return program.probeCount - 1;
}

ir::ExprId Instrumenter::activeState(uint32_t machine) {
  const auto [entry, isNew] = activeStates_.try_emplace(machine);
  if (isNew) {
    entry->second = build.temporary(build.typeFor(ir::Scalar::I64), ir::kNone, ir::Storage::Persistent);
    program.variables.back().name = op.machines[machine].name;
  }
  return entry->second;
}

void Instrumenter::insertInto(ir::Body& body) {
  ir::Body whole;
  const auto take = [](auto& additions, const auto* key, ir::Body& into) {
    if (const auto found = additions.find(key); found != additions.end())
      std::ranges::move(additions.extract(found).mapped(), std::back_inserter(into));
  };
  for (ir::Stmt& stmt : body) {
    for (ir::Arm& arm : stmt.arms) {
      insertInto(arm.body);
      ir::Body first;
      take(atStart_, &arm, first);
      arm.body.insert(arm.body.begin(), first.begin(), first.end());
    }
    const ir::Stmt* key = &stmt;
    const size_t start = whole.size();
    take(before_, key, whole);
    // What is added repeats the statement's operands, so its faults are the statement's.
    for (size_t i = start; i < whole.size(); ++i) whole[i].location = stmt.location;
    whole.push_back(std::move(stmt));
    take(after_, key, whole);
  }
  body = std::move(whole);
}

Instrumented Instrumenter::finish() {
  for (ir::Function& function : program.functions) insertInto(function.body);
  ir::Body& cycle = program.functions[program.cycle].body;
  for (const auto& [machine, place] : activeStates_)
    prologue.push_back(build.assign(place, build.constant(ir::Scalar::I64, ~ir::Word{0})));
  result.observer.beforeCycle = prologue;
  result.observer.afterCycle = epilogue;
  cycle.insert(cycle.begin(), prologue.begin(), prologue.end());
  cycle.insert(cycle.end(), epilogue.begin(), epilogue.end());
  creditStartUp(program);
  std::ranges::stable_sort(result.objectives, {},
                           [&](const Objective& o) { return std::tuple(o.function, o.location.line, o.kind); });
  assignIds(program, result.objectives);
  addLabels(op, result);
  return std::move(result);
}

Instrumented instrument(const project::Operator& op, const Request& request) {
  Instrumenter in(op, request);
  for (ir::FunctionId function = 0; function < op.program.functions.size(); ++function) {
    if (!op.program.functions[function].measured) continue;
    const size_t sites = in.result.sites.size();
    const size_t branches = in.result.branchProbes.size();
    in.enter(function);
    addBranches(in, function);
    if (!request.criteria.empty()) addConditions(in, function);
    if (request.criteria.contains(Criterion::Boundary)) addBoundaries(in, function);
    if (op.program.functions[function].original == ir::kNone) continue;
    in.result.sites.resize(sites);
    in.result.branchProbes.resize(branches);
  }
  in.enter(ir::kNone);
  addModelPoints(in);
  addRequirements(in);
  for (uint32_t machine = 0; machine < op.machines.size(); ++machine) addMachine(in, machine);
  if (request.listsErrorPlaces) {
    for (const ir::Fault& fault : errorPlacesOf(op)) in.result.errorPlaces[in.program.probeCount++] = fault;
  }
  return in.finish();
}

}  // namespace tecs::coverage
