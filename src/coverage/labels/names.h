#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "project/operator.h"

namespace tecs::coverage {

/// What the model calls the variables, the fields and the values of an operator's code.
class Names {
 public:
  explicit Names(const project::Operator& op);

  const project::Operator& op() const { return op_; }

  const ir::Meaning& ofVariable(ir::VariableId id);
  /// As the code of `function` uses it.
  ir::Meaning ofField(const std::string& name, ir::FunctionId function);
  std::string ofFunction(ir::FunctionId id) const;
  std::string ofValue(const ir::Type& type, ir::Word value) const;
  /// A value that `subject` may have. A chart keeps its states in plain integers, so there the type does not tell.
  std::string ofValueOf(ir::ExprId subject, ir::Word value) const;
  /// The user's own text for a value, if it stands in one piece in a file. Else it is empty.
  std::string sourceOf(ir::ExprId id);

 private:
  using Comments = std::map<std::string, std::string, std::less<>>;

  const std::string& textOf(const std::string& path);
  std::string_view commentOn(std::string_view name, const std::string& path);
  ir::Meaning meaningOf(const ir::Variable& variable, bool isParameter, bool withComment);
  void nameLocalsOf(ir::FunctionId function);

  const project::Operator& op_;
  const ir::Program& program_ = op_.program;
  std::map<std::string, std::string> texts_;
  std::map<std::string, Comments> comments_;
  std::unordered_map<ir::VariableId, ir::Meaning> variables_;
  std::multimap<ir::FunctionId, ir::VariableId> locals_;
  /// By enumerator.
  std::map<std::string, std::string> transitions_;
};

}  // namespace tecs::coverage
