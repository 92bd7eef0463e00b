#pragma once

#include <gtest/gtest.h>

#include "concrete/runner.h"
#include "native/build.h"
#include "support/error.h"
#include "support/random.h"
#include "testing/load.h"

/// A test that includes this lists `native` under USES.
namespace tecs::testing {

inline std::vector<std::string> namesOf(const std::vector<ir::Port>& ports) {
  std::vector<std::string> names;
  for (const ir::Port& port : ports) names.push_back(port.modelName);
  return names;
}

/// Runs one cycle for each list of input scalars, and gives the first output scalar after each.
inline std::vector<int64_t> resultsOf(const project::Operator& op, const std::vector<std::vector<int64_t>>& cycles) {
  concrete::Runner runner(concrete::compile(op.program));
  std::vector<int64_t> results;
  for (const std::vector<int64_t>& inputs : cycles) {
    for (ir::Address i = 0; i < inputs.size(); ++i) runner.set(i, inputs[i]);
    EXPECT_TRUE(runner.cycle().completed());
    results.push_back(static_cast<int64_t>(runner.memory()[op.program.outputs.at(0).address]));
  }
  return results;
}

inline ir::Word randomInput(const ir::Type& type, Random& random) {
  if (type.kind == ir::TypeKind::Real) return ir::fromReal(type.scalar, (random.fraction() - 0.5) * 200);
  const ir::Word value = ir::normalize(type.scalar, random.oneIn(3) ? random.next() : random.below(12) - 2);
  if (ir::isLegalInput(type, value)) return value;
  return ir::isLegalInput(type, value & 1) ? value & 1 : ir::plainValue(type);
}

/// Expects the same outputs from tecs and from the system's compiler, over many random cycles without a fault.
inline void expectAgreesWithCompiler(const project::Operator& op) {
  constexpr size_t kCycles = 200;
  ASSERT_TRUE(op.build.runsHere);
  native::Build build(op);
  concrete::Runner runner(concrete::compile(op.program));
  const std::vector<ir::TypeId> types = op.program.cellTypes();
  Random random(1);
  ir::Test test;
  for (size_t attempt = 0; attempt < 20 * kCycles && test.steps.size() < kCycles; ++attempt) {
    const concrete::Snapshot before = runner.save();
    ir::Step step;
    for (ir::Address i = 0; i < op.program.inputCells; ++i)
      step.changes.push_back({i, randomInput(op.program.types[types[i]], random)});
    runner.set(step.changes);
    runner.cycle().completed() ? test.steps.push_back(step) : runner.restore(before);
  }
  ASSERT_EQ(test.steps.size(), kCycles);
  ASSERT_FALSE(op.program.outputs.empty());
  EXPECT_NO_THROW(build.check(test, runner));
}

/// The message with which loading is refused, or an empty string.
template <class Load>
std::string refusalOf(Load load) {
  try {
    load();
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace tecs::testing
