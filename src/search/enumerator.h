#pragma once

#include <memory>
#include <optional>
#include <set>

#include "search/alphabet.h"
#include "search/explorer.h"
#include "search/goals.h"
#include "search/state_table.h"
#include "support/budget.h"

namespace tecs::search {

/// Lists all states of a goal's cone of influence, breadth first on the runner, where that has few inputs. Whatever it
/// meets on the way gets a shortest witness. A finished list is only a guess at an invariant, which the prover checks.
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
  /// How a state was first reached.
  struct Arrival {
    uint32_t from;
    uint32_t letter;
  };

  void startOn(const Goal& goal);
  void tryLetter(uint32_t letter);
  bool isNews(const concrete::CycleResult& result);
  void replay(Arrival last);

  const symbolic::Circuit& circuit_;
  Explorer& explorer_;
  std::optional<concrete::Runner> runner_;
  std::set<const Goal*> considered_;
  /// The memories of the lists that have been finished, and of those that grew too large.
  std::vector<std::vector<logic::Term>> closed_;
  std::vector<std::vector<logic::Term>> abandoned_;
  std::set<ir::Fault> faults_;
  std::vector<bool> replayed_;

  std::unique_ptr<StateSpace> current_;
  std::unique_ptr<StateSpace> finished_;
  std::vector<Letter> alphabet_;
  std::vector<Arrival> arrivals_;
  uint32_t next_ = 0;
  uint64_t effort_ = 0;
};

}  // namespace tecs::search
