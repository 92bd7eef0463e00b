#pragma once

#include <filesystem>
#include <iosfwd>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "concrete/runner.h"

namespace tecs::scenario {

/// Opens a comment that sets a stub's result. SCADE knows no such input and skips the line; tecs reads it.
inline constexpr std::string_view kStubDirective = "#$TecsStub ";
/// Likewise for the value that a test gives a calibration. It stands before the first cycle.
inline constexpr std::string_view kCalibrateDirective = "#$TecsCalibrate ";

struct ScenarioStyle {
  std::vector<std::string> heading;
  /// Comments, by the cycle that they are about, counted from 1. The first stands on the line that names the cycle.
  std::map<uint64_t, std::vector<std::string>> notes;
  /// The last cycle commits a run-time error, so it has no outputs to check.
  bool endsInFault = false;
  /// For reals, relative to the expected value. Zero is exact.
  double tolerance = 0;
  /// A large port is written whole, even where only a part of it changes.
  bool wholeValues = false;
  /// The last cycle is the test's purpose. Comments tell it from the set-up, and plain inputs stand apart.
  bool isFocused = false;
};

/// Both run `test` for its expected outputs, and write as they go, in flat memory.
void writeSss(std::ostream& out, const ir::Test& test, concrete::Runner& runner, const ScenarioStyle& style);
void writeCsv(std::ostream& out, const ir::Test& test, concrete::Runner& runner, const ScenarioStyle& style);

/// The first line of the heading of a generated test.
std::string titleOf(const std::string& modelName, const std::filesystem::path& file);
/// The operator in that line, if the `text` of `file` starts with one. Else empty.
std::string operatorInTitle(const std::filesystem::path& file, std::string_view text);

/// Copies a .sss that tecs wrote and that plays `test`, with today's checks in place of its own. All other lines stay.
void writeRechecked(std::ostream& out, std::string_view text, const ir::Test& test, concrete::Runner& runner);

}  // namespace tecs::scenario
