#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>

#include "frontend/build_plan.h"
#include "frontend/spans.h"
#include "ir/program.h"

namespace tecs::frontend {

/// Something with a C type.
struct Object {
  std::string name;
  /// Its declaration without `const`, with `@` for the name.
  std::string declaration;
  bool isConst = false;
  bool isScalar = false;
  bool holdsPointers = false;
  bool isVolatile = false;
  /// A struct whose fields are not declared.
  bool isOpaque = false;
  /// Of a struct.
  std::vector<Object> fields;

  std::string declare(const std::string& as) const {
    return std::string(declaration).replace(declaration.find('@'), 1, as);
  }
};

struct Parameter {
  /// What it points to, if it is a pointer.
  Object object;
  /// The parameter itself, with `@` for the name.
  std::string declaration;
  bool byPointer = false;
  /// Declared as an array, so it is passed without `&`.
  bool isArray = false;
  bool isWritten = false;
};

/// Functions and globals go by their names. Where two have one name, the root's file keeps it, and the other's has
/// its file in front, as in `aux.c:react`. No harness can name that one, so it counts as static.
struct FunctionInfo {
  std::string name;
  std::filesystem::path file;
  unsigned line = 0;
  bool hasBody = false;
  bool isStatic = false;
  bool isVariadic = false;
  std::vector<Parameter> parameters;
  std::optional<Object> result;
  /// How often it calls each function; a call in a loop counts as many.
  std::map<std::string, unsigned> calls;
  std::set<std::string> globalsUsed;
  std::set<std::string> globalsWritten;
  /// The C file that is compiled to get it, which may include `file`.
  std::filesystem::path unit;
};

struct GlobalInfo {
  Object object;
  /// Where it is defined, or else declared.
  std::filesystem::path file;
  bool isDefined = false;
  bool isStatic = false;
  bool hasInitializer = false;
};

struct LoweringOptions {
  std::filesystem::path folder;
  /// Whether a function, defined in that file, has objectives.
  std::function<bool(const std::string&, const std::filesystem::path&)> isMeasured;
  /// Whether the static locals of that file may be ir::Storage::Scratch.
  std::function<bool(const std::filesystem::path&)> staticsAreScratch;
  ir::Naming naming;
  /// The typedefs that the generator keeps to 0 and 1.
  std::vector<std::string> booleanTypes;
  bool isBigEndian = false;
  /// Whether the generator says that the field at that offset in a header carries nothing from one call to the next.
  std::function<bool(const std::filesystem::path&, unsigned offset)> isDebugWire;
};

/// How sure it is that a file is part of the program.
enum class Standing : uint8_t {
  Template,  ///< It serves only where nothing else does.
  Found,     ///< It lies in the folder.
  Needed,    ///< The user or the generator says so.
};

/// What a real linker needs to make the same program.
struct Links {
  std::set<std::string> units;
  /// Those of them that hold only definitions that lose to others.
  std::set<std::string> losers;
  /// By unit: strong definitions that have to give way, since the harness or another unit has one too.
  std::map<std::string, std::set<std::string>> weakened;
  /// The names that the program uses, and that have only a weak or a tentative definition.
  std::set<std::string> leftWeak;
  /// Whether it calls an inline function that has no external definition.
  bool needsInlining = false;
  /// Which of two definitions was taken.
  std::vector<std::string> notes;
};

struct Lowered {
  ir::Program program;
  /// The files that define what the program uses.
  std::set<std::filesystem::path> files;
  Links links;
  /// What the program may depend on, of a target.
  std::set<Trait> traits;
  bool dependsOnByteOrder = false;
  std::vector<std::string> notes;
  Spans spans;
};

/// The text of a file in which some constants have lost their values.
struct Abridged {
  std::string text;
  std::vector<std::string> constants;
};
/// Thrown when code is parsed that uses one of those. The Code must then be made anew, from the whole files.
struct AbridgedTooMuch {};

/// Parsed C. This is all that the rest of tecs sees of Clang. Errors in the C are InputErrors.
class Code {
 public:
  struct Setup {
    /// For the translation unit that has this path and this text.
    std::function<std::vector<std::string>(const std::filesystem::path&, const std::string&)> flagsFor;
    std::function<Standing(const std::filesystem::path&)> standingOf;
  };
  explicit Code(Setup setup);
  ~Code();

  /// Lets each #include of `file` read this instead. Only for use before anything is parsed.
  void abridge(const std::filesystem::path& file, Abridged abridged);
  /// Adds a translation unit that has `text` and is called `path`. On an error nothing is added.
  void parse(const std::filesystem::path& path, const std::string& text);
  /// Adds several files as one unit, which saves reading a large header for each. False, with nothing added, if
  /// they would then share what each should have for itself.
  bool parseTogether(const std::filesystem::path& folder, const std::vector<std::filesystem::path>& files);
  /// The file of this function is surely in the program, and names now mean what they mean there. If
  /// `mayBeCopied`, other files that define it are other programs, and any copy serves.
  void chooseRoot(const std::string& function, bool mayBeCopied);
  /// Whether it has a definition that a file which has not been parsed could replace, or clash with.
  bool mayBeReplaced(const std::string& name) const;
  /// Those with a weak or a tentative definition.
  std::set<std::string> weakNames() const;

  /// Those with a body, in the order of their units.
  std::vector<std::string> functions() const;
  /// Null if no unit declares it.
  const FunctionInfo* function(const std::string& name);
  const GlobalInfo* global(const std::string& name);
  /// Those that are not constant.
  std::vector<std::string> globals() const;

  /// The program that `harness` makes of the code. Only what it reaches is lowered.
  Lowered lower(const Harness& harness, const LoweringOptions& options);

  /// The same translation unit for this machine's compiler: each type has the target's width, and casts cut what is
  /// computed in a wider one. Nothing if the text does what no cast can mend.
  std::optional<std::string> forThisMachine(const std::filesystem::path& path, const std::string& text) const;

  class Units;
  class Inventory;
  const Units& units() const { return *units_; }

 private:
  std::unique_ptr<Units> units_;
  std::unique_ptr<Inventory> inventory_;
};

/// Whether tecs itself knows what this library function does.
bool isBuiltIn(std::string_view function);

}  // namespace tecs::frontend
