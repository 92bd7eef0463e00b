#pragma once

#include <initializer_list>
#include <memory>
#include <span>

#include "support/budget.h"

namespace tecs::logic {

enum class Answer : uint8_t { Unknown, Satisfiable, Unsatisfiable };

/// The one adapter to the SAT solver. Literals are as in DIMACS.
class Sat {
 public:
  Sat();
  ~Sat();

  int newVariable() { return ++variables_; }
  int variables() const { return variables_; }
  void addClause(std::span<const int> literals);
  void addClause(std::initializer_list<int> literals) { addClause(std::span(literals.begin(), literals.size())); }

  Answer solve(std::span<const int> assumptions, const Budget& budget);
  /// These two hold until the next clause or question.
  bool isTrue(int literal) const;
  bool isInCore(int assumption) const;

 private:
  struct Backend;
  std::unique_ptr<Backend> backend_;
  int variables_ = 0;
};

}  // namespace tecs::logic
