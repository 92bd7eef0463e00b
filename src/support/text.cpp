#include "support/text.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/SHA256.h>

#include <algorithm>
#include <cstring>

namespace tecs {
namespace {

/// Empty if `bytes` is not UTF-16. Without a mark, ASCII text gives itself away by its zero bytes.
std::string fromUtf16(std::string_view bytes) {
  std::string marked(bytes);
  if (!llvm::hasUTF16ByteOrderMark({bytes.data(), bytes.size()})) {
    if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return {};
    marked.insert(0, bytes[1] == 0 ? "\xff\xfe" : "\xfe\xff");
  }
  std::string text;
  return marked.size() % 2 == 0 &&
                 llvm::convertUTF16ToUTF8String(llvm::ArrayRef<char>(marked.data(), marked.size()), text)
             ? text
             : std::string();
}

std::string fromLatin1(std::string_view bytes) {
  std::string text;
  for (const unsigned char c : bytes) {
    if (c >= 0x80) text += static_cast<char>(0xc0 | c >> 6);
    text += static_cast<char>(c < 0x80 ? c : 0x80 | (c & 0x3f));
  }
  return text;
}

}  // namespace

std::string_view trimmed(std::string_view text) { return llvm::StringRef(text).trim(); }
std::string lowered(std::string_view text) { return llvm::StringRef(text).lower(); }
bool contains(std::string_view text, std::string_view part) {
  // Many times as quick as find() on a file of source, where the first letter of a name is everywhere.
  return part.empty() || (!text.empty() && memmem(text.data(), text.size(), part.data(), part.size()) != nullptr);
}
size_t countOf(std::string_view text, std::string_view part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + part.size())) ++count;
  return count;
}

bool isWordCharacter(char c) { return llvm::isAlnum(c) || c == '_'; }
std::string counted(uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (const llvm::StringRef part : llvm::split(text, separator)) parts.push_back(part.str());
  return parts;
}

std::string replaced(std::string text, std::string_view what, std::string_view with) {
  std::string result;
  size_t done = 0;
  for (size_t at = 0; (at = text.find(what, done)) != std::string::npos; done = at + what.size())
    result.append(text, done, at - done).append(with);
  return done == 0 ? std::move(text) : result.append(text, done);
}

std::string suggestion(std::string_view name, std::span<const std::string> names) {
  const auto distance = [&](const std::string& other) {
    return llvm::StringRef(name).edit_distance_insensitive(other);
  };
  const auto nearest = std::ranges::min_element(names, {}, distance);
  if (nearest == names.end() || distance(*nearest) > 1 + name.size() / 2) return "";
  return "; did you mean '" + *nearest + "'?";
}

std::string decoded(std::string_view bytes) {
  std::string text = fromUtf16(bytes);
  if (text.empty()) {
    while (bytes.starts_with("\xef\xbb\xbf")) bytes.remove_prefix(3);
    const auto* start = reinterpret_cast<const llvm::UTF8*>(bytes.data());
    text = llvm::isLegalUTF8String(&start, start + bytes.size()) != 0 ? std::string(bytes) : fromLatin1(bytes);
  }
  if (text.ends_with('\x1a')) text.pop_back();
  return replaced(replaced(replaced(std::move(text), "\r\r\n", "\n"), "\r\n", "\n"), "\r", "\n");
}

std::string sha256(std::string_view bytes) {
  return llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(bytes)), true);
}
std::string shortHash(std::string_view bytes) { return sha256(bytes).substr(0, 16); }

}  // namespace tecs
