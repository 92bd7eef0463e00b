#pragma once

#include <filesystem>
#include <string>

namespace tecs::formats {

/// The file in which an output folder lists what tecs wrote there.
inline constexpr const char* kFileListName = ".tecs-files";

/// A file that a person may have saved, in UTF-8 with LF line ends and plain blanks. Throws InputError if it is no
/// text.
std::string readText(const std::filesystem::path& file);

}  // namespace tecs::formats
