#pragma once

#include <llvm/IR/Module.h>

#include <array>
#include <unordered_map>

#include "shape.h"
#include "terms.h"

namespace checker {

/// A term for each scalar of each object, in a tree whose pages the paths share. kNone is a cell that is as it was.
template <int Level>
struct Page {
  std::array<std::shared_ptr<Page<Level - 1>>, 32> below;
};
template <>
struct Page<0> {
  std::array<Term, 32> terms{};
};
using Cells = std::shared_ptr<Page<4>>;

/// The places that a pointer may point to.
struct Targets {
  /// Each with the condition for it. An address holds the number of an object and an offset.
  std::vector<std::pair<Term, uint64_t>> places;
  /// When it points outside its array, and when the checker does not know where.
  Term outside = kFalse, unknown = kFalse;
};

/// The exits of a loop, merged from the last one back. What turn n wrote would get a choice at each of the n exits
/// before it. Instead it gets one, whose condition is the whole way there and so stays right.
struct Chain {
  /// The way to the states that have been merged so far, and the conditions that imply it.
  Term way = kTrue;
  std::set<Term> closer;
  /// One value for each local that some exits have not assigned.
  std::unordered_map<uint32_t, Term> unassigned;
};

/// The objects of a program, and what they hold when the init or a cycle starts.
class Memory {
 public:
  /// What the checker takes a cell of the state to hold, until it has shown that or dropped it.
  struct Guess {
    uint32_t cell = 0;
    /// The term for it being false after the cycle.
    Term broken = kFalse;
    /// Of a pointer: its value then.
    Term next = kNone;
  };
  /// What has become of the guesses that did not hold.
  struct Weakened {
    /// Nothing is guessed about these.
    std::set<uint32_t> cells;
    /// By cell: the addresses that a pointer is now taken to hold, and how often they have grown.
    std::map<uint32_t, std::pair<std::set<int64_t>, unsigned>> targets;
  };

  Memory(Terms& terms, const llvm::Module& module, const Certificate& certificate, const Shapes& shapes,
         const Scalars& ports, const Weakened& weakened);

  Term valueOf(const llvm::Constant& constant);
  Term allocate(llvm::Type* type, Cells& cells);
  size_t objectCount() const { return objects_.size(); }
  void release(size_t count) { objects_.resize(count); }
  void forgetStatics(const llvm::Function& function, Cells& cells);
  /// Null for a local.
  const llvm::GlobalObject* globalAt(uint64_t address) const { return objects_[address >> 32].global; }
  bool isInput(uint64_t address) const { return objects_[address >> 32].isInput; }

  Targets resolve(Term pointer, uint64_t bytes);
  Term read(Cells& cells, const Targets& from, uint64_t offset, unsigned bytes, unsigned width);
  void write(Cells& cells, const Targets& to, uint64_t offset, unsigned bytes, Term value);
  /// The sizes and widths of the cells in the first `bytes` bytes, by which a copy keeps scalars whole.
  std::vector<std::pair<unsigned, unsigned>> pieces(const Targets& at, uint64_t bytes) const;
  void merge(Term condition, const Cells& then, Cells& otherwise, Chain* chain) {
    mergePages(condition, then, otherwise, 0, chain);
  }

  /// Adds the cells that differ, with their widths.
  void addChanges(const Cells& before, const Cells& after, std::map<uint32_t, unsigned>& widths) const;
  void blur(Cells& cells, uint32_t cell, unsigned width);

  /// From now on the state is variables, whose first values are in `afterInit`.
  void beginCycle(Cells afterInit);
  std::vector<Guess> endCycle(Cells& cells);
  void weaken(const Guess& guess, Weakened& weakened);
  /// The variables whose earlier values the cycle or an invariant looks at.
  std::set<std::string> stateNames() const;
  /// Whether an index was checked only against the whole object, since the length of its array is not known.
  bool hasRoughBounds = false;

 private:
  struct Layout {
    /// Of each cell, then the size.
    std::vector<uint32_t> offsets;
    std::vector<bool> isPointer;
  };
  struct Object {
    const llvm::GlobalObject* global = nullptr;
    const Layout* layout = nullptr;
    uint32_t firstCell = 0;
    bool isInput = false;
  };
  struct StateCell {
    uint32_t cell;
    Term variable;
    /// The guess: one of these values, if there are any.
    std::set<int64_t> values;
    /// Of a pointer with several targets: the variable is an index into `values`.
    bool isIndex = false;
  };

  void flatten(llvm::Type* type, uint64_t offset, Layout& layout) const;
  Term add(const llvm::GlobalObject* global, llvm::Type* type);
  uint32_t endOfCells() const { return objects_.back().firstCell + objects_.back().layout->isPointer.size(); }
  bool isLocal(uint32_t cell) const { return cell >= freedoms_.size() || freedoms_[cell] == Freedom::Scratch; }
  void forget(const Object& object, Cells& cells);
  void setFree(uint64_t from, uint64_t to, Freedom freedom);
  void collect(Term pointer, Term when, bool mayBePast, Targets& targets);
  Term get(Cells& cells, uint32_t cell, unsigned width);
  Term choice(Term condition, Term a, Term b, uint32_t cell, Chain* chain);
  Term first(uint32_t cell);
  Term untouched(uint32_t cell, unsigned width);
  Term choiceOfTargets(uint32_t cell, Term initial, const std::set<int64_t>& targets);
  Term indexAmong(Term pointer, const std::set<int64_t>& targets);
  Term oneOf(const std::set<int64_t>& values, unsigned width);
  Term isAmong(Term term, const std::set<int64_t>& values);
  const Object& objectOf(uint32_t cell) const;
  const Shape& shapeOf(uint32_t cell) const;
  Term readAt(Cells& cells, uint64_t address, unsigned bytes);
  void writeAt(Cells& cells, uint64_t address, unsigned bytes, Term value);
  template <int Level>
  void mergePages(Term condition, const std::shared_ptr<Page<Level>>& then, std::shared_ptr<Page<Level>>& otherwise,
                  uint32_t base, Chain* chain);

  Terms& terms_;
  const llvm::DataLayout& data_;
  const Shapes& shapes_;
  const Weakened& weakened_;
  std::unordered_map<llvm::Type*, Layout> layouts_;
  std::vector<Object> objects_;
  std::unordered_map<const llvm::Constant*, Term> constants_;
  /// These three are by cell, for the globals.
  std::vector<Freedom> freedoms_;
  std::vector<Term> beforeInit_, beforeCycle_;
  std::unordered_map<uint32_t, const Scalars::Scalar*> inputs_;
  std::map<llvm::StringRef, std::vector<size_t>> scratchObjects_;
  std::optional<Cells> afterInit_;
  std::vector<StateCell> state_;
};

}  // namespace checker
