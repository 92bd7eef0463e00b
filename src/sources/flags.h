#pragma once

#include "frontend/build_plan.h"
#include "sources/compile_commands.h"
#include "sources/layout.h"

namespace tecs::sources {

/// The flags of each file, from the user, the generator and the compile database.
class Flags {
 public:
  using Path = Folder::Path;

  /// All three must outlive it.
  Flags(Folder& folder, const Options& options, const Layout& layout);

  /// The -I and -D of every file.
  const std::vector<std::string>& common() const { return common_; }
  /// What a file has before those.
  std::vector<std::string> own(const Path& file) const;
  /// The same in two parts: the directives that do what its -D, -U and -include do, and the other flags.
  std::string preambleOf(const Path& file) const;
  std::vector<std::string> includesOf(const Path& file) const;
  std::vector<std::string> standardOf(const Path& file) const;
  /// The first listed file that this text includes, itself or by its header. Empty if there is none.
  Path includedBy(const std::string& text) const;

  /// The file, and all of the user's that it includes with its own flags.
  std::vector<Path> readsOf(const Path& file) const;
  /// Throws InputError if the file is built in a way that tecs cannot follow.
  void check(const Path& file) const;

 private:
  const CompileCommand& commandOf(const Path& file) const;
  void addCommonMacros();

  Folder& folder_;
  const Options& options_;
  std::vector<std::string> common_;
  /// The macros that are among the common flags, and whether the forced headers are.
  std::set<std::string> commonMacros_;
  bool sharesForced_ = false;
};

}  // namespace tecs::sources
