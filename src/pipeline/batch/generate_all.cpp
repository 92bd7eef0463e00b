#include "pipeline/batch/generate_all.h"

#include <algorithm>
#include <span>

#include "pipeline/batch/children.h"
#include "pipeline/batch/ending.h"
#include "pipeline/batch/stamp.h"
#include "pipeline/generation.h"
#include "project/project.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs {
namespace {

using pipeline::Children;
using pipeline::Stamps;
using results::OperatorSummary;
using State = OperatorSummary::State;

// Most operators need a fraction of their share, so a small share may be overdrawn up to this.
constexpr double kOverdraft = 3;
constexpr double kOverdraftSeconds = 5;
constexpr double kLeastSeconds = 1;
// A second attempt starts from nothing, so it has to be this much longer than the first.
constexpr double kLeastGrowth = 2;
// How long an operator may overrun its share, to check and write what it has found, before it is killed.
constexpr double kGraceSeconds = 120;

struct Unit {
  OperatorSummary summary;
  Settings settings;
  /// See Stamps::keyOf().
  std::string key;
  /// Its claim on the time.
  double weight = 0;
  pipeline::Attempt lastAttempt;
  /// The seconds allowed to that attempt, less those that it has yielded. Zero before the first.
  double slice = 0;
};

class ProjectRun {
 public:
  ProjectRun(const Settings& settings, results::Shard shard, const Listener& listener)
      : settings_(settings), shard_(shard), listener_(listener) {}

  results::ProjectResults run() {
    std::vector<size_t> queue = survey();
    prepare(queue);
    listener_.loaded();
    // A round does not wait for the last one's operators, since one of them may run to the end of the time.
    for (std::vector<size_t> round = queue;; round = stillOpen(queue)) {
      if (runRound(round)) continue;
      if (running_.empty()) break;
      collect();
    }
    results::ProjectResults results;
    for (const Unit& unit : units_) results.operators.push_back(unit.summary);
    if (shard_.count > 1) results.shards = {shard_};
    return results;
  }

 private:
  /// The operator that assumptions and properties speak of, since they name its ports.
  std::string subject(const std::vector<std::string>& names) {
    if (settings_.assumptions.empty() && settings_.properties.empty() && settings_.requirements.empty() &&
        settings_.goals.empty())
      return "";
    return std::ranges::count(names, settings_.root) != 0 ? settings_.root : project_.load(settings_.root).name;
  }

  Settings settingsFor(const std::string& name, bool isSubject) const {
    Settings settings = settings_;
    settings.root = name;
    settings.out /= name;
    settings.shownOptions.erase("root");
    if (isSubject) return settings;
    settings.assumptions.clear();
    settings.properties.clear();
    settings.requirements.clear();
    settings.goals.clear();
    for (const char* flag : {"assume", "property", "requirements", "goal"}) settings.shownOptions.erase(flag);
    return settings;
  }

  /// Lists this shard's operators, and gives those that have to be run.
  std::vector<size_t> survey() {
    std::vector<std::string> names = project_.operators();
    if (names.empty())
      throw InputError(settings_.code.folder.string(), 0, "found no operator; name the folder of the generated C");
    std::ranges::sort(names);
    const std::string withContracts = subject(names);
    std::vector<size_t> queue;
    Stamps stamps;
    for (size_t i = shard_.index - 1; i < names.size(); i += shard_.count) {
      Unit& unit = units_.emplace_back(Unit{{names[i], names[i]}, settingsFor(names[i], names[i] == withContracts)});
      try {
        unit.key = stamps.keyOf(unit.settings, project_.filesOf(names[i]));
        unit.weight = static_cast<double>(project_.sizeOf(names[i]));
      } catch (const InputError& error) {
        if (!Deadline::interrupted()) unit.summary = {names[i], names[i], State::Refused, error.what()};
        continue;
      }
      if (std::optional<OperatorSummary> earlier = Stamps::reusable(unit.settings, unit.key)) {
        unit.summary = std::move(*earlier);
      } else {
        queue.push_back(units_.size() - 1);
      }
    }
    return queue;
  }

  void prepare(const std::vector<size_t>& queue) {
    std::vector<std::string> names;
    for (const size_t i : queue) names.push_back(units_[i].summary.root);
    try {
      if (!names.empty() && !deadline_.expired()) project_.prepare(names);
    } catch (const InputError&) {
      // Each operator that needs the bad file meets the error again, and is refused for it.
      return;
    }
  }

  /// Those of `queue` that have ended with something that more time could decide, which is their weight from then on.
  std::vector<size_t> stillOpen(std::vector<size_t> queue) {
    std::erase_if(queue, [&](size_t i) { return running_.contains(i) || units_[i].summary.openToSearch() == 0; });
    for (const size_t i : queue) units_[i].weight = static_cast<double>(units_[i].summary.openToSearch());
    return queue;
  }

