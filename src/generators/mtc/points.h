#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace tecs::generators::mtc {

/// One of the coverage cases that SCADE counts.
struct Point {
  /// An argument of a call of a latch. The point is met when one of them is true.
  struct Use {
    const ir::Stmt* call = nullptr;
    ir::ExprId condition = ir::kNone;
  };

  /// As SCADE's report has it, such as `SM1:Idle:start -> <guard>: True`.
  std::string name;
  /// By which a .crf refers to it. Empty if SCADE's definition of it was not found.
  std::string key;
  ir::FunctionId function = ir::kNone;
  /// Empty if SCADE defines the point, but the code does not show it.
  std::vector<Use> uses;
};

struct Points {
  std::vector<Point> all;
  /// For the user to read.
  std::vector<std::string> notes;
};

bool isInstrumented(const ir::Program& program);

/// Names the latches' arguments by the mapping.xml and the .cdf that lie near the code. The result points into
/// `program`. Throws InputError if the code is not instrumented, or if `root` is not the root that it was made for.
Points findPoints(const ir::Program& program, const std::string& root);

}  // namespace tecs::generators::mtc
