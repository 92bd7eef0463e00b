#pragma once

#include <map>
#include <set>

#include "engine/engine.h"
#include "prove/summary.h"
#include "search/pool.h"

namespace tecs::engine {

/// The proof of one goal.
struct GoalProof : prove::Summary {
  /// The goal for which it was found: this one, or an arm around it.
  ir::ProbeId subject = ir::kNone;
  bool isInherited = false;
  /// Faults that it takes to be absent even after the goal is met. It shows nothing unless they are ruled out.
  std::set<ir::Fault> lateFaults;
};

/// The proofs of a run, and how they depend on each other. A proof may take faults to be absent. Some of those have
/// proofs of their own, which may take other faults to be absent in earlier cycles, or in earlier operations. A run's
/// first fault would contradict one of these proofs, so they hold together even where they need each other.
struct ProofBook {
  std::map<ir::ProbeId, GoalProof> goals;
  std::map<ir::Fault, prove::Summary> faults;
  /// Some run commits each of these.
  std::set<ir::Fault> witnessed;

  /// What a proof needs, with each fault that is ruled out replaced by what the proof of that needs.
  struct Needs {
    std::set<uint32_t> assumptions;
    std::set<ir::Fault> open;
    std::set<ir::Fault> witnessed;
    std::set<ir::Fault> ruledOut;
  };
  Needs needsOf(const prove::Summary& proof) const;
  bool isRuledOut(const ir::Fault& fault) const { return faults.contains(fault) && !witnessed.contains(fault); }
  /// Whether it has a witness, or is ruled out only where another that has one is absent.
  bool isSuspect(const ir::Fault& fault) const;
  /// The faults that keep a proof from showing its goal unreachable. It is only a guess that no run commits them.
  std::set<ir::Fault> obstaclesTo(const GoalProof& proof) const;
};

/// Gives each goal in the book its verdict: Unreachable with all that it rests on, or Undecided with its guesses.
/// `base` is that of the circuit.
void writeVerdicts(const ProofBook& book, const Task& task, const search::Pool& pool,
                   const std::shared_ptr<const ir::BaseFacts>& base, std::vector<ir::Verdict>& verdicts);

/// A sentence, after a space, if a run has hit the probe and then faulted in the same cycle. Else nothing.
std::string noteOnFaultAfter(ir::ProbeId probe, const ir::Program& program, const search::Pool& pool);

}  // namespace tecs::engine
