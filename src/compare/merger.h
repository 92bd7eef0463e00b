#pragma once

#include "compare/link.h"

namespace tecs::compare {

/// Where the parts of one version lie in a program that holds both.
struct Placement {
  /// The inputs of both come before all other cells, so each version has two runs of cells.
  ir::Address firstInput = 0;
  uint32_t inputCells = 0;
  ir::Address firstOtherCell = 0;
  uint32_t otherCells = 0;
  uint32_t firstFile = 0;
  ir::ProbeId firstProbe = 0;
  ir::FunctionId init = ir::kNone;
  ir::FunctionId cycle = ir::kNone;

  ir::Address cell(ir::Address own) const {
    return own < inputCells ? firstInput + own : firstOtherCell + (own - inputCells);
  }
  /// The other way round. Nothing if the cell is not this version's.
  std::optional<ir::Address> ownCell(ir::Address merged) const {
    if (merged - firstInput < inputCells) return merged - firstInput;
    if (merged - firstOtherCell < otherCells) return merged - firstOtherCell + inputCells;
    return std::nullopt;
  }
};

/// Two programs in one, which share nothing. It has no init, no cycle and no outputs of its own.
struct Merged {
  ir::Program program;
  Both<Placement> sides;
};

/// The names of the files get `old/` or `new/` before them.
Merged merge(const Both<const ir::Program*>& programs);

}  // namespace tecs::compare
