#pragma once

#include <functional>
#include <memory>
#include <string>

#include "concrete/runner.h"
#include "project/operator.h"
#include "support/deadline.h"

namespace tecs::native {

struct Terms {
  /// Under --run-with, a real may differ from tecs's by this part of its value, since that math library is another.
  double tolerance = 0;
  /// Ends the wait for a sanitizer build.
  Deadline confirmBy;
  /// Ends the wait for the build that check() needs, and for its runs. It is called from several threads.
  std::function<bool()> isOverdue;
};

/// The user's C as the system's compiler builds it: the independent check on all that tecs writes.
class Build {
 public:
  /// Starts compiling in the background. `op` must outlive this.
  explicit Build(const project::Operator& op, Terms terms = {});
  ~Build();

  /// Runs `test` natively and on `runner`, and throws InternalError if any output ever differs.
  /// Throws InputError if the compiler rejects the user's code. Gives false if it is overdue, and so has not checked.
  bool check(const ir::Test& test, concrete::Runner& runner);

  /// Starts, in the background, the build that confirms() will need.
  void prepareFor(const ir::Fault& fault);
  /// Whether a sanitizer build stops on the witness with this kind of error. False if none can be built.
  bool confirms(const ir::Test& witness, const ir::Fault& fault);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tecs::native
