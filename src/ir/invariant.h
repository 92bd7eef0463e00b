#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ir/scalar.h"

namespace tecs::ir {

/// A fact about the memories that holds after the init and after every cycle.
struct Lemma {
  /// In the model's words.
  std::string text;
  /// A C expression in which `$N` stands for the cell with address N, as an lvalue of its own type. It may call
  /// the functions of prove::helpersInC() and those of <math.h>, and it has no undefined behaviour.
  std::string formula;
  /// Sorted. The cells that the formula names.
  std::vector<Address> cells;
};

/// What the circuit of a program takes for granted between cycles. All proofs on that circuit share it, and it is
/// inductive as a whole. A fact matters to a proof only if the objective or a lemma depends on its cell.
struct BaseFacts {
  /// A Boolean or an enum that stays inside its type. Bit v of `values` is set if the cell may hold v.
  struct Range {
    Address cell = 0;
    uint64_t values = 0;
  };
  /// A cell that the cycle reads and that keeps the value which the init gave it. A pointer's is an ir::Pointer.
  struct Constant {
    Address cell = 0;
    Word value = 0;
  };

  /// Both are sorted by cell. Storage::Constant cells are left out.
  std::vector<Range> ranges;
  std::vector<Constant> constants;
};

/// The whole argument of one proof. A run ends at its first run-time error, and a cycle that breaks an assumption
/// is part of no run. Let I be the base facts and the lemmas together. Then:
///   1. I holds after the init;
///   2. a cycle that starts in I and comes to its end, ends in I;
///   3. a cycle that starts in I does not meet the goal. If `depth` is k > 0, this is claimed only of the first k
///      cycles of a run, and of a cycle that follows k cycles which start in I and do not meet the goal.
struct Invariant {
  std::shared_ptr<const BaseFacts> base;
  /// Those that 3 needs come first, then those that only keep the others true. Proofs share equal lemmas.
  std::vector<std::shared_ptr<const Lemma>> lemmas;
  unsigned depth = 0;
  /// The probe of which 3 speaks: the goal's own, or that of an arm which every way to the goal passes.
  uint32_t goal = 0;
};

}  // namespace tecs::ir
