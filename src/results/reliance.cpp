#include "results/reliance.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "support/text.h"

namespace tecs::results {

void Reliance::add(const Reliance& other) {
  guessedObjectives += other.guessedObjectives;
  guessedProperties += other.guessedProperties;
  proofsOnErrors += other.proofsOnErrors;
  errors += other.errors;
  std::map<std::pair<std::string, std::string>, size_t> waiting;
  for (const Guess& each : guesses) waiting[{each.guess, each.flag}] += each.waiting;
  for (const Guess& each : other.guesses) waiting[{each.guess, each.flag}] += each.waiting;
  guesses.clear();
  for (const auto& [key, count] : waiting) guesses.push_back({key.first, key.second, count});
  std::ranges::stable_sort(guesses, std::greater<>(), &Guess::waiting);
}

std::string Reliance::sentenceOnGuesses() const {
  std::vector<std::string> parts;
  if (guessedObjectives != 0)
    parts.push_back(counted(guessedObjectives, "undecided objective") + " would be unreachable");
  if (guessedProperties == 1) parts.emplace_back("1 undecided property would be proved");
  if (guessedProperties > 1) parts.push_back(fmt::format("{} undecided properties would be proved", guessedProperties));
  return fmt::format("{} under a guess that tecs cannot confirm.", fmt::join(parts, " and "));
}

std::string Reliance::sentenceOnErrors() const {
  return fmt::format("{} {} on the absence of {} that tecs has neither found nor ruled out.",
                     counted(proofsOnErrors, "proof"), proofsOnErrors == 1 ? "rests" : "rest",
                     counted(errors, "run-time error"));
}

}  // namespace tecs::results
