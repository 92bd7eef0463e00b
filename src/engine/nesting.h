#pragma once

#include <functional>

#include "ir/program.h"

namespace tecs::engine {

/// Which probes lie inside which arms, through calls too. An arm goes by the probe that it starts with.
/// An arm that every way to a probe passes dominates it: a cycle that hits the probe has hit that arm before, so a
/// proof for the arm is one for the probe.
class Nesting {
 public:
  explicit Nesting(const ir::Program& program);

  struct Barrier {
    /// The outermost shut arm on a way to the probe, or kNone if some way passes no shut arm.
    ir::ProbeId arm = ir::kNone;
    /// Every way passes this one.
    bool isOnly = true;
  };
  /// By probe.
  std::vector<Barrier> barriers(const std::function<bool(ir::ProbeId)>& isShut) const;

 private:
  /// An arm or a function.
  struct Region {
    ir::ProbeId probe = ir::kNone;
    /// Those that it is entered from.
    std::vector<uint32_t> outer;
  };

  void walk(const ir::Body& body, uint32_t region);

  std::vector<Region> regions_;
  /// By probe: the regions in which it stands.
  std::vector<std::vector<uint32_t>> places_;
  /// By function: the regions that call it.
  std::vector<std::vector<uint32_t>> callers_;
};

}  // namespace tecs::engine
