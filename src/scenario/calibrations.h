#pragma once

#include <string>
#include <vector>

#include "ir/test.h"
#include "scenario/value_text.h"

/// The port of a calibration is a struct of a Boolean, which says whether the test changes it, and the new value. Only
/// the first cycle reads it. Users see neither: to them a test either gives the calibration a value, or says nothing.
namespace tecs::scenario {

/// The new value, under the name of the port.
PortPart valuePartOf(const ir::Types& types, const ir::Port& calibration);
/// The port that holds this input cell, if it is a calibration's. Else null.
const ir::Port* calibrationAt(const ir::Program& program, ir::Address input);

struct Calibration {
  PortPart part;
  std::vector<ir::Word> cells;
  /// As a scenario spells it.
  std::string value;

  /// Such as `gain = 3`.
  std::string text() const { return part.name + " = " + value; }
};

/// Those that the test changes.
std::vector<Calibration> calibrationsOf(const ir::Program& program, const ir::Test& test);

}  // namespace tecs::scenario
