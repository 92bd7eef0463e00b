#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tecs::results {

/// A check of the user's that failed, or a run-time error in the user's test.
struct Failure {
  std::string file;
  unsigned line = 0;
  uint64_t cycle = 0;
  /// All three are empty for a run-time error.
  std::string name;
  std::string expected;
  std::string actual;
  std::string message;
};

/// What became of one test of the user's.
struct RecordResult {
  std::string name;
  uint64_t cycles = 0;
  /// Each check counts once, however many cycles it is sustained.
  uint64_t checks = 0;
  std::vector<Failure> failures;
  /// Why it could not be read to its end; else empty.
  std::string error;

  bool passed() const { return failures.empty() && error.empty(); }
};

}  // namespace tecs::results
