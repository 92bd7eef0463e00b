#include "results/text_file.h"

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

}  // namespace tecs::results
