#include "pipeline/result.h"

#include <span>

#include "paths/paths.h"
#include "results/results.h"
#include "scenario/calibrations.h"
#include "scenario/value_text.h"

namespace tecs {
namespace {

using Details = std::shared_ptr<const results::Results>;

Place placeOf(const Details& details, const ir::Location& location) {
  return {details->fileName(location.file), location.line, location.column};
}

Result::Value valueOf(const ir::Types& types, ir::TypeId whole, std::span<const ir::Word> cells) {
  Result::Value value{scenario::valueText(types, whole, cells)};
  ir::forEachScalar(types, whole, [&](uint32_t offset, ir::TypeId type) {
    value.bits.push_back(cells[offset]);
    value.numbers.push_back(ir::toNumber(types[type].scalar, cells[offset]));
  });
  return value;
}

Result::Test testOf(const Details& details, const results::SuiteTest& test) {
  Result::Test made{
      .file = test.file, .suite = test.suite, .cycles = test.test.cycles(), .steps = {details, &test.test}};
  for (const scenario::Calibration& calibration : scenario::calibrationsOf(details->program(), test.test))
    made.calibrations[calibration.part.name] =
        valueOf(details->program().types, calibration.part.type, calibration.cells);
  return made;
}

Result::Objective objectiveAt(const Details& details, size_t index) {
  const coverage::Objective& objective = details->instrumented->objectives[index];
  const results::ObjectiveResult& result = details->objectives[index];
  Result::Objective made{.id = objective.id,
                         .criterion = objective.kind,
                         .text = objective.text,
                         .place = placeOf(details, objective.location),
                         .verdict = static_cast<const ir::Verdict&>(result),
                         .cycle = result.cycle,
                         .fingerprint = result.fingerprint,
                         .label = objective.label};
  if (objective.function != ir::kNone) made.function = details->program().functions[objective.function].name;
  if (result.status == ir::Status::Reached) made.test = result.test;
  return made;
}

Result::Cause causeOf(const Details& details, const results::Cause& cause) {
  return {.id = cause.id,
          .kind = std::string(nameOf(cause.kind)),
          .isDefensive = cause.isDefensive(),
          .text = cause.text,
          .effects = cause.effects,
          .place = placeOf(details, cause.location),
          .objectives = {cause.objectives.begin(), cause.objectives.end()},
          .fingerprint = cause.fingerprint,
          .isJustified = cause.justification != ir::kNone};
}

Result::Property propertyAt(const Details& details, size_t index) {
  const coverage::Property& property = details->instrumented->properties[index];
  const results::PropertyResult& result = details->properties[index];
  Result::Property made{property.text, placeOf(details, property.location), static_cast<const ir::Verdict&>(result)};
  if (result.status == ir::Status::Reached) made.witness = testOf(details, result.witness);
  made.vacuous = results::isVacuous(*details, static_cast<uint32_t>(index));
  made.requirement = property.requirement;
  return made;
}

Result::Requirement requirementAt(const Details& details, uint32_t index) {
  const results::Standing standing = results::standingOf(*details, index);
  const results::Trace::Row& trace = details->trace.rows[index];
  Result::Requirement made{
      .id = details->instrumented->requirements[index].id,
      .text = details->instrumented->requirements[index].text,
      .status = std::string(standing.word),
      .vacuous = standing.isVacuous,
      .exercised = standing.isExercised,
      .openSituations = standing.situations.size() - standing.metSituations - standing.impossibleSituations,
      .tests = {trace.tests.begin(), trace.tests.end()},
      .objectives = {trace.objectives.begin(), trace.objectives.end()}};
  if (standing.status == ir::Status::Reached)
    made.witness = testOf(details, details->properties[standing.property].witness);
  return made;
}

std::vector<Result::Goal> goalsOf(const Details& details) {
  std::vector<Result::Goal> goals;
  for (size_t i = 0; i < details->situations.size(); ++i) {
    const coverage::Situation& situation = details->instrumented->situations[i];
    const results::SituationResult& result = details->situations[i];
    if (situation.kind != coverage::Situation::Kind::Goal) continue;
    goals.push_back(
        {.text = situation.text, .verdict = static_cast<const ir::Verdict&>(result), .cycle = result.cycle});
    if (result.status == ir::Status::Reached) goals.back().test = result.test;
  }
  return goals;
}

Result::Finding findingOf(const Details& details, const results::Finding& finding) {
  return {.kind = std::string(nameOf(finding.fault.kind)),
          .place = placeOf(details, {finding.fault.file, finding.fault.line}),
          .witness = testOf(details, finding.witness),
          .confirmed = finding.confirmed,
          .suggestion = finding.suggestion};
}

std::map<std::string, Result::Value> valuesOf(const ir::Types& types, const std::vector<ir::Port>& ports,
                                              std::span<const ir::Word> memory) {
  std::map<std::string, Result::Value> values;
  for (const ir::Port& port : ports) {
    if (!port.calibration) values[port.name] = valueOf(types, port.type, memory.subspan(port.address));
  }
  return values;
}

}  // namespace

Result::Result(Details finished, std::filesystem::path folder, ExitStatus ending)
    : status(ending),
      out(std::move(folder)),
      root(finished->op->name),
      modelName(finished->op->modelName),
      seconds(finished->seconds),
      interrupted(finished->interrupted),
      isReplay(finished->isReplay),
      tally(finished->tally()),
      criteria(finished->talliesByCriterion()),
      records(finished->records),
      coveredBySuite(finished->coveredBySuite()),
      changes(finished->changes),
      justifications(finished->justifications),
      reliance(finished->reliance()),
      environment(finished->op->environment),
      notes(finished->notes),
      details(std::move(finished)) {
  for (size_t i = 0; i < details->objectives.size(); ++i) objectives.push_back(objectiveAt(details, i));
  for (const results::Cause& cause : details->causes) causes.push_back(causeOf(details, cause));
  for (size_t i = 0; i < details->properties.size(); ++i) properties.push_back(propertyAt(details, i));
  for (uint32_t i = 0; i < details->trace.rows.size(); ++i) requirements.push_back(requirementAt(details, i));
  goals = goalsOf(details);
  if (details->errors) {
    errors.emplace();
    for (const results::ErrorResult& error : *details->errors) {
      const Place place{details->fileName(error.fault.file), error.fault.line};
      errors->push_back({std::string(nameOf(error.fault.kind)), place, ir::Verdict(error)});
    }
  }
  untraced.assign(details->trace.untraced.begin(), details->trace.untraced.end());
  for (const results::Finding& finding : details->findings) findings.push_back(findingOf(details, finding));
  for (const results::SuiteTest& test : details->tests) tests.push_back(testOf(details, test));
  if (details->statistics.contains(paths::kPathsStatistic)) {
    pathsExplored = static_cast<uint64_t>(details->statistics.at(paths::kPathsStatistic));
    allPathsExplored = details->statistics.at(paths::kAllExploredStatistic) != 0;
  }
}

void Result::forEachCycle(const Test& test, const std::function<void(const Cycle&)>& visit) const {
  const ir::Program& program = details->program();
  concrete::Runner runner(details->executable);
  for (const ir::Step& step : test.steps->steps) {
    runner.set(step.changes);
    Cycle cycle{.inputs = valuesOf(program.types, program.inputs, runner.inputs())};
    for (uint32_t repeat = 0; repeat < step.cycles; ++repeat) {
      const bool completed = runner.cycle().completed();
      cycle.outputs.clear();
      if (completed) cycle.outputs = valuesOf(program.types, program.outputs, runner.memory());
      visit(cycle);
      if (!completed) return;
    }
  }
}

}  // namespace tecs
