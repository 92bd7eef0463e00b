#pragma once

#include "cli/options.h"
#include "results/project_report.h"

namespace tecs::cli {

/// Tells, without parsing, whether an operator's earlier results still hold.
class Stamps {
 public:
  /// A hash of the program, the options that shape results, and the contents of `files`.
  std::string keyOf(const Options& options, const std::vector<std::filesystem::path>& files);

  /// Marks the results in `options.out` as made from `key`.
  static void write(const Options& options, const std::string& key);
  /// The results in `options.out`, if they are whole, were made from `key`, and cannot gain from this run's time.
  static std::optional<results::OperatorSummary> reusable(const Options& options, const std::string& key);

 private:
  const std::string& hashOf(const std::filesystem::path& file);

  std::map<std::string, std::string> hashes_;
};

}  // namespace tecs::cli
