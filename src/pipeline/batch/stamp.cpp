#include "pipeline/batch/stamp.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <type_traits>

#include "native/toolchain.h"
#include "pipeline/output_folder.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::pipeline {

namespace fs = std::filesystem;

namespace {

constexpr const char* kStampName = ".tecs-stamp";

/// Ties a stamp to the very report that it was written beside.
std::string sealOf(const Settings& settings, const std::string& key) {
  return sha256(key + readFile(settings.out / "report.json"));
}

std::string withLength(const std::string& text) { return fmt::format("{}:{} ", text.size(), text); }

/// Two different values of one type never have the same text.
template <class Value>
std::string textOf(const Value& value) {
  if constexpr (std::is_convertible_v<Value, std::string>) {
    return withLength(value);
  } else if constexpr (std::is_same_v<Value, coverage::Requirement>) {
    return withLength(value.id) + withLength(value.text) + withLength(value.property) + withLength(value.observer);
  } else if constexpr (std::ranges::range<Value>) {
    std::string text = "[";
    for (const auto& element : value) text += textOf(element);
    return text + "]";
  } else {
    return fmt::format("{} ", static_cast<uint64_t>(value));
  }
}

template <class... Values>
std::string textOfAll(const Values&... values) {
  return (textOf(values) + ...);
}

/// A setting that is missing here would let stale proofs stand. So both lists name every member, and a new one does
/// not compile until somebody has decided whether it counts.
std::string whatShapesResults(const Settings& settings) {
  const auto& [code, root, criteria, assumptions, properties, requirements, goals, engine, extend, minimize, style,
               maxCycles, seed, jobs, timeLimit, out, formats, tolerance, wholeValues, proveErrors, certify,
               justifications, failUnder, failOnFindings, shownOptions] = settings;
  const auto& [folder, includes, defines, sources, stubs, inits, inputs, outputs, fixed, calibrated, compileCommands,
               database, intBits, target, runWith] = code;
  return textOfAll(root, criteria, assumptions, properties, requirements, goals, engine, extend, minimize, style,
                   maxCycles, seed, tolerance, wholeValues, formats, proveErrors, certify) +
         textOfAll(includes, defines, sources, stubs, inits, inputs, outputs, fixed, calibrated, compileCommands,
                   intBits, target, runWith);
}

}  // namespace

const std::string& Stamps::hashOf(const fs::path& file) {
  std::string& hash = hashes_[file.native()];
  if (hash.empty()) hash = sha256(readFile(file));
  return hash;
}

std::string Stamps::keyOf(const Settings& settings, const std::vector<fs::path>& files) {
  std::string text = hashOf("/proc/self/exe") + native::systemCompiler() + whatShapesResults(settings);
  for (const fs::path& file : files) text += "\n" + file.filename().string() + hashOf(file);
  if (!compileCommands_) compileCommands_ = sources::resolved(settings.code).compileCommands;
  if (!compileCommands_->empty()) text += hashOf(*compileCommands_);
  if (!settings.justifications.empty()) text += hashOf(settings.justifications);
  return sha256(text);
}

void Stamps::write(const Settings& settings, const std::string& key) {
  writeFile(settings.out / kStampName, fmt::format("{} {}\n", sealOf(settings, key), settings.timeLimit));
}

std::optional<results::OperatorSummary> Stamps::reusable(const Settings& settings, const std::string& key) {
  try {
    std::string seal;
    double timeLimit = 0;
    std::istringstream(readFile(settings.out / kStampName)) >> seal >> timeLimit;
    const auto exists = [&](const std::string& name) { return fs::exists(settings.out / name); };
    if (seal != sealOf(settings, key) || !std::ranges::all_of(filesWrittenIn(settings.out), exists))
      return std::nullopt;
    results::OperatorSummary summary = results::readReport(settings.out).operators.at(0);
    if (summary.interrupted || (summary.open() != 0 && settings.timeLimit > timeLimit)) return std::nullopt;
    summary.reused = true;
    return summary;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace tecs::pipeline
