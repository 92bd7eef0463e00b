#pragma once

#include "symbolic/expressions.h"
#include "symbolic/joins.h"
#include "symbolic/pruning.h"

namespace tecs::symbolic {

/// Executes one cycle on terms, taking every arm and merging at every join, with calls inlined and loops unrolled, as
/// in CBMC (Clarke, Kroening and Lerda, "A Tool for Checking ANSI-C Programs", TACAS 2004). The terms are exact for
/// every cycle that commits no fault and does not give up. A loop that is not unrolled to its end is summarized,
/// or gives up there and every proof must rule that out. So no bound is ever taken for a proof.
class Executor {
 public:
  Executor(const ir::Program& program, std::span<const ir::Word> initial, Circuit& circuit,
           const FailedGuesses& failedGuesses, const CircuitOptions& options, const Deadline& deadline);

  /// Fills the circuit, which holds only if the result equals the failed guesses that it was given. Throws TooLarge.
  FailedGuesses run();
  const std::vector<LoopTail>& loopTails() const { return loopTails_; }

 private:
  struct OpenBlock {
    ir::Label label;
    size_t depth;
    ExitJoin exits;
    /// An Exit inside it leaves a block around it.
    bool escaped = false;
  };

  /// The values that a loop's counter has yet to take.
  struct Counts {
    ir::Address counter;
    int64_t next;
    int64_t end;
  };

  void execute(const ir::Body& body);
  void execute(const ir::Stmt& stmt);
  void call(const ir::Stmt& stmt);
  void branch(std::span<const logic::Term> conditions, const std::function<void(size_t)>& executeArm);
  /// Inside a case, the other cases of every Switch on the same operand are false.
  void learnCase(logic::Term operand, const ir::Arm& arm);
  void choose(const ir::Stmt& stmt);
  void alignCounter(const ir::Body& body);
  /// Adds to `written` all that the loop writes. `prepare` is called before each turn.
  void runAnyTurn(const ir::Body& body, Memory::Written& written, const std::function<void()>& prepare);
  void markEscapes();
  void summarizeTurns(const ir::Body& body);
  void summarizeCounts(const ir::Body& body, const Counts& counts);
  std::optional<Counts> countsLeft(const ir::Body& body);
  bool isTooLong(const Counts& counts, size_t termsOfATurn) const;
  void loop(const ir::Body& body);
  bool cannotGoOn();
  void block(const ir::Stmt& stmt);
  void exit(ir::Label label);

  const ir::Program& program_;
  Circuit& circuit_;
  logic::Terms& terms_;
  Deadline deadline_;
  bool summarizesLoops_;
  Memory memory_;
  Path path_;
  Places places_;
  Expressions expressions_;
  std::vector<OpenBlock*> blocks_;
  /// For each operand of a Switch, its comparisons with every case value so far.
  std::unordered_map<logic::Term, std::map<uint64_t, logic::Term>> cases_;
  /// The innermost loop's test depended on a counter, and on no data.
  bool counted_ = false;
  uint64_t statements_ = 0;
  std::vector<LoopTail> loopTails_;
};

}  // namespace tecs::symbolic
