#include "pipeline/batch/merge.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "pipeline/batch/ending.h"
#include "support/error.h"
#include "support/files.h"

namespace tecs {
namespace {

namespace fs = std::filesystem;
using pipeline::OutputFolder;
using results::OperatorSummary;
using State = OperatorSummary::State;

struct OperatorRun {
  OperatorSummary summary;
  fs::path folder;
};

/// Of two runs on one operator, the one that shows a violation stays. Else it is the one whose proofs can be trusted,
/// and then the one that decides more.
void keepBetter(OperatorRun& kept, const OperatorRun& other, const Listener& listener) {
  if (kept.summary.state == State::Done && other.summary.state == State::Done) {
    if (kept.summary.code != other.summary.code) {
      throw InputError(other.folder.string(), 0,
                       "it was made from other code of " + other.summary.root + " than " + kept.folder.string() +
                           "; leave the older one out");
    }
    listener.warn(fmt::format("{} and {} both hold {}; keeping the better results", kept.folder.string(),
                              other.folder.string(), other.summary.root));
  }
  const auto rank = [](const OperatorSummary& op) {
    return std::tuple(op.state == State::Done, op.violated, !op.mayRestOnGuesses, op.tally.decided(), op.findings,
                      op.state);
  };
  if (rank(other.summary) > rank(kept.summary)) kept = other;
}

void copyResults(const fs::path& from, const fs::path& to, const Listener& listener) {
  const std::vector<std::string> names = pipeline::filesWrittenIn(from);
  if (names.empty())
    throw InputError(from.string(), 0, fmt::format("its {} is missing; copy hidden files too", kFileListName));
  OutputFolder folder(to);
  for (const std::string& name : names) folder.add(name, readFile(from / name));
  folder.commit(listener);
}

}  // namespace

ProjectResult merge(const Settings& settings, const std::vector<fs::path>& runs, const Listener& listener) {
  results::ProjectResults merged;
  std::map<std::string, OperatorRun> parts;
  for (const fs::path& folder : runs) {
    std::error_code ignored;
    if (fs::equivalent(folder, settings.out, ignored))
      throw InputError(folder.string(), 0, "the merged results would replace these; choose another folder with -o");
    const results::ProjectResults run = results::readReport(folder);
    merged.seconds += run.seconds;
    merged.shards.insert(merged.shards.end(), run.shards.begin(), run.shards.end());
    for (const OperatorSummary& op : run.operators) {
      const OperatorRun part{op, run.ofOneOperator ? folder : folder / op.root};
      if (const auto [kept, isNew] = parts.emplace(op.root, part); !isNew) keepBetter(kept->second, part, listener);
    }
  }
  OutputFolder folder(settings.out);
  for (const auto& [root, part] : parts) {
    if (part.summary.state == State::Done) copyResults(part.folder, settings.out / root, listener);
    merged.operators.push_back(part.summary);
  }
  ProjectResult result = pipeline::finishProject(merged, folder, settings, listener);
  // As with an operator that was not run, no percentage can be vouched for.
  if (!merged.missingShards().empty() && settings.failUnder > 0)
    result.status = std::max(result.status, ExitStatus::CheckFailed);
  return result;
}

}  // namespace tecs
