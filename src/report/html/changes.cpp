#include "report/html/changes.h"

#include "report/html/html.h"

namespace tecs::report {
namespace {

constexpr size_t kMostRowsInTheOpen = 50;

std::string row(std::string_view word, const results::Changes::Entry& entry, const std::string& before = "") {
  return tableRow({word, code(fmt::format("{}:{}", entry.file, entry.line)), escaped(entry.kind), code(entry.text),
                   escaped(entry.status), escaped(before)});
}

}  // namespace

std::string changesSection(const results::Results& results) {
  if (!results.changes) return "";
  const results::Changes& changes = *results.changes;
  std::string rows;
  for (const results::Changes::Entry& entry : changes.added) rows += row("new", entry);
  for (const results::Changes::Change& change : changes.changed) rows += row("changed", change.now, change.whatItWas());
  for (const results::Changes::Entry& entry : changes.gone) rows += row("gone", entry);
  const std::string list = table({"Change", "Place", "Criterion", "Objective", "Verdict", "It was"}, rows);
  const bool isLong = changes.added.size() + changes.changed.size() + changes.gone.size() > kMostRowsInTheOpen;
  return "<p>" + escaped(changes.sentence()) + "</p>" + (isLong ? fold("The list", list) : list);
}

}  // namespace tecs::report
