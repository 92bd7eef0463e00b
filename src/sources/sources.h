#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "frontend/code.h"
#include "sources/layout.h"
#include "support/files.h"

namespace tecs::sources {

/// A folder's C, parsed as far as it is needed.
class Sources {
 public:
  using Path = Folder::Path;

  /// All three must outlive it.
  Sources(Folder& folder, const Options& options, const Layout& layout);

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

  /// Parses what these operators need, which may be the whole folder.
  void prepare(const std::vector<std::string>& operators);
  /// Looks for a function's body or a variable's definition in the files that have not been parsed.
  /// Whether it has one now.
  bool seek(const std::string& name);
  bool hasBody(const std::string& function);
  bool isStub(const std::string& name) const;
  /// Throws the error of a file that could not be parsed and mentions `word`, if there is one.
  void blameUnparsed(const std::string& word);

  frontend::BuildPlan plan(frontend::Harness harness, const frontend::Lowered& lowered, const Path& rootFile);

 private:
  void chooseFlags();
  void prepareTogether(const std::vector<std::string>& operators);
  void addPlanForHost(frontend::BuildPlan& plan);
  void supplyHeaders(const std::vector<Path>& files);
  void parse(const Path& file);
  void tryToParse(const Path& file);

  std::optional<std::vector<Path>> handWritten_;
  std::vector<std::string> flags_;
  ScratchFolder scratch_;
  std::unique_ptr<frontend::Code> code_;
  size_t headersWritten_ = 0;
  std::set<Path> parsed_;
  /// Those that were parsed as part of a larger unit.
  std::set<Path> joined_;
  std::map<Path, std::exception_ptr> unparsed_;
};

}  // namespace tecs::sources
