#pragma once

#include "search/explorer.h"
#include "support/budget.h"
#include "support/random.h"

namespace tecs::search {

/// Short random runs from states in the pool, with the constants that the code compares against.
class Fuzzer {
 public:
  Fuzzer(Explorer& explorer, uint64_t seed);

  void run(const Budget& budget);
  /// A legal value for an input.
  ir::Word valueFor(ir::Address input);

 private:
  void collectConstants(const ir::Program& program, const ir::Body& body);
  const ReachedState& pickVisit();
  bool splice();
  void burst();
  std::vector<ir::Change> mutation(size_t count);
  double numberFor(ir::Address input, bool real);

  Explorer& explorer_;
  Random random_;
  std::vector<double> integers_;
  std::vector<double> reals_;
  /// Inputs whose change has led to something new.
  std::vector<ir::Change> fruitful_;
  size_t visitsRead_ = 0;
  /// Extreme values find overflows, but end most runs, so only some bursts use them.
  bool daring_ = false;
};

}  // namespace tecs::search
