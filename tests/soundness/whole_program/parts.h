#pragma once

#include <vector>

#include "soundness/whole_program/draft.h"

namespace tecs::soundness::whole {

/// A few memories, the code of the cycle that uses them, and what the surroundings do to them.
struct Part {
  const char* name;
  void (*add)(Draft&);
};

/// Those that suit the draft's style. They are the cycle's own state, with code that is really dead.
std::vector<Part> logicParts();
/// Memories of hand-written code, with the various ways in which something else may write them.
std::vector<Part> memoryParts(const Draft& draft);
/// What depends on the linker, on the compiler's flags or on the target.
std::vector<Part> buildParts(const Draft& draft);
/// Run-time errors.
std::vector<Part> errorParts();

void addPorts(Draft& draft);
void addMachine(Draft& draft);

/// Adds the ports, if they are missing, and a few parts, among them perhaps some of those that only this style has.
void addParts(Draft& draft, const std::vector<Part>& ownParts = {});

}  // namespace tecs::soundness::whole
