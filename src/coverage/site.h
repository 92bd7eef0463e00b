#pragma once

#include <vector>

#include "ir/program.h"

namespace tecs::coverage {

/// A probe in terms of the user's own expressions, so that it can be marked in the source too.
struct Site {
  enum class When : uint8_t { True, False, Evaluated, Among, NotAmong, Exactly, JustBelow, JustAbove };

  /// The other operand of an And or an Or, which has to be true, or false, for a condition to decide.
  struct Mask {
    ir::ExprId operand = ir::kNone;
    bool open = false;
    /// The left operand of && or ||, which may skip `operand`.
    ir::ExprId skippedBy = ir::kNone;
  };
  /// A value that is assigned to a temporary, and the read of it.
  struct Wire {
    ir::ExprId assigned = ir::kNone;
    ir::ExprId read = ir::kNone;
  };

  ir::ProbeId probe = ir::kNone;
  When when = When::True;
  /// A condition, the operand of a switch, a value that is assigned, or a comparison.
  ir::ExprId value = ir::kNone;
  /// For Among and NotAmong.
  std::vector<ir::Word> cases;
  /// Of an MC/DC objective: the whole decision, and what lies between it and the condition.
  ir::ExprId decision = ir::kNone;
  std::vector<Mask> masks;
  std::vector<Wire> wires;
};

/// The made-up code for the formulas of a request.
struct Observer {
  /// A place that remembers the operand of a switch, which is the active state of a machine.
  struct Record {
    ir::ExprId place = ir::kNone;
    ir::ExprId value = ir::kNone;
    uint32_t machine = ir::kNone;
  };

  ir::Body beforeCycle;
  ir::Body afterCycle;
  std::vector<Record> records;
};

/// The cell that a place of an Observer is.
ir::Address addressOf(const ir::Program& program, ir::ExprId place);

}  // namespace tecs::coverage
