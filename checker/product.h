#pragma once

#include <llvm/IR/Module.h>

#include "comparison.h"

namespace checker {

/// One version, as Clang has read and compiled it.
struct Compiled {
  const Shapes* shapes = nullptr;
  const Scalars* ports = nullptr;
  std::unique_ptr<llvm::Module> module;
};

/// Settles the outputs of one proof. It links both versions into one program that runs them side by side, by C of
/// the checker's own, and checks that as it does any other. Before each cycle, each tied memory of the new version is
/// given the value that its tie says. That changes nothing, since it is also shown that no cycle breaks a tie.
void checkSameOutputs(Comparison& comparison, const Comparison::Proof& proof, const Both<Compiled>& versions,
                      const fs::path& scratch, const Effort& effort);

}  // namespace checker
