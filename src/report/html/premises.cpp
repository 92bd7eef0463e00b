#include "report/html/premises.h"

#include "report/html/html.h"
#include "results/memory_groups.h"

namespace tecs::report {
namespace {

// A generated operator has thousands of memories with the same evidence, which would bury the others.
constexpr size_t kMostNamesUnfolded = 12;

std::string described(const ir::Premise& premise) {
  switch (premise.kind) {
    case ir::Premise::Kind::Assumption: return "the assumption " + code(premise.text);
    case ir::Premise::Kind::Error: return "the absence of " + prose(premise.text);
    case ir::Premise::Kind::Declaration: break;
  }
  return code(premise.text);
}

/// All of it, where the reason gives only the first few facts.
std::string described(const ir::Invariant& invariant) {
  if (invariant.lemmas.empty() && invariant.depth == 0) return "";
  std::string html = "<details class=invariant><summary>Invariant: " + counted(invariant.lemmas.size(), "fact");
  if (invariant.depth != 0) html += ", with induction over " + counted(invariant.depth, "cycle");
  html += "</summary><ol>";
  for (const auto& lemma : invariant.lemmas) html += "<li>" + code(lemma->text);
  return html + "</ol></details>";
}

std::string namesOf(const results::MemoryGroup& group) {
  std::vector<std::string> names;
  for (const environment::Memory* memory : group) names.push_back(code(memory->name));
  std::string list = fmt::format("{}", fmt::join(names, ", "));
  if (names.size() <= kMostNamesUnfolded) return list;
  return fold(fmt::format("{} and {} more", names[0], names.size() - 1), list);
}

std::string rowOf(const results::MemoryGroup& group) {
  const environment::Memory& first = *group.front();
  return tableRow({badge(first.isGuessed() ? "undecided" : "unreachable", nameOf(first.role)), namesOf(group),
                   prose(first.evidence), nameOf(first.freedom)});
}

}  // namespace

std::string premisesOf(const ir::Verdict& verdict) {
  std::string html;
  std::vector<std::string> premises;
  for (const ir::Premise& premise : verdict.restsOn) premises.push_back(described(premise));
  if (!premises.empty()) html += fmt::format("<small><b>Rests on</b> {}.</small>", fmt::join(premises, "; "));
  if (verdict.invariant) html += described(*verdict.invariant);
  const char* opening = "Proved if";
  for (const ir::Guess& guess : verdict.unreachableIf) {
    html += fmt::format("<small><b>{}</b> {}", opening, prose(guess.guess));
    if (!guess.flag.empty()) html += ": " + code(guess.flag);
    html += "</small>";
    opening = "and if";
  }
  return html;
}

std::string relianceNotices(const results::Reliance& reliance) {
  std::string html;
  if (!reliance.guesses.empty()) {
    html += fmt::format(R"(<p class="notice undecided">{} <a href="#guesses">See the guesses.</a></p>)",
                        escaped(reliance.sentenceOnGuesses()));
  }
  if (reliance.errors != 0) html += notice("unreachable", reliance.sentenceOnErrors());
  return html;
}

std::string guessesSection(const results::Reliance& reliance) {
  if (reliance.guesses.empty()) return "";
  std::string rows;
  for (const results::Reliance::Guess& each : reliance.guesses)
    rows += tableRow({prose(each.guess), each.flag.empty() ? "" : code(each.flag), std::to_string(each.waiting)});
  return "<p class=soft>No proof rests on a guess. If you know that one is right, give its flag, and proofs may then "
         "rest on your word.</p>" +
         table({"Guess", "Flag that confirms it", "Verdicts that wait for it"}, rows);
}

std::string environmentSection(const project::Operator& op) {
  std::string html;
  if (!op.target.empty()) html += "<p class=soft>Target: " + prose(op.target) + "</p>";
  for (const std::string& file : op.environment.unreadFiles)
    html += notice("undecided", file + " could not be read, so proofs allow it to write whatever it can name.");
  std::string rows;
  for (const results::MemoryGroup& group : results::memoryGroupsOf(op.environment)) rows += rowOf(group);
  return html + table({"Role", "Memories", "Evidence", "In proofs"}, rows);
}

}  // namespace tecs::report
