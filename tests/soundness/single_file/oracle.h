#pragma once

#include <array>
#include <optional>
#include <span>

#include "soundness/common/shared_library.h"
#include "soundness/single_file/specimen.h"

namespace tecs::soundness {

/// A specimen's twin as the compiler built it. Nothing of tecs's analysis takes part in what it says.
class Twin {
 public:
  struct Entry;
  using Inputs = std::vector<uint64_t>;

  struct Cycle {
    std::array<unsigned char, Specimen::kMostMarks> marks;
    /// Reals are widened to double, and every NaN is all ones.
    std::array<uint64_t, Specimen::kMostOutputs> outputs;
  };

  struct Space {
    /// By mark: the inputs of a shortest run whose last cycle sets it. Empty if there is none.
    std::vector<std::vector<Inputs>> witnesses;
    /// By mark: whether a cycle sets it and then commits a run-time error. No test covers it so, but it is reached.
    std::vector<bool> beforeAnError;
    /// Whether some first cycle is free of errors.
    bool starts = false;
    size_t states = 0;
    /// If not, the search was cut short, and more marks may be reachable.
    bool complete = true;
  };

  Twin(const Specimen& specimen, const SharedLibrary& library, size_t number);

  void reset();
  /// Null if the cycle has undefined behaviour.
  const Cycle* cycle(const Inputs& inputs);
  /// Tries every input in every reached state, breadth first.
  Space enumerate();

 private:
  using Run = int(const Entry*, const uint64_t*, uint64_t*, unsigned char*);

  const Specimen& specimen_;
  const Entry* entry_;
  Run* run_;
  Cycle last_{};
};

/// The twins of several specimens, built in one run of the compiler. The specimens must outlive it.
class Oracle {
 public:
  explicit Oracle(std::span<const Specimen> specimens);

  Twin twin(size_t number) const { return {specimens_[number], *library_, number}; }

 private:
  std::span<const Specimen> specimens_;
  std::optional<SharedLibrary> library_;
};

}  // namespace tecs::soundness
