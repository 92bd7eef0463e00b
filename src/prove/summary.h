#pragma once

#include <map>
#include <set>

#include "ir/invariant.h"
#include "prove/system.h"

namespace tecs::prove {

/// A proof without the terms of its circuit, so that it can pass between threads and between circuits.
struct Summary {
  std::string argument;
  /// By index into ir::Program::assumptions.
  std::set<uint32_t> assumptions;
  /// The faults that it takes to be absent, and those of them that it does so in the cycle that would meet the goal.
  std::set<ir::Fault> faults;
  std::set<ir::Fault> lastCycleFaults;
  /// Empty unless they were asked for. See ir::Invariant for both.
  std::vector<std::shared_ptr<const ir::Lemma>> lemmas;
  unsigned depth = 0;
  /// If not empty, it speaks only of runs that do not give up, and this says where one does.
  std::string blocker;
};

/// Summarizes the proofs of one system. It adds no term, so asking for lemmas changes nothing else in a run.
class Summarizer {
 public:
  Summarizer(const ir::Program& program, const System& system, bool wantsLemmas)
      : program_(program), system_(system), wantsLemmas_(wantsLemmas) {}

  Summary operator()(const Proof& proof);

 private:
  const std::shared_ptr<const ir::Lemma>& lemmaFor(const Cube& cube);

  const ir::Program& program_;
  const System& system_;
  bool wantsLemmas_;
  std::map<Cube, std::shared_ptr<const ir::Lemma>> lemmas_;
};

}  // namespace tecs::prove
