#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "frontend/data_model.h"

namespace tecs::frontend {

/// The C that drives an operator. tecs analyses this text and the system's compiler builds it, so
/// the two cannot differ on what the program is.
struct Harness {
  struct Port {
    std::string name;
    std::string modelName;
    /// A global variable, and the fields inside it.
    std::string variable;
    std::vector<std::string> fields;
    bool stubbed = false;
    bool calibration = false;

    std::string lvalue() const {
      std::string text = variable;
      for (const std::string& field : fields) text += "." + field;
      return text;
    }
  };

  /// Defines `void tecs_init(void)` and `void tecs_cycle(void)`.
  std::string text;
  /// Between them they fill their variables.
  std::vector<Port> inputs;
  std::vector<Port> outputs;
};

/// Macros and harnesses mark a statement by `__builtin_expect(condition, marker)`, which any compiler ignores.
enum Marker : uint16_t { kAssertMarker = 31001, kAssumeMarker, kLongRunMarker };

/// A static local of the harness whose name starts with this is zero in every run, and anything in a proof.
constexpr std::string_view kAnythingPrefix = "tecs_anything";
/// What every `main` is renamed to.
constexpr std::string_view kUserMain = "tecs_user_main";

/// How a C compiler builds the user's operator.
struct BuildPlan {
  Harness harness;
  struct Unit {
    /// Compiled as one translation unit, which saves reading a large header for each.
    std::vector<std::filesystem::path> sources;
    /// They and all that they include.
    std::vector<std::filesystem::path> reads;
    /// Directives that go before them: their own macros, and the definitions that have to give way.
    std::string preamble;
    /// Their own include folders and standard, which go between `dialect` and the plan's `flags`.
    std::vector<std::string> flags;

    std::string text() const;
  };
  /// What the harness needs beside it.
  std::vector<Unit> units;
  /// Every file of the user's that the operator depends on, headers too.
  std::vector<std::filesystem::path> filesRead;
  /// The -I and -D flags.
  std::vector<std::string> flags;
  /// What gcc and Clang both take, such as -funsigned-char.
  std::vector<std::string> dialect;
  /// What makes Clang read the code as the target's compiler does. Empty if that is this machine's.
  std::vector<std::string> machineFlags;
  /// The headers of its C library that go with them, in a folder that is given to -isystem.
  std::map<std::string, std::string> libraryHeaders;
  /// What the program may depend on, of the traits of the target that nothing has settled.
  std::set<Trait> guessedTraits;
  /// Which of two definitions was taken, and what was left out of the build.
  std::vector<std::string> notes;
  /// Headers that tecs stands in for, by the name that includes them. Their folder goes last on the include path.
  std::map<std::string, std::string> suppliedHeaders;
  /// False if the system's compiler cannot be made to give the target's program.
  bool runsHere = true;
  /// If not empty, $CC builds for the target, and this command runs what it builds.
  std::string runWith;
  /// If the target is not this machine: a rewritten copy that computes the same here.
  std::shared_ptr<const BuildPlan> forHost;
};

/// Writes `headers` below `folder`, and gives the folder to put on the include path.
std::filesystem::path writeHeaders(const std::map<std::string, std::string>& headers,
                                   const std::filesystem::path& folder);
/// An #include line for a path. Throws InputError if C cannot spell it.
std::string includeLine(const std::filesystem::path& path);

}  // namespace tecs::frontend
