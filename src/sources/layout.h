#pragma once

#include <optional>

#include "sources/folder.h"
#include "sources/options.h"
#include "sources/target.h"

namespace tecs::sources {

/// How a generator lays its code out in files, and what a compiler must be told to read it.
/// The defaults are those of a folder that is read whole.
class Layout {
 public:
  using Path = Folder::Path;

  Layout(Folder& folder, const Options& options) : folder_(folder), options_(options) {}
  virtual ~Layout() = default;

  /// What the generated files say of the processor, if they say anything.
  virtual std::optional<WordSizes> wordSizes() const = 0;
  /// From those, and from what the user says.
  const Target& target() const {
    if (!target_) target_ = targetOf(options_, wordSizes());
    return *target_;
  }

  /// The folder of the generated files.
  virtual Path home() const { return folder_.path(); }
  /// Beside the user's own -I and -D.
  virtual std::vector<std::string> flags() const { return {}; }
  /// For a header that comes with the generator, and not with its code.
  virtual Folder::StandIn standInFor(const Folder::MissingHeader& /*header*/) const { return {}; }

  /// Whether it writes a program for each root, with a copy of each operator that this calls.
  virtual bool copiesOperators() const { return false; }

  /// Whether each operator has files of its own, with a header that declares it. Only those are then read.
  virtual bool hasFilesByOperator() const { return false; }
  /// If so: the files that an operator needs, and whether a file is the generator's, and one that all operators share.
  virtual std::vector<Path> filesOf(const std::string& /*name*/) const { return {}; }
  virtual bool isGenerated(const Path& /*file*/) const { return false; }
  virtual bool isCommon(const Path& /*file*/) const { return false; }
  /// A file that the generator writes for the user to fill in with the body of an imported operator.
  virtual bool isTemplate(const Path& /*file*/) const { return false; }

 protected:
  Folder& folder() const { return folder_; }
  const Options& options() const { return options_; }

 private:
  Folder& folder_;
  const Options& options_;
  mutable std::optional<Target> target_;
};

}  // namespace tecs::sources
