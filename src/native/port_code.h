#pragma once

#include <span>

#include "project/operator.h"

namespace tecs::native {

/// C99 that moves every port through 64-bit words, in the order of their cells. It follows the
/// harness, calls `tecs_word tecs_get(void)` and `void tecs_put(tecs_word)`, and defines
/// `tecs_set_inputs` and `tecs_get_outputs`. Arrays become loops, so 50,000 inputs are a few lines.
std::string portCode(const project::Operator& op);

/// An output as tecs_put() gets it: every NaN is the same word.
ir::Word portWord(ir::Scalar scalar, ir::Word value);

/// Calls `visit` with each output's portWord().
void forEachOutputWord(const ir::Program& program, std::span<const ir::Word> memory,
                       const std::function<void(ir::Word)>& visit);

}  // namespace tecs::native
