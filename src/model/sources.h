#pragma once

#include "frontend/code.h"
#include "model/folder.h"
#include "model/mapping.h"
#include "model/operator.h"
#include "support/files.h"

namespace tecs::model {

enum class Generator : uint8_t { Kcg, ScadeOne, EmbeddedCoder, Heptagon, Lustre, Yakindu, Unknown };

/// A folder's C, parsed as far as it is needed.
class Sources {
 public:
  explicit Sources(ProjectOptions given);

  const ProjectOptions options;
  Folder folder;
  Generator generator = Generator::Unknown;
  /// Such as `KCG 6.6`.
  std::string generatorName = "plain C";
  Mapping mapping;
  /// The width of `int` on the target.
  unsigned intBits = options.intBits;

  /// One file for each operator, called after it: KCG and Scade One.
  bool isScade() const { return generator == Generator::Kcg || generator == Generator::ScadeOne; }
  frontend::Code& code() { return *code_; }
  const std::vector<std::string>& flags() const { return flags_; }
  /// The folder of the generated files.
  const Folder::Path& home() const { return home_; }
  bool isGenerated(const Folder::Path& file);
  bool isImported(const Folder::Path& file) const;

  /// Of SCADE: the operators that have a file, and the files that one needs.
  std::vector<std::string> scadeOperators();
  std::vector<Folder::Path> scadeFiles(const std::string& name);
  /// The folder's C files, and those of them that SCADE did not write.
  std::vector<Folder::Path> candidates();
  const std::vector<Folder::Path>& handWritten();
  /// Parses what these operators need. Other generators' folders are parsed whole.
  void prepare(const std::vector<std::string>& operators);
  /// Looks for a function's body or a variable's definition in the files that have not been parsed.
  /// Whether it has one now.
  bool seek(const std::string& name);
  bool isStub(const std::string& name) const;
  /// The header that declares SCADE's sensors, or nothing.
  Folder::Path sensorHeader() const;
  /// Throws the error of a file that could not be parsed and mentions `word`, if there is one.
  void blameUnparsed(const std::string& word);

  frontend::BuildPlan plan(frontend::Harness harness, const frontend::Lowered& lowered, const Folder::Path& rootFile);

 private:
  void recognize();
  void recognizeTarget();
  void addPlanForHost(frontend::BuildPlan& plan);
  void readMapping();
  void chooseFlags();
  void supplyHeaders(const std::vector<Folder::Path>& files);
  void parse(const Folder::Path& file);
  void tryToParse(const Folder::Path& file);

  Folder::Path home_;
  std::optional<std::vector<Folder::Path>> handWritten_;
  std::vector<std::string> flags_;
  ScratchFolder scratch_;
  std::unique_ptr<frontend::Code> code_;
  size_t headersWritten_ = 0;
  std::set<Folder::Path> parsed_;
  /// Those that were parsed as part of a larger unit.
  std::set<Folder::Path> joined_;
  std::map<Folder::Path, std::exception_ptr> unparsed_;
};

/// Fills in sources, include paths and macros from `options.compileCommands`, and makes all paths absolute.
ProjectOptions resolved(ProjectOptions options);

}  // namespace tecs::model
