#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tecs::frontend {

/// An entry of a compile_commands.json, with its paths as they are written there.
struct CompileEntry {
  std::string directory;
  std::string file;
  /// The compiler comes first.
  std::vector<std::string> words;
};

/// Throws InputError.
std::vector<CompileEntry> readCompileDatabase(const std::filesystem::path& file);

}  // namespace tecs::frontend
