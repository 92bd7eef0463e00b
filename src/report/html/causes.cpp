#include "report/html/causes.h"

#include <algorithm>
#include <map>

#include "report/html/html.h"
#include "report/html/objectives.h"
#include "report/html/source.h"

namespace tecs::report {
namespace {

using results::Cause;
using results::Results;

constexpr size_t kMostCausesUnfolded = 6;
constexpr size_t kMostEffectsInASummary = 2;

std::string_view wordsFor(Cause::Kind kind) {
  constexpr std::string_view kWords[] = {"dead state", "stuck output", "stuck memory",    "constant argument",
                                         "constant",   "assumption",   "fixed condition", "redundant condition",
                                         "guard",      "no value left"};
  return kWords[static_cast<size_t>(kind)];
}

std::string summaryOf(const Results& results, const Cause& cause, size_t operators) {
  const bool isNews =
      cause.kind == Cause::Kind::State || cause.kind == Cause::Kind::Output || cause.kind == Cause::Kind::Memory;
  std::string html = fmt::format("<b class=count>{}</b><span><span class=sentence>{}</span>", cause.objectives.size(),
                                 prose(cause.text));
  if (!cause.effects.empty()) {
    html += "<span class=effects>";
    const size_t shown = std::min(cause.effects.size(), kMostEffectsInASummary);
    for (size_t i = 0; i < shown; ++i) html += prose(cause.effects[i]) + " ";
    if (shown < cause.effects.size()) html += fmt::format("And {} more.", cause.effects.size() - shown);
    html += "</span>";
  }
  html += fmt::format("<small>{}{}{}</small></span><span>{}", cause.isDefensive() ? "first at " : "",
                      sourceLink(results, cause.location.file, cause.location.line),
                      operators > 1 ? ", with dead logic in " + counted(operators, "operator") : "",
                      badge(isNews ? "undecided" : "unreachable", wordsFor(cause.kind)));
  if (cause.justification != ir::kNone) html += " " + badge("covered", "justified");
  return html + "</span>";
}

std::string reviewOf(const Results& results, const Cause& cause) {
  if (cause.justification != ir::kNone) {
    const results::Justification& review = results.justifications[cause.justification];
    return fmt::format("<p>Justified by {}: {}</p>", escaped(review.reviewer), escaped(review.reason));
  }
  return fmt::format("<p class=soft>To justify all of this at once, quote {} and {}.</p>",
                     code("id = '" + cause.id + "'"), code("fingerprint = '" + cause.fingerprint + "'"));
}

std::string foldOf(const Results& results, size_t index) {
  const Cause& cause = results.causes[index];
  // In the order in which the cause reaches them.
  std::vector<ir::FunctionId> operators;
  std::map<ir::FunctionId, std::string> lines;
  for (const uint32_t i : cause.objectives) {
    const coverage::Objective& objective = results.instrumented->objectives[i];
    if (!lines.contains(objective.function)) operators.push_back(objective.function);
    lines[objective.function] +=
        fmt::format(R"(<li><a href="#f{}l{}">line {}</a> <a href="#o{}">{}</a>)", objective.location.file,
                    objective.location.line, objective.location.line, i, escaped(objective.label));
  }
  std::string body;
  if (cause.effects.size() > kMostEffectsInASummary) {
    body += "<ul>";
    for (const std::string& effect : cause.effects) body += "<li>" + prose(effect);
    body += "</ul>";
  }
  for (const ir::FunctionId function : operators) {
    body += fmt::format(R"(<h3><a href="#p{}">{}</a></h3><ul class=lines>{}</ul>)", function,
                        code(operatorName(results, function)), lines[function]);
  }
  return fold(summaryOf(results, cause, operators.size()),
              "<div class=inside>" + body + reviewOf(results, cause) + "</div>",
              fmt::format("class=cause id=c{}", index));
}

}  // namespace

std::string causesSection(const Results& results) {
  if (results.causes.empty()) return "";
  std::string first;
  std::string more;
  std::string defensive;
  size_t listed = 0;
  size_t dead = 0;
  size_t folded = 0;
  for (size_t i = 0; i < results.causes.size(); ++i) {
    const size_t size = results.causes[i].objectives.size();
    dead += size;
    if (results.causes[i].isDefensive()) {
      defensive += foldOf(results, i);
    } else if (++listed <= kMostCausesUnfolded) {
      first += foldOf(results, i);
    } else {
      more += foldOf(results, i);
      folded += size;
    }
  }
  std::string html =
      fmt::format("<p class=soft>{} for {}. The number is how many follow from each.</p>{}",
                  counted(results.causes.size(), "cause"), counted(dead, "unreachable objective"), first);
  if (!more.empty()) {
    html += fold(fmt::format("{}, with {}", counted(listed - kMostCausesUnfolded, "smaller cause"),
                             counted(folded, "objective")),
                 more, "class=more");
  }
  if (!defensive.empty()) html += "<h3>Defensive code, which is dead in most programs</h3>" + defensive;
  return html;
}

}  // namespace tecs::report
