#pragma once

#include "search/explorer.h"
#include "support/budget.h"
#include "support/random.h"

namespace tecs::search {

/// Coverage-guided fuzzing in the manner of AFL, on typed inputs: short random runs from states in the pool, with the
/// constants that the code compares against as a dictionary. The explorer keeps whatever is new.
class Fuzzer {
 public:
  Fuzzer(Explorer& explorer, uint64_t seed);

  void run(const Budget& budget);
  /// A legal value for an input.
  ir::Word valueFor(ir::Address input);

 private:
  void collectConstants(const ir::Program& program, const ir::Body& body);
  const ReachedState& pickState();
  bool splice();
  bool varyLastCycle(const ReachedState& state);
  void burst();
  std::vector<ir::Change> mutation(size_t count);
  double numberFor(ir::Address input, bool real);

  Explorer& explorer_;
  Random random_;
  std::vector<double> integers_;
  std::vector<double> reals_;
  /// Inputs whose change has led to something new.
  std::vector<ir::Change> usefulChanges_;
  size_t statesRead_ = 0;
  /// Extreme values find overflows, but end most runs, so only some bursts use them.
  bool usesExtremes_ = false;
};

}  // namespace tecs::search
