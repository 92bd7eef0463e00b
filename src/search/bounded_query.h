#pragma once

#include "logic/solver.h"
#include "search/explorer.h"
#include "symbolic/unrolling.h"

namespace tecs::search {

/// Bounded model checking of the cycles that follow one reached state. With that state put in as constants, most of
/// the circuit folds away; what is left is solved for inputs, and those are run on the real program. If that run
/// commits a fault, the fault is ruled out and the question is asked again. Havoc is taken to be zero, so Impossible
/// steers the search and proves nothing.
class BoundedQuery {
 public:
  enum class Result : uint8_t {
    Reached,     ///< The explorer is left after the goal's cycle.
    Impossible,  ///< Without a fault or a broken assumption.
    Unknown,
  };
  enum class Method : uint8_t { Solver, LocalSearch };
  /// The inputs of each cycle.
  using Plan = std::vector<std::vector<ir::Change>>;

  using Freedom = std::function<bool(ir::Address input)>;

  /// Inputs keep the values that they have at `from`, or change as `preset` says, unless a goal needs others
  /// and `isFree`, if given, allows that.
  BoundedQuery(symbolic::Workspace& workspace, Explorer& explorer, const ReachedState& from, const Plan& preset = {},
               Freedom isFree = {});

  /// A term of the circuit in a cycle after the state, counted from zero.
  logic::Term at(uint32_t cycle, logic::Term t) { return unrolling_.at(cycle, t); }
  logic::Terms& terms() { return workspace_.terms; }

  /// Runs `cycles` cycles in which all `goals`, terms made by at(), hold. With `wantedFault`, the last
  /// cycle is to end in that fault.
  Result reach(std::span<const logic::Term> goals, uint32_t cycles, Method method, const Budget& budget,
               const ir::Fault* wantedFault = nullptr);
  Result reach(logic::Term goal, uint32_t cycles, Method method, const Budget& budget,
               const ir::Fault* wantedFault = nullptr) {
    return reach({&goal, 1}, cycles, method, budget, wantedFault);
  }
  /// After Reached.
  const Plan& plan() const { return plan_; }

 private:
  uint64_t presetValue(uint32_t cycle, ir::Address input) const;
  uint64_t idleValue(logic::Term variable) const;
  std::vector<logic::Term> conditions(std::span<const logic::Term> goals, uint32_t cycles);
  void planFrom(logic::Evaluator& model, std::vector<logic::Term> conditions, uint32_t cycles);
  /// The number of cycles of the plan that complete.
  uint32_t play();
  /// Rules out the way in which a cycle has just failed. False if the circuit does not know that way.
  bool avoid(uint32_t cycle);

  symbolic::Workspace& workspace_;
  Explorer& explorer_;
  const ReachedState& from_;
  Freedom isFree_;
  std::vector<std::map<ir::Address, ir::Word>> preset_;
  symbolic::Unrolling unrolling_;
  std::unique_ptr<logic::Solver> solver_;
  /// Faults are many and their arithmetic is hard, so each is ruled out only once a plan commits it.
  std::vector<std::pair<uint32_t, logic::Term>> avoided_;
  Plan plan_;
};

}  // namespace tecs::search
