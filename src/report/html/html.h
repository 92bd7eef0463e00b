#pragma once

#include <fmt/format.h>

#include <initializer_list>
#include <string>
#include <vector>

#include "results/results.h"
#include "support/text.h"

/// The pieces that every page is made of. Unless a parameter is called `text`, it is HTML.
namespace tecs::report {

/// Fit for an element or a quoted attribute.
std::string escaped(std::string_view text);
/// A link to a file beside the page, whatever its name holds.
std::string fileLink(std::string_view path, std::string_view label);
std::string code(std::string_view text);
/// Of a text that has its names between backticks.
std::string prose(const std::string& text);

/// `style` is `covered`, `unreachable`, `undecided` or `failed`.
std::string badge(std::string_view style, std::string_view label);
std::string notice(std::string_view style, std::string_view text);

std::string tableRow(std::initializer_list<std::string_view> cells);
/// Empty if `rows` is.
std::string table(std::initializer_list<std::string_view> headings, std::string_view rows);

/// A part that the reader opens. A large page keeps its body packed until then, and links to the ids in it still work.
std::string fold(std::string_view summary, std::string_view body, std::string_view attributes = "");

/// Leaves a few items as they are, and puts many into one fold.
std::string foldedIfMany(size_t count, std::string_view noun, std::string items);

/// The totals as cards, and a table of them by criterion.
std::string cards(const results::Tally& total, uint64_t tests, uint64_t cycles, uint64_t findings);
std::string criteriaTable(const results::Tally& total,
                          const std::vector<std::pair<std::string, results::Tally>>& criteria);
std::string bar(const results::Tally& tally);
/// Headings and cells for the counts of a tally.
std::string tallyHeadings();
std::string tallyCells(const results::Tally& tally);

/// Groups many lines, so that a browser lays out only those in view.
class Chunks {
 public:
  void add(std::string_view line);
  std::string finish() { return std::move(html_) + (lines_ > 0 ? "</div>" : ""); }

 private:
  std::string html_;
  size_t lines_ = 0;
};

/// The search box for the elements of class `row` inside the one with the id `list`.
std::string filterBar(size_t rows);

struct Section {
  std::string_view id;
  std::string_view title;
  /// The section is left out if this is empty.
  std::string body;
};

/// A whole document, which loads nothing.
std::string page(std::string_view titleText, std::string_view header, const std::vector<Section>& sections);

}  // namespace tecs::report
