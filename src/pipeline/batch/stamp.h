#pragma once

#include <optional>

#include "pipeline/settings.h"
#include "results/project_results.h"

namespace tecs::pipeline {

/// Tells, without parsing, whether an operator's earlier results still hold.
class Stamps {
 public:
  /// A hash of the program, the settings that shape results, and the contents of `files`.
  std::string keyOf(const Settings& settings, const std::vector<std::filesystem::path>& files);

  /// Marks the results in `settings.out` as made from `key`.
  static void write(const Settings& settings, const std::string& key);
  /// The results in `settings.out`, if they are whole, were made from `key`, and cannot gain from this run's time.
  static std::optional<results::OperatorSummary> reusable(const Settings& settings, const std::string& key);

 private:
  const std::string& hashOf(const std::filesystem::path& file);

  std::map<std::string, std::string> hashes_;
  /// The one that the settings name or that lies in the folder. All operators share it, so it is looked for once.
  std::optional<std::filesystem::path> compileCommands_;
};

}  // namespace tecs::pipeline
