#pragma once

#include <functional>
#include <optional>
#include <set>

#include "ir/fault.h"
#include "ir/invariant.h"
#include "logic/terms.h"
#include "support/deadline.h"
#include "symbolic/thresholds.h"

namespace tecs::symbolic {

enum class Role : uint8_t {
  Input,
  State,
  /// Could be anything: a local before its first assignment, a read of shared memory, the result of an operation that
  /// faults, or a part of a circuit that was too large.
  Havoc,
};

/// What a variable of the circuit stands for. The variable's tag is its index in Circuit::symbols.
struct Symbol {
  Role role = Role::Havoc;
  ir::Address cell = 0;
  logic::Term variable = logic::kNoTerm;
  /// Of State: its value after init, and after the cycle. Havoc that sums up the turns of a loop may have a `next` too,
  /// which says only what can influence it.
  uint64_t initial = 0;
  logic::Term next = logic::kNoTerm;
  /// Of Havoc that is the result of an operation that faults: its index in Circuit::havocFaults.
  uint32_t fault = ir::kNone;
  /// Of State that is a choice among pointers: the index of those in Circuit::pointerTargets.
  uint32_t targets = ir::kNone;
};

/// A place where a cycle may leave what the terms describe.
struct GiveUp {
  enum class Kind : uint8_t {
    Statement,  ///< An ir::StmtKind::GiveUp, which no run passes either.
    LongLoop,
    UnknownPointer,
    BitsOfNan,
  };
  Kind kind = Kind::Statement;
  ir::Location location;
  logic::Term occurs = logic::kFalse;
};

/// A point in the cycle: the number of instances of faults that come before it. An instance of a fault thus comes
/// before a probe exactly if its moment is the lower.
using Moment = uint32_t;

struct FaultSite {
  ir::Fault fault;
  logic::Term occurs = logic::kFalse;
  /// The same for each time that it is passed.
  std::vector<logic::Term> instances;
  std::vector<Moment> moments;
  /// Whether a proof may take it that no run commits this fault.
  bool isPremise = true;
};

/// The terms that were made between two moments.
struct TermRange {
  logic::Term first = 0;
  logic::Term end = 0;

  logic::Term size() const { return end - first; }
};

/// One cycle of a program, with all its paths merged, as terms over its state and inputs.
/// Only cells that can matter to a probe or a fault have a symbol. Up to the first fault of a cycle the terms are
/// exact. After it they compute on with some result of the faulty operation: see CircuitOptions::yieldsHavoc.
struct Circuit {
  logic::Terms terms;
  std::vector<Symbol> symbols;
  std::vector<ir::TypeId> cellTypes;
  /// By ProbeId: whether the cycle hits it, and the same for each time that it is passed, in order.
  std::vector<logic::Term> probes;
  std::vector<std::vector<logic::Term>> instances;
  std::vector<std::vector<Moment>> moments;
  /// Sorted by fault.
  std::vector<FaultSite> faults;
  /// By assumption: whether the cycle breaks it.
  std::vector<logic::Term> broken;
  /// Whether the cycle leaves what the terms describe, say by a loop that was not unrolled to its end.
  logic::Term givesUp = logic::kFalse;
  std::vector<GiveUp> giveUps;
  /// For each pointer in the state that the cycle moves: all that it may hold, sorted. Its variable is an index into
  /// these.
  std::vector<std::vector<ir::Word>> pointerTargets;
  /// What each call has made, in the order of their returns. No proof rests on it.
  std::vector<TermRange> calls;
  /// The faults whose results are havoc, and those of them that can lead to a write outside an array.
  std::vector<ir::Fault> havocFaults;
  std::set<ir::Fault> strayWrites;
  /// Faults that are certain on some path and yield no havoc. The terms leave out what that path does afterwards.
  std::set<ir::Fault> deadEnds;
  /// What the terms take for granted about the state.
  std::shared_ptr<const ir::BaseFacts> baseFacts;
  Thresholds thresholds;
  /// The Booleans and enumerations that it has not taken to stay inside their types.
  std::set<ir::TypeId> looseTypes;

  const Symbol& symbolOf(logic::Term variable) const { return symbols[terms.tagOf(variable)]; }
  /// The value of a variable whose cell holds `word`, and back.
  uint64_t bitsFor(logic::Term variable, ir::Word word) const;
  ir::Word wordFor(logic::Term variable, uint64_t bits) const;
  /// Of the cell that an input or a memory stands for.
  const ir::Type& typeOf(const ir::Program& program, logic::Term variable) const {
    return program.types[cellTypes[symbolOf(variable).cell]];
  }
};

/// Whether nothing can be said of the result of an operation that commits this fault. Only a signed overflow has a
/// result on which processors agree: it wraps.
inline bool hasUnknownResult(const ir::Fault& fault) { return fault.kind != ir::FaultKind::SignedOverflow; }

struct CircuitOptions {
  Thresholds thresholds;
  /// Which of the faults with an unknown result give havoc. The others give some fixed result, such as the last element
  /// of an array, which makes smaller terms. Whatever is derived from that result holds only if they do not occur.
  std::function<bool(const ir::Fault&)> yieldsHavoc;
  /// Allow for a write outside an array: every read of an array, a structure or a persistent variable is havoc.
  bool memoryIsCorrupt = false;
  /// Do not give up on a loop that runs on data for too long. Instead one last turn stands for all later ones, and
  /// starts with havoc in all that the loop writes. The terms are then exact only for the turns before.
  bool summarizesLoops = false;
  /// Keep what faultInfluenceOf() needs to follow a value through the summary of a loop.
  bool followsInfluence = false;
  /// Those of an earlier circuit of the same program, which spares building it twice to find them.
  std::set<ir::TypeId> looseTypes;
};

/// `memory` is the program's just after its init. Gives nothing if the circuit would be too large,
/// or the deadline passes.
std::optional<Circuit> buildCircuit(const ir::Program& program, std::span<const ir::Word> memory,
                                    const Deadline& deadline, const CircuitOptions& options = {});

/// The value that a test gives an input whose variable holds `bits`.
ir::Word inputValue(const ir::Type& type, uint64_t bits);

}  // namespace tecs::symbolic
