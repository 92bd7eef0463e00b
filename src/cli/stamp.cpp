#include "cli/stamp.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "cli/output_folder.h"
#include "native/toolchain.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::cli {

namespace fs = std::filesystem;

namespace {

constexpr const char* kStampName = ".tecs-stamp";

/// Ties a stamp to the very report that it was written beside.
std::string sealOf(const Options& options, const std::string& key) {
  return sha256(key + readFile(options.out / "report.json"));
}

}  // namespace

const std::string& Stamps::hashOf(const fs::path& file) {
  std::string& hash = hashes_[file.native()];
  if (hash.empty()) hash = sha256(readFile(file));
  return hash;
}

std::string Stamps::keyOf(const Options& options, const std::vector<fs::path>& files) {
  static const std::set<std::string> kWithoutEffect{"all",    "shard",      "out",        "jobs",
                                                    "config", "time-limit", "fail-under", "fail-on-findings"};
  std::string text = hashOf("/proc/self/exe") + native::systemCompiler();
  for (const auto& [flag, values] : options.given) {
    if (!kWithoutEffect.contains(flag)) text += fmt::format("\n--{}={}", flag, fmt::join(values, "\n"));
  }
  for (const fs::path& file : files) text += "\n" + file.filename().string() + hashOf(file);
  if (const fs::path file = options.justificationsFile(); !file.empty()) text += hashOf(file);
  return sha256(text);
}

void Stamps::write(const Options& options, const std::string& key) {
  writeFile(options.out / kStampName, fmt::format("{} {}\n", sealOf(options, key), options.timeLimit));
}

std::optional<results::OperatorSummary> Stamps::reusable(const Options& options, const std::string& key) {
  try {
    std::string seal;
    double timeLimit = 0;
    std::istringstream(readFile(options.out / kStampName)) >> seal >> timeLimit;
    const auto exists = [&](const std::string& name) { return fs::exists(options.out / name); };
    if (seal != sealOf(options, key) || !std::ranges::all_of(filesWrittenIn(options.out), exists)) return std::nullopt;
    results::OperatorSummary summary = results::readReport(options.out).operators.at(0);
    if (summary.interrupted || (summary.open() != 0 && options.timeLimit > timeLimit)) return std::nullopt;
    summary.reused = true;
    return summary;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace tecs::cli
