#pragma once

#include <memory>
#include <optional>
#include <set>

#include "search/goals.h"
#include "search/state_walk.h"

namespace tecs::search {

/// Lists all states of a goal's cone of influence, where that has few inputs. A finished list is only a guess at an
/// invariant, which the prover checks.
class Enumerator {
 public:
  Enumerator(const symbolic::Circuit& circuit, Explorer& explorer) : circuit_(circuit), explorer_(explorer) {}

  /// Goes on, or starts on an open goal that has resisted a proof. False if there is nothing to do for now.
  bool run(const Goals& goals, const Budget& budget);

  struct StateSpace {
    /// Sorted. The table has the other memories too, but not all their values.
    std::vector<logic::Term> memories;
    StateTable table;
  };
  /// The list that the last run() has finished, if it has.
  std::unique_ptr<StateSpace> takeFinished() { return std::move(finished_); }

 private:
  void startOn(const Goal& goal);

  const symbolic::Circuit& circuit_;
  Explorer& explorer_;
  std::set<const Goal*> considered_;
  /// The memories of the lists that have been finished, and of those that grew too large.
  std::vector<std::vector<logic::Term>> closed_;
  std::vector<std::vector<logic::Term>> abandoned_;
  std::optional<StateWalk> walk_;
  std::vector<logic::Term> memories_;
  std::unique_ptr<StateSpace> finished_;
};

}  // namespace tecs::search
