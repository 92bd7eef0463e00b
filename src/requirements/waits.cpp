#include "requirements/waits.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "ir/builder.h"
#include "minimize/minimize.h"

namespace tecs::requirements {

Wait longestWait(concrete::Runner& runner, const ir::Test& test, const coverage::Situation& edge) {
  Wait longest;
  std::vector<uint32_t> before(edge.counters.size());
  uint64_t cycle = 0;
  runner.reset();
  concrete::play(runner, test.steps, [&](size_t, uint32_t) {
    ++cycle;
    for (size_t i = 0; i < before.size(); ++i) {
      const auto now = static_cast<uint32_t>(runner.memory()[edge.counters[i]]);
      if (now == 0 && before[i] > longest.cycles) longest = {before[i], cycle, edge.counters[i]};
      before[i] = now;
    }
  });
  return longest;
}

ir::Test drawnOut(concrete::Runner& runner, const ir::Test& test, const Wait& wait, uint64_t mostCycles) {
  ir::Test longer;
  uint64_t cycles = 0;
  for (size_t step = 0; cycles + 1 < wait.end; ++step) {
    ir::Step& copy = longer.steps.emplace_back(test.steps[step]);
    copy.cycles = static_cast<uint32_t>(std::min<uint64_t>(copy.cycles, wait.end - 1 - cycles));
    cycles += copy.cycles;
  }
  runner.reset();
  concrete::play(runner, longer.steps, [](size_t, uint32_t) {});
  // The counter stops growing once the deadline has passed.
  for (ir::Word waited = wait.cycles; runner.memory()[wait.counter] == waited; ++waited) {
    if (++cycles > mostCycles || !runner.cycle().completed()) return {};
    ++longer.steps.back().cycles;
  }
  return runner.memory()[wait.counter] == 0 ? longer : ir::Test();
}

ir::Test testOfWait(ir::Program program, ir::Test test, const Wait& wait, const Deadline& deadline) {
  // The shrinker keeps what a probe shows, so this copy of the program gets one.
  ir::Builder build(program);
  const ir::TypeId type = program.variableAt(wait.counter).type;
  const ir::ExprId counter = build.load(build.cell(wait.counter, type));
  const ir::ExprId before = build.temporary(type, program.cycle);
  const ir::ProbeId probe = program.probeCount++;
  ir::Body& cycle = program.functions[program.cycle].body;
  cycle.insert(cycle.begin(), build.assign(before, counter));
  cycle.push_back(
      ir::makeProbe(probe, build.both(build.equals(build.load(before), wait.cycles), build.equals(counter, 0))));
  concrete::Runner runner(concrete::compile(program));
  return minimize::shrinkWitness(runner, std::move(test), {{probe}}, deadline);
}

}  // namespace tecs::requirements
