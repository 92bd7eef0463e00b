#pragma once

#include <functional>
#include <set>

#include "search/alphabet.h"
#include "search/explorer.h"
#include "search/state_table.h"
#include "support/budget.h"

namespace tecs::search {

/// Goes through the states of a cone of influence, breadth first on the runner, and tries every letter in each.
/// Whatever it meets on the way goes to the explorer, with a shortest witness.
class StateWalk {
 public:
  /// Says of a state whether it is worth going on from.
  using Filter = std::function<bool(std::span<const ir::Word> memory)>;
  /// Without a filter it takes every state.
  StateWalk(const symbolic::Circuit& circuit, Explorer& explorer, const symbolic::Cone& cone,
            std::vector<Letter> alphabet, Filter filter = {});

  enum class Progress : uint8_t { Going, Ended, TooLarge };
  Progress run(const Budget& budget);
  /// It has the memories outside the cone too, but not all their values.
  StateTable& table() { return table_; }

 private:
  /// How a state was first reached.
  struct Arrival {
    uint32_t from;
    uint32_t letter;
  };

  void tryLetter(uint32_t letter);
  bool isNews(const concrete::CycleResult& result);
  void replay(Arrival last);

  Explorer& explorer_;
  concrete::Runner runner_{explorer_.pool().executable()};
  const std::vector<Letter> alphabet_;
  Filter filter_;
  StateTable table_;
  std::vector<Arrival> arrivals_{{}};
  uint32_t next_ = 0;
  std::set<ir::Fault> faults_;
  std::vector<bool> replayed_ = std::vector<bool>(runner_.program().probeCount);
  uint64_t effort_ = 0;
};

}  // namespace tecs::search
