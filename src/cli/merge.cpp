#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/project_summary.h"
#include "support/error.h"
#include "support/files.h"

namespace tecs::cli {
namespace {

namespace fs = std::filesystem;
using results::OperatorSummary;
using State = OperatorSummary::State;

struct OperatorRun {
  OperatorSummary summary;
  fs::path folder;
};

/// Of two runs on one operator, the one that shows a violation, else the one that decides more, stays.
void keepBetter(OperatorRun& kept, const OperatorRun& other) {
  if (kept.summary.state == State::Done && other.summary.state == State::Done) {
    if (kept.summary.code != other.summary.code) {
      throw InputError(other.folder.string(), 0,
                       "it was made from other code of " + other.summary.root + " than " + kept.folder.string() +
                           "; leave the older one out");
    }
    fmt::print(stderr, "tecs: {} and {} both hold {}; keeping the better results\n", kept.folder.string(),
               other.folder.string(), other.summary.root);
  }
  const auto rank = [](const OperatorSummary& op) {
    return std::tuple(op.state == State::Done, op.violated, op.decided(), op.findings, op.state);
  };
  if (rank(other.summary) > rank(kept.summary)) kept = other;
}

void copyResults(const fs::path& from, const fs::path& to) {
  const std::vector<std::string> names = filesWrittenIn(from);
  if (names.empty()) throw InputError(from.string(), 0, "its .tecs-files is missing; copy hidden files too");
  OutputFolder folder(to);
  for (const std::string& name : names) folder.add(name, readFile(from / name));
  folder.commit();
}

}  // namespace

ExitStatus merge(const Options& options) {
  results::ProjectResults merged;
  std::map<std::string, OperatorRun> parts;
  for (const fs::path& folder : options.runs) {
    std::error_code ignored;
    if (fs::equivalent(folder, options.out, ignored))
      throw InputError(folder.string(), 0, "the merged results would replace these; choose another folder with -o");
    const results::ProjectResults run = results::readReport(folder);
    merged.seconds += run.seconds;
    merged.shards.insert(merged.shards.end(), run.shards.begin(), run.shards.end());
    for (const OperatorSummary& op : run.operators) {
      const OperatorRun part{op, run.ofOneOperator ? folder : folder / op.root};
      if (const auto [kept, isNew] = parts.emplace(op.root, part); !isNew) keepBetter(kept->second, part);
    }
  }
  OutputFolder folder(options.out);
  for (const auto& [root, part] : parts) {
    if (part.summary.state == State::Done) copyResults(part.folder, options.out / root);
    merged.operators.push_back(part.summary);
  }
  const ExitStatus status = finishProject(merged, folder, options);
  const std::vector<std::string> missing = merged.missingShards();
  if (missing.empty()) return status;
  fmt::print(stderr, "tecs: the report lacks the operators of shard {}\n", fmt::join(missing, ", "));
  return std::max(status, options.failUnder > 0 ? kCheckFailed : kDone);
}

}  // namespace tecs::cli
