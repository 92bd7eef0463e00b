#pragma once

#include <unordered_map>

#include "logic/sat.h"
#include "prove/system.h"

namespace tecs::prove {

/// Proves a goal's instances impossible one by one, from the code just before each. Terms are numbered in the order of
/// the code, so a window of them ends at the instance, and every older term is a cut point that may be anything. The
/// window grows until the instance is impossible. That is a proof of an inner operator alone, whatever it is given,
/// and its cost does not grow with the root around it. It is sound because a cut point can take every value that its
/// term can.
class Neighbourhoods {
 public:
  /// Unless it `usesPremises`, it takes no fault to be absent.
  Neighbourhoods(System& system, bool usesPremises) : system_(system), usesPremises_(usesPremises) {}

  /// The instances that are left. What has been ruled out, and checked by a fresh solver, stays so for later calls.
  std::vector<logic::Term> remaining(std::span<const logic::Term> instances, const Budget& budget);

  /// Those of System::premises() that ruling out `instances` has needed.
  std::vector<logic::Term> premisesFor(std::span<const logic::Term> instances);

 private:
  /// Of `instance` with the terms below `floor` free.
  logic::Answer check(logic::Term instance, logic::Term floor, const Budget& budget);

  System& system_;
  bool usesPremises_;
  std::unordered_map<logic::Term, std::vector<logic::Term>> premisesUsed_;
  /// By instance: the widest window that has failed, or kNoTerm if it is ruled out.
  std::unordered_map<logic::Term, logic::Term> windows_;
};

}  // namespace tecs::prove
