#pragma once

#include <list>
#include <set>

#include "prove/callees.h"
#include "prove/enumeration_prover.h"
#include "prove/neighbourhood.h"

namespace tecs::prove {

/// For how long a proof may take faults to be absent in the cycle that would meet its goal.
enum class PremiseScope : uint8_t {
  /// Such a proof shows that no test can meet the goal, since a test has no fault at all. It is the quicker to find.
  WholeCycle,
  /// Such a proof shows that no run meets the goal before its first fault.
  BeforeGoal,
};

enum class Technique : uint8_t { Abstractions, OneCycle, Enumeration, Invariants, Linear, KInduction, Ic3 };
std::string_view nameOf(Technique technique);

/// Makes `proof` lean on all that `part` does.
void include(Proof& proof, const Proof& part);

/// One thread's portfolio of proof methods. A probe has an instance for each time that the cycle passes it. The prover
/// first rules out as many instances as it can on abstractions, whose cost does not grow with the circuit, and then the
/// rest on the whole circuit, together with any give-up. The proof is the conjunction of all these parts.
class Prover {
 public:
  /// It adds terms to `circuit`.
  Prover(const ir::Program& program, symbolic::Circuit& circuit, Evidence& evidence, uint64_t seed,
         PremiseScope scope = PremiseScope::WholeCycle);

  /// Whether the circuit itself says that no run hits `probe`, which a default Proof states.
  bool foldsAway(ir::ProbeId probe) const;
  enum class Reach : uint8_t { PartsOnly, Whole };
  /// Tries to show that no run hits `probe`, and may reach it instead. Each later `round` for a goal
  /// tries more methods, and should come with a larger budget.
  std::optional<Proof> attempt(ir::ProbeId probe, unsigned round, const Budget& budget, Reach reach = Reach::Whole);
  /// The first attempt that needs the ranges of the memories does this, which takes seconds on a huge circuit.
  void findRanges(const Deadline& deadline);
  /// Those that the last attempt has run.
  const std::set<Technique>& tried() const { return tried_; }
  /// By the code just before it. A guarded index in a loop is hundreds of small questions, which are too large
  /// together.
  std::optional<Proof> ruleOutFaultNearby(const ir::Fault& fault, const Budget& budget);
  std::optional<Proof> ruleOutFault(logic::Term occurs, unsigned round, const Budget& budget);
  /// That no state satisfies `condition`.
  std::optional<Proof> ruleOutState(logic::Term condition, const Budget& budget);
  /// Gives it what seem to be all states of some memories. See EnumerationProver.
  void addStates(std::vector<logic::Term> memories, std::unique_ptr<Evidence> states);
  /// From now on, a proof speaks only of runs that pass no statement which gives up. Those are all that a test can be.
  void ignoreStatementsThatGiveUp();

  System& system() { return induction_.system(); }
  const System& system() const { return induction_.system(); }
  const Cube& obstacle() const { return induction_.obstacle(); }

 private:
  std::optional<Proof> byRanges(logic::Term probe, Ticks allowance, const Deadline& deadline);
  /// Removes those of a probe's `instances` that it rules out, and adds to `proof` what that has needed.
  void byAbstractions(logic::Term probe, std::vector<logic::Term>& instances, Ticks allowance, const Deadline& deadline,
                      Proof& proof);
  std::optional<Proof> byEnumeration(const Target& target, Ticks allowance, const Deadline& deadline);
  std::optional<Proof> proveOnWhole(const Target& target, unsigned round, const Budget& budget);

  const ir::Program& program_;
  symbolic::Circuit& circuit_;
  logic::Term givesUp_ = circuit_.givesUp;
  /// The give-ups that are ignored.
  logic::Term endsTheRun_ = logic::kFalse;
  Evidence& evidence_;
  uint64_t seed_;
  PremiseScope scope_;
  std::set<Technique> tried_;
  InductionProver induction_;
  Neighbourhoods neighbourhoods_{induction_.system(), scope_ == PremiseScope::WholeCycle};
  Neighbourhoods neighbourhoodsOfFaults_{induction_.system(), false};
  Callees callees_{program_, induction_.system(), evidence_, seed_, scope_ == PremiseScope::WholeCycle};
  /// The probes that the memories' ranges rule out, once that has been looked into.
  std::vector<logic::Term> outOfRange_;
  std::optional<AbstractionProver> ranges_;
  std::list<EnumerationProver> enumerations_;
};

}  // namespace tecs::prove
