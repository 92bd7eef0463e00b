#include "pipeline/confirmation.h"

#include <fmt/format.h>

#include <algorithm>

#include "environment/proof_program.h"
#include "support/error.h"

namespace tecs::pipeline {

using environment::Memory;
using Probes = std::vector<ir::ProbeId>;

namespace {

// Telling which of several guesses a goal needs costs a run for each. Past this many, or this long, all are named.
constexpr size_t kMostGuessesTried = 12;
constexpr double kMostNarrowingSeconds = 3;

template <class Item>
void addOnce(std::vector<Item>& list, const Item& item) {
  if (std::ranges::count(list, item) == 0) list.push_back(item);
}

ir::Guess guessOf(const Memory& memory) { return {memory.guess, memory.flag}; }
ir::Guess guessOf(const project::Operator& op, const project::OtherTarget& other) {
  return {"the target is " + op.target, other.flag};
}
ir::Premise declaration(const std::string& flag) { return {ir::Premise::Kind::Declaration, flag}; }

/// Only formulas read what is only an output.
std::vector<const Memory*> guessesFor(const project::Operator& op, const coverage::Instrumented& instrumented) {
  std::vector<const Memory*> guesses = op.environment.guesses();
  if (instrumented.observer.afterCycle.empty())
    std::erase_if(guesses, [](const Memory* memory) { return memory->isOnlyAnOutput; });
  return guesses;
}

/// Turns a proof that needs guesses into an account of them.
void withdraw(ir::Verdict& verdict, std::vector<ir::Guess> guesses) {
  std::vector<std::string> texts;
  for (const ir::Guess& guess : guesses) texts.push_back(guess.guess);
  const std::string proof = std::move(verdict.reason);
  verdict = {.seconds = verdict.seconds, .unreachableIf = std::move(guesses)};
  verdict.reason = fmt::format("It is unreachable if {}, which tecs cannot tell from the code. In that case: {}",
                               fmt::join(texts, " and "), proof);
}

/// What is the same for a goal on every target: its kind, its place, and its number among those that share both.
std::map<std::string, ir::ProbeId> goalsByPlace(const coverage::Instrumented& instrumented) {
  std::map<std::string, std::vector<ir::ProbeId>> alike;
  const auto add = [&](std::string_view kind, const ir::Location& at, ir::ProbeId probe) {
    const std::string file = at.file == ir::kNone ? "" : instrumented.program.files[at.file].path;
    alike[fmt::format("{} {}:{}:{}", kind, file, at.line, at.column)].push_back(probe);
  };
  for (const coverage::Objective& objective : instrumented.objectives) {
    if (objective.untraced.empty()) add(nameOf(objective.kind), objective.location, objective.probe);
  }
  for (const coverage::Property& property : instrumented.properties)
    add("property", property.location, property.violation);
  for (const coverage::Situation& situation : instrumented.situations) add(situation.id, {}, situation.probe);
  for (const auto& [probe, fault] : instrumented.errorPlaces) add(nameOf(fault.kind), {fault.file, fault.line}, probe);
  std::map<std::string, ir::ProbeId> goals;
  for (const auto& [place, probes] : alike) {
    for (size_t i = 0; i < probes.size(); ++i) goals[fmt::format("{} {}/{}", place, i, probes.size())] = probes[i];
  }
  return goals;
}

class Confirmation {
 public:
  Confirmation(const project::Operator& op, const coverage::Instrumented& instrumented,
               const coverage::Request& request, const engine::Task& task, engine::Outcome& outcome)
      : op_(op), instrumented_(instrumented), request_(request), task_(task), outcome_(outcome) {}

  std::shared_ptr<const ir::Program> run() {
    Probes proved;
    for (const Probes* goals : {&task_.goals, &task_.violations})
      std::ranges::copy_if(*goals, std::back_inserter(proved), [&](ir::ProbeId p) { return isProved(outcome_, p); });
    extendGuessesOnErrors();
    if (proved.empty()) return nullptr;
    std::shared_ptr<const ir::Program> program;
    if (!guesses_.empty()) program = proveWithoutGuesses(proved);
    for (const project::OtherTarget& other : op_.otherTargets) proveOn(other, proved);
    for (auto& [probe, guesses] : needed_) withdraw(outcome_.verdicts[probe], std::move(guesses));
    std::erase_if(proved, [&](ir::ProbeId probe) { return needed_.contains(probe); });
    addDeclarations(proved);
    return program;
  }

 private:
  static bool isProved(const engine::Outcome& outcome, ir::ProbeId probe) {
    return outcome.verdicts[probe].status == ir::Status::Unreachable;
  }

  /// What is dead unless a run-time error happens may need guesses on memories as well.
  void extendGuessesOnErrors() {
    Probes doubtful;
    for (const Probes* goals : {&task_.goals, &task_.violations}) {
      std::ranges::copy_if(*goals, std::back_inserter(doubtful),
                           [&](ir::ProbeId p) { return !outcome_.verdicts[p].unreachableIf.empty(); });
    }
    if (doubtful.empty()) return;
    for (const Memory* guess : guesses_) {
      const std::vector<bool> influenced = probesInfluencedBy(instrumented_.program, *guess);
      for (const ir::ProbeId probe : doubtful) {
        if (influenced[probe]) addOnce(outcome_.verdicts[probe].unreachableIf, guessOf(*guess));
      }
    }
  }

