#pragma once

#include <llvm/IR/Module.h>

#include "shape.h"

namespace checker {

/// Settles each event that is said never to happen.
void checkProofs(const llvm::Module& module, const Shapes& shapes, const Scalars& ports, Certificate& certificate,
                 const Effort& effort);

}  // namespace checker
