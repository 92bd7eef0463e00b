#include "paths/collector.h"

#include <utility>

namespace tecs::paths {
namespace {

// When the suite will be minimized, tests beyond this many are kept only if they reach something new.
constexpr size_t kTestsToChooseFrom = 2'000;

}  // namespace

Collector::Collector(const engine::Task& task)
    : task_(task), runner_(concrete::compile(*task.program)), wanted_(task.program->probeCount) {
  outcome_.verdicts.resize(task.program->probeCount);
  for (const ir::ProbeId probe : task.goals) wanted_[probe] = Wanted::Goal;
  for (const ir::ProbeId probe : task.violations) wanted_[probe] = Wanted::Violation;
  progress_.goals = task.goals.size() + task.violations.size();
}

bool Collector::add(const ir::Test& test) {
  runner_.reset();
  ir::Test done;
  bool useful = false;
  const concrete::CycleResult result = concrete::play(runner_, test.steps, [&](size_t step, uint32_t repeat) {
    if (repeat == 0) done.steps.push_back(test.steps[step]);
    done.steps.back().cycles = repeat + 1;
    useful |= noteHits(done);
  });
  if (result.ending == concrete::Ending::Fault && task_.findFaults && !outcome_.faultWitnesses.contains(result.fault)) {
    ir::Test& witness = outcome_.faultWitnesses[result.fault];
    witness = done;
    if (!done.steps.empty() && done.steps.back().cycles < test.steps[done.steps.size() - 1].cycles) {
      ++witness.steps.back().cycles;
    } else {
      witness.steps.push_back({test.steps[done.steps.size()].changes});
    }
  }
  if (!done.steps.empty() && (useful || !task_.compact || outcome_.tests.size() < kTestsToChooseFrom)) {
    outcome_.tests.push_back(std::move(done));
  }
  if (useful && task_.onProgress) task_.onProgress(progress_);
  return result.completed();
}

bool Collector::noteHits(const ir::Test& prefix) {
  const size_t before = progress_.reached;
  for (const ir::ProbeId probe : runner_.hits()) {
    const Wanted wanted = std::exchange(wanted_[probe], Wanted::No);
    if (wanted == Wanted::No) continue;
    if (wanted == Wanted::Violation) outcome_.violationWitnesses[probe] = prefix;
    outcome_.verdicts[probe] = {ir::Status::Reached, "", clock_.seconds()};
    ++progress_.reached;
  }
  return progress_.reached != before;
}

engine::Outcome Collector::finish(const std::string& account) {
  for (size_t probe = 0; probe < wanted_.size(); ++probe) {
    if (wanted_[probe] != Wanted::No) outcome_.verdicts[probe] = {ir::Status::Undecided, account, clock_.seconds()};
  }
  return std::move(outcome_);
}

TestBuilder::TestBuilder(const ir::Program& program) {
  for (const ir::Port& port : program.inputs) {
    ir::forEachScalar(program.types, port.type, [&](uint32_t, ir::TypeId type) {
      types_.push_back(&program.types[type]);
      values_.push_back(ir::plainValue(program.types[type]));
    });
  }
}

void TestBuilder::set(ir::Address input, ir::Word value) {
  if (std::exchange(values_[input], value) != value) test_.steps.back().changes.push_back({input, value});
}

ir::Test TestBuilder::take() {
  for (const ir::Step& step : test_.steps) {
    for (const ir::Change& change : step.changes) values_[change.input] = ir::plainValue(typeOf(change.input));
  }
  return std::exchange(test_, {});
}

}  // namespace tecs::paths
