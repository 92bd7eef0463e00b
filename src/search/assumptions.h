#pragma once

#include "search/searcher.h"

namespace tecs::search {

/// Guards against vacuous proofs: throws InputError, naming the assumptions at fault, if they
/// contradict each other or leave a reached state without any next input.
class AssumptionCheck {
 public:
  AssumptionCheck(const symbolic::Circuit& circuit, Searcher& searcher, Explorer& explorer);

  /// Checks the initial state and a walk from it, which also gives the fuzzer legal inputs to start from.
  void checkFromStart(const Deadline& deadline);
  /// Checks the states not yet checked. False if none is left.
  bool checkStates(const Budget& budget);

 private:
  void check(const ReachedState& state, const Budget& budget);
  bool isAtEndOfType(const ReachedState& state, size_t assumption) const;

  const symbolic::Circuit& circuit_;
  Searcher& searcher_;
  Explorer& explorer_;
  /// By assumption: the memories that it reads.
  std::vector<std::vector<logic::Term>> memories_;
  bool readsState_ = false;
  size_t statesRead_ = 1;
};

}  // namespace tecs::search
