#include "pipeline/output_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <map>

#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::pipeline {

namespace fs = std::filesystem;

namespace {

constexpr const char* kStagingPrefix = ".tecs-staging-";

/// By name: the hash of what was written.
using FileList = std::map<std::string, std::string>;

FileList readList(const fs::path& folder) {
  FileList list;
  if (std::error_code ignored; !fs::exists(folder / kFileListName, ignored)) return list;
  for (const std::string& line : split(readFile(folder / kFileListName), '\n')) {
    const size_t space = line.find(' ');
    const fs::path name = fs::path(line.substr(space + 1)).lexically_normal();
    if (space != std::string::npos && name.is_relative() && !name.empty() && *name.begin() != "..")
      list[name] = line.substr(0, space);
  }
  return list;
}

void writeList(const fs::path& folder, const FileList& list) {
  std::string text;
  for (const auto& [name, hash] : list) text += hash + " " + name + "\n";
  writeFile(folder / kFileListName, text);
}

[[noreturn]] void cannotWrite(const fs::path& path, const std::string& why) {
  throw InputError(path.string(), 0,
                   "cannot write it (" + why + "); check space and permissions, or choose another folder with -o");
}

/// Keeps a file that the user has edited since tecs wrote it, under a name that no suite picks up.
void setAside(const fs::path& file, const Listener& listener) {
  std::error_code error;
  fs::path kept = file.string() + ".edited";
  for (unsigned n = 2; fs::exists(kept, error); ++n) kept = file.string() + ".edited" + std::to_string(n);
  fs::rename(file, kept, error);
  if (error) cannotWrite(kept, error.message());
  listener.warn(file.string() + " was edited, and is kept as " + kept.filename().string());
}

/// A descriptor that holds the lock on the folder, or -1.
int lockFolder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0) return descriptor;
  close(descriptor);
  return -1;
}

void removeAbandonedStaging(const fs::path& folder) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const int lock = entry.path().filename().string().starts_with(kStagingPrefix) ? lockFolder(entry) : -1;
    if (lock < 0) continue;
    fs::remove_all(entry, ignored);
    close(lock);
  }
}

}  // namespace

std::vector<std::string> filesWrittenIn(const fs::path& folder) {
  std::vector<std::string> names;
  for (const auto& [name, hash] : readList(folder)) names.push_back(name);
  return names;
}

OutputFolder::OutputFolder(fs::path folder)
    : folder_(std::move(folder)), staging_(folder_ / (kStagingPrefix + std::to_string(getpid()))) {
  removeAbandonedStaging(folder_);
  std::error_code error;
  fs::create_directories(staging_, error);
  if (error) cannotWrite(folder_, error.message());
  lock_ = lockFolder(staging_);
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
  if (lock_ >= 0) close(lock_);
}

void OutputFolder::add(const std::string& name, const std::function<void(std::ostream&)>& write) {
  std::ofstream out(staging_ / std::to_string(names_.size()), std::ios::binary);
  write(out);
  out.close();
  if (!out) cannotWrite(folder_ / name, std::strerror(errno));
  names_.push_back(name);
}

void OutputFolder::add(const std::string& name, const std::string& text) {
  add(name, [&](std::ostream& out) { out << text; });
}

void OutputFolder::commit(const Listener& listener) {
  const FileList earlier = readList(folder_);
  FileList now;
  std::error_code error;
  for (size_t i = 0; i < names_.size(); ++i) {
    const fs::path path = folder_ / names_[i];
    if (!earlier.contains(names_[i]) && fs::exists(path, error))
      throw InputError(
          path.string(), 0,
          "tecs did not write this file, and will not replace it; move it, or choose another folder with -o");
    fs::create_directories(path.parent_path(), error);
    if (error) cannotWrite(path.parent_path(), error.message());
    now[names_[i]] = shortHash(readFile(staging_ / std::to_string(i)));
  }
  for (const auto& [name, hash] : now) {
    if (!earlier.contains(name) || !fs::is_regular_file(folder_ / name, error)) continue;
    if (const std::string found = shortHash(readFile(folder_ / name)); found != hash && found != earlier.at(name))
      setAside(folder_ / name, listener);
  }
  // Both runs' files are listed while they are moved, so that a kill just now orphans none.
  FileList both = earlier;
  both.insert(now.begin(), now.end());
  writeList(folder_, both);
  for (size_t i = 0; i < names_.size(); ++i) {
    fs::rename(staging_ / std::to_string(i), folder_ / names_[i], error);
    if (error) cannotWrite(folder_ / names_[i], error.message());
  }
  for (const auto& [name, hash] : earlier) {
    if (!now.contains(name) && fs::is_regular_file(folder_ / name, error) &&
        shortHash(readFile(folder_ / name)) == hash)
      fs::remove(folder_ / name, error);
  }
  writeList(folder_, now);
}

}  // namespace tecs::pipeline
