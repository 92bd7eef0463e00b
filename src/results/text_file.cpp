#include "results/text_file.h"

#include <fmt/format.h>
#include <llvm/Support/JSON.h>

#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::results {

std::string readText(const std::filesystem::path& file) {
  const std::string bytes = readFile(file);
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0"))
    throw InputError(file, 0, "this is a spreadsheet or an archive, not text; save it as CSV or plain text");
  std::string text = decoded(bytes);
  if (text.find('\0') != std::string::npos)
    throw InputError(file, 0,
                     "this is not text in UTF-8, UTF-16 or Latin-1, or it is cut short; save it again as UTF-8");
  // Files that were joined keep their byte-order marks, and pasted text its no-break spaces.
  return replaced(replaced(std::move(text), "\xef\xbb\xbf", ""), "\xc2\xa0", " ");
}

std::string noteOnEncoding(const std::filesystem::path& file) {
  const std::string bytes = readFile(file);
  const bool isUtf16 = bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") || bytes.find('\0') < 2;
  size_t firstBad = 0;
  if (isUtf16 || llvm::json::isUTF8(bytes, &firstBad)) return "";
  return fmt::format("{}:{} is not UTF-8, so the file was read as Latin-1. If its text looks wrong, save it as UTF-8.",
                     file.string(), 1 + countOf(std::string_view(bytes).substr(0, firstBad), "\n"));
}

}  // namespace tecs::results
