#pragma once

#include "pipeline/tecs.h"
#include "testing/load.h"

namespace tecs::testing {

/// The branches of a folder, after all of a user's run.
struct Verdicts {
  explicit Verdicts(const Files& files, Settings settings = {})
      : result(generate(completed(files, std::move(settings)))) {}

  /// Of the one objective with this text.
  const ir::Verdict& of(const std::string& text) const {
    const auto found = std::ranges::find(result.objectives, text, &Result::Objective::text);
    if (found == result.objectives.end()) throw std::out_of_range("there is no objective '" + text + "'");
    return found->verdict;
  }
  bool covers(const std::string& text) const { return of(text).status == ir::Status::Reached; }
  bool proves(const std::string& text) const { return of(text).status == ir::Status::Unreachable; }
  /// Those that would confirm its guesses.
  std::vector<std::string> flagsFor(const std::string& text) const {
    std::vector<std::string> flags;
    for (const ir::Guess& guess : of(text).unreachableIf) flags.push_back(guess.flag);
    return flags;
  }
  std::vector<std::string> premisesOf(const std::string& text) const {
    std::vector<std::string> premises;
    for (const ir::Premise& premise : of(text).restsOn) premises.push_back(premise.text);
    return premises;
  }

  const Result result;

 private:
  static Settings completed(const Files& files, Settings settings) {
    settings.code.folder = folderWith(files);
    settings.out = folderWith({});
    if (settings.criteria == coverage::defaultCriteria()) settings.criteria = {coverage::Criterion::Branch};
    return settings;
  }
};

}  // namespace tecs::testing
