#pragma once

#include <memory>
#include <string>

#include "concrete/runner.h"
#include "project/operator.h"

namespace tecs::native {

/// The user's C as the system's compiler builds it: the independent check on all that tecs writes.
class Build {
 public:
  /// Starts compiling in the background. `op` must outlive this.
  explicit Build(const project::Operator& op);
  ~Build();

  /// Runs `test` natively and on `runner`, and throws InternalError if any output ever differs.
  /// Throws InputError if the compiler rejects the user's code.
  void check(const ir::Test& test, concrete::Runner& runner);

  /// Starts, in the background, the build that confirms() will need.
  void prepareFor(const ir::Fault& fault);
  /// Whether a sanitizer build stops on the witness with this kind of error. False if none can be built.
  bool confirms(const ir::Test& witness, const ir::Fault& fault);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tecs::native
