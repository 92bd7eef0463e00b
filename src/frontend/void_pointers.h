#pragma once

#include <clang/AST/Decl.h>

#include <vector>

namespace tecs::frontend {

/// Whether each `void *` that is given a type again comes straight from a field that only ever holds that type.
bool fieldsKeepTheirTypes(const std::vector<const clang::ValueDecl*>& definitions);

}  // namespace tecs::frontend
