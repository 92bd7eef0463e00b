#include "sources/compile_commands.h"

#include <algorithm>

#include "frontend/compile_database.h"
#include "sources/command_reader.h"
#include "sources/folder.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::sources {

namespace fs = std::filesystem;

namespace {

bool isAbsolute(const std::string& path) { return path.starts_with('/') || (path.size() > 1 && path[1] == ':'); }

/// With forward slashes, and without dots. A drive's letter stays in front.
fs::path joined(const fs::path& directory, const std::string& path) {
  const std::string plain = replaced(path, "\\", "/");
  return (isAbsolute(plain) ? fs::path(plain) : directory / plain).lexically_normal();
}

bool isInside(const fs::path& path, const fs::path& folder) {
  const fs::path relative = path.lexically_relative(folder);
  return !relative.empty() && *relative.begin() != "..";
}

fs::path lowerCase(const fs::path& path) { return lowered(path.string()); }

/// Finds on this machine the paths of a database that may have been written on another, or in another place.
class Relocation {
 public:
  Relocation(const std::vector<fs::path>& sources, const fs::path& path) {
    const Folder folder(path, {}, {});
    const auto isOurs = [&](const fs::path& source) {
      std::error_code ignored;
      return fs::exists(source, ignored) && isInside(fs::weakly_canonical(source, ignored), folder.path());
    };
    if (std::ranges::any_of(sources, isOurs)) return;
    // Each file whose path ends like one of ours votes for the folders that stand before that ending.
    std::map<std::pair<fs::path, fs::path>, std::pair<unsigned, unsigned>> votes;
    for (const fs::path& source : std::set(sources.begin(), sources.end())) {
      for (fs::path here : folder.findAll(source.filename().string())) {
        fs::path there = lowerCase(source);
        for (unsigned shared = 1; there.has_filename() && there.filename() == lowerCase(here.filename()); ++shared) {
          there = there.parent_path();
          here = here.parent_path();
          ++votes[{there, here}].first;
          votes[{there, here}].second += shared;
        }
      }
    }
    if (votes.empty()) return;
    const auto score = [](const auto& entry) { return entry.second; };
    const auto best = std::ranges::max_element(votes, {}, score);
    isAmbiguous = std::ranges::count(votes, best->second, score) > 1;
    std::tie(there_, here_) = best->first;
  }

  /// Empty if there is no such file or folder.
  fs::path operator()(const fs::path& path) const {
    std::error_code ignored;
    fs::path found;
    const fs::path relative = there_.empty() ? fs::path() : lowerCase(path).lexically_relative(there_);
    if (!relative.empty() && *relative.begin() != "..") found = findLoosely(here_, relative.string());
    if (found.empty() && path.is_absolute() && fs::exists(path, ignored)) found = path;
    // A folder beside the sources, such as that of their headers.
    if (found.empty() && !relative.empty()) found = findLoosely(here_, relative.string());
    return found.empty() ? found : fs::weakly_canonical(found, ignored);
  }

  bool isAmbiguous = false;

 private:
  fs::path there_;
  fs::path here_;
};

}  // namespace

CompileCommands readCompileCommands(const fs::path& file, const fs::path& folder) {
  std::vector<frontend::CompileEntry> entries = frontend::readCompileDatabase(file);
  std::erase_if(entries, [](const frontend::CompileEntry& entry) { return !lowered(entry.file).ends_with(".c"); });
  const auto directoryOf = [&](const frontend::CompileEntry& entry) {
    return joined(fs::absolute(file).parent_path(), entry.directory);
  };
  std::vector<fs::path> sources;
  for (const frontend::CompileEntry& entry : entries) sources.push_back(joined(directoryOf(entry), entry.file));
  const Relocation relocated(sources, folder);
  const std::string wayOut =
      "write it again on this machine, or take it away and give the flags with -I, -D and --target";
  if (relocated.isAmbiguous)
    throw InputError(file.string(), 0, "its paths fit the folder's files in more than one way; " + wayOut);

  CompileCommands database;
  CommandReader reader;
  std::map<Compiler, unsigned> uses;
  for (size_t i = 0; i < entries.size(); ++i) {
    const fs::path source = relocated(sources[i]);
    if (source.empty()) {
      database.missing.push_back(sources[i].string());
      continue;
    }
    if (!database.commands.contains(source)) database.files.push_back(source);
    CompileCommand command = reader.read(
        entries[i], [&](const std::string& path) { return relocated(joined(directoryOf(entries[i]), path)); });
    if (++uses[command.compiler] > uses[database.compiler]) database.compiler = command.compiler;
    database.responseFiles.insert(command.responseFiles.begin(), command.responseFiles.end());
    database.commands[source].push_back(std::move(command));
  }
  if (database.files.empty()) {
    const std::string fault =
        sources.empty() ? "it lists no C file" : "none of its C files is here, such as " + sources[0].string();
    throw InputError(file.string(), 0, fault + "; " + wayOut);
  }
  return database;
}

}  // namespace tecs::sources
