// tecs generate --all: every operator as a unit, each in a process of its own.

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "cli/children.h"
#include "cli/commands.h"
#include "cli/generate.h"
#include "cli/project_summary.h"
#include "cli/stamp.h"
#include "cli/terminal.h"
#include "support/error.h"

namespace tecs::cli {
namespace {

using results::OperatorSummary;
using State = OperatorSummary::State;

// Most operators need a fraction of their share, so a small share may be overdrawn up to this.
constexpr double kOverdraft = 3;
constexpr double kOverdraftSeconds = 5;
constexpr double kLeastSeconds = 1;
// A second attempt starts from nothing, so it has to be this much longer than the first.
constexpr double kLeastGrowth = 2;
constexpr double kGraceSeconds = 120;

struct Unit {
  OperatorSummary summary;
  Options options;
  std::string key;
  /// Its claim on the time.
  double weight = 0;
  /// Of its last attempt: the seconds allowed, less those that it has yielded, and their end.
  double slice = 0;
  Deadline end;
};

class ProjectRun {
 public:
  explicit ProjectRun(const Options& options) : options_(options), project_(options.project) {}

  results::ProjectResults run() {
    std::vector<size_t> queue = survey();
    prepare(queue);
    // A round does not wait for the last one's operators, since one of them may run to the end of the time.
    for (std::vector<size_t> round = queue;; round = stillOpen(queue)) {
      if (runRound(round)) continue;
      if (running_.empty()) break;
      collect();
    }
    results::ProjectResults results;
    for (const Unit& unit : units_) results.operators.push_back(unit.summary);
    if (options_.shard.count > 1) results.shards = {options_.shard};
    return results;
  }

 private:
  /// The operator that assumptions and properties speak of, since they name its ports.
  std::string subject(const std::vector<std::string>& names) {
    if (options_.assumptions.empty() && options_.properties.empty()) return "";
    return std::ranges::count(names, options_.root) != 0 ? options_.root : project_.load(options_.root).name;
  }

  Options optionsFor(const std::string& name, bool isSubject) const {
    Options options = options_;
    options.root = name;
    options.out /= name;
    options.given.erase("root");
    if (isSubject) return options;
    options.assumptions = options.properties = {};
    options.given.erase("assume");
    options.given.erase("property");
    return options;
  }

  /// Lists this shard's operators, and gives those that have to be run.
  std::vector<size_t> survey() {
    std::vector<std::string> names = project_.operators();
    if (names.empty())
      throw InputError(options_.project.folder.string(), 0, "found no operator; name the folder of the generated C");
    std::ranges::sort(names);
    const std::string withContracts = subject(names);
    std::vector<size_t> queue;
    Stamps stamps;
    for (size_t i = options_.shard.index - 1; i < names.size(); i += options_.shard.count) {
      Unit& unit = units_.emplace_back(Unit{{names[i], names[i]}, optionsFor(names[i], names[i] == withContracts)});
      try {
        unit.key = stamps.keyOf(unit.options, project_.filesOf(names[i]));
        unit.weight = static_cast<double>(project_.sizeOf(names[i]));
      } catch (const InputError& error) {
        unit.summary = {names[i], names[i], State::Refused, error.what()};
        continue;
      }
      if (std::optional<OperatorSummary> earlier = Stamps::reusable(unit.options, unit.key)) {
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
      if (!names.empty() && !options_.deadline.expired()) project_.prepare(names);
    } catch (const InputError&) {
      // Each operator that needs the bad file meets the error again, and is refused for it.
      return;
    }
  }

  /// Those of `queue` that have ended with something undecided, which is their weight from then on.
  std::vector<size_t> stillOpen(std::vector<size_t> queue) {
    std::erase_if(queue, [&](size_t i) { return running_.contains(i) || units_[i].summary.open() == 0; });
    for (const size_t i : queue) units_[i].weight = static_cast<double>(units_[i].summary.open());
    return queue;
  }

  /// Half of the time that no running operator holds is shared equally, and half by weight.
  double sliceFor(std::span<const size_t> waiting) const {
    const double left = options_.deadline.secondsLeft();
    double free = left * options_.jobs;
    for (const auto& [i, jobs] : running_) free -= units_[i].end.secondsLeft() * jobs;
    double weights = 0;
    for (const size_t i : waiting) weights += units_[i].weight + 1;
    const double share =
        free * (1 / static_cast<double>(waiting.size()) + (units_[waiting[0]].weight + 1) / weights) / 2;
    return std::min(left, std::max({share, std::min(share * kOverdraft, kOverdraftSeconds), kLeastSeconds}));
  }

  unsigned idleJobs() const {
    unsigned idle = options_.jobs;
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
      if (options_.deadline.expired()) break;
      const double slice = sliceFor(waiting);
      Unit& unit = units_[waiting[0]];
      if (slice < kLeastGrowth * unit.slice) continue;
      unit.options.yields = unit.slice == 0 && waiting.size() > 1;
      start(waiting[0], slice, std::max<unsigned>(1, idleJobs() / waiting.size()));
      moved = true;
    }
    return moved;
  }

  void start(size_t index, double slice, unsigned jobs) {
    Unit& unit = units_[index];
    unit.slice = slice;
    unit.end = Deadline::after(slice);
    running_[index] = jobs;
    children_.start(index, slice + kGraceSeconds, [&] {
      unit.options.deadline = unit.end;
      unit.options.jobs = jobs;
      unit.options.leastDecided = unit.summary.decided();
      const Stopwatch loading;
      project::Operator op = project_.load(unit.summary.root);
      Run run(unit.options, std::move(op), loading.seconds());
      generateSuite(run);
      Stamps::write(unit.options, unit.key);
    });
  }

  void collect() {
    const Children::Ending ending = children_.wait();
    running_.erase(ending.id);
    Unit& unit = units_[ending.id];
    if (unit.options.yields) unit.slice -= unit.end.secondsLeft();
    if (ending.status == kDone) {
      unit.summary = results::readReport(unit.options.out).operators.at(0);
    } else if (ending.status != kBadInput || unit.summary.state != State::Done) {
      // A fault of tecs casts doubt on an earlier attempt too; a lack of memory does not.
      unit.summary = {unit.summary.root, unit.summary.modelName,
                      ending.status == kBadInput ? State::Refused : State::Failed, ending.error};
    }
    const auto isRun = [](const Unit& other) { return other.summary.state != State::NotRun; };
    line_.show(fmt::format("{} of {} operators (Ctrl-C writes what is found)", std::ranges::count_if(units_, isRun),
                           units_.size()));
  }

  const Options& options_;
  project::Project project_;
  std::vector<Unit> units_;
  /// The jobs that each running unit holds.
  std::map<size_t, unsigned> running_;
  Children children_;
  ProgressLine line_;
};

}  // namespace

ExitStatus generateAll(const Options& options) {
  const Stopwatch watch;
  OutputFolder folder(options.out);
  results::ProjectResults results = ProjectRun(options).run();
  results.seconds = watch.seconds();
  return finishProject(results, folder, options);
}

}  // namespace tecs::cli
