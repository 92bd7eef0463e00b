#pragma once

#include "ir/program.h"
#include "support/random.h"
#include "support/work.h"

namespace tecs::search {

/// Picks the input ports that a query may change; the others stay at values, and all that they lead to folds
/// away. In a large circuit a few ports, such as a message to decode, cause nearly all the cost. It learns which.
class Focus {
 public:
  Focus(const ir::Program& program, uint64_t seed)
      : ports_(program.inputs), odds_(ports_.size(), 1), isFree_(ports_.size()), random_(seed) {}

  /// Picks anew, and mostly ports that have been cheap.
  void draw();
  bool isFree(ir::Address input) const;
  /// What unrolling one cycle has cost with the current pick.
  void learn(Ticks cost);

 private:
  const std::vector<ir::Port>& ports_;
  /// By port: the odds against picking it.
  std::vector<double> odds_;
  std::vector<bool> isFree_;
  Random random_;
};

}  // namespace tecs::search
