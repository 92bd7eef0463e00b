#pragma once

#include "soundness/single_file/specimen.h"
#include "support/random.h"

namespace tecs::soundness {

struct Variable {
  Code name;
  std::string type;
  /// Of an array.
  unsigned count = 0;
  bool writable = true;

  bool isFlag() const { return type == "kcg_bool" || type == "_Bool"; }
  bool isReal() const { return type == "float" || type == "double"; }
  bool isInteger() const { return !isFlag() && !isReal(); }
};

/// Writes random expressions over the variables in `scope`. The compiler works out their types.
class Expressions {
 public:
  Expressions(Random& random, Specimen& specimen) : random_(random), specimen_(specimen) {}

  std::string integerType();
  std::string anyType();
  std::string constantFor(const Variable& variable);
  /// A random variable that passes `test`. There has to be one.
  const Variable& pick(bool (Variable::*test)() const, bool toWrite = false);
  /// The variable, or an element of it.
  Code access(const Variable& variable);
  Code index(unsigned count);
  Code integer(unsigned depth);
  Code real(unsigned depth);
  /// Without a decision in it. For an integer or a real.
  Code valueFor(const Variable& variable);

  /// Adds a mark on the line that is being written, and gives its number.
  std::string mark(Mark::Kind kind, std::string label);
  /// A Boolean expression. Its twin gives a word that says which conditions decide it; see the oracle's prelude.
  Code logic(unsigned depth, bool mayBeFlag = true);
  Code condition(const Code& expression);
  Code junction(const Code& a, const Code& b);
  /// Ends the decision whose conditions were written since the last one. The twin gives its value.
  Code decided(const Code& logic);
  Code decision(unsigned depth, bool mayBeFlag = true) { return decided(logic(depth, mayBeFlag)); }
  Code comparison();

  std::vector<Variable> scope;

 private:
  std::string smallNumber();
  std::string edgeNumber();

  Random& random_;
  Specimen& specimen_;
  unsigned conditions_ = 0;
};

}  // namespace tecs::soundness
