#include "generators/simulink/word_sizes.h"

#include <algorithm>

#include "generators/simulink/reading.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

using Path = sources::Folder::Path;
using sources::WordSizes;

/// From the first comment on the hardware, which is on the target's; failing that, from the typedefs.
std::optional<WordSizes> statedIn(std::string_view text, const Path& file) {
  std::string_view comment = after("Number of bits:", text);
  comment = comment.substr(0, comment.find("*/"));
  const auto bitsOf = [&](std::string_view label) {
    return static_cast<unsigned>(std::min(numberAfter(label, comment).value_or(0), 1024.0));
  };
  WordSizes sizes{.intBits = bitsOf(" int:"),
                  .longBits = bitsOf(" long:"),
                  .pointerBits = bitsOf("native word size:"),
                  .isBigEndian = contains(comment, "BigEndian"),
                  .file = file};
  if (sizes.intBits != 0) return sizes;
  sizes.intBits = contains(text, "typedef int int16_T;") ? 16 : 32;
  if (contains(text, "typedef long int64_T;")) sizes.longBits = 64;
  if (contains(text, "typedef long int32_T;")) sizes.longBits = 32;
  if (sizes.intBits == 32 && sizes.longBits == 0) return std::nullopt;
  return sizes;
}

/// The width that a check such as `#if ( UINT_MAX != (0xFFFFU) )` demands, or 0.
unsigned demandedBy(std::string_view text, const std::string& limit) {
  return 4 * countOf(firstWordOf(after("#if ( " + limit + " != (0x", text)), "F");
}

}  // namespace

std::optional<WordSizes> wordSizesOf(sources::Folder& folder, const sources::Options& options) {
  const Path types = folder.find("rtwtypes.h", folder.path());
  std::optional<WordSizes> sizes = types.empty() ? std::nullopt : statedIn(folder.text(types), types);
  const auto skipsChecks = [](const std::string& define) { return firstWordOf(define) == "PORTABLE_WORDSIZES"; };
  if (std::ranges::any_of(options.defines, skipsChecks)) return sizes;
  // The checks come first, since no compiler that fails them can build the code.
  for (const Path& file : folder.files()) {
    if (file.extension() != ".c" && file.extension() != ".h") continue;
    if (!types.empty() && file.parent_path() != types.parent_path() && file.parent_path() != folder.path()) continue;
    const std::string& text = folder.text(file);
    if (demandedBy(text, "UCHAR_MAX") > 8) {
      throw InputError(file.string(), 0,
                       "it was generated for a processor whose char has more than 8 bits, which tecs cannot model; "
                       "generate the code for another processor");
    }
    const unsigned intBits = demandedBy(text, "UINT_MAX");
    const unsigned longBits = demandedBy(text, "ULONG_MAX");
    if (intBits == 0) continue;
    const bool agrees = sizes && sizes->intBits == intBits && (longBits == 0 || sizes->longBits == longBits);
    if (agrees) return sizes;
    return WordSizes{
        .intBits = intBits, .longBits = longBits, .isBigEndian = sizes && sizes->isBigEndian, .file = file};
  }
  return sizes;
}

}  // namespace tecs::generators::simulink
