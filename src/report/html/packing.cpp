#include "report/html/packing.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Base64.h>
#include <llvm/Support/Compression.h>

#include <algorithm>

#include "support/text.h"

namespace tecs::report {
namespace {

constexpr size_t kLargestPlainPage = 3'000'000;
constexpr int kCompressionLevel = 4;

/// Of a text that starts with the body of a fold.
size_t endOfBody(std::string_view html) {
  size_t depth = 1;
  for (size_t at = html.find("<!--"); at != std::string_view::npos; at = html.find("<!--", at + 1)) {
    if (html.substr(at).starts_with(kFoldStart)) ++depth;
    if (html.substr(at).starts_with(kFoldEnd) && --depth == 0) return at;
  }
  return html.size();
}

/// By these the script finds the template that holds the target of a link.
std::string idsIn(std::string_view body) {
  constexpr std::string_view kMark = " id=";
  std::string ids;
  for (size_t at = body.find(kMark); at != std::string_view::npos; at = body.find(kMark, at + 1)) {
    std::string_view rest = body.substr(at + kMark.size());
    if (rest.starts_with('"')) rest.remove_prefix(1);
    ids += rest.substr(
        0, std::ranges::find_if(rest, [](char c) { return !isWordCharacter(c) && c != '-'; }) - rest.begin());
    ids += ' ';
  }
  return ids;
}

std::string templateFor(std::string_view body) {
  llvm::SmallVector<uint8_t, 0> bytes;
  llvm::compression::zlib::compress(llvm::arrayRefFromStringRef(body), bytes, kCompressionLevel);
  return "<template data-ids=\"" + idsIn(body) + "\">" + llvm::encodeBase64(bytes) + "</template>";
}

}  // namespace

std::string packed(std::string html) {
  if (html.size() <= kLargestPlainPage || !llvm::compression::zlib::isAvailable()) return html;
  std::string small;
  std::string_view rest = html;
  for (size_t start = rest.find(kFoldStart); start != std::string_view::npos; start = rest.find(kFoldStart)) {
    small += rest.substr(0, start);
    rest.remove_prefix(start + kFoldStart.size());
    const size_t end = endOfBody(rest);
    small += templateFor(rest.substr(0, end));
    rest.remove_prefix(end);
  }
  small += rest;
  return small;
}

}  // namespace tecs::report
