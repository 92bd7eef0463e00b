#pragma once

#include "soundness/whole_program/decisions.h"

namespace tecs::soundness::whole {

/// What a part needs of its memory. All else is left to chance: its file, its linkage, the object around it, where its
/// first value comes from, and whether the cycle writes it too.
struct Needs {
  bool isExternal = false;
  /// The init can name it.
  bool isBesideInit = false;
  bool mayBeInContext = false;
  std::string qualifiers;
  enum class First : uint8_t { Any, None, Initializer, NotFromInit } first = First::Any;
  bool cycleMayWrite = true;
};

/// A scalar of hand-written code that the cycle reads.
class Memory {
 public:
  Memory(Draft& draft, const Needs& needs);

  /// A file that can name it, which is its own if it is static.
  std::string fileForWriter();
  /// Makes it known in another file.
  void declareIn(const std::string& file);
  /// The parameters of a function that writes it, and the arguments that `main` gives that function.
  Code parameters(const std::string& others = "") const;
  Code arguments(const std::string& others = "") const;
  /// Adds the code of the cycle.
  void use();

  const std::string name;
  std::string type;
  std::string lvalue;
  /// The variable that it lies in, and that variable's type if it is a struct.
  std::string object;
  std::string structType;
  /// Of that variable, for other files.
  Code declaration;
  bool isInContext = false;
  /// It is the second element of an array.
  bool isElement = false;
  int first = 0;
  size_t cell = 0;

 private:
  void defineInContext();
  void defineInFile(const Needs& needs, bool hasInitializer);

  Draft& draft_;
  std::string home_;
  bool isStatic_ = false;
  bool cycleWrites_ = false;
};

/// Defines `int name(void)` with that body in a hand-written file, and gives the call by which the cycle imports it.
Code imported(Draft& draft, const std::string& file, const std::string& name, const Code& body);

}  // namespace tecs::soundness::whole
