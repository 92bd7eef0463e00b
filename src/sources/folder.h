#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <variant>
#include <vector>

namespace tecs::sources {

/// The user's files as text: what is there, what includes what, and what has to be stood in for.
class Folder {
 public:
  using Path = std::filesystem::path;

  /// `extraHeaders` are found by their file name, wherever they are included from.
  Folder(const Path& path, std::vector<Path> includes, const std::vector<Path>& extraHeaders);

  const Path& path() const { return path_; }
  /// In the folder and a few levels below it, shallowest first.
  const std::vector<Path>& files() const { return files_; }
  /// Its C++ and assembly, and the C that lies too deep to be among files().
  const std::vector<Path>& unreadCode() const { return unreadCode_; }
  /// By file name in any letter case, nearest to `beside` first. Empty if there is none.
  Path find(const std::string& name, const Path& beside = {}) const;
  /// All that have this file name, in any letter case.
  std::vector<Path> findAll(const std::string& name) const;
  const std::string& text(const Path& file);

  /// Whether a C file of the folder has this text in it.
  bool hasSourceWith(std::string_view part);
  /// Whether a header of the folder has this text in it.
  bool hasHeaderWith(std::string_view part);

  /// An #include that names no file of the user's or of the system.
  struct MissingHeader {
    /// Without its folder.
    std::string name;
    Path includer;
    bool quoted = false;
  };
  /// What to read in its place: a file of the user's, or a text of tecs's own.
  using StandIn = std::variant<std::monostate, Path, std::string>;
  void findStandInsWith(std::function<StandIn(const MissingHeader&)> standInFor) {
    standInFor_ = std::move(standInFor);
  }
  /// `files` and all of the user's that they include, however indirectly.
  std::vector<Path> closure(const std::vector<Path>& files);
  /// What closure() has found to need a stand-in, by the name that includes it.
  const std::map<std::string, std::string>& suppliedHeaders() const { return supplied_; }
  /// Those of them that the user does not have at all.
  const std::set<std::string>& inventedHeaders() const { return invented_; }
  /// Those that `files` include, and that were taken to be empty.
  std::set<std::string> emptyHeadersOf(const std::vector<Path>& files);
  /// Throws InputError if one of `files`, or what they include, names a header of which the folder has different
  /// copies, and nothing shows which is meant. The copy in the folder `home` is taken to be meant.
  void checkHeadersAreClear(const std::vector<Path>& files, const Path& home);

 private:
  /// An #include that had to be searched for, and the files that fit it equally well. The first was taken.
  struct Choice {
    std::string name;
    std::vector<Path> candidates;
  };

  Path search(const std::string& name, const Path& from);
  const std::vector<Path>& includesOf(const Path& file);
  Path resolve(const std::string& name, const Path& from, bool quoted);

  Path path_;
  std::vector<Path> includePath_;
  std::vector<Path> files_;
  std::vector<Path> unreadCode_;
  std::multimap<std::string, Path> byName_;
  std::map<Path, std::string> texts_;
  std::map<Path, std::vector<Path>> includes_;
  std::map<std::string, std::string> supplied_;
  std::set<std::string> invented_;
  /// By the file that includes them.
  std::map<Path, std::set<std::string>> empty_;
  std::multimap<Path, Choice> choices_;
  std::function<StandIn(const MissingHeader&)> standInFor_;
};

/// As Windows would find it from `at`: with either kind of slash, and in any letter case. Empty if it is not there.
Folder::Path findLoosely(Folder::Path at, const std::string& name);
std::vector<Folder::Path> headersAmong(std::vector<Folder::Path> files);

}  // namespace tecs::sources
