#pragma once

#include <filesystem>
#include <string>

namespace tecs::results {

/// A file that a person may have saved, in UTF-8 with LF line ends and plain blanks. Throws InputError if it is no
/// text.
std::string readText(const std::filesystem::path& file);

}  // namespace tecs::results
