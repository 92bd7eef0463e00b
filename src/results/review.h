#pragma once

#include <string>

namespace tecs::results {

/// A reviewer's word on an undecided objective. It is never a proof, and changes no count.
struct Justification {
  std::string id;
  std::string reviewer;
  std::string reason;
  /// Of the code that the reviewer read.
  std::string fingerprint;
  /// Why it no longer applies; empty while it does.
  std::string stale;
};

}  // namespace tecs::results
