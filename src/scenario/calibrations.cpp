#include "scenario/calibrations.h"

#include <algorithm>

namespace tecs::scenario {

PortPart valuePartOf(const ir::Types& types, const ir::Port& calibration) {
  const ir::Field& value = types[calibration.type].fields.at(1);
  return {scenarioName(calibration), value.type, calibration.address + value.offset};
}

const ir::Port* calibrationAt(const ir::Program& program, ir::Address input) {
  if (input >= program.inputCells) return nullptr;
  const ir::Port& port = *std::prev(std::ranges::upper_bound(program.inputs, input, {}, &ir::Port::address));
  return port.calibration ? &port : nullptr;
}

std::vector<Calibration> calibrationsOf(const ir::Program& program, const ir::Test& test) {
  std::vector<Calibration> calibrations;
  if (test.steps.empty()) return calibrations;
  for (const ir::Port& port : program.inputs) {
    if (!port.calibration) continue;
    std::vector<ir::Word> cells;
    ir::forEachScalar(program.types, port.type,
                      [&](uint32_t, ir::TypeId type) { cells.push_back(ir::plainValue(program.types[type])); });
    for (const ir::Change& change : test.steps.front().changes) {
      if (calibrationAt(program, change.input) == &port) cells[change.input - port.address] = change.value;
    }
    const bool isChanged = cells.front() != 0;
    if (!isChanged) continue;
    cells.erase(cells.begin());
    const PortPart part = valuePartOf(program.types, port);
    calibrations.push_back({part, cells, valueText(program.types, part.type, cells)});
  }
  return calibrations;
}

}  // namespace tecs::scenario
