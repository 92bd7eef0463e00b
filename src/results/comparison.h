#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "environment/environment.h"
#include "ir/verdict.h"

namespace tecs::results {

/// A finished comparison of two versions: all that its reports are written from.
struct Comparison {
  struct Version {
    std::filesystem::path folder;
    std::string root;
    std::string modelName;
    std::string target;
    /// The SHA-256 of each file read, by its path from the folder.
    std::map<std::string, std::string> inputHashes;
    std::vector<environment::Memory> environment;
    /// Those that are about this version's inputs, and those in its code.
    std::vector<std::string> assumptions;
  };

  /// A test on which an output differs in the last cycle.
  struct Difference {
    /// Relative to the output folder. Each sets one version's inputs and expects its outputs, the old one first.
    std::array<std::string, 2> witnesses;
    uint64_t cycle = 0;
    /// The first scalar of the output that differs.
    std::string part;
    /// Its old and its new value in the last few cycles, up to `cycle`.
    std::vector<std::array<std::string, 2>> values;
    /// On both native builds. False only if this machine cannot run the target's code.
    bool confirmed = false;
  };

  struct Output {
    std::string name;
    /// The verdict is that on a difference: Reached if it differs, and Unreachable if it is the same.
    ir::Verdict verdict;
    Difference difference;
  };

  /// A port, or a part of one, that is not compared in full.
  struct PortChange {
    std::string name;
    bool isInput = false;
    /// `came`, `went` or `retyped`.
    std::string change;
    std::string text;
  };

  /// A run-time error that the new version commits in a run in which the old one commits none, or an assert that fails
  /// in the new version alone.
  struct NewError {
    std::string kind;
    std::string file;
    uint32_t line = 0;
    std::string witness;
    uint64_t cycle = 0;
    /// By a sanitizer build of the new version.
    bool confirmed = false;
    /// It is an overflow, after which the outputs are still compared.
    bool wraps = false;
  };

  /// The old one first.
  std::array<Version, 2> versions;
  /// Those that both versions have.
  std::vector<Output> outputs;
  std::vector<PortChange> ports;
  std::vector<NewError> newErrors;
  /// How the new version's memories are proved to follow from the old one's.
  std::vector<std::string> relation;
  std::vector<std::string> notes;
  double tolerance = 0;

  std::string version;
  /// By long flag, without its dashes.
  std::map<std::string, std::vector<std::string>> options;
  double seconds = 0;
  bool interrupted = false;

  size_t count(ir::Status status) const;
};

/// `same`, `differs` or `undecided`.
std::string_view outputWord(ir::Status status);

}  // namespace tecs::results
