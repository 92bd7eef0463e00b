#pragma once

#include <set>
#include <vector>

#include "logic/linear.h"
#include "prove/samples.h"
#include "prove/system.h"

namespace tecs::prove {

/// Guesses linear facts about some integer memories from the reached states. It does so for all states, and for those
/// in which each of some guards holds.
class LinearGuesser {
 public:
  LinearGuesser(System& system, Samples& samples, std::vector<logic::Number> numbers, const Cube& guards);

  /// All equalities that hold in every state that it has seen (Karr, "Affine Relationships Among Variables of a
  /// Program", Acta Informatica 1976).
  std::vector<Cube> equalities() const;
  /// Weakens them until they hold in this state too.
  void include(logic::Evaluator& state);
  /// That a memory stays within zero or a limit of the program.
  std::vector<Cube> bounds() const;
  /// That a memory gains at most a constant of the program for each step of another, beside what a third has counted.
  std::vector<Cube> rates() const;
  /// That the sum and the difference of two numbers stay within what has been seen.
  std::vector<Cube> boundsOfPairs() const;
  /// That the difference of two numbers, alone or less a third, stays within a limit of the program. Each of `pairs`
  /// has the terms of two numbers.
  std::vector<Cube> boundsOfDifferences(const std::set<std::pair<logic::Term, logic::Term>>& pairs) const;

 private:
  using Wide = __int128;
  /// A value for each number. In an equality, a factor for each and then the constant.
  using Row = std::vector<Wide>;
  struct Group {
    logic::Term guard;
    /// The reached states, nearest to zero first.
    std::vector<Row> points;
    /// Before the first state they say that zero is one.
    std::vector<Row> equalities;
  };

  Wide numberIn(size_t index, uint64_t bits) const;
  static void include(const Row& point, std::vector<Row>& equalities);
  logic::LinearSum sumOf(const Row& row) const;
  static Cube guarded(const Group& group, logic::Term literal);
  /// The least limit that the sum of `row` keeps to in the group's states.
  std::optional<int64_t> limitOf(const Group& group, const Row& row) const;
  /// Adds that the sum of `row`, whose constant is ignored, never exceeds what it is in the group's first state.
  void addIfNeverExceeded(const Group& group, Row row, std::vector<Cube>& guesses) const;

  System& system_;
  std::vector<logic::Number> numbers_;
  /// Sorted. The constants that the program compares with, and their neighbours.
  std::vector<int64_t> limits_;
  std::vector<Group> groups_;
};

}  // namespace tecs::prove
