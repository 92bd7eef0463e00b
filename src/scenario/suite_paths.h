#pragma once

#include <filesystem>
#include <string>

namespace tecs::scenario {

/// Without `..`, which after a symbolic link cannot simply be struck out.
std::filesystem::path tidied(const std::filesystem::path& path);

/// In lower case, with its dot.
std::string extensionOf(const std::filesystem::path& file);

/// The file that a path written on Windows means: with backslashes, and in any case of letters.
std::filesystem::path fileMeantBy(const std::filesystem::path& folder, const std::string& written);

bool liesIn(const std::filesystem::path& file, const std::filesystem::path& folder);

}  // namespace tecs::scenario
