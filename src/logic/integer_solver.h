#pragma once

#include <memory>
#include <span>
#include <vector>

#include "logic/sat.h"
#include "logic/terms.h"
#include "logic/wrapping.h"

namespace tecs::logic {

/// Whether the terms are few, and add up several values. Bit by bit, even the order of such a sum is hard to see past.
bool suitsIntegers(const Terms& terms, std::span<const Term> roots);

/// An incremental solver that reasons on whole numbers, by Z3's linear arithmetic. What is not linear may take any
/// value. So if wrapping is exact, Unsatisfiable is true of the terms, and a model may be none of theirs.
class IntegerSolver {
 public:
  IntegerSolver(const Terms& terms, Wrapping wrapping);
  ~IntegerSolver();

  Answer check(std::span<const Term> assumptions, const Budget& budget);
  /// After Satisfiable: the variables that it knows, with their values.
  const std::vector<std::pair<Term, uint64_t>>& model() const { return model_; }
  /// After Unsatisfiable: assumptions that suffice for it.
  const std::vector<Term>& core() const { return core_; }

 private:
  struct Backend;
  std::unique_ptr<Backend> backend_;
  std::vector<std::pair<Term, uint64_t>> model_;
  std::vector<Term> core_;
};

}  // namespace tecs::logic
