#pragma once

#include <llvm/ADT/BitVector.h>

#include <unordered_map>

#include "logic/evaluator.h"
#include "prove/evidence.h"

namespace tecs::prove {

/// A conjunction of Boolean terms over the state.
using Cube = std::vector<logic::Term>;

/// A set of reached states, a bit for each.
using StateSet = llvm::BitVector;

/// The size of the intersection of two sets over the same states, without making it.
size_t countInBoth(const StateSet& a, const StateSet& b);
std::vector<size_t> membersOf(const StateSet& states);

/// Which of the reached states satisfy which literals.
class Samples {
 public:
  Samples(const symbolic::Circuit& circuit, Evidence& evidence);
  Samples(const Samples&) = delete;
  Samples& operator=(const Samples&) = delete;

  /// Takes in the states reached since the last call, and says whether there are any.
  bool refresh();
  size_t size() const { return size_; }
  const StateSet& where(logic::Term literal);
  StateSet where(const Cube& cube);
  /// Whether no reached state satisfies it.
  bool isUnseen(const Cube& cube) { return where(cube).none(); }
  uint64_t valueAt(size_t state, logic::Term variable);

 private:
  const symbolic::Circuit& circuit_;
  Evidence& evidence_;
  size_t size_ = 0;
  size_t current_ = 0;
  logic::Evaluator evaluator_;
  std::unordered_map<logic::Term, StateSet> known_;
};

}  // namespace tecs::prove
