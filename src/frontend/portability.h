#pragma once

#include <clang/AST/Decl.h>

#include <set>
#include <vector>

#include "frontend/data_model.h"
#include "ir/naming.h"

namespace tecs::frontend {

/// The width that a typedef's name promises, as `uint16_t` and a generator's `int32` do. Otherwise 0.
unsigned widthPromisedBy(llvm::StringRef alias, const ir::Naming& naming);

/// The traits of a target on which these definitions may depend. What the preprocessor decided is not seen here.
std::set<Trait> traitsThatMatterTo(const std::vector<const clang::ValueDecl*>& definitions, const ir::Naming& naming);

}  // namespace tecs::frontend
