#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "results/results.h"

/// Evidence by which another program can confirm a run's verdicts. docs/assessor.md describes the files.
namespace tecs::certificate {

/// The cells of one version of which a comparison's certificate speaks. The caller gives the keys.
struct NamedCells {
  /// The number of each one's TECS_NAME, if it can have one.
  std::map<ir::Address, std::optional<int>> names;
  /// The call of a function that reads each one, if C can name it. The functions' names start with `prefix`.
  std::map<ir::Address, std::optional<std::string>> readers;
  std::string prefix;
  std::string declarations;
  /// Unless the copy has a name for each memory that proofs leave free, no proof can be checked.
  bool namesFreeMemory = true;
};

/// The text of each file, by its path in the certificate's folder. `code` is the folder of the user's code.
std::map<std::string, std::string> certificateFor(const results::Results& results, const std::filesystem::path& code,
                                                  NamedCells* cells = nullptr);

}  // namespace tecs::certificate
