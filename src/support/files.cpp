#include "support/files.h"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>

#include "support/error.h"

namespace tecs {

namespace fs = std::filesystem;

std::string readFile(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) throw InputError(path.string(), 0, "this is a folder; name a file");
  std::ifstream in(path, std::ios::binary);
  if (!in) {
    throw InputError(path.string(), 0, std::string("cannot read it (") + std::strerror(errno) + "); check the path");
  }
  std::ostringstream bytes;
  bytes << in.rdbuf();
  return std::move(bytes).str();
}

void writeFile(const fs::path& path, std::string_view bytes) {
  static std::atomic<unsigned> serial{0};
  std::error_code error;
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), error);
  const fs::path partial = path.parent_path() / (".tecs-" + std::to_string(getpid()) + "-" + std::to_string(serial++));
  if (!error) {
    std::ofstream out(partial, std::ios::binary);
    out.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    out.close();
    if (!out) error.assign(errno != 0 ? errno : EIO, std::generic_category());
  }
  if (!error) fs::rename(partial, path, error);
  if (error) {
    std::error_code ignored;
    fs::remove(partial, ignored);
    throw InputError(path.string(), 0, "cannot write it (" + error.message() + "); check space and permissions");
  }
}

ScratchFolder::ScratchFolder() {
  std::error_code error;
  std::string name = (fs::temp_directory_path(error) / "tecs-XXXXXX").string();
  if (error || mkdtemp(name.data()) == nullptr) {
    throw InputError(name, 0, "cannot make a scratch folder; set TMPDIR to a writable folder");
  }
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace tecs
