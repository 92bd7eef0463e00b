#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace tecs::sources {

struct CompileCommands;

/// What the user says about the code.
struct Options {
  std::filesystem::path folder;
  std::vector<std::filesystem::path> includes;
  std::vector<std::string> defines;
  std::vector<std::filesystem::path> sources;
  std::vector<std::string> stubs;
  /// For code whose interface tecs cannot tell: the functions that start it, in order, and its ports.
  std::vector<std::string> inits;
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
  /// Memories that nothing outside the cycle changes, and calibrations that tests may change. `NAME*` matches several.
  std::vector<std::string> fixed;
  std::vector<std::string> calibrated;
  /// A compile_commands.json that lists the sources with their flags.
  std::filesystem::path compileCommands;
  /// What it says. Set by resolved().
  std::shared_ptr<const CompileCommands> database;
  /// The width of `int` on the target: 16 or 32.
  unsigned intBits = 32;
  /// A triple such as `arm-none-eabi`, which settings such as `+signed-char` may follow or replace.
  std::string target;
  /// A command through which the native replay is run, such as an emulator.
  std::string runWith;
};

/// Reads `options.compileCommands`, adds its include folders, and makes all paths absolute.
Options resolved(Options options);

}  // namespace tecs::sources
