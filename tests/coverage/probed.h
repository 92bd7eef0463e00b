#pragma once

#include <algorithm>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "testing/load.h"

namespace tecs::coverage {

using Texts = std::multiset<std::string>;

/// An instrumented operator, ready to run.
struct Probed {
  Probed(const project::Operator& op, const Request& request) : code(instrument(op, request)) {}
  Probed(const std::string& text, Criterion criterion) : Probed(testing::load(text), {{criterion}}) {}

  concrete::CycleResult cycle(const std::vector<int64_t>& inputs) {
    for (ir::Address i = 0; i < inputs.size(); ++i) runner.set(i, inputs[i]);
    return runner.cycle();
  }
  bool hit(ir::ProbeId probe) const { return std::ranges::count(runner.hits(), probe) != 0; }

  /// The objectives that one cycle meets, each up to " and decides".
  Texts met(const std::vector<int64_t>& inputs) {
    if (!cycle(inputs).completed()) return {"the cycle does not complete"};
    Texts texts;
    for (const Objective& objective : code.objectives) {
      if (hit(objective.probe)) texts.insert(objective.text.substr(0, objective.text.find(" and decides")));
    }
    return texts;
  }

  Instrumented code;
  concrete::Runner runner{concrete::compile(code.program)};
};

}  // namespace tecs::coverage
