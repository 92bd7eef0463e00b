#pragma once

#include "soundness/whole_program/draft.h"

/// Statements of the cycle that have objectives, each on a line of its own and with its marks.
namespace tecs::soundness::whole {

/// Something that the cycle can read.
struct Reading {
  Code expression;
  /// What it holds if nothing but the init and the cycle touches it.
  int first = 0;
};

/// The test of an `if` or a loop: one condition, or two and the operator between them.
Code tested(Draft& draft, const Code& condition);
Code tested(Draft& draft, const Code& left, const std::string& junction, const Code& right);

/// Adds `if (test) { statement }`.
void addIf(Draft& draft, const Code& test, const Code& statement);
/// A statement that an output shows, and that may break the property.
Code effect(Draft& draft);
/// A condition on the ports, which may come out either way.
Code inputCondition(Draft& draft);
/// Makes an output depend on the value.
void addToOutput(Draft& draft, const Code& value);

/// Adds code, in one of many shapes, of which some is dead for as long as the reading keeps its first value.
void observe(Draft& draft, const Reading& reading);

}  // namespace tecs::soundness::whole
