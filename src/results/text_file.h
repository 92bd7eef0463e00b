#pragma once

#include <filesystem>
#include <string>

namespace tecs::results {

/// A file that a person may have saved, in UTF-8 with LF line ends and plain blanks. Throws InputError if it is no
/// text.
std::string readText(const std::filesystem::path& file);

/// Says so if readText() has to take the file for Latin-1, since it may be in any other code page. Else it is empty.
std::string noteOnEncoding(const std::filesystem::path& file);

}  // namespace tecs::results
