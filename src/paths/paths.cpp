#include "paths/paths.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "logic/justify.h"
#include "logic/solver.h"
#include "paths/collector.h"
#include "paths/steering.h"
#include "symbolic/unrolling.h"

namespace tecs::paths {
namespace {

using logic::Term;
using State = std::vector<ir::Word>;

// One hard path condition must not use up the time of all the others.
constexpr Ticks kTicksPerQuestion = 3'000'000;
// A solver keeps what it has learnt from earlier paths until it is this large.
constexpr size_t kLargestWarmSolver = 400'000;

/// The variables of Algorithm 2 at the top of its loop, with the path condition so far.
struct Prefix {
  std::vector<Term> conditions;
  State state;
  std::set<State> visited;
  bool stutter = false;
  /// The state at the start of each cycle so far.
  std::vector<State> history;

  uint32_t cycles() const { return static_cast<uint32_t>(history.size()); }
};

/// The other ways through one cycle of a path. The next to try keeps the first `kept` decisions of
/// that path, and breaks the one after them.
struct Fork {
  Prefix prefix;
  std::vector<Term> decisions;
  size_t kept = 0;
};

class PathExplorer {
 public:
  PathExplorer(const engine::Task& task, symbolic::Circuit& circuit, CycleModel& model, Collector& collector)
      : task_(task),
        circuit_(circuit),
        steering_(std::move(model.steering)),
        collector_(collector),
        tests_(*task.program),
        workspace_(circuit, symbolic::Workspace::Havoc::Zero),
        unrolling_(workspace_, [this](const symbolic::Symbol& symbol) { return startOf(symbol); }) {
    std::vector<Term> failures = circuit.broken;
    for (const symbolic::FaultSite& site : circuit.faults) failures.push_back(site.occurs);
    failure_ = circuit.terms.anyOf(failures);
    std::set<Term> arms;
    for (const std::vector<Term>& passes : std::span(circuit.instances).first(model.armProbes))
      arms.insert(passes.begin(), passes.end());
    arms_.assign(arms.begin(), arms.end());
    for (const Steering::Cell& cell : steering_.cells) {
      const auto symbol = std::ranges::find_if(circuit.symbols, [&](const symbolic::Symbol& each) {
        return each.role == symbolic::Role::State && each.cell == cell.address;
      });
      nextStates_.push_back(symbol != circuit.symbols.end() ? symbol->next : logic::kNoTerm);
    }
  }

  /// Takes turns among the forks, so that no corner of the tree gets all the time.
  void run() {
    Prefix start{.state = steering_.initialState(), .stutter = steering_.completesSelfTransition};
    if (enterCycle(start)) descend(std::move(start));
    while (!forks_.empty() && !task_.deadline.expired()) {
      Fork fork = std::move(forks_.front());
      forks_.pop_front();
      Prefix other = fork.prefix;
      other.conditions.push_back(terms().negation(fork.decisions[fork.kept]));
      fork.prefix.conditions.push_back(fork.decisions[fork.kept]);
      if (++fork.kept < fork.decisions.size()) forks_.push_back(std::move(fork));
      if (feasible(other.conditions)) descend(std::move(other));
    }
  }

  uint64_t paths() const { return paths_; }
  bool exploredAll() const { return forks_.empty() && !gaveUp_; }

 private:
  logic::Terms& terms() { return workspace_.terms; }

  Term startOf(const symbolic::Symbol& symbol) {
    const auto cell = std::ranges::find(steering_.cells, symbol.cell, &Steering::Cell::address);
    return terms().constant(cell != steering_.cells.end() ? cell->initial : symbol.initial,
                            circuit_.terms.width(symbol.variable));
  }

  bool feasible(const std::vector<Term>& conditions) {
    if (!solver_ || solver_->size() > kLargestWarmSolver) {
      solver_ = std::make_unique<logic::Solver>(terms(), logic::Solver::Options{.preferModest = true});
    }
    const logic::Answer answer = solver_->check(conditions, Budget(kTicksPerQuestion, task_.deadline));
    if (answer == logic::Answer::Unknown) {
      gaveUp_ = true;
      solver_.reset();
    }
    return answer == logic::Answer::Satisfiable;
  }

  /// Whether some inputs complete one more cycle, without a run-time error and within the assumptions.
  bool enterCycle(Prefix& prefix) {
    prefix.conditions.push_back(terms().negation(unrolling_.at(prefix.cycles(), failure_)));
    if (const Term givesUp = unrolling_.at(prefix.cycles(), circuit_.givesUp); givesUp != logic::kFalse) {
      prefix.conditions.push_back(givesUp);
      if (!gaveUp_ && feasible(prefix.conditions)) gaveUp_ = true;
      prefix.conditions.back() = terms().negation(givesUp);
    }
    return feasible(prefix.conditions);
  }

