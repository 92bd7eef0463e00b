#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/code.h"

namespace tecs::frontend {

/// A variable, by its name and the line that defines it. One that other files can name goes by its name alone.
struct Definition {
  std::string name;
  std::filesystem::path file;
  unsigned line = 0;

  auto operator<=>(const Definition&) const = default;
};

/// A way in which a memory can change, other than by the start-up and the cycle.
struct OutsideWrite {
  enum class Cause : uint8_t {
    Function,  ///< `by` writes it, and may run at any time.
    Caller,    ///< `by` writes it, and calls the root, so it does not run during a cycle.
    Stub,      ///< `by` has no body, and is given its address.
    Escape,    ///< Its address goes where no code shows who uses it. `by` says where.
  };

  /// A variable, or else what the root's parameter of this name points to.
  Definition variable;
  bool isArgument = false;
  /// The fields that lead to the part that is written. An array's elements are not told apart.
  std::vector<std::string> fields;
  Cause cause = Cause::Function;
  std::string by;

  auto operator<=>(const OutsideWrite&) const = default;
};

/// A pointer in an argument of the root, which the harness sets as the root's real caller would.
struct WiredPointer {
  std::string field;
  /// What it points to: a global, or else an object of the harness that counts as an argument of this name.
  std::string target;
  bool isGlobal = false;
  /// The caller may point it at another object between cycles.
  bool isChosen = false;
};

struct WritersQuery {
  /// The root, then any other functions that a cycle calls.
  std::vector<std::string> cycle;
  std::vector<std::string> inits;
  std::vector<WiredPointer> wired;
  /// Whether the root's caller is hand-written code, of which no generator says what it does.
  bool portsAreGuessed = false;
  /// Whether tecs chose the inits by their names, and whether one may be called again once cycles have run.
  bool initsAreGuessed = false;
  bool initsMayRunAgain = false;
  /// Whether a file that could not be read may call a function.
  std::function<bool(const std::string& function)> isCalledUnseen;
  /// Whether no cycle follows a call of a function.
  std::function<bool(const std::string& function)> endsTheRun;
  std::function<bool(const std::filesystem::path& file)> isGenerated;
  /// Whether a generated file was parsed only for the sake of another operator.
  std::function<bool(const std::filesystem::path& file)> isOfAnotherOperator;
  /// Whether the generated code of another operator names a function, be it parsed or not.
  std::function<bool(const std::string& function)> isCalledByAnotherOperator;
  std::function<bool(const std::string& stub, const std::string& parameter)> stubMayWrite;
};

struct Writers {
  std::set<OutsideWrite> writes;
  /// Of the variables outside functions: the static ones, and those that have an initializer.
  std::set<Definition> statics;
  std::set<Definition> initialized;
  /// The functions without a body that the start-up or the cycle calls, but for the C library's.
  std::set<std::string> stubs;
  /// The functions below the root that hand-written code outside the cycle calls too, each with one such caller.
  std::map<std::string, std::string> alsoCalledBy;
  /// Whether the code that calls the root was read.
  bool hasCaller = false;
};

/// Who else may write the memories of a cycle, by all the code that has been parsed. It may name too many, never too
/// few.
Writers findWriters(const Code& code, const WritersQuery& query);

}  // namespace tecs::frontend
