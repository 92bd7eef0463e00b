#pragma once

#include "soundness/single_file/expressions.h"

namespace tecs::soundness {

/// A function `int name(int p, T *q)` that may write through `q`.
struct Helper {
  Code name;
  std::string pointee;
};

/// Writes random statements, at most one decision on a line.
class Statements {
 public:
  Statements(Random& random, Specimen& specimen, Expressions& expressions)
      : random_(random), specimen_(specimen), write_(expressions) {}

  void line(Code code) { specimen_.lines.push_back({std::move(code)}); }
  void statement(unsigned depth);
  void block(unsigned depth);
  /// A state machine in the context's field `M<number>_state_nxt`, with the next one inside if `nests`.
  void machine(unsigned number, bool nests);

  static constexpr unsigned kStates = 3;
  static std::string stateName(unsigned machine, unsigned state);

  std::vector<Helper> helpers;
  /// The function that is being written has a result, and may return early.
  bool inHelper = false;

 private:
  std::string fresh(const char* stem) { return stem + std::to_string(names_++); }
  Code tested(const Code& decision);
  Code test() { return tested(write_.decision(random_.below(3))); }
  void openSwitch(const Code& operand, const std::vector<std::string>& cases);
  void transitions(unsigned machine, unsigned from, const Code& target, unsigned step);

  void assignment();
  void compoundAssignment();
  void conditionalAssignment();
  void splitDecision();
  void counter();
  void pointerUse();
  void idiom();
  void call();
  void assertion();
  void branch(unsigned depth);
  void choice(unsigned depth);
  void loop(unsigned depth);
  void jump(unsigned depth);

  Random& random_;
  Specimen& specimen_;
  Expressions& write_;
  unsigned names_ = 0;
};

}  // namespace tecs::soundness