  /// Half of the time that no running operator holds is shared equally, and half by weight.
  double sliceFor(std::span<const size_t> waiting) const {
    const double left = deadline_.secondsLeft();
    double free = left * settings_.jobs;
    for (const auto& [i, jobs] : running_) free -= units_[i].lastAttempt.deadline.secondsLeft() * jobs;
    double weights = 0;
    for (const size_t i : waiting) weights += units_[i].weight + 1;
    const double share =
        free * (1 / static_cast<double>(waiting.size()) + (units_[waiting[0]].weight + 1) / weights) / 2;
    return std::min(left, std::max({share, std::min(share * kOverdraft, kOverdraftSeconds), kLeastSeconds}));
  }

  unsigned idleJobs() const {
    unsigned idle = settings_.jobs;
    for (const auto& [i, jobs] : running_) idle -= jobs;
    return idle;
  }

  /// Lightest first, so that what the easy ones leave goes to the hard ones. Whether any has started or ended.
  bool runRound(std::vector<size_t>& queue) {
    std::ranges::stable_sort(queue, {}, [&](size_t i) { return units_[i].weight; });

    bool moved = false;
    for (std::span<const size_t> waiting = queue; !waiting.empty(); waiting = waiting.subspan(1)) {
      if (idleJobs() == 0) {
        collect();
        moved = true;
      }
      if (deadline_.expired()) break;
      const double slice = sliceFor(waiting);
      const Unit& unit = units_[waiting[0]];
      if (slice < kLeastGrowth * unit.slice) continue;
      const bool yields = unit.slice == 0 && waiting.size() > 1;
      start(waiting[0], slice, std::max<unsigned>(1, idleJobs() / waiting.size()), yields);
      moved = true;
    }
    return moved;
  }

  void start(size_t index, double slice, unsigned jobs, bool yields) {
    Unit& unit = units_[index];
    unit.slice = slice;
    unit.settings.jobs = jobs;
    unit.lastAttempt = {
        .deadline = Deadline::after(slice), .yields = yields, .leastDecided = unit.summary.tally.decided()};
    running_[index] = jobs;
    children_.start(index, slice + kGraceSeconds, [&] { return runInChild(unit); });
  }

  /// Gives its warnings, one on each line, since the listener lives in the parent.
  std::string runInChild(const Unit& unit) {
    std::string warnings;
    const Listener listener{.onWarning = [&](const std::string& text) { warnings += text + "\n"; }};
    pipeline::generateFor(project_.load(unit.summary.root), unit.settings, unit.lastAttempt, listener);
    Stamps::write(unit.settings, unit.key);
    return warnings;
  }

  void collect() {
    const Children::Ending ending = children_.wait(listener_.isOverdue);
    running_.erase(ending.id);
    if (ending.wasCalledOff) return;
    Unit& unit = units_[ending.id];
    if (unit.lastAttempt.yields) unit.slice -= unit.lastAttempt.deadline.secondsLeft();
    if (ending.status == ExitStatus::Done) {
      unit.summary = results::readReport(unit.settings.out).operators.at(0);
      for (const std::string& warning : split(ending.message, '\n')) {
        if (!warning.empty()) listener_.warn(warning);
      }
    } else if (ending.status != ExitStatus::BadInput) {
      // A fault of tecs casts doubt on an earlier attempt too. A lack of memory does not.
      unit.summary = {unit.summary.root, unit.summary.modelName, State::Failed, ending.message};
    } else if (unit.summary.state != State::Done) {
      unit.summary = {unit.summary.root, unit.summary.modelName, State::Refused, ending.message};
    }
    const auto hasEnded = [](const Unit& other) { return other.summary.state != State::NotRun; };
    if (listener_.onOperator) listener_.onOperator(std::ranges::count_if(units_, hasEnded), units_.size());
  }

  const Settings& settings_;
  const results::Shard shard_;
  const Listener& listener_;
  const Deadline deadline_ = Deadline::after(settings_.timeLimit);
  project::Project project_{settings_.code};
  std::vector<Unit> units_;
  /// The jobs that each running unit holds.
  std::map<size_t, unsigned> running_;
  Children children_;
};

}  // namespace

ProjectResult generateAll(const Settings& settings, results::Shard shard, const Listener& listener) {
  validate(settings);
  if (!settings.extend.empty())
    throw InputError("a suite tests one operator, so --extend does not go with --all; name the operator with --root");
  if (shard.index == 0 || shard.index > shard.count)
    throw InputError("there is no such shard; give it an index from 1 to its count");
  const Stopwatch watch;
  pipeline::OutputFolder folder(settings.out);
  results::ProjectResults results = ProjectRun(settings, shard, listener).run();
  results.seconds = watch.seconds();
  return pipeline::finishProject(results, folder, settings, listener);
}

}  // namespace tecs