  engine::Task taskFor(const ir::Program& program, const coverage::Instrumented& instrumented, Probes goals) const {
    engine::Task task{.program = &program, .goals = std::move(goals)};
    task.faultOfGoal = instrumented.errorPlaces;
    task.proofsOnly = true;
    task.maxCycles = task_.maxCycles;
    task.seed = task_.seed;
    task.deadline = task_.deadline;
    for (const auto& [fault, witness] : outcome_.faultWitnesses) task.witnessedFaults.insert(fault);
    return task;
  }

  /// Those of `goals` that are not proved once these memories are free.
  Probes lostBy(const std::vector<const Memory*>& free, Probes goals, const Deadline& deadline) const {
    const ir::Program program = proofProgram(instrumented_.program, op_.environment, free);
    engine::Task task = taskFor(program, instrumented_, goals);
    task.seeds = outcome_.tests;
    task.deadline = deadline;
    const engine::Outcome outcome = engine::runGoalDirected(task);
    std::erase_if(goals, [&](ir::ProbeId probe) { return isProved(outcome, probe); });
    return goals;
  }

  std::shared_ptr<const ir::Program> proveWithoutGuesses(const Probes& proved) {
    const auto program =
        std::make_shared<const ir::Program>(proofProgram(instrumented_.program, op_.environment, guesses_));
    engine::Task task = taskFor(*program, instrumented_, proved);
    task.seeds = outcome_.tests;
    task.certify = task_.certify;
    const engine::Outcome second = engine::runGoalDirected(task);
    Probes lost;
    for (const ir::ProbeId probe : proved) {
      if (!isProved(second, probe)) {
        lost.push_back(probe);
        continue;
      }
      const double seconds = outcome_.verdicts[probe].seconds;
      outcome_.verdicts[probe] = second.verdicts[probe];
      outcome_.verdicts[probe].seconds = seconds;
    }
    if (!lost.empty()) nameGuesses(lost);
    return program;
  }

  /// A proof may need whatever has a say in its goal. If it has premises, it may need what has a say in those.
  bool mayNeed(ir::ProbeId probe, const std::vector<bool>& influenced) const {
    const auto isOfTheEngine = [](const ir::Premise& premise) {
      return premise.kind != ir::Premise::Kind::Declaration;
    };
    // The probe of an error stands nowhere, so nothing is known of what has a say in it.
    return influenced[probe] || instrumented_.errorPlaces.contains(probe) ||
           std::ranges::any_of(outcome_.verdicts[probe].restsOn, isOfTheEngine);
  }

  using Needs = std::map<ir::ProbeId, std::vector<const Memory*>>;

  void nameGuesses(const Probes& lost) {
    Needs needs;
    for (const Memory* guess : guesses_) {
      const std::vector<bool> influenced = probesInfluencedBy(instrumented_.program, *guess);
      for (const ir::ProbeId probe : lost) {
        if (mayNeed(probe, influenced)) needs[probe].push_back(guess);
      }
    }
    // With all of them confirmed there is no second proof to fail.
    for (const ir::ProbeId probe : lost) needs.try_emplace(probe, guesses_);
    if (guesses_.size() > 1) narrow(needs);
    for (const auto& [probe, memories] : needs) {
      for (const Memory* memory : memories) addOnce(needed_[probe], guessOf(*memory));
    }
  }

  /// Keeps for each goal the guesses whose loss alone breaks its proof, if those are then shown to be enough.
  void narrow(Needs& needs) const {
    const Deadline end = task_.deadline.capped(std::min(task_.deadline.secondsLeft() / 2, kMostNarrowingSeconds));
    std::map<const Memory*, Probes> suspects;
    for (const auto& [probe, memories] : needs) {
      if (memories.size() < 2) continue;
      for (const Memory* memory : memories) suspects[memory].push_back(probe);
    }
    if (suspects.size() > kMostGuessesTried) return;
    Needs fewer;
    for (const auto& [memory, probes] : suspects) {
      if (end.expired()) return;
      for (const ir::ProbeId probe : lostBy({memory}, probes, end)) fewer[probe].push_back(memory);
    }
    std::map<std::vector<const Memory*>, Probes> groups;
    for (const auto& [probe, memories] : fewer) {
      if (memories.size() < needs[probe].size()) groups[memories].push_back(probe);
    }
    for (const auto& [memories, probes] : groups) {
      if (end.expired()) return;
      std::vector<const Memory*> others = guesses_;
      std::erase_if(others, [&](const Memory* other) { return std::ranges::count(memories, other) != 0; });
      const Probes stillLost = lostBy(others, probes, end);
      for (const ir::ProbeId probe : probes) {
        if (std::ranges::count(stillLost, probe) == 0) needs[probe] = memories;
      }
    }
  }

