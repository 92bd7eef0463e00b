#pragma once

#include "prove/evidence.h"

/// A test that includes this lists `prove`, or a module above it, under USES.
namespace tecs::testing {

/// Knows no state but the first, so the prover is free to guess invariants that do not hold.
class NoEvidence : public prove::Evidence {
 public:
  explicit NoEvidence(std::span<const ir::Word> initial) : initial_(initial.begin(), initial.end()) {}

  size_t size() override { return 1; }
  ir::Word valueAt(size_t /*state*/, ir::Address cell) override { return initial_[cell]; }
  std::optional<size_t> advance(size_t /*state*/, logic::Term /*condition*/, const Budget& /*budget*/) override {
    return std::nullopt;
  }

 private:
  std::vector<ir::Word> initial_;
};

}  // namespace tecs::testing
