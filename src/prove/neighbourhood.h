#pragma once

#include <map>
#include <unordered_map>

#include "logic/sat.h"
#include "prove/system.h"

namespace tecs::prove {

/// Proves a goal's instances impossible one by one, from the terms near each. Every other term is a cut point that may
/// be anything. The neighbourhood grows until the instance is impossible. That is a proof of an inner operator alone,
/// whatever it is given, and its cost does not grow with the root around it. It is sound because a cut point can take
/// every value that its term can.
///
/// The turns of a loop and the calls of an operator mostly give the very same question, which is then asked only once.
class Neighbourhoods {
 public:
  /// Unless it `usesPremises`, it takes no fault to be absent.
  Neighbourhoods(System& system, bool usesPremises) : system_(system), usesPremises_(usesPremises) {}

  /// The instances that are left. What has been ruled out, and checked by a fresh solver, stays so for later calls.
  std::vector<logic::Term> remaining(std::span<const logic::Term> instances, const Budget& budget);

  /// Those of System::premises() that ruling out `instances` has needed.
  std::vector<logic::Term> premisesFor(std::span<const logic::Term> instances);

  struct Extent {
    /// In terms.
    logic::Term size;
    /// Terms are numbered in the order of the code, so a window is the code just before the instance. Else it takes
    /// the terms with the fewest operators between them and the instance.
    bool isWindow;
  };

 private:
  struct Reply {
    logic::Answer answer = logic::Answer::Unknown;
    /// Indexes into the premises that were offered.
    std::vector<size_t> premisesNeeded;
  };

  logic::Answer check(logic::Term instance, Extent extent, const Budget& budget);
  /// `roots` are the premises, and then the question.
  Reply ask(const logic::Terms& near, std::span<const logic::Term> roots, const Budget& budget);

  System& system_;
  bool usesPremises_;
  std::unordered_map<logic::Term, std::vector<logic::Term>> premisesUsed_;
  /// By instance: the next extent to try, or kRuledOut.
  std::unordered_map<logic::Term, size_t> progress_;
  /// By the whole text of the question.
  std::map<std::vector<uint32_t>, Reply> replies_;
  size_t wordsKept_ = 0;
};

}  // namespace tecs::prove