  /// The verdicts on another target, by the probes of this one. A goal that it does not have is left out.
  std::map<ir::ProbeId, ir::Verdict> verdictsOn(const project::Operator& other, const Probes& goals,
                                                bool isOpen) const {
    const coverage::Instrumented there = coverage::instrument(other, request_);
    const std::map<std::string, ir::ProbeId> places = goalsByPlace(there);
    std::map<ir::ProbeId, ir::ProbeId> counterparts;
    Probes wanted;
    for (const auto& [place, probe] : goalsByPlace(instrumented_)) {
      if (places.contains(place) && std::ranges::count(goals, probe) != 0)
        wanted.push_back(counterparts[probe] = places.at(place));
    }
    const std::vector<const Memory*> free = isOpen ? guessesFor(other, there) : std::vector<const Memory*>();
    const ir::Program program = proofProgram(there.program, other.environment, free);
    const engine::Outcome outcome = engine::runGoalDirected(taskFor(program, there, wanted));
    std::map<ir::ProbeId, ir::Verdict> verdicts;
    for (const auto& [probe, counterpart] : counterparts) verdicts[probe] = outcome.verdicts[counterpart];
    return verdicts;
  }

  void proveOn(const project::OtherTarget& other, const Probes& proved) {
    const ir::Guess guess = guessOf(op_, other);
    Probes standing;
    Probes guessed;
    for (const ir::ProbeId probe : proved) {
      if (!needed_.contains(probe)) {
        standing.push_back(probe);
      } else if (std::ranges::count(needed_[probe], guess) == 0) {
        guessed.push_back(probe);
      }
    }
    // What needs a guess on a memory already is asked only whether it needs the target as well.
    for (const Probes* goals : {&standing, &guessed}) {
      std::map<ir::ProbeId, ir::Verdict> verdicts;
      try {
        if (other.op && !goals->empty()) verdicts = verdictsOn(*other.op, *goals, goals == &standing);
      } catch (const InputError&) {
        // Code that cannot even start on that target proves nothing there.
        verdicts.clear();
      }
      for (const ir::ProbeId probe : *goals) {
        if (verdicts[probe].status != ir::Status::Unreachable) needed_[probe].push_back(guess);
        for (const ir::Premise& premise : verdicts[probe].restsOn) addPremise(probe, premise);
      }
    }
  }

  /// By its text, since another target's program may number the files otherwise.
  void addPremise(ir::ProbeId probe, const ir::Premise& premise) {
    std::vector<ir::Premise>& premises = outcome_.verdicts[probe].restsOn;
    if (std::ranges::count(premises, premise.text, &ir::Premise::text) == 0) premises.push_back(premise);
  }

  void addDeclarations(const Probes& proved) {
    if (proved.empty()) return;
    for (const Memory& memory : op_.environment.memories) {
      if (memory.declaration.empty()) continue;
      const std::vector<bool> influenced = probesInfluencedBy(instrumented_.program, memory);
      for (const ir::ProbeId probe : proved) {
        if (mayNeed(probe, influenced)) addPremise(probe, declaration(memory.declaration));
      }
    }
    for (const std::string& flag : op_.environment.declarations) {
      for (const ir::ProbeId probe : proved) addPremise(probe, declaration(flag));
    }
  }

  const project::Operator& op_;
  const coverage::Instrumented& instrumented_;
  const coverage::Request& request_;
  const engine::Task& task_;
  engine::Outcome& outcome_;
  const std::vector<const Memory*> guesses_ = guessesFor(op_, instrumented_);
  /// By goal whose proof has not stood: the guesses that it needs.
  std::map<ir::ProbeId, std::vector<ir::Guess>> needed_;
};

}  // namespace

bool hasGuesses(const project::Operator& op, const coverage::Instrumented& instrumented) {
  return !guessesFor(op, instrumented).empty() || !op.otherTargets.empty();
}

std::shared_ptr<const ir::Program> confirmProofs(const project::Operator& op,
                                                 const coverage::Instrumented& instrumented,
                                                 const coverage::Request& request, const engine::Task& task,
                                                 engine::Outcome& outcome) {
  return Confirmation(op, instrumented, request, task, outcome).run();
}

void confirmEquivalence(const project::Operator& op, ir::Verdict& verdict) {
  if (verdict.status != ir::Status::Unreachable) return;
  std::vector<ir::Guess> guesses;
  for (const Memory* memory : op.environment.guesses()) addOnce(guesses, guessOf(*memory));
  for (const project::OtherTarget& other : op.otherTargets) addOnce(guesses, guessOf(op, other));
  if (!guesses.empty()) return withdraw(verdict, std::move(guesses));
  for (const Memory& memory : op.environment.memories) {
    if (!memory.declaration.empty()) addOnce(verdict.restsOn, declaration(memory.declaration));
  }
  for (const std::string& flag : op.environment.declarations) addOnce(verdict.restsOn, declaration(flag));
}

}  // namespace tecs::pipeline
