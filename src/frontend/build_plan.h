#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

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
enum Marker : uint16_t { kAssertMarker = 31001, kAssumeMarker, kGiveUpMarker };
/// A variable whose name starts so is zero in every test, and may be anything in a proof.
constexpr std::string_view kArbitraryPrefix = "tecs_any_";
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
  };
  /// What the harness needs beside it.
  std::vector<Unit> units;
  /// Every file of the user's that the operator depends on, headers too.
  std::vector<std::filesystem::path> filesRead;
  /// The -I and -D flags.
  std::vector<std::string> flags;
  /// Headers that tecs stands in for, by the name that includes them. Their folder goes last on the include path.
  std::map<std::string, std::string> suppliedHeaders;
  /// False if the system's compiler cannot be made to give the target's program.
  bool runsHere = true;
  /// If the target's integers are not this machine's: a rewritten copy that computes the same here.
  std::shared_ptr<const BuildPlan> forHost;
};

/// Writes `headers` below `folder`, and gives the folder to put on the include path.
std::filesystem::path writeHeaders(const std::map<std::string, std::string>& headers,
                                   const std::filesystem::path& folder);
/// An #include line for a path. Throws InputError if C cannot spell it.
std::string includeLine(const std::filesystem::path& path);

}  // namespace tecs::frontend
