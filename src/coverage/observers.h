#pragma once

#include <string>
#include <vector>

#include "coverage/instrumenter.h"

namespace tecs::coverage {

/// The asserts and guarantees of the code. A requirement may name them as its observer.
class Observers {
 public:
  /// Makes each of them a property, and each assumption of the code one of the program's.
  explicit Observers(Instrumenter& in);

  /// The properties that go by this name, or that stand in the operator of this name.
  std::vector<uint32_t> named(const std::string& name) const;
  std::vector<std::string> names() const;
  /// The text and the place of the situation in which the property is checked and its condition is true.
  Situation conditionOf(uint32_t property) const;
  /// Hits `probe` in that situation.
  void probeCondition(uint32_t property, ir::ProbeId probe);

 private:
  /// An Assert. A recursive function has one in each of its copies.
  struct Check {
    uint32_t property = 0;
    ir::FunctionId function = ir::kNone;
    const ir::Body* body = nullptr;
    size_t index = 0;
  };

  void addThoseIn(ir::FunctionId function, ir::Body& body, std::vector<uint32_t>& properties, size_t& asserts);
  std::vector<std::string> namesOf(const Check& check) const;

  Instrumenter& in_;
  std::vector<Check> checks_;
};

}  // namespace tecs::coverage
