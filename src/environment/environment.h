#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

/// What surrounds a cycle. A memory may hold anything, unless there is evidence that it cannot.
namespace tecs::environment {

enum class Role : uint8_t { Input, Constant, State, Calibration, Shared };
std::string_view nameOf(Role role);

/// When a proof lets a memory take any value, beyond what tests do. Each includes the one before.
enum class Freedom : uint8_t {
  None,
  AtStart,    ///< Once, before the start-up.
  EachCycle,  ///< Also before each cycle.
  EachRead,
  /// Not the memory but the root's pointer to it is free: it may be null.
  MayBeNull,
};
std::string_view nameOf(Freedom freedom);

/// A variable, or a part of one in which all that the cycle reads has the same role.
struct Memory {
  /// As --fixed spells it, such as `plant.zone.temp`.
  std::string name;
  Role role = Role::Shared;
  std::string evidence;
  Freedom freedom = Freedom::None;
  ir::VariableId variable = ir::kNone;
  /// In order. Listed only if it has a freedom or a declaration.
  std::vector<ir::Address> cells;
  /// If it has a freedom: what tests take for granted instead, and the flag by which the user would confirm that.
  std::string guess;
  std::string flag;
  /// The user's flag that its role rests on, if any.
  std::string declaration;
  /// The code never reads it, so it matters only to what reads the outputs: formulas, comparisons and mutants.
  bool isOnlyAnOutput = false;

  bool isGuessed() const { return freedom != Freedom::None; }
};

struct Environment {
  std::vector<Memory> memories;
  /// The files of the folder that hold code and could not be read.
  std::vector<std::string> unreadFiles;
  /// The user's flags that every proof rests on.
  std::vector<std::string> declarations;
  /// Whether the start-up reads a memory that has a freedom, so that a proof has to follow it from any values.
  bool startReadsFreeMemory = false;
  /// For the user to read.
  std::vector<std::string> notes;

  /// Those that have a freedom.
  std::vector<const Memory*> guesses() const;
};

}  // namespace tecs::environment