  /// Follows the solver's model, which must satisfy the prefix, to the end of one path.
  void descend(Prefix prefix) {
    ir::Test test;
    do {
      State next = followCycle(prefix);
      prefix.history.push_back(prefix.state);
      if (!prefix.stutter) prefix.visited.insert(prefix.state);
      prefix.stutter = steering_.isWeak(prefix.state, next);
      prefix.state = std::move(next);
      test = testOf(prefix);
    } while (!prefix.visited.contains(prefix.state) && !isCutShort(prefix) && enterCycle(prefix));
    ++paths_;
    collector_.add(test);
  }

  bool isCutShort(const Prefix& prefix) {
    const bool cut =
        prefix.cycles() >= task_.maxCycles || std::ranges::count(prefix.history, prefix.state) >= kMostCyclesInAState;
    gaveUp_ |= cut;
    return cut;
  }

  /// Adds the model's way through the cycle to the path condition, and gives the state that it leads to.
  State followCycle(Prefix& prefix) {
    std::vector<Term> candidates;
    for (const Term arm : arms_) candidates.push_back(unrolling_.at(prefix.cycles(), arm));
    State next = prefix.state;
    for (size_t i = 0; i < next.size(); ++i) {
      if (nextStates_[i] == logic::kNoTerm) continue;
      const Term state = unrolling_.at(prefix.cycles(), nextStates_[i]);
      next[i] = solver_->model()(state);
      candidates.push_back(terms().equalTo(state, next[i]));
    }
    logic::TermSet known;
    for (const Term condition : prefix.conditions) known.insert(condition);
    std::erase_if(candidates,
                  [&](Term t) { return terms().isConstant(t) || !solver_->model().holds(t) || !known.insert(t); });
    if (!candidates.empty()) forks_.push_back({prefix, candidates});
    prefix.conditions.insert(prefix.conditions.end(), candidates.begin(), candidates.end());
    return next;
  }

  /// Sets only the inputs that the path condition depends on.
  ir::Test testOf(const Prefix& prefix) {
    std::vector<std::map<ir::Address, uint64_t>> inputs(prefix.cycles());
    std::vector<Term> pending = prefix.conditions;
    logic::justify(terms(), solver_->model(), pending, [&](Term t) {
      if (terms().op(t) != logic::Op::Variable) return true;
      const symbolic::Workspace::Origin origin = workspace_.originOf(t);
      const symbolic::Symbol& symbol = circuit_.symbols[origin.symbol];
      if (symbol.role == symbolic::Role::Input) inputs[origin.cycle][symbol.cell] = solver_->model()(t);
      return false;
    });
    for (const auto& cycle : inputs) {
      tests_.startCycle();
      for (const auto& [input, bits] : cycle) tests_.set(input, symbolic::inputValue(tests_.typeOf(input), bits));
    }
    return tests_.take();
  }

  const engine::Task& task_;
  const symbolic::Circuit& circuit_;
  Steering steering_;
  Collector& collector_;
  TestBuilder tests_;
  symbolic::Workspace workspace_;
  symbolic::Unrolling unrolling_;
  std::unique_ptr<logic::Solver> solver_;
  /// Terms of the circuit: each pass of each arm, each steering cell's next value, and any fault or broken assumption.
  std::vector<Term> arms_;
  std::vector<Term> nextStates_;
  Term failure_ = logic::kFalse;
  std::deque<Fork> forks_;
  uint64_t paths_ = 0;
  bool gaveUp_ = false;
};

}  // namespace

engine::Outcome runPaths(const engine::Task& task, const std::vector<automata::StateMachine>& machines) {
  Collector collector(task);
  CycleModel model = modelCycle(*task.program, machines, task.deadline);
  if (!model.circuit) {
    engine::Outcome outcome = collector.finish("the paths engine could not put one cycle into terms in the time given");
    outcome.statistics = {{kPathsStatistic, 0}, {kAllExploredStatistic, 0}};
    return outcome;
  }
  PathExplorer explorer(task, *model.circuit, model, collector);
  explorer.run();
  std::string account = fmt::format("on none of the {} paths ", explorer.paths());
  account += explorer.exploredAll() ? "that end where a state repeats; a longer test may reach it"
                                    : "explored, and more remain";
  engine::Outcome outcome = collector.finish(account);
  outcome.statistics = {{kPathsStatistic, explorer.paths()}, {kAllExploredStatistic, explorer.exploredAll() ? 1 : 0}};
  return outcome;
}

}  // namespace tecs::paths
