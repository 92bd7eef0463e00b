#include "generators/mtc/library.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "support/text.h"

namespace tecs::generators::mtc {
namespace {

constexpr unsigned kWidestLatch = 256;

/// The probes of tecs stand before each call, so a latch has nothing to do. No output of the model reads its result.
std::string latchCalled(const std::string& name, unsigned width) {
  std::string points;
  for (unsigned i = 1; i <= width; ++i) points += fmt::format("kcg_bool point{}, ", i);
  return fmt::format(R"(#ifndef TECS_{0}_H
#define TECS_{0}_H
typedef struct {{ Result_MTC Output1; }} outC_{0};
static inline void {0}({1}outC_{0} *outC) {{ outC->Output1 = 0; }}
static inline void {0}_init(outC_{0} *outC) {{ outC->Output1 = 0; }}
static inline void {0}_reset(outC_{0} *outC) {{}}
#endif
)",
                     name, points);
}

}  // namespace

unsigned widthOfLatch(std::string_view name) {
  constexpr std::string_view kStart = "LATCHALL";
  if (!name.starts_with(kStart)) return 0;
  unsigned width = 0;
  const char* end = std::from_chars(name.begin() + kStart.size(), name.end(), width).ptr;
  return std::string_view(end, name.end()) == "_MTC" && width <= kWidestLatch ? width : 0;
}

std::optional<std::string> standInFor(const std::string& header) {
  if (lowered(header) == "mtc.h") {
    return R"(#ifndef TECS_MTC_H
#define TECS_MTC_H
typedef int Result_MTC;
#define kcg_lit_Result_MTC(value) ((Result_MTC) (value))
#define Result_MTC_init(result) (*(result) = 0)
#endif
)";
  }
  const std::string name = sources::Folder::Path(header).stem();
  if (widthOfLatch(name) == 0) return std::nullopt;
  return latchCalled(name, widthOfLatch(name));
}

/// The observers compare whole arguments, by functions that KCG leaves out unless a macro asks for them.
std::vector<std::string> flagsFor(sources::Folder& folder, const sources::Folder::Path& typesHeader) {
  constexpr std::string_view kTest = "#ifdef ";
  const auto isLatch = [](const sources::Folder::Path& file) { return widthOfLatch(file.stem().string()) != 0; };
  std::vector<std::string> flags;
  if (std::ranges::none_of(folder.files(), isLatch) && folder.find("mtcw_cov_reset.c").empty()) return flags;
  for (const std::string& line : split(folder.text(typesHeader), '\n')) {
    if (line.starts_with("#ifdef kcg_use_")) flags.push_back(fmt::format("-D{}=", trimmed(line.substr(kTest.size()))));
  }
  return flags;
}

}  // namespace tecs::generators::mtc
