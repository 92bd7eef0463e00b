#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tecs::ir {

/// A piece of text by which a generator marks a kind of name. An empty one marks nothing.
struct Mark {
  std::string_view text;

  bool isIn(std::string_view name) const { return !text.empty() && name.find(text) != std::string_view::npos; }
  /// What follows it, since any name may have a prefix. All of `name` if it is not there.
  std::string after(std::string_view name) const {
    return std::string(isIn(name) ? name.substr(name.find(text) + text.size()) : name);
  }
  /// `name` with `other` in its place.
  std::string replacedIn(std::string name, std::string_view other) const;
};

/// How a generator spells the things that it makes up. Each generator fills in its own, and all later stages read
/// it from the program. It decides names, objectives and mutants, and never what a proof may rest on.
struct Naming {
  using Test = bool (*)(std::string_view name);
  static bool never(std::string_view /*name*/) { return false; }

  /// What starts the names of its own base types and of its `true` and `false`.
  std::vector<std::string_view> prefixes;
  /// The parameters that only bundle ports. An objective's text leaves them out.
  std::vector<std::string_view> portBundles;
  /// A field that carries a value from one block of the model to the next, within a cycle.
  Test isWire = never;
  /// A memory that is true until an operator has run its first cycle.
  Test isInitFlag = never;
  /// In the name of a function that resets an operator.
  Mark resetFunction;
  /// Before an operator's name in the type of its context, and before the name of an instance of it.
  Mark contextType;
  Mark instanceField;
  /// The enumerator in C for a value of the model, such as `Pkg::Value`. Null if there is no rule.
  std::string (*enumeratorFor)(std::string_view path) = nullptr;

  /// Of machines that compute their next state as a value.
  struct Dataflow {
    /// In the name of each enumerator that is made up for a machine.
    Mark anyValue;
    Mark stateType;
    Mark stateValue;
    Mark transitionType;
    /// After a machine's name, in the memory of the state in which its next cycle starts.
    Mark nextState;
    /// Whether a variable holds the guard of the transition with this priority out of this state.
    bool (*isGuard)(std::string_view name, const std::string& priority, const std::string& state) = nullptr;
  } dataflow;

  /// Of machines that overwrite one variable with the state that they enter.
  struct Chart {
    /// A variable that holds a state although its type is no enum, and what stands before the machine's name in it.
    Test holdsState = never;
    std::string_view variablePrefix;
    /// Before a state's name, in the macro for it.
    Mark stateMacro;
    /// A value that stands for "no state is active".
    Test meansNoState = never;
  } chart;
};

}  // namespace tecs::ir
