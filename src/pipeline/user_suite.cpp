#include "pipeline/user_suite.h"

#include <algorithm>

#include "pipeline/output_folder.h"
#include "project/project.h"
#include "support/error.h"

namespace tecs::pipeline {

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

project::Operator loadOperatorFor(const Settings& settings, const fs::path& suite) {
  project::Project project(settings.code);
  const std::string named = settings.root.empty() ? scenario::operatorNamedBy(suite) : "";
  try {
    return project.load(named.empty() ? settings.root : named);
  } catch (const InputError&) {
    // Without a mapping file, the code may not show the model's name.
    if (named.empty()) throw;
    return project.load("");
  }
}

}  // namespace tecs::pipeline
