#pragma once

#include <optional>

#include "ir/program.h"

namespace tecs::concrete {

/// Finds the parameters that point at the same place in every call, as the context of an operator with one
/// instance does. Access through them needs no check and no indirection.
class FixedPointers {
 public:
  explicit FixedPointers(const ir::Program& program);

  /// Of a value, if it always is this pointer to an object.
  std::optional<ir::Pointer> of(ir::ExprId id);
  std::optional<ir::Pointer> ofParameter(ir::VariableId id);

 private:
  std::optional<ir::Address> addressOf(ir::ExprId place);

  const ir::Program& program_;
  /// By variable: all that it is given as a parameter. Emptied once it is worked out.
  std::vector<std::vector<ir::ExprId>> arguments_;
  std::vector<std::optional<ir::Pointer>> values_;
};

}  // namespace tecs::concrete
