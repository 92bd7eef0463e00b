#pragma once

#include <string>

#include "ir/fault.h"

namespace tecs::ir {

/// Such as "signed-overflow at m.c:3".
inline std::string describe(const Program& program, const Fault& fault) {
  std::string kind(nameOf(fault.kind));
  if (fault.file == kNone) return kind;
  return kind + " at " + program.files[fault.file].name + ":" + std::to_string(fault.line);
}

}  // namespace tecs::ir
