#include "sources/folder.h"

#include <algorithm>

#include "frontend/build_plan.h"
#include "sources/standard_headers.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::sources {

namespace fs = std::filesystem;

namespace {

constexpr int kDeepestLevel = 3;
constexpr size_t kMostFiles = 100'000;
constexpr uintmax_t kLargestFile = 64 << 20;

bool isFile(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

fs::path findFileLoosely(const fs::path& from, const std::string& name) {
  const fs::path found = findLoosely(from, name);
  return isFile(found) ? found : fs::path();
}

bool isOtherCode(const fs::path& file) {
  static const std::set<std::string> kExtensions{".cpp", ".cc", ".cxx", ".ino", ".s", ".asm"};
  return kExtensions.contains(lowered(file.extension().string()));
}

bool isSystemHeader(const std::string& name) {
  static const std::set<std::string> kOfTheCompiler{"float.h",   "iso646.h", "stdalign.h",   "stdarg.h",
                                                    "stdbool.h", "stddef.h", "stdnoreturn.h"};
  return kOfTheCompiler.contains(name) || isFile(fs::path("/usr/include") / name);
}

}  // namespace

Folder::Folder(const Path& path, std::vector<Path> includes, const std::vector<Path>& extraHeaders)
    : includePath_(std::move(includes)), supplied_{{"assert.h", assertHeader()}} {
  std::error_code error;
  if (!fs::is_directory(path, error))
    throw InputError(path.string(), 0,
                     std::string(fs::exists(path, error) ? "this is no folder" : "there is no such folder") +
                         "; name the folder that holds the generated C");
  path_ = fs::canonical(path);
  includePath_.insert(includePath_.begin(), path_);
  for (fs::recursive_directory_iterator entry(path_, fs::directory_options::skip_permission_denied, error), end;
       entry != end; entry.increment(error)) {
    // Hidden folders, and earlier results, which hold C of their own.
    const bool isHidden = entry->path().filename().string().starts_with('.');
    if (isHidden || (entry->is_directory(error) && isFile(entry->path() / kFileListName)))
      entry.disable_recursion_pending();
    if (isHidden || !entry->is_regular_file(error)) continue;
    const bool isTooDeep = entry.depth() > kDeepestLevel;
    if (!isTooDeep) files_.push_back(entry->path());
    if (isOtherCode(entry->path()) || (isTooDeep && entry->path().extension() == ".c"))
      unreadCode_.push_back(entry->path());
    if (files_.size() > kMostFiles)
      throw InputError(
          path.string(), 0,
          "it holds more than " + std::to_string(kMostFiles) + " files; name the folder that holds the generated C");
  }
  std::ranges::sort(unreadCode_);
  std::ranges::sort(files_, {}, [](const Path& file) {
    return std::pair<ptrdiff_t, const std::string&>(std::ranges::count(file.native(), '/'), file.native());
  });
  for (const Path& file : extraHeaders) byName_.emplace(lowered(file.filename().string()), file);
  for (const Path& file : files_) byName_.emplace(lowered(file.filename().string()), file);
}

Folder::Path Folder::find(const std::string& name, const Path& beside) const {
  Path best;
  int bestScore = -1;
  for (auto [entry, end] = byName_.equal_range(lowered(name)); entry != end; ++entry) {
    const int score = (entry->second.parent_path() == beside ? 2 : 0) + (entry->second.filename() == name ? 1 : 0);
    if (score > bestScore) std::tie(best, bestScore) = std::pair(entry->second, score);
  }
  return best;
}

std::vector<Folder::Path> Folder::findAll(const std::string& name) const {
  std::vector<Path> found;
  for (auto [entry, end] = byName_.equal_range(lowered(name)); entry != end; ++entry) found.push_back(entry->second);
  return found;
}

const std::string& Folder::text(const Path& file) {
  if (const auto known = texts_.find(file); known != texts_.end()) return known->second;
  std::error_code error;
  if (const uintmax_t size = fs::file_size(file, error); !error && size > kLargestFile)
    throw InputError(file.string(), 0, "it is larger than the limit of 64 MiB; split it");
  return texts_[file] = readFile(file);
}

bool Folder::hasSourceWith(std::string_view part) {
  return std::ranges::any_of(files_,
                             [&](const Path& file) { return file.extension() == ".c" && contains(text(file), part); });
}

bool Folder::hasHeaderWith(std::string_view part) {
  return std::ranges::any_of(headersAmong(files_), [&](const Path& header) { return contains(text(header), part); });
}

/// Among the files of that name, those whose folders are also spelled most like the #include's fit best.
Folder::Path Folder::search(const std::string& name, const Path& from) {
  const std::vector<std::string> wanted = split(replaced(name, "\\", "/"), '/');
  const auto fitOf = [&](const Path& file) {
    const std::vector<std::string> parts = split(file.generic_string(), '/');
    const auto isSame = [](const std::string& a, const std::string& b) { return lowered(a) == lowered(b); };
    const auto differs = std::mismatch(wanted.rbegin(), wanted.rend(), parts.rbegin(), parts.rend(), isSame).first;
    return std::tuple(differs - wanted.rbegin(), file.parent_path() == from.parent_path(),
                      parts.back() == wanted.back());
  };
  std::vector<Path> candidates = wanted.empty() ? std::vector<Path>() : findAll(wanted.back());
  if (candidates.empty()) return {};
  const auto best = fitOf(std::ranges::max(candidates, {}, fitOf));
  std::erase_if(candidates, [&](const Path& file) { return fitOf(file) != best; });
  if (candidates.size() > 1) choices_.emplace(from, Choice{name, candidates});
  return candidates[0];
}

void Folder::checkHeadersAreClear(const std::vector<Path>& files, const Path& home) {
  if (choices_.empty()) return;
  for (const Path& file : closure(files)) {
    for (auto [entry, end] = choices_.equal_range(file); entry != end; ++entry) {
      const auto& [name, candidates] = entry->second;
      const Path& taken = candidates[0];
      const auto other = std::ranges::find_if(candidates, [&](const Path& copy) { return text(copy) != text(taken); });
      if (other == candidates.end() || taken.parent_path() == home) continue;
      const std::string_view source = text(file);
      const auto line = static_cast<unsigned>(std::ranges::count(source.substr(0, source.find(name)), '\n')) + 1;
      throw InputError(file.string(), line,
                       "'" + name + "' may be " + taken.string() + " or " + other->string() +
                           ", which differ; name the folder of the right one with -I");
    }
  }
}

Folder::Path Folder::resolve(const std::string& name, const Path& from, bool quoted) {
  if (quoted && isFile(from.parent_path() / name)) return (from.parent_path() / name).lexically_normal();
  for (const Path& folder : includePath_) {
    if (isFile(folder / name)) return (folder / name).lexically_normal();
  }
  if (isSystemHeader(name)) return {};
  const std::string base = name.substr(name.find_last_of("/\\") + 1);
  Path found = quoted ? findFileLoosely(from.parent_path(), name) : Path();
  for (const Path& folder : includePath_) found = found.empty() ? findFileLoosely(folder, name) : found;
  if (found.empty() && (quoted || !contains(name, "/"))) found = search(name, from);
  const StandIn standIn = found.empty() && standInFor_ ? standInFor_({base, from, quoted}) : StandIn();
  if (const Path* file = std::get_if<Path>(&standIn)) found = *file;
  if (!found.empty()) {
    supplied_.try_emplace(name, frontend::includeLine(found));
    return found;
  }
  if (isSystemHeader(lowered(name))) {
    supplied_.try_emplace(name, "#include <" + lowered(name) + ">\n");
    return {};
  }
  if (const std::string* text = std::get_if<std::string>(&standIn)) {
    supplied_.try_emplace(name, *text);
    invented_.insert(base);
    if (text->empty()) empty_[from].insert(base);
  }
  return {};
}

const std::vector<Folder::Path>& Folder::includesOf(const Path& file) {
  const auto [entry, isNew] = includes_.try_emplace(file);
  const std::string_view source = isNew ? std::string_view(text(file)) : "";
  for (size_t hash = source.find('#'); hash != std::string_view::npos; hash = source.find('#', hash + 1)) {
    const std::string_view line = trimmed(source.substr(hash + 1, source.find('\n', hash) - hash - 1));
    if (!line.starts_with("include")) continue;
    const size_t open = line.find_first_of("\"<");
    const size_t close = open != std::string_view::npos ? line.find_first_of("\">", open + 1) : open;
    if (close == std::string_view::npos) continue;
    if (Path found = resolve(std::string(line.substr(open + 1, close - open - 1)), file, line[open] == '"');
        !found.empty())
      entry->second.push_back(std::move(found));
  }
  return entry->second;
}

std::vector<Folder::Path> Folder::closure(const std::vector<Path>& files) {
  std::set<Path> seen(files.begin(), files.end());
  for (std::vector<Path> pending = files; !pending.empty();) {
    const Path file = std::move(pending.back());
    pending.pop_back();
    std::ranges::copy_if(includesOf(file), std::back_inserter(pending),
                         [&](const Path& header) { return seen.insert(header).second; });
  }
  return {seen.begin(), seen.end()};
}

std::set<std::string> Folder::emptyHeadersOf(const std::vector<Path>& files) {
  std::set<std::string> names;
  for (const Path& file : closure(files)) {
    if (empty_.contains(file)) names.insert(empty_[file].begin(), empty_[file].end());
  }
  return names;
}

fs::path findLoosely(fs::path at, const std::string& name) {
  for (const fs::path& part : fs::path(replaced(name, "\\", "/"))) {
    std::error_code error;
    fs::path next = at / part;
    for (fs::directory_iterator entry(at, error), end; !error && entry != end && !fs::exists(next, error);
         entry.increment(error)) {
      if (lowered(entry->path().filename().string()) == lowered(part.string())) next = entry->path();
    }
    at = next;
  }
  std::error_code ignored;
  return fs::exists(at, ignored) ? at.lexically_normal() : fs::path();
}

std::vector<Folder::Path> headersAmong(std::vector<Folder::Path> files) {
  std::erase_if(files, [](const Folder::Path& file) { return file.extension() != ".h"; });
  return files;
}

}  // namespace tecs::sources
