#pragma once

#include <optional>
#include <string>
#include <vector>

#include "environment/environment.h"
#include "ir/verdict.h"
#include "pipeline/place.h"
#include "pipeline/settings.h"

namespace tecs {

/// How tecs understands a folder of code, before it looks for any test.
struct Inspection {
  struct Port {
    /// As assumptions and properties spell it.
    std::string name;
    /// As a scenario spells it.
    std::string modelName;
    /// Such as `int32^4`.
    std::string type;
    /// It is a single integer or real.
    bool isNumber = false;
    /// It stands for a result of a stub, or depends on one.
    bool stubbed = false;
    /// It is a calibration that a test may change before its first cycle.
    bool calibration = false;
  };

  struct StateMachine {
    struct State {
      std::string name;
      bool initial = false;
    };
    struct Transition {
      std::string text;
      /// The code shows when it is taken.
      bool traced = false;
    };

    /// With the operator that holds it, such as `Pkg::Op/SM1`.
    std::string name;
    std::vector<State> states;
    std::vector<Transition> transitions;
  };

  struct Operator {
    std::string name;
    std::string modelName;
    /// The model names of the other operators that have objectives.
    std::vector<std::string> calls;
    std::vector<Port> inputs;
    std::vector<Port> outputs;
    std::vector<StateMachine> machines;
    /// The role of each memory.
    environment::Environment environment;
    /// What tecs takes the target to be, and why.
    std::string target;
    /// All that tests take for granted and proofs may not, about memories and about the target.
    std::vector<ir::Guess> guesses;
    /// What tecs supplied or guessed.
    std::vector<std::string> notes;
  };

  struct Objective {
    std::string id;
    coverage::Criterion criterion = coverage::Criterion::Branch;
    std::string text;
    Place place;
    /// It in the model's words.
    std::string label;
  };

  /// Such as `KCG 6.6`.
  std::string generator;
  /// By C name.
  std::vector<std::string> operators;
  /// Nothing if it cannot be loaded.
  std::optional<Operator> root;
  /// Without those that are mutants.
  std::vector<Objective> objectives;
  std::vector<std::string> assumptions;
  std::vector<std::string> properties;
  /// Why there is no root, or why it has no objectives. Empty if all is well.
  std::string error;
};

/// Gets as far as it can, since the list of operators is what a user needs when the root is unclear. It throws only
/// if the folder cannot be read.
Inspection inspect(const Settings& settings);

}  // namespace tecs
