#include "scenario/suite_paths.h"

#include "support/text.h"

namespace tecs::scenario {

namespace fs = std::filesystem;

fs::path tidied(const fs::path& path) {
  std::error_code error;
  const fs::path normal = path.lexically_normal();
  return !fs::exists(path, error) || fs::equivalent(path, normal, error) ? normal : fs::weakly_canonical(path, error);
}

std::string extensionOf(const fs::path& file) { return lowered(file.extension().string()); }

fs::path fileMeantBy(const fs::path& folder, const std::string& written) {
  fs::path path = folder;
  std::error_code error;
  for (const fs::path& part : fs::path(replaced(std::string(trimmed(written)), "\\", "/"))) {
    fs::path next = path / part;
    if (!fs::exists(next, error)) {
      for (const fs::directory_entry& entry : fs::directory_iterator(path.empty() ? "." : path, error)) {
        if (lowered(entry.path().filename().string()) == lowered(part.string())) next = path / entry.path().filename();
      }
    }
    path = next;
  }
  return tidied(path);
}

bool liesIn(const fs::path& file, const fs::path& folder) {
  std::error_code error;
  const fs::path relative = fs::relative(fs::absolute(file, error), folder, error);
  return !relative.empty() && *relative.begin() != "..";
}

}  // namespace tecs::scenario
