#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "frontend/code.h"
#include "sources/flags.h"
#include "sources/layout.h"
#include "support/files.h"

namespace tecs::sources {

/// A folder's C, parsed as far as it is needed.
class Sources {
 public:
  using Path = Folder::Path;

  /// With OnlyUsed, whatever parses may throw frontend::AbridgedTooMuch.
  enum class Tables : uint8_t { OnlyUsed, All };
  /// The first three must outlive it.
  Sources(Folder& folder, const Options& options, const Layout& layout, Tables tables);

  Folder& folder;
  const Options& options;
  const Layout& layout;

  frontend::Code& code() { return *code_; }
  /// Whether its functions stand in for imported ones, and so have no objectives.
  bool isImported(const Path& file) const;
  /// The folder's C files that are not known to be generated.
  const std::vector<Path>& handWritten();
  /// The files that an operator's results depend on, found without parsing.
  std::vector<Path> filesOf(const std::string& name);

  /// Tells the generated files that only other operators need, so that results do not depend on which of those are run.
  std::function<bool(const Path&)> othersThan(const std::string& name);
  /// Whether a generated file that the operator does not need mentions a function.
  bool isNamedOutside(const std::string& name, const std::string& function);

  /// Parses what these operators need, which may be the whole folder.
  void prepare(const std::vector<std::string>& operators);
  /// Parses every file that may define a function or a variable. Whether it has a definition now.
  bool seek(const std::string& name);
  /// Parses all the hand-written files. Gives those that fail, and those that hold code which is not C.
  std::vector<Path> readAll();
  bool hasBody(const std::string& function);
  bool isStub(const std::string& name) const;
  /// Throws the error of a file that could not be parsed and mentions `word`, if there is one.
  void blameUnparsed(const std::string& word);

  /// A sentence to follow an error about `file`, on the missing headers that it was read without. Empty if it has none.
  std::string emptyHeadersOf(const Path& file);

  /// Throws InputError if a file of the program is built in a way that tecs cannot follow.
  frontend::BuildPlan plan(frontend::Harness harness, const frontend::Lowered& lowered, const Path& rootFile);
  /// Says in the plan how its tests can be replayed, if the target is not this machine.
  void prepareReplay(frontend::BuildPlan& plan);

 private:
  std::vector<std::string> flagsFor(const Path& path, const std::string& text) const;
  frontend::Standing standingOf(const Path& file) const;
  void leaveOutUnusedTables(const std::vector<std::string>& operators);
  void prepareTogether(const std::vector<std::string>& operators);
  void parseTogether(std::span<const Path> files, size_t& failuresLeft);
  std::vector<Path> readsOf(const std::vector<Path>& files);
  Path standInFile(const std::string& name) const;
  void seekStrongDefinitions();
  void checkWeak(const std::string& name);
  void addUnits(const frontend::Links& links, frontend::BuildPlan& plan);
  std::set<frontend::Trait> guessedTraits(const frontend::Lowered& lowered, const frontend::BuildPlan& plan);
  void supplyHeaders(const std::vector<Path>& files);
  void parse(const Path& file);
  void tryToParse(const Path& file);

  Tables tables_;
  std::optional<std::vector<Path>> handWritten_;
  Flags flags_;
  ScratchFolder scratch_;
  /// Where the headers are that tecs stands in for: the user's, and those of the target's library.
  Path supplied_;
  Path library_;
  std::unique_ptr<frontend::Code> code_;
  size_t headersWritten_ = 0;
  std::set<Path> parsed_;
  /// Those that were parsed as part of a larger unit, each with the first file of that.
  std::map<Path, Path> joined_;
  std::set<std::string> sought_;
  /// The files that the generator names for the operators.
  std::set<Path> ofOperators_;
  std::map<Path, std::exception_ptr> unparsed_;
};

}  // namespace tecs::sources
