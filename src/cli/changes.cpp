#include "cli/changes.h"

#include <fmt/format.h>

#include <algorithm>

namespace tecs::cli {
namespace {

using Entry = results::Changes::Entry;

constexpr size_t kMostShownOfAKind = 8;

std::string lineOf(const Entry& entry) {
  return fmt::format("{}:{}: {} {}", entry.file, entry.line, entry.kind, entry.text);
}

template <class Item, class Describe>
void printSome(std::string_view word, const std::vector<Item>& items, Describe describe) {
  for (size_t i = 0; i < std::min(items.size(), kMostShownOfAKind); ++i)
    fmt::print("  {:<8}{}\n", word, describe(items[i]));
  if (items.size() > kMostShownOfAKind)
    fmt::print("  {:<8}The report lists {} more.\n", word, items.size() - kMostShownOfAKind);
}

}  // namespace

void printChanges(const Result& result) {
  if (!result.changes) return;
  const results::Changes& changes = *result.changes;
  fmt::print("{}\n", changes.sentence());
  printSome("new", changes.added,
            [](const Entry& entry) { return fmt::format("{} ({})", lineOf(entry), entry.status); });
  printSome("gone", changes.gone, lineOf);
  printSome("changed", changes.changed, [](const results::Changes::Change& change) {
    return fmt::format("{} ({}); it was {}", lineOf(change.now), change.now.status, change.whatItWas());
  });
}

}  // namespace tecs::cli
