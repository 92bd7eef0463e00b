#include "report/html/timeline.h"

#include <algorithm>
#include <utility>

#include "scenario/calibrations.h"

namespace tecs::report {
namespace {

constexpr unsigned kMostChangesInAStep = 6;

class OutputWatch {
 public:
  explicit OutputWatch(const ir::Program& program) {
    for (const ir::Port& port : program.outputs) {
      ir::forEachScalar(program.types, port.type, [&](uint32_t offset, ir::TypeId type) {
        if (program.types[type].kind != ir::TypeKind::Pointer)
          shown_.push_back({port.address + offset, ir::kUndefined});
      });
    }
  }

  bool changed(std::span<const ir::Word> memory) const {
    return std::ranges::any_of(shown_, [&](const ir::Change& cell) { return memory[cell.input] != cell.value; });
  }

  std::vector<ir::Change> takeChanges(std::span<const ir::Word> memory) {
    std::vector<ir::Change> changes;
    for (ir::Change& cell : shown_) {
      if (std::exchange(cell.value, memory[cell.input]) != memory[cell.input]) changes.push_back(cell);
    }
    return changes;
  }

 private:
  std::vector<ir::Change> shown_;
};

}  // namespace

std::vector<Stretch> timelineOf(concrete::Runner& runner, const ir::Test& test, const std::set<uint64_t>& marked,
                                size_t most) {
  runner.reset();
  OutputWatch outputs(runner.program());
  std::vector<Stretch> timeline;
  uint64_t cycle = 0;
  for (const ir::Step& step : test.steps) {
    std::vector<ir::Change> inputs = step.changes;
    std::erase_if(inputs, [&](const ir::Change& change) {
      const bool isCalibration = scenario::calibrationAt(runner.program(), change.input) != nullptr;
      return isCalibration || runner.inputs()[change.input] == change.value;
    });
    runner.set(step.changes);
    unsigned changes = 0;
    for (uint32_t repeat = 0; repeat < step.cycles; ++repeat) {
      if (!runner.cycle().completed()) return timeline;
      ++cycle;
      const bool changed = repeat > 0 && (timeline.back().drifts || outputs.changed(runner.memory()));
      const bool shown = changed && (++changes <= kMostChangesInAStep || repeat + 1 == step.cycles);
      if (repeat == 0 || shown || marked.contains(cycle)) {
        if (timeline.size() == most) return timeline;
        timeline.push_back({cycle, cycle, std::exchange(inputs, {}), outputs.takeChanges(runner.memory())});
      } else {
        timeline.back().last = cycle;
        timeline.back().drifts = changed;
      }
    }
  }
  return timeline;
}

Signal signalAt(const ir::Program& program, const std::vector<ir::Port>& ports, ir::Address cell) {
  const ir::Port& port = *std::ranges::find_if(ports, [&](const ir::Port& each) {
    return cell >= each.address && cell - each.address < program.types[each.type].cells;
  });
  const ir::ScalarPath path = ir::scalarAt(program.types, port.type, cell - port.address);
  const std::string& name = port.modelName.empty() ? port.name : port.modelName;
  return {name.substr(name.rfind('/') + 1) + path.inModel, &program.types[path.type]};
}

}  // namespace tecs::report
