#pragma once

#include <map>
#include <string>

#include "coverage/labels/assignments.h"

namespace tecs::coverage {

/// Stands for any flag that is true until an operator or a state has run once.
constexpr const char* kFirstCycle = "first_cycle";

/// Whether two different expressions of one function are likely to have these words.
bool isVague(std::string_view words);

/// Says the expressions of an operator in the model's words. It follows wires and temporaries back to ports, named
/// variables and calls, and writes `...` for what would take too many words.
class Wording {
 public:
  explicit Wording(const project::Operator& op) : names_(op) {}

  Names& names() { return names_; }
  /// Of a value or a place that stands in `function` of the operator's own program.
  std::string of(ir::FunctionId function, ir::ExprId id);
  /// Of a place that the model has a name for. Else it is empty.
  std::string nameOf(ir::FunctionId function, ir::ExprId place);
  /// The innermost state of a machine in whose code the expression stands. Empty if there is none.
  std::string stateAround(ir::FunctionId function, ir::ExprId id);

 private:
  const Assignments& assignmentsIn(ir::FunctionId function);

  Names names_;
  Assignments::Outputs outputs_;
  std::map<ir::FunctionId, Assignments> functions_;
  std::unordered_map<ir::ExprId, std::string> said_;
};

}  // namespace tecs::coverage
