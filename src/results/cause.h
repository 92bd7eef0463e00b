#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ir/program.h"

namespace tecs::results {

/// One reason why logic is dead, with all that is dead for that reason.
struct Cause {
  enum class Kind : uint8_t {
    State,       ///< A state is never entered.
    Output,      ///< An output never changes.
    Memory,      ///< A memory never changes, or never takes some value.
    Argument,    ///< An operator is called with a constant.
    Constant,    ///< A constant, or a variable that is given one, fixes a condition.
    Assumption,  ///< An assumption rules it out.
    Condition,   ///< A condition always has the same outcome.
    Redundant,   ///< Conditions depend on each other, so that one cannot decide alone.
    Guard,       ///< An index is checked, and is always in range.
    Exhaustive,  ///< The cases cover all values, so that nothing is left for the default.
  };

  std::string id;
  Kind kind = Kind::Condition;
  /// A sentence, with its names between backticks.
  std::string text;
  /// Sentences on the states that are never entered, and on the outputs that are stuck.
  std::vector<std::string> effects;
  ir::FunctionId function = ir::kNone;
  ir::Location location;
  /// Indexes into Results::objectives. All are unreachable, and those at the root come first.
  std::vector<uint32_t> objectives;
  /// A hash of its objectives and of their files' code, and its index in Results::justifications.
  std::string fingerprint;
  uint32_t justification = ir::kNone;

  /// Such code is dead in most programs, and is rarely a mistake.
  bool isDefensive() const { return kind == Kind::Guard || kind == Kind::Exhaustive; }
};

std::string_view nameOf(Cause::Kind kind);

}  // namespace tecs::results
