#pragma once

#include <unordered_map>

#include "logic/evaluator.h"
#include "prove/evidence.h"

namespace tecs::prove {

/// A conjunction of Boolean terms over the state.
using Cube = std::vector<logic::Term>;

/// A set of reached states, a bit for each.
struct StateSet {
  std::vector<uint64_t> words;

  size_t count() const;
  size_t countAlsoIn(const StateSet& other) const;
  bool empty() const { return count() == 0; }
  void intersect(const StateSet& other);
  std::vector<size_t> members() const;
};

/// Which of the reached states satisfy which literals.
class Samples {
 public:
  Samples(const symbolic::Circuit& circuit, Evidence& evidence);
  Samples(const Samples&) = delete;
  Samples& operator=(const Samples&) = delete;

  /// Takes in the states reached since the last call, and says whether there are any.
  bool refresh();
  const StateSet& where(logic::Term literal);
  StateSet where(const Cube& cube);
  uint64_t valueAt(size_t state, logic::Term variable);

 private:
  struct Known {
    StateSet states;
    size_t evaluated = 0;
  };

  const symbolic::Circuit& circuit_;
  Evidence& evidence_;
  size_t size_ = 0;
  size_t current_ = 0;
  logic::Evaluator evaluator_;
  std::unordered_map<logic::Term, Known> known_;
};

}  // namespace tecs::prove
