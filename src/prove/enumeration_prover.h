#pragma once

#include <memory>
#include <set>

#include "prove/induction_prover.h"

namespace tecs::prove {

/// Proves from a list of all states of some memories. If the list has a short formula, that is the invariant. Else the
/// miner takes the list for its samples, and so makes no wrong guess. The list is not trusted: every invariant is
/// checked by induction, like any other.
class EnumerationProver {
 public:
  /// `memories` are sorted, and the next value of each depends on no other memory.
  EnumerationProver(const ir::Program& program, symbolic::Circuit& circuit, std::vector<logic::Term> memories,
                    std::unique_ptr<Evidence> states, uint64_t seed);

  /// Whether `bad` depends on no other memory, and has not already resisted.
  bool covers(logic::Term bad) const;
  std::optional<Proof> ruleOut(const Target& target, const Budget& budget);

 private:
  std::vector<logic::Term> memories_;
  std::unique_ptr<Evidence> states_;
  InductionProver induction_;
  std::set<logic::Term> resistant_;
};

}  // namespace tecs::prove
