#include "cli/user_suite.h"

#include <algorithm>

#include "support/error.h"

namespace tecs::cli {

namespace fs = std::filesystem;

bool UserSuite::wasWrittenInto(const fs::path& folder) const {
  std::error_code ignored;
  std::set<fs::path> written;
  for (const std::string& name : filesWrittenIn(folder)) written.insert(fs::weakly_canonical(folder / name, ignored));
  return std::ranges::any_of(tests, [&](const scenario::Replayed& test) {
    return std::ranges::any_of(
        test.filesRead, [&](const fs::path& file) { return written.contains(fs::weakly_canonical(file, ignored)); });
  });
}

fs::path UserSuite::folderFor(fs::path out, const char* command, const char* mark) const {
  for (;; out /= command) {
    const std::vector<std::string> written = filesWrittenIn(out);
    if (written.empty() || (std::ranges::count(written, mark) != 0 && !wasWrittenInto(out))) return out;
  }
}

project::Operator loadOperatorFor(const Options& options, const fs::path& suite) {
  project::Project project(options.project);
  const std::string named = options.root.empty() ? scenario::operatorNamedBy(suite) : "";
  try {
    return project.load(named.empty() ? options.root : named);
  } catch (const InputError&) {
    // Without a mapping file, the code may not show the model's name.
    if (named.empty()) throw;
    return project.load("");
  }
}

UserSuite addUserSuite(Run& run, const fs::path& path) {
  UserSuite suite{scenario::findSuite(path, run.op)};
  suite.tests = scenario::replaySuite(suite.files, run.runner(), run.instrumented.properties, run.options.deadline);
  std::vector<std::string>& notes = run.results.notes;
  notes.insert(notes.end(), suite.files.notes.begin(), suite.files.notes.end());
  for (const scenario::Replayed& test : suite.tests) {
    for (const std::string& note : test.notes) {
      if (std::ranges::find(notes, note) == notes.end()) notes.push_back(note);
    }
    run.results.records.push_back(test.verdict);
    run.addTest({test.record.name, test.test, path.string()});
  }
  run.endStage("replay");
  return suite;
}

}  // namespace tecs::cli
