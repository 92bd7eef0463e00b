#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "frontend/build_plan.h"
#include "ir/program.h"
#include "model/machine.h"

namespace tecs::model {

/// One operator as tecs understands it.
struct Operator {
  /// The C name of its cycle function.
  std::string name;
  /// Such as `Pkg::Op`.
  std::string modelName;
  ir::Program program;
  std::vector<Machine> machines;
  frontend::BuildPlan build;
  /// What tecs supplied or guessed, for the user to read.
  std::vector<std::string> notes;
};

struct ProjectOptions {
  std::filesystem::path folder;
  std::vector<std::filesystem::path> includes;
  std::vector<std::string> defines;
  std::vector<std::filesystem::path> sources;
  std::vector<std::string> stubs;
  /// For code whose interface tecs cannot tell: the functions that start it, in order, and its ports.
  std::vector<std::string> inits;
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
  /// A compile_commands.json that lists the sources with their flags.
  std::filesystem::path compileCommands;
  /// What it lists.
  std::vector<std::filesystem::path> listedSources;
  /// The width of `int` on the target: 16 or 32.
  unsigned intBits = 32;
};

/// A folder of generated C. Each file is parsed at most once, however many operators are loaded.
/// Everything here throws InputError on bad input.
class Project {
 public:
  explicit Project(ProjectOptions options);
  ~Project();

  /// Such as `KCG 6.6`.
  std::string generator() const;
  /// By C name.
  std::vector<std::string> operators();
  /// Parses, all at once, what these operators need.
  void prepare(const std::vector<std::string>& names);
  /// The files that an operator's results depend on, found without parsing where that is possible.
  std::vector<std::filesystem::path> filesOf(const std::string& name);
  /// By C name or model name; the folder's only root if `root` is empty.
  Operator load(const std::string& root);

 private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
};

}  // namespace tecs::model
