#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tecs::formats {

/// Text in UTF-8 with LF line ends, from bytes in UTF-8, UTF-16, UTF-32 or else Windows-1252 (Latin-1), with or without
/// a byte-order mark. Throws InputError, naming `file`, if the bytes are no text.
std::string decodeText(std::string_view bytes, const std::string& file);
std::string readText(const std::filesystem::path& file);

/// The length of the UTF-8 character that `text` starts with, or 0 if it starts with none.
size_t utf8Length(std::string_view text);

/// Without the blanks at both ends, no-break spaces among them.
std::string_view trimmed(std::string_view text);
std::string lowerCase(std::string_view text);

}  // namespace tecs::formats
