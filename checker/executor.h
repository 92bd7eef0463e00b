#pragma once

#include <llvm/Analysis/LoopInfo.h>
#include <llvm/IR/Instructions.h>

#include "memory.h"
#include "sweep.h"

namespace checker {

/// What one or more calls may do, as terms.
struct Trace {
  struct Occurrence {
    Term when = kFalse;
    /// How many of `errors` come before it.
    size_t errorsBefore = 0;
  };

  std::map<size_t, std::vector<Occurrence>> events;
  /// In the order in which they would be committed. Only those that some proof lists.
  std::vector<std::pair<const Error*, Term>> errors;
  /// Where the report lists the places of errors: those that it lacks, and that do not fold away.
  std::set<std::string> unlistedErrors;
  /// The first thing that the checker could not model.
  std::string unmodelled;
};

/// Runs LLVM's unoptimized code on terms, and merges the paths wherever they meet. After a run-time error it goes on:
/// arithmetic wraps, a read outside an array gives anything, and a write there is lost.
class Executor {
 public:
  Executor(Terms& terms, Memory& memory, const Certificate& certificate, const Effort& effort);

  /// Calls a function that has no parameters, and gives its result, or kNone.
  Term run(const llvm::Function& function, Cells& cells, Trace& trace);
  /// Only of two versions side by side.
  Stages stages;

 private:
  /// The branches that lead somewhere, as a node in a tree.
  struct Path {
    size_t parent = 0, depth = 0;
    Term last = kTrue, whole = kTrue;
  };
  struct State {
    Cells cells;
    size_t path = 0;
    /// For the phi nodes of the block that it is about to enter, or the result.
    std::vector<Term> values;
    bool isChain = false;
  };
  struct Graph {
    llvm::LoopInfo loops;
    /// For each loop and for null: its own blocks and the heads of the loops just inside it, in order.
    std::map<const llvm::Loop*, std::vector<const llvm::BasicBlock*>> order;
  };
  struct Frame {
    const Graph& graph;
    llvm::DenseMap<const llvm::Value*, Term> values{};
    /// Under null, those that return.
    std::unordered_map<const llvm::BasicBlock*, std::vector<State>> waiting;
  };

  // executor.cpp
  const Graph& graphOf(const llvm::Function& function);
  size_t extend(size_t path, Term condition);
  Term simplified(Term term, size_t path);
  /// Gives the part of `state` in which the condition holds, and leaves it the rest, if there is one.
  std::optional<State> split(std::optional<State>& state, Term condition);
  std::optional<State> join(std::vector<State> states);
  void call(const llvm::Function& function, const llvm::Instruction& at, const std::vector<Term>& arguments,
            std::optional<State>& state);
  void region(const llvm::Loop* loop);
  void summarize(const llvm::Loop& loop);
  void repeat(const llvm::Loop& loop);
  void alignCounter(const llvm::Loop& loop);
  void block(const llvm::BasicBlock& block);
  void leave(const llvm::Instruction& exit, std::optional<State>& state);
  void note(size_t event, const State& state, Term condition);
  void giveUp(const State& state, Term condition, const llvm::Instruction& at, const std::string& why);

  // instructions.cpp
  Term valueOf(const llvm::Value* value);
  static bool isInHarness(const llvm::Instruction& at);
  void notePlace(const char* kind, const llvm::DILocation& place, const State& state, Term condition);
  void fail(const char* kind, const llvm::Instruction& at, const State& state, const std::function<Term()>& condition);
  Targets access(const llvm::Instruction& at, const State& state, Term pointer, uint64_t bytes, bool writes);
  Term transfer(State& state, const Targets& targets, uint64_t offset, llvm::Type* type, Term stored);
  Term compute(const llvm::Instruction& at, State& state);
  Term arithmetic(const llvm::Instruction& at, const State& state);
  Term compare(const llvm::CmpInst& at);
  Term address(const llvm::GetElementPtrInst& at);
  Term invoke(const llvm::CallInst& at, std::optional<State>& state);
  Term library(const llvm::Instruction& at, llvm::StringRef name, const std::vector<Term>& arguments, State& state);

  Terms& terms_;
  Memory& memory_;
  const Certificate& certificate_;
  Effort effort_;
  /// By line.
  std::map<unsigned, std::map<Error, const Error*>> listedErrors_;
  std::map<const llvm::Function*, Graph> graphs_;
  std::vector<Path> paths_;
  std::vector<const llvm::Function*> callers_;
  /// The call in progress that lies in the user's code and is the innermost, if any.
  const llvm::Instruction* usersCall_ = nullptr;
  const llvm::DataLayout* data_ = nullptr;
  Frame* frame_ = nullptr;
  Trace* trace_ = nullptr;
};

}  // namespace checker
