#include "soundness/single_file/specimen.h"

#include <algorithm>

namespace tecs::soundness {
namespace {

std::string textOf(const std::vector<Line>& lines, std::string Code::* version) {
  std::string text;
  for (const Line& line : lines) {
    if (!line.dropped && !(line.code.*version).empty()) text += line.code.*version + "\n";
  }
  return text;
}

}  // namespace

std::string Specimen::plainText() const { return textOf(lines, &Code::plain); }
std::string Specimen::twinText() const { return textOf(lines, &Code::twin); }

unsigned Specimen::lineNumber(size_t line) const {
  return 1 + std::count_if(lines.begin(), lines.begin() + line,
                           [](const Line& before) { return !before.dropped && !before.code.plain.empty(); });
}

}  // namespace tecs::soundness
