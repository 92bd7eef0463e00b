#pragma once

#include "harness/ports.h"

namespace tecs::generators::simulink {

/// The entry points of one model.
struct Model {
  /// That of its one entry point. If it has several: that of its file.
  std::string name;
  std::filesystem::path file;
  /// In the order of their priorities.
  std::vector<harness::Root::Task> tasks;

  std::vector<std::string> functions() const;
};

std::vector<Model> modelsIn(sources::Sources& sources);

/// What stands between a function's body and the definition before it, comments included.
std::string_view headingOf(sources::Sources& sources, const frontend::FunctionInfo& function);

}  // namespace tecs::generators::simulink
