#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tecs {

/// The file in which an output folder lists what tecs wrote there.
inline constexpr const char* kFileListName = ".tecs-files";

/// The file's bytes. Throws InputError.
std::string readFile(const std::filesystem::path& path);

/// Creates missing folders, and replaces the file only once the new one is whole. Throws InputError.
void writeFile(const std::filesystem::path& path, std::string_view bytes);

/// A new empty folder, removed with its contents on destruction.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace tecs
