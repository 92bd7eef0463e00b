#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace tecs::frontend {

/// How a C compiler builds the user's operator, and how C code drives it.
struct BuildPlan {
  /// The user's files that the operator needs, each a translation unit, whatever its extension.
  std::vector<std::filesystem::path> sources;
  /// Every file of the user's that was read, headers too.
  std::vector<std::filesystem::path> filesRead;
  /// The -I and -D flags.
  std::vector<std::string> flags;
  /// Headers that tecs stands in for, by relative path. Their folder goes last on the include path.
  std::map<std::string, std::string> suppliedHeaders;

  /// C for the top of a driver: includes, the objects that hold ports and context, sensors, stubs.
  std::string prologue;
  std::string initStatements;
  std::string cycleStatements;
  /// A C lvalue for each of Program::inputs and Program::outputs.
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
};

}  // namespace tecs::frontend
