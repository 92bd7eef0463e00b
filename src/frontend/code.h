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
  /// See ir::Storage::Scratch.
  bool staticsAreScratch = false;
  ir::Naming naming;
};

struct Lowered {
  ir::Program program;
  /// The files that define what the program uses, and the units that those are in.
  std::set<std::filesystem::path> files;
  std::set<std::filesystem::path> units;
  Spans spans;
};

/// Parsed C. This is all that the rest of tecs sees of Clang. Errors in the C are InputErrors.
class Code {
 public:
  explicit Code(std::vector<std::string> flags);
  ~Code();

  /// Adds a translation unit that has `text` and is called `path`. On an error nothing is added.
  void parse(const std::filesystem::path& path, const std::string& text);

  /// Those with a body, in the order of their units.
  std::vector<std::string> functions() const;
  /// Null if no unit declares it.
  const FunctionInfo* function(const std::string& name);
  const GlobalInfo* global(const std::string& name);
  /// Those that are not constant.
  std::vector<std::string> globals() const;

  /// The program that `harness` makes of the code. Only what it reaches is lowered.
  Lowered lower(const Harness& harness, const LoweringOptions& options);

  /// The same translation unit for a compiler whose `int` is wider than the target's 16 bits: every
  /// conversion and every result is cut by a cast. Nothing if the text does what no cast can mend.
  std::optional<std::string> forWiderInt(const std::filesystem::path& path, const std::string& text) const;

  class Units;
  class Inventory;

 private:
  std::unique_ptr<Units> units_;
  std::unique_ptr<Inventory> inventory_;
};

/// Whether tecs itself knows what this library function does.
bool isBuiltIn(std::string_view function);

}  // namespace tecs::frontend
