#pragma once

#include "generators/generator.h"
#include "generators/mapping/mapping.h"

namespace tecs::generators {

ir::Naming scadeNaming();
/// Without the number that is put before a name to make it unique.
std::string withoutClashPrefix(const std::string& name);

/// What KCG and Scade One have in common. Each operator has a file and a header that are called after it, the root
/// takes its inputs in `inC` and keeps its outputs and memories in `outC`, and a mapping file gives the model's names.
class Scade : public Generator {
 public:
  using Generator::Generator;

  Path home() const override { return home_; }
  sources::Folder::StandIn standInFor(const sources::Folder::MissingHeader& header) const override;
  bool hasFilesByOperator() const override { return true; }
  std::vector<Path> filesOf(const std::string& name) const override;
  bool isGenerated(const Path& file) const override;
  bool isCommon(const Path& file) const override;
  bool isTemplate(const Path& file) const override { return file.extension() == ".dc"; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {"kcg_bool", "swan_bool"}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override;
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override;
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override;
  Guarantee guaranteeFor(const Subject& subject) const override;
  bool wrote(const Path& file) const override { return isGenerated(file) || isCommon(file); }
  bool endsTheRun(const std::string& /*function*/) const override { return false; }
  bool stubMayWrite(const std::string& stub, const std::string& parameter) const override;
  bool guessesPorts() const override { return false; }

  std::vector<std::string> operators(Sources& sources) const override;
  std::vector<std::string> roots(Sources& sources) const override;
  harness::Root describe(Sources& sources, const std::string& root) const override;
  bool isHousekeeping(const std::string& function, const Path& file) const override;
  std::optional<std::string> resultOf(const frontend::FunctionInfo& function) const override;
  bool importsConstants() const override { return true; }
  bool isHollow(Sources& sources, const sources::Reach& reach, const frontend::FunctionInfo& function) const override;

  ir::Naming naming() const override { return scadeNaming(); }
  ir::Vocabulary vocabulary() const override { return meaningInScade; }
  std::string modelNameOf(const std::string& function) const override;
  void addModel(ir::Program& program, const std::string& root) const override;
  std::vector<automata::StateMachine> machinesOf(const ir::Program& program) const override;

 protected:
  /// Finds the generated folder by its header of types, and reads its mapping file. Whether there is one.
  bool recognizeBy(const std::string& typesHeader, const std::string& sensorsHeader);
  /// The name of the file that computes the constants, if there is one.
  virtual std::string elaborationFile() const = 0;
  /// Whether a field of the root's context is an output.
  virtual bool isOutput(const std::string& root, const std::string& field) const = 0;
  /// The same by the mapping file, if that lists the root's ports.
  std::optional<bool> isMappedOutput(const std::string& root, const std::string& name) const;

  const Path& typesHeader() const { return typesHeader_; }
  Path headerOf(const std::string& name) const { return folder().find(name + ".h", home_); }

 private:
  /// Empty if the mapping file does not list the function.
  const Mapping::Node& nodeOf(const std::string& function) const;
  std::vector<std::string> rootsInConfig() const;
  void nameTypes(ir::Program& program) const;

  Path home_;
  Path typesHeader_;
  Path sensorsHeader_;
  std::set<std::string> sensors_;
  Mapping mapping_;
};

}  // namespace tecs::generators
