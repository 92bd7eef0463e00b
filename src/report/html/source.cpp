#include "report/html/source.h"

#include <algorithm>
#include <map>

#include "report/html/html.h"
#include "support/error.h"
#include "support/files.h"

namespace tecs::report {
namespace {

/// A sign at the end of a line of the source. The gravest of a line gives it its colour.
struct SourceMark {
  enum Style : uint8_t { Covered, Unreachable, Undecided, Failed };

  uint32_t file = ir::kNone;
  uint32_t line = 0;
  Style style = Covered;
  /// The id that it links to, and what it says when the pointer rests on it.
  std::string anchor;
  std::string text;
};

struct Line {
  std::string marks;
  SourceMark::Style style = SourceMark::Covered;
};
using Lines = std::map<uint32_t, Line>;

constexpr std::string_view kStyles[] = {"covered", "unreachable", "undecided", "failed"};
constexpr std::string_view kSigns[] = {"✓", "∅", "?", "!"};

SourceMark::Style styleOf(ir::Status status) {
  if (status == ir::Status::Reached) return SourceMark::Covered;
  return status == ir::Status::Unreachable ? SourceMark::Unreachable : SourceMark::Undecided;
}

std::vector<SourceMark> marksOf(const results::Results& results) {
  std::vector<SourceMark> marks;
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const coverage::Objective& objective = results.instrumented->objectives[i];
    marks.push_back({objective.location.file, objective.location.line, styleOf(results.objectives[i].status),
                     fmt::format("o{}", i), objective.label});
  }
  for (size_t i = 0; i < results.causes.size(); ++i) {
    const results::Cause& cause = results.causes[i];
    marks.push_back(
        {cause.location.file, cause.location.line, SourceMark::Unreachable, fmt::format("c{}", i), cause.text});
  }
  for (const results::Finding& finding : results.findings) {
    marks.push_back({finding.fault.file, finding.fault.line, SourceMark::Failed, "findings",
                     std::string(nameOf(finding.fault.kind))});
  }
  // One that is found has the mark of its finding.
  for (size_t i = 0; results.errors && i < results.errors->size(); ++i) {
    const results::ErrorResult& error = (*results.errors)[i];
    if (error.status == ir::Status::Reached) continue;
    marks.push_back({error.fault.file, error.fault.line,
                     error.status == ir::Status::Unreachable ? SourceMark::Covered : SourceMark::Undecided,
                     fmt::format("e{}", i),
                     fmt::format("{} is {}", nameOf(error.fault.kind), results::errorWord(error.status))});
  }
  return marks;
}

std::string listing(uint32_t file, std::string_view text, const Lines& lines) {
  Chunks chunks;
  for (uint32_t number = 1; !text.empty(); ++number) {
    const std::string_view content = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), content.size() + 1));
    const auto line = lines.find(number);
    chunks.add(line == lines.end() ? fmt::format("<p><i>{}</i>{}</p>", number, escaped(content))
                                   : fmt::format("<p id=f{0}l{1} class={2}><i>{1}</i>{3} {4}</p>", file, number,
                                                 kStyles[line->second.style], escaped(content), line->second.marks));
  }
  return "<div class=source>" + chunks.finish() + "</div>";
}

}  // namespace

std::string sourceLink(const results::Results& results, uint32_t file, uint32_t line) {
  return file == ir::kNone ? "<span></span>"
                           : fmt::format(R"(<a href="#f{}l{}">{}</a>)", file, line, escaped(results.place(file, line)));
}

std::string sourceSection(const results::Results& results) {
  std::map<uint32_t, Lines> files;
  for (const SourceMark& mark : marksOf(results)) {
    Line& line = files[mark.file][mark.line];
    line.style = std::max(line.style, mark.style);
    line.marks += fmt::format(R"(<a class={} href="#{}" title="{}">{}</a>)", kStyles[mark.style], mark.anchor,
                              escaped(mark.text), kSigns[mark.style]);
  }
  files.erase(ir::kNone);
  std::map<uint32_t, std::map<SourceMark::Style, size_t>> counts;
  for (size_t i = 0; i < results.objectives.size(); ++i)
    ++counts[results.instrumented->objectives[i].location.file][styleOf(results.objectives[i].status)];
  std::string html;
  for (const auto& [file, lines] : files) {
    std::string summary = code(results.fileName(file));
    for (const auto& [style, count] : counts[file])
      summary += " " + badge(kStyles[style], fmt::format("{} {}", count, kStyles[style]));
    try {
      html += fold(summary, listing(file, decoded(readFile(results.program().files[file].path)), lines));
    } catch (const InputError& error) {
      html += fold(summary, notice("undecided", error.what()));
    }
  }
  return html;
}

}  // namespace tecs::report
