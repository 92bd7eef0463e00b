#pragma once

#include <map>
#include <set>
#include <utility>

#include "symbolic/circuit.h"
#include "symbolic/pointer_targets.h"

namespace tecs::symbolic {

/// The guesses that keep a circuit small. Each is checked while the circuit is built, and the
/// circuit is built again without those that failed. What is left holds by induction over the cycles.
struct FailedGuesses {
  /// Booleans and enums that may come to hold a value outside their type, or be read before they are assigned.
  std::set<ir::TypeId> looseTypes;
  /// Pointers in the state that the cycle changes.
  std::map<ir::Address, PointerTargets> movingPointers;

  bool operator==(const FailedGuesses&) const = default;
};

/// A term for each cell, with a trail to take writes back. A Boolean or a small enum is kept in as
/// few bits as it needs. Symbols are made when a cell is first read.
class Memory {
 public:
  Memory(const ir::Program& program, std::span<const ir::Word> initial, Circuit& circuit,
         const FailedGuesses& failedGuesses, const CircuitOptions& options);

  /// As the cell keeps it.
  logic::Term raw(ir::Address cell) { return cells_[cell] != logic::kNoTerm ? cells_[cell] : untouched(cell); }
  /// From how the cell keeps it to the width of its C type, and back.
  logic::Term widened(ir::Address cell, logic::Term kept);
  logic::Term narrowed(ir::Address cell, logic::Term value);
  bool keptAlike(ir::Address a, ir::Address b) const { return circuit_.cellTypes[a] == circuit_.cellTypes[b]; }
  void write(ir::Address cell, logic::Term kept);
  void undefine(ir::Address cell);

  /// Whether each read of the cell must be a new anyValueOf() it, whatever has been written there.
  bool isShared(ir::Address cell) const { return hasSharedCells() && shared_[cell]; }
  bool hasSharedCells() const { return !shared_.empty(); }
  /// Havoc with the full width of the cell's C type.
  logic::Term anyValueOf(ir::Address cell);
  logic::Term anyValueBetween(ir::Address cell, int64_t low, int64_t high);
  logic::Term anyTruth() { return newSymbol(Role::Havoc, 0, 0, 1); }
  bool lieInOneVariable(ir::Address a, ir::Address b) const {
    return &program_.variableAt(a) == &program_.variableAt(b);
  }

  /// An unassigned local may hold any bits, and a Boolean or an enum has no room for most of them. So it is a guess
  /// that no such local is read before it is assigned. To check that, each has a shadow cell which says whether it is.
  bool tracksAssignment(ir::Address cell) const { return shadows_[cell] != 0; }
  logic::Term isUnassigned(ir::Address cell) { return tracksAssignment(cell) ? raw(shadows_[cell]) : logic::kFalse; }
  void setUnassigned(ir::Address cell, logic::Term isUnassigned);
  /// The cell is read while it is unassigned if `condition` holds.
  void noteUnassignedRead(ir::Address cell, logic::Term condition);

  /// Marks the locals of a function as holding anything, or as dead.
  void enter(ir::FunctionId function);
  void leave(ir::FunctionId function);

  /// A cell with a term, or with kNoTerm if it is as the cycle found it.
  struct Entry {
    ir::Address cell;
    logic::Term term;
  };
  logic::Term termOf(const Entry& entry) { return entry.term != logic::kNoTerm ? entry.term : untouched(entry.cell); }
  logic::Term peek(ir::Address cell) const { return cells_[cell]; }
  bool isLive(ir::Address cell) const { return owners_[cell] == ir::kNone || active_[owners_[cell]]; }

  size_t mark() const { return trail_.size(); }
  /// Takes back the writes since `mark`, and gives what they came to in the cells that are live.
  std::vector<Entry> rewind(size_t mark);

  /// The cells that a loop writes. A local number, such as the index at which it stops, comes with a guess at its
  /// range.
  using Written = std::map<ir::Address, std::optional<logic::Bounds>>;
  /// Makes `written` allow for the writes since `mark`. False if it has done so already.
  bool widen(Written& written, size_t mark);
  /// Whether havoc in the cells that have been written since `mark` would keep pointers known, and would leave no local
  /// unassigned that a loop fills.
  bool canBlurWritesSince(size_t mark);
  /// Each cell with the havoc that it may now hold.
  using Blur = std::vector<Entry>;
  /// Lets the cells hold what they do, or anything else that they have room for.
  Blur blur(const Written& cells);
  /// Notes that the havoc of a blur stands for what its cells hold now, so that a fault's influence is followed there.
  void feedBack(const Blur& blur);

  /// While some watcher is on, every change is logged with the term that the cell held before.
  void watch() { ++watchers_; }
  void unwatch();
  const std::vector<Entry>& log() const { return log_; }
  /// Starts a pass in which firstVisit() is true once for each cell.
  void startPass() { ++pass_; }
  bool firstVisit(ir::Address cell) { return std::exchange(visited_[cell], pass_) != pass_; }

  /// Fills in each state symbol's next value, and gives the guesses that are now known to fail.
  FailedGuesses finish(const Deadline& deadline);

 private:
  struct Layout {
    uint8_t width = 0;
    /// See logic::Bounds::small. Zero if the cell may hold anything.
    uint64_t values = 0;
  };

  Layout layoutFor(ir::TypeId id) const;
  void findSharedCells(const CircuitOptions& options);
  void addShadows();
  bool isLocalNumber(ir::Address cell) const;
  void forgetLocal(const ir::Variable& variable);
  void checkUnassignedReads(const Deadline& deadline);
  logic::Term untouched(ir::Address cell);
  logic::Term newSymbol(Role role, ir::Address cell, uint64_t values, unsigned width);
  logic::Term newInput(ir::Address cell);
  logic::Term newPointer(ir::Address cell);
  void finishPointers();
  void replace(ir::Address cell, logic::Term term);

  const ir::Program& program_;
  std::span<const ir::Word> initial_;
  Circuit& circuit_;
  logic::Terms& terms_;
  FailedGuesses needed_;
  std::vector<Layout> layouts_;
  std::vector<logic::Term> cells_;
  /// The terms of inputs and persistent cells at the start of the cycle.
  std::vector<logic::Term> starts_;
  /// The function whose local a cell is, if it means nothing outside it.
  std::vector<ir::FunctionId> owners_;
  std::vector<std::vector<ir::VariableId>> locals_;
  std::vector<bool> active_;
  std::vector<bool> written_;
  /// Empty if no cell is shared.
  std::vector<bool> shared_;
  /// By cell: the address of its shadow, or zero. Shadows lie after the program's own cells.
  std::vector<ir::Address> shadows_;
  std::map<ir::TypeId, std::vector<logic::Term>> unassignedReads_;
  ir::BaseFacts baseFacts_;
  std::map<ir::Address, uint64_t> scratchRanges_;
  /// The pointers in the state that are read, and whose targets are taken to be known.
  std::vector<ir::Address> pointers_;
  bool isCorrupt_;
  bool followsInfluence_;
  std::vector<Entry> trail_;
  std::vector<Entry> log_;
  unsigned watchers_ = 0;
  std::vector<uint32_t> visited_;
  uint32_t pass_ = 0;
};

}  // namespace tecs::symbolic
