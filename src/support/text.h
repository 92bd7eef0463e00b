#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tecs {

std::string_view trimmed(std::string_view text);
std::string lowered(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string replaced(std::string text, std::string_view what, std::string_view with);
bool contains(std::string_view text, std::string_view part);
size_t countOf(std::string_view text, std::string_view part);
bool isWordCharacter(char c);
/// Such as "1 test" or "2 tests".
std::string counted(uint64_t count, std::string_view noun);

/// "; did you mean 'x'?" for the nearest of `names`, or nothing if none is near.
std::string suggestion(std::string_view name, std::span<const std::string> names);

/// UTF-8 with LF line ends, from UTF-8, UTF-16 or Latin-1 with any line ends and byte-order mark.
std::string decoded(std::string_view bytes);
/// The first 16 hex digits of the SHA-256.
std::string shortHash(std::string_view bytes);
std::string sha256(std::string_view bytes);

}  // namespace tecs
