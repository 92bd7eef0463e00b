#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "soundness/whole_program/program.h"

namespace tecs::soundness::whole {

/// What report.json says of an objective or a property.
struct Claim {
  /// As a message shows it.
  std::string text;
  std::string status;
  /// The mark that means the same. The few decisions in a style's fixed text have none.
  std::optional<size_t> mark;
  /// The scenario that is said to reach it, and from 1 the cycle. A witness does so in its last.
  std::string scenario;
  size_t cycle = 0;
  bool restsOnAnError = false;
  /// The flags of `unreachable_if`.
  std::vector<std::string> advice;

  bool isProved() const { return status == "unreachable" || status == "proved"; }
};

struct Report {
  std::vector<Claim> claims;
  std::vector<std::string> tests;
  std::vector<std::string> notes;
  size_t findings = 0;
};

Report readReport(const Program& program, const std::filesystem::path& file);

/// The `summary` of check.json.
std::map<std::string, size_t> readCheckSummary(const std::filesystem::path& file);

}  // namespace tecs::soundness::whole
