#pragma once

#include <map>
#include <span>

#include "mutation/mutant.h"
#include "support/deadline.h"

namespace tecs::mutation {

/// The original with mutated twins of it, which all run on the same inputs.
///
/// A twin has its own memory, but takes the cells that are thought to agree from the original before each
/// cycle, so that whatever the mutant does not reach is the same term in both. Its probe is hit when one of
/// those cells or an output differs after the cycle. So if the probe is never hit, the copying changed
/// nothing and the mutant is equivalent; if it is, the test either kills the mutant or corrects the guess.
class Product {
 public:
  /// `original` is the mutants' operator, instrumented, and `start` is its memory after init.
  Product(const Mutants& mutants, ir::Program original, std::span<const ir::Word> start);

  /// Gives the twin's probe. `agreeing` is sorted, and holds only Persistent cells that are no pointers.
  ir::ProbeId addTwin(const Mutant& mutant, std::span<const ir::Address> agreeing);
  const ir::Program& program() const { return program_; }
  /// A twin's code lies in a file of its own, which tells whose a run-time error is.
  const std::map<uint32_t, ir::ProbeId>& probeOfFile() const { return probeOfFile_; }

 private:
  const ir::Program& source_;
  std::span<const ir::Word> start_;
  ir::Program program_;
  std::vector<ir::TypeId> cellTypes_;
  std::map<uint32_t, ir::ProbeId> probeOfFile_;
};

/// The first guess at the cells that agree: those that carry something to an output of a later cycle.
std::vector<ir::Address> stateOf(ir::Program program, std::span<const ir::Word> start, const Deadline& deadline);

}  // namespace tecs::mutation
