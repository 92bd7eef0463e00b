#pragma once

#include <set>

#include "causes/store.h"

namespace tecs::causes {

/// What following the values through the code has shown.
struct Evidence {
  /// Of one unreachable objective.
  struct Reasons {
    /// Its values look possible, so only its own proof explains it.
    bool isUnexplained = false;
    /// It stands in an arm that never runs.
    bool isNested = false;
    std::set<Suspect> suspects;
    /// Those that were found where its whole function is dead. They count only if there are no others.
    std::set<Suspect> inDeadCalls;
  };

  struct Writer {
    const ir::Stmt* stmt = nullptr;
    ir::FunctionId function = ir::kNone;
  };

  explicit Evidence(size_t objectives) : reasons(objectives) {}

  Suspect suspectFor(OriginId origin) const { return static_cast<Suspect>(reasons.size()) + origin; }
  bool isOrigin(Suspect suspect) const { return suspect >= reasons.size(); }
  const Origin& originOf(Suspect suspect) const { return origins[static_cast<OriginId>(suspect - reasons.size())]; }

  /// By objective.
  std::vector<Reasons> reasons;
  ValueSets sets;
  Origins origins;
  /// Each cell before the first cycle, and after any cycle. Both are empty if the values could not be followed.
  std::vector<Value> atStart;
  std::vector<Value> afterCycles;
  /// By the address of a memory: an assignment to it that can run.
  std::unordered_map<ir::Address, Writer> writers;
};

}  // namespace tecs::causes
