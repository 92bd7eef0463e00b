#include "logic/sat.h"

#include <cadical.hpp>

namespace tecs::logic {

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
  Work::spend(100);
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
  backend_->ticksPerConflict = 10 + variables_ / 1000;
  const int result = backend_->solver.solve();
  backend_->budget = nullptr;
  Work::spend(5 + variables_ / (result == 10 ? 10 : 100));
  return result == 10 ? Answer::Satisfiable : result == 20 ? Answer::Unsatisfiable : Answer::Unknown;
}

bool Sat::isTrue(int literal) const { return (backend_->solver.val(std::abs(literal)) > 0) == (literal > 0); }
bool Sat::isInCore(int assumption) const { return backend_->solver.failed(assumption); }

}  // namespace tecs::logic
