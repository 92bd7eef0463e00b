#pragma once

#include <string>
#include <vector>

#include "coverage/requirement.h"
#include "ir/program.h"

namespace tecs::coverage {

/// Something that a test should bring about, stated by a formula and not by the code. It is no objective, so it leaves
/// the figures on coverage alone.
struct Situation {
  enum class Kind : uint8_t {
    Trigger,   ///< The condition of a property is true. It needs no test, and only tells whether a proof is vacuous.
    Way,       ///< The condition of a requirement arises in one way.
    Edge,      ///< A requirement is met at one of its limits.
    NearMiss,  ///< The condition of a requirement fails to arise by one cycle.
    Goal,      ///< One of the user's goals.
  };

  Kind kind = Kind::Way;
  std::string id;
  std::string text;
  ir::ProbeId probe = ir::kNone;
  /// Its index in Instrumented::requirements, unless it is a Trigger or a Goal.
  uint32_t requirement = ir::kNone;
  /// Of a part of an observer, whose probe stands in the user's code.
  ir::Location location;
  /// Of the edge of a deadline: the cells that count the cycles of a wait, one for each index of [*].
  std::vector<ir::Address> counters;

  /// Whether a test that meets it puts its requirement to the test.
  bool exercises() const { return kind == Kind::Way || kind == Kind::Edge; }
};

struct CheckedRequirement : Requirement {
  /// Indexes in Instrumented::properties. An observer may have several.
  std::vector<uint32_t> properties;
};

}  // namespace tecs::coverage
