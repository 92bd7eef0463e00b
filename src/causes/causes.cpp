#include "causes/causes.h"

#include <algorithm>
#include <map>

#include "causes/sentences.h"
#include "causes/tracing.h"
#include "support/text.h"

namespace tecs::causes {
namespace {

using results::Cause;

/// Tells each cause of the outputs that its dead code would give other values.
void addOutputs(const ir::Program& program, const Evidence& evidence, const std::vector<Group>& groups,
                Sentences& sentences, std::vector<Cause>& causes) {
  std::unordered_map<Suspect, size_t> causeOf;
  for (size_t i = 0; i < groups.size(); ++i) {
    if (causes[i].isDefensive()) continue;
    for (const uint32_t objective : groups[i].objectives) causeOf[objective] = i;
    if (groups[i].origin != kNoOrigin) causeOf[evidence.suspectFor(groups[i].origin)] = i;
  }
  for (const ir::Port& port : program.outputs) {
    for (ir::Address cell = port.address; cell < port.address + program.types[port.type].cells; ++cell) {
      const ValueSet& set = evidence.sets[evidence.afterCycles[cell].set];
      std::vector<Blame> blames{set.others};
      for (const ValueSet::Case& each : set.cases) blames.push_back(each.second);
      std::set<size_t> toBlame;
      for (const Blame blame : blames) {
        for (const Suspect suspect : evidence.sets.blames.suspectsOf(blame)) {
          if (causeOf.contains(suspect)) toBlame.insert(causeOf.at(suspect));
        }
      }
      const std::string sentence = toBlame.empty() ? "" : sentences.onOutput(port, cell);
      if (sentence.empty()) continue;
      for (const size_t index : toBlame) {
        Cause& cause = causes[index];
        cause.effects.push_back(sentence);
        const bool isOnlyACondition = cause.kind == Cause::Kind::Condition || cause.kind == Cause::Kind::Redundant;
        if (isOnlyACondition && evidence.sets.isFixed(evidence.afterCycles[cell].set)) cause.kind = Cause::Kind::Output;
      }
    }
  }
}

/// From the function and the text, which unlike line numbers survive edits elsewhere.
void assignIds(const ir::Program& program, std::vector<Cause>& causes) {
  std::ranges::stable_sort(causes, {}, [](const Cause& cause) { return std::pair(cause.function, cause.location); });
  std::map<std::string, unsigned> occurrences;
  for (Cause& cause : causes) {
    const std::string owner = cause.isDefensive() ? "" : program.functions[cause.function].name;
    cause.id = "cause:" + shortHash(owner + cause.text).substr(0, 8);
    if (const unsigned occurrence = ++occurrences[cause.id]; occurrence > 1)
      cause.id += ":" + std::to_string(occurrence);
  }
}

}  // namespace

void addCauses(results::Results& results, const Deadline& deadline) {
  if (results.tally().unreachable == 0) return;
  const DeadCode dead(results);
  const Evidence evidence = trace(results, dead, deadline);
  coverage::Wording wording(*results.op);
  const std::vector<Group> groups = groupsOf(results, dead, evidence, wording);
  Sentences sentences(results, dead, evidence, wording);
  std::vector<Cause> causes;
  causes.reserve(groups.size());
  for (const Group& group : groups) causes.push_back(sentences.causeFor(group));
  if (!evidence.afterCycles.empty()) {
    addOutputs(results.program(), evidence, groups, sentences, causes);
  } else if (causes.size() > 1) {
    results.notes.emplace_back(
        "tecs could not follow the values through this code, or not within the time limit. So some causes of dead "
        "logic may follow from others.");
  }
  assignIds(results.program(), causes);
  std::ranges::stable_sort(causes, std::greater<>(),
                           [](const Cause& cause) { return std::pair(cause.objectives.size(), !cause.isDefensive()); });
  for (uint32_t i = 0; i < causes.size(); ++i) {
    for (const uint32_t objective : causes[i].objectives) results.objectives[objective].cause = i;
  }
  results.causes = std::move(causes);
}

}  // namespace tecs::causes
