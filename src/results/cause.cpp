#include "results/cause.h"

namespace tecs::results {

std::string_view nameOf(Cause::Kind kind) {
  constexpr std::string_view kNames[] = {"state",      "output",    "memory",    "argument", "constant",
                                         "assumption", "condition", "redundant", "guard",    "exhaustive"};
  return kNames[static_cast<size_t>(kind)];
}

}  // namespace tecs::results
