#include "report/html/html.h"

#include <cctype>

#include "report/html/assets.h"
#include "report/html/packing.h"
#include "results/percentage.h"

namespace tecs::report {
namespace {

constexpr size_t kLinesInAChunk = 100;
constexpr size_t kMostItemsUnfolded = 16;

std::string grouped(uint64_t number) {
  return number < 1000 ? std::to_string(number) : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string card(std::string_view style, uint64_t number, std::string_view label, std::string_view share = "") {
  return fmt::format(R"(<div class="card {}"><b>{} <small>{}</small></b>{}</div>)", style, grouped(number), share,
                     label);
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  html.reserve(text.size());
  for (const char c : text) {
    if (c == '<' || c == '>' || c == '&' || c == '"' || c == '\'') {
      html += "&#" + std::to_string(c) + ";";
    } else if (static_cast<unsigned char>(c) >= ' ' || c == '\t' || c == '\n') {
      html += c;
    }
  }
  return html;
}

std::string fileLink(std::string_view path, std::string_view label) {
  std::string address = "./";
  for (const char c : path) {
    const auto byte = static_cast<unsigned char>(c);
    address += std::isalnum(byte) != 0 || c == '/' || c == '.' || c == '_' || c == '-' ? std::string(1, c)
                                                                                       : fmt::format("%{:02X}", byte);
  }
  return fmt::format(R"(<a href="{}">{}</a>)", address, label);
}

std::string code(std::string_view text) { return "<code>" + escaped(text) + "</code>"; }

std::string prose(const std::string& text) {
  std::string html;
  bool isName = false;
  for (const std::string& part : split(text, '`')) {
    html += isName ? code(part) : escaped(part);
    isName = !isName;
  }
  return html;
}

std::string badge(std::string_view style, std::string_view label) {
  return fmt::format(R"(<span class="badge {}">{}</span>)", style, label);
}

std::string notice(std::string_view style, std::string_view text) {
  return fmt::format(R"(<p class="notice {}">{}</p>)", style, escaped(text));
}

std::string tableRow(std::initializer_list<std::string_view> cells) {
  return fmt::format("<tr><td>{}\n", fmt::join(cells, "<td>"));
}

std::string table(std::initializer_list<std::string_view> headings, std::string_view rows) {
  return rows.empty() ? ""
                      : fmt::format("<table><thead><tr><th>{}<tbody>\n{}</table>\n", fmt::join(headings, "<th>"), rows);
}

std::string fold(std::string_view summary, std::string_view body, std::string_view attributes) {
  return fmt::format("<details {}><summary>{}</summary>{}{}{}</details>\n", attributes, summary, kFoldStart, body,
                     kFoldEnd);
}

std::string foldedIfMany(size_t count, std::string_view noun, std::string items) {
  return count <= kMostItemsUnfolded ? std::move(items) : fold(counted(count, noun), items, "class=more");
}

std::string cards(const results::Tally& total, uint64_t tests, uint64_t cycles, uint64_t findings) {
  std::string html =
      "<div class=cards>" + card("", total.objectives, "objectives") +
      card("covered", total.covered, "covered by a test", results::percentage(total.covered, total.objectives)) +
      card("unreachable", total.unreachable, "proved unreachable",
           results::percentage(total.unreachable, total.objectives)) +
      card("undecided", total.undecided, "undecided") +
      card("", tests, (tests == 1 ? "test, " : "tests, ") + counted(cycles, "cycle"));
  if (findings != 0) html += card("failed", findings, findings == 1 ? "run-time error" : "run-time errors");
  return html + "</div>";
}

std::string criteriaTable(const results::Tally& total,
                          const std::vector<std::pair<std::string, results::Tally>>& criteria) {
  std::string html = "<table><thead><tr><th>Criterion" + tallyHeadings() + "<tbody>";
  for (const auto& [name, tally] : criteria) {
    if (tally.objectives != 0) html += "<tr><td>" + escaped(name) + tallyCells(tally);
  }
  return html + "<tr class=total><td>all" + tallyCells(total) + "</table>\n";
}

std::string bar(const results::Tally& tally) {
  return fmt::format(R"(<span class=bar><i class=covered style="flex:{}"></i><i class=unreachable style="flex:{}"></i>)"
                     R"(<i class=undecided style="flex:{}"></i></span>)",
                     tally.covered, tally.unreachable, tally.undecided);
}

std::string tallyHeadings() {
  return "<th class=number>Objectives<th class=number>Covered<th class=number>Unreachable<th "
         "class=number>Undecided<th>";
}

std::string tallyCells(const results::Tally& tally) {
  return fmt::format(
      "<td class=number>{}<td class=number>{} <small>{}</small><td class=number>{} <small>{}</small><td "
      "class=number>{}<td>{}",
      grouped(tally.objectives), grouped(tally.covered), results::percentage(tally.covered, tally.objectives),
      grouped(tally.unreachable), results::percentage(tally.unreachable, tally.objectives), grouped(tally.undecided),
      bar(tally));
}

void Chunks::add(std::string_view line) {
  if (lines_ % kLinesInAChunk == 0) html_ += lines_ == 0 ? "<div class=chunk>" : "</div><div class=chunk>";
  html_ += line;
  ++lines_;
}

std::string filterBar(size_t rows) {
  return fmt::format(
      R"(<div id=filter><input id=search type=search aria-label=Search autocomplete=off )"
      R"(placeholder="Search by operator, name, file, criterion, cause or reason">)"
      R"(<select id=verdict aria-label=Verdict autocomplete=off><option value="">every verdict<option>covered)"
      R"(<option>unreachable<option>undecided</select><span id=shown class=soft>{0} of {0}</span></div>)",
      rows);
}

std::string page(std::string_view titleText, std::string_view header, const std::vector<Section>& sections) {
  std::string html = fmt::format(R"(<!DOCTYPE html>
<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width,initial-scale=1">
<meta http-equiv=Content-Security-Policy content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{}: tecs report</title>
<style>{}</style>
<nav><b>tecs</b><a href="#top">Summary</a>)",
                                 escaped(titleText), kStyle);
  for (const Section& section : sections) {
    if (!section.body.empty()) html += fmt::format(R"(<a href="#{}">{}</a>)", section.id, section.title);
  }
  html += fmt::format("</nav>\n<main><h1>{}</h1>\n{}", escaped(titleText), header);
  for (const Section& section : sections) {
    if (section.body.empty()) continue;
    html += fmt::format("<section id={}><h2>{}</h2>\n", section.id, section.title);
    html += section.body;
    html += "</section>\n";
  }
  html += fmt::format("</main>\n<script>{}</script>\n</html>\n", kScript);
  return packed(std::move(html));
}

}  // namespace tecs::report
