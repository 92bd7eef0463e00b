#include "logic/sat.h"

#include <cadical.hpp>

namespace tecs::logic {
namespace {

// What CaDiCaL's solve() returns.
constexpr int kSatisfiable = 10;
constexpr int kUnsatisfiable = 20;

// What solving costs. A conflict takes longer in a larger formula, and a model has to assign every variable.
constexpr Ticks kTicksToStart = 100;
constexpr Ticks kTicksPerQuestion = 5;
constexpr Ticks kLeastTicksPerConflict = 10;
constexpr int kVariablesPerConflictTick = 1000;
constexpr int kVariablesPerTickOfAModel = 10;
constexpr int kVariablesPerTickOtherwise = 100;

}  // namespace

/// CaDiCaL does not tell its conflicts, so they are counted by the clauses that it learns.
struct Sat::Backend : CaDiCaL::Terminator, CaDiCaL::Learner {
  bool terminate() override { return budget != nullptr && budget->exhausted(); }
  bool learning(int /*size*/) override {
    Work::spend(ticksPerConflict);
    return false;
  }
  void learn(int /*literal*/) override {}

  CaDiCaL::Solver solver;
  const Budget* budget = nullptr;
  Ticks ticksPerConflict = 0;
};

Sat::Sat() : backend_(std::make_unique<Backend>()) {
  CaDiCaL::Solver& solver = backend_->solver;
  solver.set("quiet", 1);
  // False first gives zeros, which make plain tests.
  solver.set("phase", 0);
  solver.set("lucky", 0);
  // Its own timers cost a system call for each of thousands of small questions.
  solver.set("profile", 0);
  solver.set("realtime", 1);
  solver.connect_terminator(backend_.get());
  solver.connect_learner(backend_.get());
  Work::spend(kTicksToStart);
}

Sat::~Sat() = default;

void Sat::addClause(std::span<const int> literals) {
  for (const int literal : literals) backend_->solver.add(literal);
  backend_->solver.add(0);
}

Answer Sat::solve(std::span<const int> assumptions, const Budget& budget) {
  if (budget.exhausted()) return Answer::Unknown;
  for (const int literal : assumptions) backend_->solver.assume(literal);
  backend_->budget = &budget;
  backend_->ticksPerConflict = kLeastTicksPerConflict + variables_ / kVariablesPerConflictTick;
  const int result = backend_->solver.solve();
  backend_->budget = nullptr;
  const int variablesPerTick = result == kSatisfiable ? kVariablesPerTickOfAModel : kVariablesPerTickOtherwise;
  Work::spend(kTicksPerQuestion + variables_ / variablesPerTick);
  if (result == kSatisfiable) return Answer::Satisfiable;
  return result == kUnsatisfiable ? Answer::Unsatisfiable : Answer::Unknown;
}

bool Sat::isTrue(int literal) const { return (backend_->solver.val(std::abs(literal)) > 0) == (literal > 0); }
bool Sat::isInCore(int assumption) const { return backend_->solver.failed(assumption); }

}  // namespace tecs::logic
