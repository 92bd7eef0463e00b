#include "scenario/suite.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "results/text_file.h"
#include "scenario/procedure.h"
#include "scenario/suite_paths.h"
#include "scenario/value_text.h"
#include "scenario/writer.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

namespace fs = std::filesystem;

/// What tecs writes beside a suite is no part of it, and its procedure only lists the tests again.
bool isByProduct(const fs::path& path) {
  static const std::set<fs::path> kNames = {"findings", "updated", "replay", "suite.stp", "trace.csv"};
  std::error_code ignored;
  return kNames.contains(path.filename()) && fs::exists(path.parent_path() / kFileListName, ignored);
}

/// By name, with a .sss just before its .csv.
std::vector<fs::path> filesUnder(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    if (entry->path().filename().string().starts_with('.') || isByProduct(entry->path())) {
      entry.disable_recursion_pending();
    } else if (std::error_code ignored; !entry->is_directory(ignored)) {
      files.push_back(entry->path().lexically_normal());
    }
  }
  if (error) throw InputError(folder, 0, "cannot list it (" + error.message() + "); check its permissions");
  std::ranges::sort(files, {}, [](const fs::path& file) {
    return std::tuple(fs::path(file).replace_extension(), extensionOf(file) == ".csv", file);
  });
  return files;
}

bool isScenarioTable(const fs::path& file) {
  const std::string text = lowered(results::readText(file));
  return contains(text, "csvformat") || contains(text, "*script*");
}

void addFolder(Suite& suite, const project::Operator& op) {
  const std::vector<fs::path> files = filesUnder(suite.tree);
  std::set<fs::path> listed;
  for (const fs::path& file : files) {
    if (extensionOf(file) != ".stp") continue;
    Procedure procedure = readProcedure(file, suite.tree);
    const std::string& root = procedure.root;
    const bool isOurs = root.empty() || root == op.name || root == op.modelName || root == scenarioName(op);
    if (!isOurs) suite.notes.push_back(fmt::format("{} is left out, since it tests {}.", file.string(), root));
    for (Record& record : procedure.records) {
      listed.insert(record.files.begin(), record.files.end());
      if (isOurs) suite.records.push_back(std::move(record));
    }
  }
  for (const fs::path& file : files) {
    const std::string extension = extensionOf(file);
    if (listed.contains(file) || (extension != ".sss" && extension != ".csv")) continue;
    if (extension == ".csv" && !isScenarioTable(file)) {
      suite.notes.push_back(file.string() + " is left out, since it has no *SCRIPT* row.");
    } else {
      suite.records.push_back({file.lexically_relative(suite.tree), {file}});
    }
  }
}

}  // namespace

std::string operatorNamedBy(const fs::path& path) {
  if (extensionOf(path) == ".stp") return readProcedure(path, path.parent_path()).root;
  std::error_code ignored;
  for (const fs::path& file : fs::is_directory(path, ignored) ? filesUnder(path) : std::vector{path}) {
    if (extensionOf(file) != ".sss" || !fs::is_regular_file(file, ignored)) continue;
    return operatorInTitle(file, results::readText(file));
  }
  return "";
}

Suite findSuite(const fs::path& path, const project::Operator& op) {
  constexpr const char* kWayOut = "name a folder of scenarios, a .sss, a .csv or a .stp";
  std::error_code error;
  if (!fs::exists(path, error)) throw InputError(path, 0, fmt::format("there is no such file or folder; {}", kWayOut));
  const fs::path normal = tidied(path);
  Suite suite{.tree = normal.has_parent_path() ? normal.parent_path() : "."};
  if (fs::is_directory(path, error)) {
    suite.tree = normal;
    addFolder(suite, op);
  } else if (extensionOf(path) == ".stp") {
    suite.records = readProcedure(normal, suite.tree).records;
  } else if (extensionOf(path) == ".sss" || extensionOf(path) == ".csv") {
    suite.records.push_back({normal.filename(), {normal}});
  } else {
    throw InputError(path, 0, fmt::format("tecs does not read this kind of file; {}", kWayOut));
  }
  std::erase_if(suite.records, [&](const Record& record) {
    if (record.files.empty()) suite.notes.push_back(record.name + " is left out, since it lists no scenario.");
    return record.files.empty();
  });
  if (suite.records.empty()) {
    throw InputError(path, 0,
                     fmt::format("it holds no test of {}{}; {}", op.modelName,
                                 suite.notes.empty() ? "" : " (" + suite.notes[0] + ")", kWayOut));
  }
  return suite;
}

}  // namespace tecs::scenario
