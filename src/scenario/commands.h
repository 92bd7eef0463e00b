#pragma once

#include "scenario/session.h"

/// The SSM:: commands, and scenarios that hold nothing else.
namespace tecs::scenario {

/// The commands of a scenario, without their `SSM::`.
std::span<const std::string> commandNames();
/// Runs one of them, and gives its result.
std::string runCommand(std::string_view command, std::string_view arguments, Session& session);

/// Runs `line` if it is a comment that sets a stub's result or a calibration.
void readComment(std::string_view line, Session& session);
/// These two throw InputError.
Tolerance toleranceFrom(std::string_view text, Session& session);
uint64_t cyclesFrom(std::string_view text);

/// Whether a .sss holds only commands and comments, and so needs no Tcl.
bool isPlainScenario(std::string_view text);
void readPlainScenario(std::string_view text, Session& session);

}  // namespace tecs::scenario
