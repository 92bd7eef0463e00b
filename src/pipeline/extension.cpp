#include "pipeline/extension.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <ranges>

#include "results/earlier_report.h"
#include "support/error.h"
#include "support/files.h"

namespace tecs::pipeline {
namespace {

namespace fs = std::filesystem;

fs::path relativeTo(const fs::path& folder, const fs::path& file) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(file), ignored)
      .lexically_relative(fs::weakly_canonical(fs::absolute(folder), ignored));
}

bool isThere(const fs::path& file) {
  std::error_code ignored;
  return fs::is_regular_file(file, ignored);
}

bool isATest(const fs::path& name) { return name.parent_path() == "tests"; }

/// A suite of tecs is named by its output folder, or by the tests or the procedure in that. Empty if there is none.
fs::path reportOf(const fs::path& suite) {
  const fs::path normal = (suite / "").lexically_normal().parent_path();
  const bool isInside = normal.filename() == "tests" || normal.filename() == "suite.stp";
  for (const fs::path& folder : {normal, isInside ? normal.parent_path() : normal}) {
    if (isThere(folder / "report.json") && isThere(folder / "suite.stp")) return folder / "report.json";
  }
  return {};
}

}  // namespace

size_t lastTestNumberIn(const UserSuite& suite) {
  constexpr std::string_view kStart = "test_";
  uint32_t last = 0;
  for (const scenario::Replayed& test : suite.tests) {
    for (const fs::path& file : test.record.files) {
      const std::string name = file.filename();
      uint32_t number = 0;
      if (name.starts_with(kStart)) std::from_chars(name.data() + kStart.size(), name.data() + name.size(), number);
      last = std::max(last, number);
    }
  }
  return last;
}

void keepInPlace(const UserSuite& suite, const fs::path& out, std::span<results::SuiteTest> tests) {
  if (!suite.wasWrittenInto(out)) return;
  const std::vector<std::string> listed = filesWrittenIn(out);
  std::set<fs::path> lost;
  for (const fs::path name : listed) {
    if (isATest(name) && name.extension() == ".sss" && isThere(out / name)) lost.insert(name);
  }
  for (size_t i = 0; i < suite.tests.size(); ++i) {
    for (const fs::path& file : suite.tests[i].record.files) {
      const fs::path name = relativeTo(out, file);
      if (std::ranges::count(listed, name.string()) == 0) continue;
      if (!isATest(name)) lost.insert(name);
      if (!isATest(name) || suite.tests[i].record.files.size() != 1 || lost.erase(name) == 0) continue;
      results::SuiteTest& test = tests.last(suite.tests.size())[i];
      test.file = name;
      test.isKept = true;
    }
  }
  if (lost.empty()) return;
  throw InputError(suite.path, 0,
                   fmt::format("the new results would replace this suite, and {} would be lost; give --extend {} to "
                               "keep all its tests, or choose another folder with -o",
                               lost.begin()->string(), out.string()));
}

void addKeptFiles(OutputFolder& folder, const results::Results& results) {
  std::set<fs::path> kept;
  for (const results::SuiteTest& test : results.tests) {
    if (test.isKept) kept.insert(test.file);
  }
  for (const std::string& name : filesWrittenIn(folder.path())) {
    if (kept.contains(fs::path(name).replace_extension(".sss")) && isThere(folder.path() / name))
      folder.add(name, readFile(folder.path() / name));
  }
}

void noteChanges(results::Results& results, const Settings& settings) {
  for (const fs::path& suite : std::views::reverse(settings.extend)) {
    const fs::path report = reportOf(suite);
    if (report.empty() || results.changes) continue;
    try {
      results.changes = results::changesSince(report, results, settings.criteria);
    } catch (const InputError& error) {
      results.notes.push_back(fmt::format("No changes of objectives are listed. {}.", error.what()));
    }
  }
}

}  // namespace tecs::pipeline
