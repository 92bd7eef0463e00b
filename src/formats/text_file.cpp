#include "formats/text_file.h"

#include <iconv.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <optional>

#include "support/error.h"
#include "support/files.h"

namespace tecs::formats {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
constexpr uintmax_t kLargestFile = uintmax_t{1} << 30;

std::optional<std::string> toUtf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (std::bit_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  size_t inLeft = bytes.size();
  size_t outLeft = text.size();
  iconv(converter, &in, &inLeft, &out, &outLeft);
  iconv_close(converter);
  text.resize(text.size() - outLeft);
  return inLeft == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// By the byte-order mark, or by where the zeros of a first ASCII character stand.
const char* wideEncodingOf(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

bool isUtf8(std::string_view text) {
  while (const size_t length = utf8Length(text)) text.remove_prefix(length);
  return text.empty();
}

/// Also drops the byte-order marks of files that were joined, and the end-of-file mark of DOS.
std::string withPlainLines(std::string_view text) {
  if (text.ends_with('\x1a')) text.remove_suffix(1);
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    size_t length = 1;
    if (text.starts_with(kUtf8Mark)) {
      length = kUtf8Mark.size();
    } else if (text.front() == '\r') {
      length = text.starts_with("\r\r\n") ? 3 : text.starts_with("\r\n") ? 2 : 1;
      plain += '\n';
    } else {
      plain += text.front();
    }
    text.remove_prefix(length);
  }
  return plain;
}

}  // namespace

std::string decodeText(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    throw InputError(file, 0, "this is a spreadsheet or an archive, not text; save it as CSV or plain text");
  }
  std::optional<std::string> text;
  if (const char* const wide = wideEncodingOf(bytes)) {
    text = toUtf8(bytes, wide);
  } else if (isUtf8(bytes)) {
    text = bytes;
  } else {
    if (bytes.starts_with(kUtf8Mark)) bytes.remove_prefix(kUtf8Mark.size());
    text = toUtf8(bytes, "WINDOWS-1252");
    if (!text) text = toUtf8(bytes, "ISO-8859-1");
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(file, 0, "this is not text, or it is cut short; save it again as UTF-8");
  }
  return withPlainLines(*text);
}

std::string readText(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::file_size(file, error) > kLargestFile && !error) {
    throw InputError(file, 0, "it is larger than the limit of 1 GiB; split it");
  }
  return decodeText(readFile(file), file);
}

size_t utf8Length(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return 1;
  const size_t length = std::countl_one(lead);
  if (lead < 0xc2 || lead > 0xf4 || text.size() < length) return 0;
  return std::ranges::all_of(text.substr(1, length - 1), [](char c) { return (c & 0xc0) == 0x80; }) ? length : 0;
}

std::string_view trimmed(std::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" ", "\t", "\n", "\f", "\xc2\xa0"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

}  // namespace tecs::formats
