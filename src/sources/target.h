#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/data_model.h"
#include "sources/options.h"

namespace tecs::sources {

/// What a generator's files say of the processor that they were written for. A width of 0 is not stated.
struct WordSizes {
  unsigned intBits = 0;
  unsigned longBits = 0;
  unsigned pointerBits = 0;
  bool isBigEndian = false;
  /// The file that says so.
  std::filesystem::path file;
};

/// The processor and the compiler that the code is for.
struct Target : frontend::DataModel {
  /// What makes Clang read C as for this target. Empty if it is this machine.
  std::vector<std::string> machineFlags;
  /// What gcc takes too.
  std::vector<std::string> dialect;
  /// The traits that nothing states. They are guesses.
  std::set<frontend::Trait> unknown;
  /// The flags and the files that state the rest.
  std::vector<std::string> origins;

  bool isThisMachine() const { return machineFlags.empty(); }
  /// Its traits, and where they came from.
  std::string text() const;
  /// What makes this machine's compiler lay out data in the same way.
  std::vector<std::string> layoutFlags() const;
};

/// From --target, --int-bits, the compile database and the generator, in that order. Throws InputError.
Target targetOf(const Options& options, const std::optional<WordSizes>& stated);

/// Another value for some of the traits that are guesses.
struct Alternative {
  /// Such as "long has 32 bits".
  std::string text;
  /// What --target has to be for it.
  std::string target;
  /// The flag that rules it out.
  std::string flag;
};
/// One for each way to change some of `traits`.
std::vector<Alternative> alternativesTo(const Target& target, const std::set<frontend::Trait>& traits,
                                        const Options& options);

}  // namespace tecs::sources
