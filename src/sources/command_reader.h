#pragma once

#include <functional>

#include "frontend/compile_database.h"
#include "sources/compile_commands.h"

namespace tecs::sources {

/// Reads the command lines of gcc, Clang and Microsoft's compiler, and the commonest flags of others.
class CommandReader {
 public:
  /// Gives a path of the command on this machine, or an empty one if it is not here.
  using Locate = std::function<std::filesystem::path(const std::string&)>;

  CompileCommand read(const frontend::CompileEntry& entry, const Locate& locate);

 private:
  bool isKnown(const std::string& triple);

  std::map<std::string, bool> known_;
};

}  // namespace tecs::sources
