#pragma once

#include <span>
#include <unordered_set>

#include "compare/product.h"

namespace tecs::compare {

/// Guesses how the memories of the new version follow from those of the old, from states that both have reached
/// together. No proof rests on a guess: each tie is a goal of its own.
class RelationGuesser {
 public:
  /// `memories` are the cells of each version that carry something from one cycle to the next, in order.
  RelationGuesser(const Both<const ir::Program*>& programs, const Both<std::vector<ir::Address>>& memories);

  /// `memory` is that of a product without ties. The first state must be the one after the init.
  void add(const Product& product, std::span<const ir::Word> memory);
  /// Whether it has as many states as are worth having, other than those that break a tie.
  bool isSated() const;
  /// At most one tie for each of the new version's memories that `wanted` holds. Every state so far keeps them all.
  std::vector<Link> guess(const std::unordered_set<ir::Address>& wanted) const;

  /// One memory, and its value in each state.
  struct Trace {
    ir::Address cell = 0;
    const ir::Type* type = nullptr;
    /// Such as `outC.pump.level`, and its last part.
    std::string name;
    std::string lastName;
    std::vector<ir::Word> values;
  };

 private:
  Both<std::vector<Trace>> traces_;
  std::unordered_set<uint64_t> states_;
};

/// Such as "left is 10 minus the old elapsed", with the new version's memory first.
std::string describe(const Both<const ir::Program*>& programs, const Link& tie);

}  // namespace tecs::compare
