#pragma once

#include "logic/term_map.h"
#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// Which terms of a circuit an abstraction is to have.
struct Selection {
  /// They become its probes, in order.
  std::vector<logic::Term> roots;
  /// Instances of faults, each with its index in Circuit::faults. They become its faults, in order.
  std::vector<std::pair<logic::Term, size_t>> faults;
  logic::TermSet kept;
};

/// A localization abstraction (Kurshan, "Computer-Aided Verification of Coordinating Processes", 1994): a part of a
/// circuit as a circuit of its own. Each term that is not kept is havoc in it, so it can do all that the whole can,
/// and what it cannot do, the whole cannot either.
struct Abstraction {
  Abstraction(const Circuit& whole, const Selection& selection);

  Circuit circuit;
  /// By symbol: the term of the whole that it stands for.
  std::vector<logic::Term> originals;
};

/// `t` if it lies between the signed limits, else the nearer of them.
logic::Term clamped(logic::Terms& terms, logic::Term t, int64_t low, int64_t high);

/// A term of `to` that can take any value within the bounds of `t`, a term of `from`.
logic::Term anyValueOf(const logic::Terms& from, logic::Term t, logic::Terms& to, uint32_t tag);

}  // namespace tecs::symbolic
