#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "pipeline/settings.h"

namespace tecs::pipeline {

/// Replaces a folder's results all at once. Files are written aside and moved in by commit(), so a
/// failed run leaves the earlier ones whole. A list of its own files keeps it from touching any other.
class OutputFolder {
 public:
  explicit OutputFolder(std::filesystem::path folder);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  const std::filesystem::path& path() const { return folder_; }
  /// `name` is relative to the folder.
  void add(const std::string& name, const std::function<void(std::ostream&)>& write);
  void add(const std::string& name, const std::string& text);
  /// Also removes what an earlier run wrote and this one did not, unless the user has edited it.
  /// An edited file that is written again is kept as NAME.edited, with a warning.
  void commit(const Listener& listener);

 private:
  std::filesystem::path folder_;
  std::filesystem::path staging_;
  /// Held on the staging folder, which tells it from one that a killed run has left.
  int lock_ = -1;
  std::vector<std::string> names_;
};

/// What the last commit() put into `folder`, relative to it.
std::vector<std::string> filesWrittenIn(const std::filesystem::path& folder);

}  // namespace tecs::pipeline
