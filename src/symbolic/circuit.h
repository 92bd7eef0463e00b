#pragma once

#include <optional>

#include "ir/fault.h"
#include "logic/terms.h"
#include "support/deadline.h"

namespace tecs::symbolic {

enum class Role : uint8_t {
  Input,
  State,
  /// Could be anything: a local before its first assignment, or a part of a circuit that was too large.
  Havoc,
};

/// What a variable of the circuit stands for. The variable's tag is its index in Circuit::symbols.
struct Symbol {
  Role role = Role::Havoc;
  ir::Address cell = 0;
  logic::Term variable = logic::kNoTerm;
  /// Of State: its value after init, and after the cycle.
  uint64_t initial = 0;
  logic::Term next = logic::kNoTerm;
};

struct FaultSite {
  ir::Fault fault;
  logic::Term occurs = logic::kFalse;
  /// The same for each time that it is passed.
  std::vector<logic::Term> instances;
};

/// The terms that were made between two moments.
struct TermRange {
  logic::Term first = 0;
  logic::Term end = 0;

  logic::Term size() const { return end - first; }
};

/// One cycle of a program, with all its paths merged, as terms over its state and inputs.
/// Only cells that can matter to a probe or a fault have a symbol. Where a fault occurs, all other terms mean nothing.
struct Circuit {
  logic::Terms terms;
  std::vector<Symbol> symbols;
  std::vector<ir::TypeId> cellTypes;
  /// By ProbeId: whether the cycle hits it, and the same for each time that it is passed, in order.
  std::vector<logic::Term> probes;
  std::vector<std::vector<logic::Term>> instances;
  std::vector<FaultSite> faults;
  /// By assumption: whether the cycle breaks it.
  std::vector<logic::Term> broken;
  /// Whether the cycle leaves what the terms describe, say by a loop that was not unrolled to its end.
  logic::Term givesUp = logic::kFalse;
  /// What each call has made, in the order of their returns. No proof rests on it.
  std::vector<TermRange> calls;

  const Symbol& symbolOf(logic::Term variable) const { return symbols[terms.tagOf(variable)]; }
  /// Of the cell that an input or a memory stands for.
  const ir::Type& typeOf(const ir::Program& program, logic::Term variable) const {
    return program.types[cellTypes[symbolOf(variable).cell]];
  }
};

/// `memory` is the program's just after its init. Gives nothing if the circuit would be too large,
/// or the deadline passes.
std::optional<Circuit> buildCircuit(const ir::Program& program, std::span<const ir::Word> memory,
                                    const Deadline& deadline);

/// The value that a test gives an input whose variable holds `bits`.
ir::Word inputValue(const ir::Type& type, uint64_t bits);

}  // namespace tecs::symbolic
