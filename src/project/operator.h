#pragma once

#include <memory>
#include <string>
#include <vector>

#include "automata/state_machine.h"
#include "environment/environment.h"
#include "frontend/build_plan.h"
#include "frontend/spans.h"
#include "ir/program.h"
#include "ir/vocabulary.h"

namespace tecs::project {

struct Operator;

/// A target that the user may have, and on which the code may mean something else.
struct OtherTarget {
  /// Such as "long has 32 bits".
  std::string text;
  /// The flag that would confirm the target that tecs took instead.
  std::string flag;
  /// Null if the code cannot be loaded for this target, and `failure` then says why.
  std::shared_ptr<const Operator> op;
  std::string failure;
};

/// One operator as tecs understands it.
struct Operator {
  /// The C name of its cycle function. If it has several, the name of their model.
  std::string name;
  /// Such as `Pkg::Op`.
  std::string modelName;
  ir::Program program;
  std::vector<automata::StateMachine> machines;
  frontend::BuildPlan build;
  environment::Environment environment;
  /// What the target is, and where that came from.
  std::string target;
  std::vector<OtherTarget> otherTargets;
  frontend::Spans spans;
  /// What tecs supplied or guessed, for the user to read.
  std::vector<std::string> notes;
  ir::Vocabulary vocabulary = ir::verbatim;
};

}  // namespace tecs::project
