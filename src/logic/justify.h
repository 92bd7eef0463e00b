#pragma once

#include "logic/evaluator.h"

namespace tecs::logic {

/// Walks the part of `roots` that explains their values under `model`: the taken side of a choice,
/// one false operand of a false conjunction. `visit` sees each term once, and says whether to go
/// below it; it may add further roots to `pending`.
template <class Visit>
void justify(const Terms& terms, Evaluator& model, std::vector<Term>& pending, Visit visit) {
  TermSet seen;
  while (!pending.empty()) {
    const Term t = pending.back();
    pending.pop_back();
    if (terms.isConstant(t) || !seen.insert(t) || !visit(t)) continue;
    const Node n = terms.node(t);
    if (n.op == Op::Ite || n.op == Op::Select) {
      pending.insert(pending.end(), {n.at[0], model.chosenBy(t)});
    } else if (n.width == 1 && (n.op == Op::And || n.op == Op::Or) && model.holds(t) == (n.op == Op::Or)) {
      const auto decides = [&](Term operand) { return model(operand) == model(t); };
      const bool second = !decides(n.at[0]) || (seen.contains(n.at[1]) && decides(n.at[1]));
      pending.push_back(n.at[second ? 1 : 0]);
    } else {
      terms.forEachOperand(t, [&](Term operand) { pending.push_back(operand); });
    }
  }
}

}  // namespace tecs::logic
