#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace tecs::sources {

/// What a command says of the target.
struct Compiler {
  /// Empty unless the compiler's name or its flags give one that Clang knows.
  std::string triple;
  /// Such as -mcpu=cortex-m4.
  std::vector<std::string> processorFlags;
  /// Such as -funsigned-char, as gcc spells them.
  std::vector<std::string> dialect;

  auto operator<=>(const Compiler&) const = default;
};

/// How one file is compiled.
struct CompileCommand {
  Compiler compiler;
  /// By name: the text after -D, or nothing after -U.
  std::map<std::string, std::optional<std::string>> macros;
  std::vector<std::filesystem::path> includes;
  /// Read before the file.
  std::vector<std::filesystem::path> forced;
  /// The flags that give its edition of C.
  std::vector<std::string> standard;
  /// Why tecs cannot read the file as this command does. Empty if it can.
  std::string obstacle;
  std::vector<std::filesystem::path> responseFiles;
};

/// A compile_commands.json, with its paths matched to this machine.
struct CompileCommands {
  /// In the order of the database. A file may be compiled more than once.
  std::vector<std::filesystem::path> files;
  std::map<std::filesystem::path, std::vector<CompileCommand>> commands;
  /// The one that most files have.
  Compiler compiler;
  /// The C files that it lists, and that are not here.
  std::vector<std::string> missing;
  std::set<std::filesystem::path> responseFiles;
};

/// Throws InputError, also if none of its C files is here.
CompileCommands readCompileCommands(const std::filesystem::path& file, const std::filesystem::path& folder);

}  // namespace tecs::sources
