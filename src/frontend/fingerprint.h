#pragma once

#include <clang/AST/Decl.h>

#include <string>

namespace tecs::frontend {

/// What a definition means, with all that it uses of its own unit: macros, types, enumerators and statics.
struct Fingerprint {
  std::string hash;
  /// Whether it leads to a variable that is not constant, and that its unit keeps to itself.
  bool hasState = false;
};

Fingerprint fingerprintOf(const clang::ValueDecl& definition);

}  // namespace tecs::frontend
