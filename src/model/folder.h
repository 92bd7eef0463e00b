#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace tecs::model {

/// The user's files as text: what is there, what includes what, and what has to be stood in for.
class Folder {
 public:
  using Path = std::filesystem::path;

  /// `extraHeaders` are found by their file name, wherever they are included from.
  Folder(const Path& path, std::vector<Path> includes, const std::vector<Path>& extraHeaders);

  const Path& path() const { return path_; }
  /// In the folder and a few levels below it, shallowest first.
  const std::vector<Path>& files() const { return files_; }
  /// By file name in any letter case, nearest to `beside` first. Empty if there is none.
  Path find(const std::string& name, const Path& beside = {}) const;
  /// All that have this file name, in any letter case.
  std::vector<Path> findAll(const std::string& name) const;
  const std::string& text(const Path& file);

  /// From now on, any missing header that is included by a quoted name is taken to be empty.
  void forgiveMissingHeaders() { forgiving_ = true; }
  /// `files` and all of the user's that they include, however indirectly.
  std::vector<Path> closure(const std::vector<Path>& files);
  /// What closure() has found to need a stand-in, by the name that includes it.
  const std::map<std::string, std::string>& suppliedHeaders() const { return supplied_; }
  /// Those of them that the user does not have at all.
  const std::set<std::string>& inventedHeaders() const { return invented_; }

 private:
  const std::vector<Path>& includesOf(const Path& file);
  Path resolve(const std::string& name, const Path& from, bool quoted);

  Path path_;
  std::vector<Path> includePath_;
  std::vector<Path> files_;
  std::multimap<std::string, Path> byName_;
  std::map<Path, std::string> texts_;
  std::map<Path, std::vector<Path>> includes_;
  std::map<std::string, std::string> supplied_;
  std::set<std::string> invented_;
  bool forgiving_ = false;
};

}  // namespace tecs::model
