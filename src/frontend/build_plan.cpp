#include "frontend/build_plan.h"

#include "support/error.h"
#include "support/files.h"

namespace tecs::frontend {

namespace fs = std::filesystem;

std::string BuildPlan::Unit::text() const {
  std::string text = preamble;
  for (const fs::path& source : sources) text += includeLine(source);
  return text;
}

fs::path writeHeaders(const std::map<std::string, std::string>& headers, const fs::path& folder) {
  // Deep enough for a name such as ../../../user_macros.h to stay inside `folder`.
  const fs::path inside = "1/2/3/4/5/6/7/8/9/10/11/12";
  std::error_code ignored;
  fs::create_directories(folder / inside, ignored);
  for (const auto& [name, text] : headers) {
    const fs::path relative = (inside / name).lexically_normal();
    if (relative.is_relative() && *relative.begin() != "..") writeFile(folder / relative, text);
  }
  return folder / inside;
}

std::string includeLine(const fs::path& path) {
  if (path.string().find_first_of("\"\n") != std::string::npos) {
    throw InputError(path.string(), 0, "C cannot include a path with a double quote or a line break in it; rename it");
  }
  return "#include \"" + path.string() + "\"\n";
}

}  // namespace tecs::frontend
