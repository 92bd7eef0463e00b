#pragma once

#include <map>

#include "scenario/suite.h"

namespace tecs::scenario {

/// In lower case, with its dot.
std::string extensionOf(const std::filesystem::path& file);

/// The file that a path written on Windows means: with backslashes, and in any case of letters.
std::filesystem::path fileMeantBy(const std::filesystem::path& folder, const std::string& written);

bool liesIn(const std::filesystem::path& file, const std::filesystem::path& folder);

/// The text of a .stp in which some records, by their index, run one given file and no other.
std::string procedureWith(const std::filesystem::path& procedure, const std::map<size_t, std::string>& scenarios);

}  // namespace tecs::scenario
