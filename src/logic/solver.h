#pragma once

#include "logic/blaster.h"
#include "logic/integer_solver.h"

namespace tecs::logic {

/// An incremental solver for terms, by bit-blasting with abstraction refinement. It starts from a small abstraction of
/// the question, in which distant and expensive operators are free values. It evaluates each model on the real terms,
/// and builds only those operators that the model gets wrong, so hard arithmetic costs nothing until it matters.
///
/// A free value allows more than the operator does, so Unsatisfiable is true of the real terms. Satisfiable is given
/// only for a model under which every assumption evaluates to true. For the same idea in Bitwuzla, see Niemetz, Preiner
/// and Zohar, "Scalable Bit-Blasting with Abstractions", CAV 2024.
///
/// Where the bits are slow on a question about sums, it takes turns with an IntegerSolver, and starts the next
/// question with whichever has answered.
class Solver {
 public:
  struct Options {
    /// The values of variables that the question leaves open; zero if not given.
    Assignment idle;
    /// Look for small integers and round reals first.
    bool preferModest = false;
    /// The questions are known to be about sums.
    bool preferIntegers = false;
  };

  /// `terms` may grow, and must outlive the solver.
  explicit Solver(const Terms& terms, Options options = {.idle = {}, .preferModest = false, .preferIntegers = false});
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// Whether all of the Boolean `assumptions` can hold at once.
  /// `isMoot` sees each near miss, whose variables are in model(), and can end the work as Unknown.
  Answer check(std::span<const Term> assumptions, const Budget& budget = Budget(),
               const std::function<bool()>& isMoot = {});
  Answer check(Term assumption, const Budget& budget = Budget()) { return check({&assumption, 1}, budget); }

  /// After Satisfiable: the exact value of any term. After Unknown: that under the last near miss.
  Evaluator& model() { return model_; }
  /// After Unsatisfiable: assumptions that suffice for it.
  const std::vector<Term>& core() const { return core_; }

  /// In SAT variables. Every satisfiable answer costs in proportion.
  size_t size() const { return gates_.encodedSize(); }

 private:
  struct Repairs {
    std::vector<Term> toOpen;
    std::vector<std::array<uint64_t, 3>> toPin;
  };

  /// Unknown too if the model is none of the terms.
  Answer checkOnIntegers(std::span<const Term> assumptions, const Budget& budget);
  Answer solveAbstraction(const std::vector<Bit>& bits, const Budget& budget);
  uint64_t abstractValue(Term t);
  uint64_t idleValue(Term variable) const;
  void readModel();
  /// The cuts to blame for assumptions that hold in the abstraction but not in truth.
  Repairs blame(std::span<const Term> assumptions);
  void blameCut(Term cut, Repairs& repairs, const std::function<bool(Term)>& follow);

  const Terms& terms_;
  Options options_;
  Gates gates_;
  Blaster blaster_;
  TermMap<uint64_t> values_;
  Evaluator model_;
  std::vector<Term> core_;
  std::unique_ptr<IntegerSolver> integers_;
  bool integersFirst_ = options_.preferIntegers;
};

}  // namespace tecs::logic
