#pragma once

#include <unordered_map>

#include "logic/sat.h"
#include "prove/system.h"

namespace tecs::prove {

/// Proves a goal's instances impossible one by one, from the code just before each: every older
/// term is taken to be anything. That is a proof of an inner operator alone, whatever it is given,
/// and its cost does not grow with the root around it.
class Neighbourhoods {
 public:
  explicit Neighbourhoods(System& system) : system_(system) {}

  /// The instances that are left. What has been ruled out, twice over, stays so for later calls.
  std::vector<logic::Term> remaining(std::span<const logic::Term> instances, const Budget& budget);

  /// Those of System::premises() that ruling out `instances` has needed.
  std::vector<logic::Term> premisesFor(std::span<const logic::Term> instances);

 private:
  /// Of `instance` with the terms below `floor` free.
  logic::Answer check(logic::Term instance, logic::Term floor, const Budget& budget);

  System& system_;

  std::unordered_map<logic::Term, std::vector<logic::Term>> premisesUsed_;
  /// By instance: the widest window that has failed, or kNoTerm if it is ruled out.
  std::unordered_map<logic::Term, logic::Term> windows_;
};

}  // namespace tecs::prove
