#pragma once

#include <filesystem>
#include <memory>

#include "project/operator.h"
#include "sources/options.h"

namespace tecs::project {

/// A folder of generated C. Each file is parsed at most once, however many operators are loaded.
/// Everything here throws InputError on bad input.
class Project {
 public:
  explicit Project(sources::Options options);
  ~Project();

  /// Such as `KCG 6.6`.
  std::string generator() const;
  /// By C name.
  std::vector<std::string> operators();
  /// Parses, all at once, what these operators need.
  void prepare(const std::vector<std::string>& names);
  /// The files that an operator's results depend on, found without parsing where that is possible.
  std::vector<std::filesystem::path> filesOf(const std::string& name);
  /// How much generated code an operator has of its own, in bytes.
  uintmax_t sizeOf(const std::string& name);
  /// By C name or model name; the folder's only root if `name` is empty.
  Operator load(const std::string& name);

 private:
  /// Calls `read`, and once more on the whole files if it uses a table that has been left out.
  template <class Read>
  auto withEnoughTables(Read read);
  Operator loadForOneTarget(const std::string& name);

  struct Contents;
  std::unique_ptr<Contents> contents_;
};

}  // namespace tecs::project
