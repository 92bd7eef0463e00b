#include "pipeline/purposes.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "support/text.h"

namespace tecs::pipeline {
namespace {

using coverage::Criterion;

// With its number and its folder, a name then stays well inside the paths that Windows allows.
constexpr size_t kLongestName = 72;
constexpr size_t kLongestEndOfAName = 32;
constexpr size_t kLongestNote = 200;
constexpr size_t kMostNotesOfAPurpose = 8;

int rankOf(Criterion kind) {
  switch (kind) {
    case Criterion::Transition: return 0;
    case Criterion::State: return 1;
    case Criterion::Model: return 2;
    case Criterion::Branch: return 3;
    default: return 4;
  }
}

const std::string& wordsOf(const coverage::Objective& objective) {
  return objective.label.empty() ? objective.text : objective.label;
}

std::string describe(const results::Results& results, size_t index, size_t longest = std::string::npos) {
  const coverage::Objective& objective = results.instrumented->objectives[index];
  const std::string& words = wordsOf(objective);
  return fmt::format("{} {}: {}{}", nameOf(objective.kind),
                     results.place(objective.location.file, objective.location.line), words.substr(0, longest),
                     words.size() > longest ? "..." : "");
}

/// By test and cycle: the objectives that are first covered there, the most telling first.
std::map<std::pair<uint32_t, uint64_t>, std::vector<uint32_t>> newlyCovered(const results::Results& results) {
  std::map<std::pair<uint32_t, uint64_t>, std::vector<uint32_t>> covered;
  for (uint32_t i = 0; i < results.objectives.size(); ++i) {
    const results::ObjectiveResult& result = results.objectives[i];
    if (result.status == ir::Status::Reached) covered[{result.test, result.cycle}].push_back(i);
  }
  for (auto& [when, objectives] : covered) {
    const uint32_t purpose = results.tests[when.first].purpose;
    std::ranges::stable_sort(objectives, {}, [&](uint32_t i) {
      return std::pair(rankOf(results.instrumented->objectives[i].kind), i != purpose);
    });
  }
  return covered;
}

std::string shortNameOf(const ir::Function& function) {
  const std::string& name = function.modelName.empty() ? function.name : function.modelName;
  return name.substr(name.rfind(':') + 1);
}

}  // namespace

std::vector<ir::ProbeId> mostTellingFirst(const coverage::Instrumented& instrumented,
                                          std::span<const ir::ProbeId> goals) {
  std::vector<int> ranks(instrumented.program.probeCount);
  for (const coverage::Objective& objective : instrumented.objectives) {
    if (objective.probe != ir::kNone) ranks[objective.probe] = rankOf(objective.kind);
  }
  std::vector<ir::ProbeId> sorted(goals.begin(), goals.end());
  std::ranges::stable_sort(sorted, {}, [&](ir::ProbeId goal) { return ranks[goal]; });
  return sorted;
}

std::string asFileName(std::string_view text) {
  // The longer of two that start alike comes first.
  static const std::pair<std::string_view, std::string_view> kWords[] = {
      {" -> ", " to "},   {" <= ", " at most "}, {" >= ", " at least "}, {" == ", " equals "}, {" != ", " is not "},
      {" < ", " below "}, {" > ", " above "},    {" && ", " and "},      {" || ", " or "},     {" & ", " and "},
      {" | ", " or "},    {" + ", " plus "},     {"-", " minus "},       {"!", " not "}};
  std::string words(text);
  for (const auto& [sign, word] : kWords) words = replaced(std::move(words), sign, word);
  std::string name;
  for (const char c : words) {
    const bool isKept = c != '_' && static_cast<unsigned char>(c) < 0x80 && isWordCharacter(c);
    if (isKept || (!name.empty() && name.back() != '_')) name += isKept ? c : '_';
  }
  if (name.ends_with('_')) name.pop_back();
  if (name.size() <= kLongestName) return name;
  // The outcome stands at the end, so the middle goes.
  const size_t tail = std::min(name.find('_', name.size() - kLongestEndOfAName), name.size());
  const size_t room = kLongestName - (name.size() - tail) - 1;
  return name.substr(0, std::min(name.rfind('_', room), room)) + (tail < name.size() ? "_" : "") + name.substr(tail);
}

void nameAfterPurposes(results::Results& results) {
  for (const auto& [when, objectives] : newlyCovered(results)) {
    results::SuiteTest& test = results.tests[when.first];
    if (test.purpose == ir::kNone || when.second != test.test.cycles()) continue;
    test.purpose = objectives[0];
    const coverage::Objective& purpose = results.instrumented->objectives[test.purpose];
    const ir::Function& function = results.program().functions[purpose.function];
    // What a condition decides is left to the comment.
    std::string words = wordsOf(purpose).substr(0, wordsOf(purpose).find(" and decides "));
    if (function.name != results.op->name && purpose.machine == ir::kNone) words.insert(0, shortNameOf(function) + " ");
    std::filesystem::path file = test.file;
    test.file = file.replace_filename(fmt::format("{}_{}.sss", file.stem().string(), asFileName(words)));
  }
}

std::vector<scenario::ScenarioStyle> stylesOfTests(const results::Results& results) {
  std::vector<scenario::ScenarioStyle> styles(results.tests.size());
  for (size_t i = 0; i < styles.size(); ++i) {
    const uint32_t purpose = results.tests[i].purpose;
    styles[i].isFocused = purpose != ir::kNone;
    if (styles[i].isFocused) styles[i].heading.push_back("Purpose: " + describe(results, purpose));
    styles[i].heading.emplace_back("Expected outputs are what the code does today, not what it should do.");
  }
  for (const auto& [when, objectives] : newlyCovered(results)) {
    const auto& [test, cycle] = when;
    const bool isDeciding = styles[test].isFocused && cycle == results.tests[test].test.cycles();
    const size_t shown = std::min(objectives.size(), isDeciding ? kMostNotesOfAPurpose : 1);
    std::vector<std::string>& notes = styles[test].notes[cycle];
    for (size_t i = 0; i < shown; ++i) notes.push_back(describe(results, objectives[i], kLongestNote));
    if (shown < objectives.size()) notes.back() += fmt::format(" (and {} more)", objectives.size() - shown);
  }
  return styles;
}

}  // namespace tecs::pipeline
