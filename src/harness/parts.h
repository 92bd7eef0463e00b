#pragma once

#include <set>

#include "frontend/build_plan.h"

namespace tecs::harness {

using Port = frontend::Harness::Port;

/// What starts the name of the variable that is passed for a parameter of the root.
constexpr std::string_view kArgumentPrefix = "tecs_p_";

/// The function that runs the start-up, where that happens in the first cycle.
constexpr std::string_view kLateStart = "tecs_start";
/// Defined while tecs lowers the harness, and not while a compiler builds it.
constexpr std::string_view kLoweringMacro = "TECS_LOWERING";

/// Takes the pieces of a harness, in any order.
struct Parts {
  /// Before any of the user's headers.
  std::string macros;
  std::string declarations;
  std::string init;
  /// What a cycle begins with, before even a late start-up.
  std::string counters;
  std::string beforeCycle;
  std::string cycle;
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  /// The start-up needs inputs, so it has to wait for the first cycle.
  bool startsLate = false;
  std::set<std::string> stubs;
  /// Those of them that are given memory for which no input can stand.
  std::set<std::string> opaqueStubs;
  /// Those that no flag has named, and the library functions to which tecs has given bodies.
  std::set<std::string> unaskedStubs;
  std::set<std::string> suppliedFunctions;
  /// The functions that carry ports.
  std::set<std::string> portFunctions;
  /// The const variables that a test may calibrate.
  std::set<std::string> writableConstants;

  frontend::Harness assemble() const;
};

}  // namespace tecs::harness
