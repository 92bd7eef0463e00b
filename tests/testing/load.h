#pragma once

#include <map>
#include <string>

#include "project/project.h"
#include "support/files.h"

/// A test that includes this lists `project`, or a module above it, under USES.
namespace tecs::testing {

/// File contents by relative path.
using Files = std::map<std::string, std::string>;

/// A new folder with these files. It lasts until the program ends, so that the code can be built natively.
inline std::filesystem::path folderWith(const Files& files) {
  static const ScratchFolder scratch;
  static unsigned made = 0;
  const std::filesystem::path folder = scratch.path() / std::to_string(made++);
  std::filesystem::create_directories(folder);
  for (const auto& [name, text] : files) writeFile(folder / name, text);
  return std::filesystem::canonical(folder);
}

/// `options.sources` and `options.includes` may be relative to the new folder.
inline project::Operator loadFiles(const Files& files, const std::string& root = "", sources::Options options = {}) {
  options.folder = folderWith(files);
  for (std::filesystem::path& path : options.sources) path = options.folder / path;
  for (std::filesystem::path& path : options.includes) path = options.folder / path;
  return project::Project(std::move(options)).load(root);
}

/// C text as the file step.c, such as `int step(int a, bool b) { ... }`. Its lines keep their numbers,
/// and it may use <stdbool.h> and <stdint.h> without including them.
inline project::Operator load(const std::string& text, const std::string& root = "step",
                              sources::Options options = {}) {
  options.sources.emplace_back("prelude.h");
  return loadFiles({{"step.c", text}, {"prelude.h", "#include <stdbool.h>\n#include <stdint.h>\n"}}, root,
                   std::move(options));
}

}  // namespace tecs::testing
