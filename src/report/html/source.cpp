#include "report/html/source.h"

#include <algorithm>
#include <map>

#include "report/html/html.h"
#include "support/error.h"
#include "support/files.h"

namespace tecs::report {
namespace {

struct Line {
  std::string marks;
  /// Its gravest verdict, as an index into kStyles.
  size_t rank = 0;
};
using Lines = std::map<uint32_t, Line>;

constexpr std::string_view kStyles[] = {"covered", "unreachable", "undecided", "failed"};
constexpr std::string_view kMarks[] = {"✓", "∅", "?", "!"};
constexpr size_t kRankOfAFinding = 3;

size_t rankOf(ir::Status status) {
  if (status == ir::Status::Reached) return 0;
  return status == ir::Status::Unreachable ? 1 : 2;
}

void mark(Line& line, size_t rank, std::string_view anchor, std::string_view text) {
  line.rank = std::max(line.rank, rank);
  line.marks +=
      fmt::format(R"(<a class={} href="#{}" title="{}">{}</a>)", kStyles[rank], anchor, escaped(text), kMarks[rank]);
}

std::string listing(uint32_t file, std::string_view text, const Lines& lines) {
  Chunks chunks;
  for (uint32_t number = 1; !text.empty(); ++number) {
    const std::string_view content = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), content.size() + 1));
    const auto line = lines.find(number);
    chunks.add(line == lines.end() ? fmt::format("<p><i>{}</i>{}</p>", number, escaped(content))
                                   : fmt::format("<p id=f{0}l{1} class={2}><i>{1}</i>{3} {4}</p>", file, number,
                                                 kStyles[line->second.rank], escaped(content), line->second.marks));
  }
  return "<div class=source>" + chunks.finish() + "</div>";
}

}  // namespace

std::string sourceSection(const results::Results& results) {
  std::map<uint32_t, Lines> files;
  std::map<uint32_t, std::array<size_t, kRankOfAFinding>> counts;
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const coverage::Objective& objective = results.instrumented->objectives[i];
    const size_t rank = rankOf(results.objectives[i].status);
    mark(files[objective.location.file][objective.location.line], rank, fmt::format("o{}", i), objective.text);
    ++counts[objective.location.file][rank];
  }
  for (const results::Finding& finding : results.findings) {
    mark(files[finding.fault.file][finding.fault.line], kRankOfAFinding, "findings", nameOf(finding.fault.kind));
  }
  files.erase(ir::kNone);
  std::string html;
  for (const auto& [file, lines] : files) {
    html += "<details><summary>" + code(results.fileName(file));
    for (size_t rank = 0; rank < kRankOfAFinding; ++rank) {
      if (counts[file][rank] != 0)
        html += " " + badge(kStyles[rank], fmt::format("{} {}", counts[file][rank], kStyles[rank]));
    }
    html += "</summary>";
    try {
      html += listing(file, decoded(readFile(results.program().files[file].path)), lines);
    } catch (const InputError& error) {
      html += notice("undecided", error.what());
    }
    html += "</details>\n";
  }
  return html;
}

}  // namespace tecs::report
