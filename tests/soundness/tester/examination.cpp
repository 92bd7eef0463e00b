#include "soundness/tester/examination.h"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <set>

#include "concrete/runner.h"
#include "engine/engine.h"
#include "minimize/minimize.h"
#include "native/port_code.h"
#include "project/project.h"
#include "prove/prover.h"
#include "soundness/tester/matching.h"
#include "support/files.h"
#include "support/random.h"
#include "testing/no_evidence.h"

namespace tecs::soundness {
namespace {

using Run = std::vector<Twin::Inputs>;

constexpr unsigned kWalks = 3;
constexpr unsigned kWalkCycles = 12;
constexpr Ticks kBlindProofTicks = 3'000;
constexpr unsigned kBlindGlances = 8;
// The round in which the prover first tries k-induction and IC3.
constexpr unsigned kClimbingRound = 2;

project::Operator loaded(const Specimen& specimen) {
  const ScratchFolder folder;
  const std::string types = specimen.isKcg ? "kcg_types.h" : "types.h";
  writeFile(folder.path() / types, "#pragma once\n" + sharedTypes());
  writeFile(folder.path() / "step.h", "#pragma once\n#include \"" + types + "\"\n" + specimen.header);
  writeFile(folder.path() / "step.c", specimen.plainText());
  sources::Options options{.folder = folder.path()};
  // Left to guess, tecs takes for an input what a program happens only to read, or sets in a helper that nothing calls.
  if (!specimen.isKcg) {
    options.inputs = {"inC"};
    options.outputs = {"outC"};
  }
  return project::Project(options).load("step");
}

class Examination {
 public:
  Examination(const Specimen& specimen, Twin& twin, Tally& tally) : specimen_(specimen), twin_(twin), tally_(tally) {}

  void run(double seconds) {
    endStage("load");
    space_ = twin_.enumerate();
    tally_["states"] += static_cast<double>(space_.states);
    tally_["programs enumerated in full"] += space_.complete ? 1 : 0;
    tally_["programs that reach nothing"] += isAnyReachable() ? 0 : 1;
    endStage("enumerate");
    checkNothingIsLost();
    walk();
    endStage("walk");
    proveBlindly();
    endStage("blind proofs");
    checkPipeline(seconds);
  }

 private:
  void endStage(const std::string& name) {
    const std::clock_t now = std::clock();
    tally_["seconds: " + name] += static_cast<double>(now - stageStart_) / CLOCKS_PER_SEC;
    stageStart_ = now;
  }

  bool isReachable(size_t mark) const { return !space_.witnesses[mark].empty(); }

  bool isAnyReachable() const { return !std::ranges::all_of(space_.witnesses, &Run::empty); }

  void checkNothingIsLost() const {
    for (size_t mark = 0; mark < specimen_.marks.size(); ++mark) {
      if (!isReachable(mark) || std::ranges::count(matches_, mark, &Match::mark) != 0) continue;
      const Mark& lost = specimen_.marks[mark];
      if (lost.kind == Mark::Kind::Machine && !specimen_.isKcg) continue;
      throw Complaint{"lost objective", fmt::format("line {}: {}", specimen_.lineNumber(lost.line), lost.label)};
    }
  }

  /// Runs one cycle on the twin and on the runner. Gives the twin's, if it completes.
  const Twin::Cycle* compareRunner(const Twin::Inputs& inputs) {
    const Twin::Cycle* truth = twin_.cycle(inputs);
    const concrete::CycleResult result = runner_.cycle();
    if (result.completed() != (truth != nullptr)) {
      throw Complaint{truth != nullptr ? "false run-time error" : "missed run-time error",
                      fmt::format("line {}, inputs {}", result.fault.line, fmt::join(inputs, " "))};
    }
    if (truth == nullptr) return nullptr;
    size_t output = 0;
    native::forEachOutputWord(runner_.program(), runner_.memory(), [&](ir::Word word) {
      if (word != truth->outputs[output])
        throw Complaint{"wrong value",
                        fmt::format("output {} is {:#x}, not {:#x}", output, word, truth->outputs[output])};
      ++output;
    });
    tally_["values compared"] += static_cast<double>(output);
    std::vector<bool> hit(runner_.program().probeCount);
    for (const ir::ProbeId probe : runner_.hits()) hit[probe] = true;
    for (const Match& match : matches_) {
      if (hit[match.probe] != (truth->marks[match.mark] != 0)) throw Complaint{"wrong coverage", match.text};
    }
    return truth;
  }

  /// The circuit has to say of the cycle from `before` what the twin does.
  void compareCircuit(const std::vector<ir::Word>& before, const Twin::Cycle* truth) {
    const logic::Terms& terms = circuit_.terms;
    const auto valueIn = [&](std::span<const ir::Word> memory, const symbolic::Symbol& symbol) {
      return memory[symbol.cell] & logic::allOnes(terms.width(symbol.variable));
    };
    logic::Evaluator evaluate(terms, [&](logic::Term variable) {
      const symbolic::Symbol& symbol = circuit_.symbolOf(variable);
      return symbol.role == symbolic::Role::Havoc ? logic::allowedValue(terms, variable, random_.next())
                                                  : valueIn(before, symbol);
    });
    if (evaluate.holds(circuit_.givesUp)) return;
    const bool stops =
        std::ranges::any_of(circuit_.faults, [&](const auto& site) { return evaluate.holds(site.occurs); }) ||
        std::ranges::any_of(circuit_.broken, [&](logic::Term broken) { return evaluate.holds(broken); });
    if (stops != (truth == nullptr)) throw Complaint{"wrong circuit", stops ? "a false error" : "a missed error"};
    if (stops) return;
    for (const Match& match : matches_) {
      if (evaluate.holds(circuit_.probes[match.probe]) != (truth->marks[match.mark] != 0))
        throw Complaint{"wrong circuit", match.text};
    }
    for (const symbolic::Symbol& symbol : circuit_.symbols) {
      if (symbol.role != symbolic::Role::State) continue;
      const ir::Scalar scalar = runner_.program().types[circuit_.cellTypes[symbol.cell]].scalar;
      if (native::portWord(scalar, evaluate(symbol.next)) !=
          native::portWord(scalar, valueIn(runner_.memory(), symbol)))
        throw Complaint{"wrong circuit", "the next value of " + runner_.program().variableAt(symbol.cell).name};
    }
  }

  void follow(const Run& run) {
    twin_.reset();
    runner_.reset();
    for (const Twin::Inputs& inputs : run) {
      for (ir::Address input = 0; input < inputs.size(); ++input) runner_.set(input, inputs[input]);
      const std::vector<ir::Word> before(runner_.memory().begin(), runner_.memory().end());
      const Twin::Cycle* truth = compareRunner(inputs);
      compareCircuit(before, truth);
      ++tally_[truth != nullptr ? "cycles compared with the circuit" : "run-time errors compared"];
      if (truth == nullptr) return;
    }
  }

  /// Along the way to every reachable mark, and at random.
  void walk() {
    for (const Run& run : std::set(space_.witnesses.begin(), space_.witnesses.end())) follow(run);
    for (unsigned i = 0; i < kWalks; ++i) {
      Run run(kWalkCycles);
      for (Twin::Inputs& inputs : run) {
        for (const std::vector<uint64_t>& domain : specimen_.domains) inputs.push_back(random_.pick(domain));
      }
      follow(run);
    }
  }

  /// The search meets most objectives before the prover sees them, so set it alone on the deepest, and on some others.
  void proveBlindly() {
    const auto depthOf = [&](const Match& match) { return space_.witnesses[match.mark].size(); };
    const Match& deepest = *std::ranges::max_element(matches_, {}, depthOf);
    if (depthOf(deepest) < 2) return;
    runner_.reset();
    testing::NoEvidence evidence(runner_.memory());
    prove::Prover prover(runner_.program(), circuit_, evidence, specimen_.seed);
    const auto refuses = [&](const Match& match, unsigned round, Ticks ticks) {
      if (prover.attempt(match.probe, round, Budget(ticks))) throw Complaint{"false proof", match.text};
      ++tally_["false claims that the prover refused"];
    };
    refuses(deepest, kClimbingRound, kBlindProofTicks);
    for (unsigned i = 0; i < kBlindGlances; ++i) {
      if (const Match& match = random_.pick(matches_); depthOf(match) >= 2)
        refuses(match, 1, kBlindProofTicks / kBlindGlances);
    }
  }

  /// Gives the marks that the test sets on the twin.
  std::vector<bool> replay(const ir::Test& test) {
    std::vector<bool> met(specimen_.marks.size());
    twin_.reset();
    runner_.reset();
    for (const ir::Step& step : test.steps) {
      runner_.set(step.changes);
      const Twin::Inputs inputs(runner_.inputs().begin(), runner_.inputs().end());
      for (size_t i = 0; i < inputs.size(); ++i) {
        if (std::ranges::count(specimen_.domains[i], inputs[i]) == 0)
          throw Complaint{"illegal input", fmt::format("in{} is {:#x}", i, inputs[i])};
      }
      for (uint32_t i = 0; i < step.cycles; ++i) {
        const Twin::Cycle* truth = compareRunner(inputs);
        if (truth == nullptr) throw Complaint{"test with undefined behaviour", ""};
        for (size_t mark = 0; mark < met.size(); ++mark) met[mark] = met[mark] || truth->marks[mark] != 0;
      }
    }
    return met;
  }

  void checkPipeline(double seconds) {
    engine::Task task{.program = &instrumented_.program,
                      .findFaults = false,
                      .maxCycles = 2'000,
                      .seed = specimen_.seed,
                      .deadline = Deadline::after(seconds)};
    for (const Match& match : matches_) (match.isProperty ? task.violations : task.goals).push_back(match.probe);
    const engine::Outcome outcome = engine::runGoalDirected(task);
    endStage("engine");
    std::vector<std::vector<bool>> suite;
    for (const ir::Test& test :
         minimize::minimize(executable_, outcome.tests, task.goals, {task.maxCycles, Deadline::after(seconds)}))
      suite.push_back(replay(test));
    for (const Match& match : matches_) {
      const ir::Status status = outcome.verdicts[match.probe].status;
      const auto meets = [&](const std::vector<bool>& met) { return met[match.mark]; };
      const bool shown =
          match.isProperty ? status == ir::Status::Reached && meets(replay(outcome.violationWitnesses.at(match.probe)))
                           : std::ranges::any_of(suite, meets);
      if (status == ir::Status::Reached && !shown) throw Complaint{"covered by no test", match.text};
      if (status == ir::Status::Unreachable && (shown || isReachable(match.mark)))
        throw Complaint{"false proof", match.text + "; " + outcome.verdicts[match.probe].reason};
      ++tally_[status == ir::Status::Reached     ? "verdicts: covered"
               : status == ir::Status::Undecided ? "verdicts: undecided"
               : space_.complete                 ? "verdicts: unreachable, confirmed"
                                                 : "verdicts: unreachable, not refuted"];
    }
    endStage("minimize and replay");
  }

  const Specimen& specimen_;
  Twin& twin_;
  Tally& tally_;
  std::clock_t stageStart_ = std::clock();
  Random random_{specimen_.seed};
  const project::Operator op_ = loaded(specimen_);
  const coverage::Instrumented instrumented_ =
      coverage::instrument(op_, {.assumptions = specimen_.assumptions, .properties = specimen_.properties});
  const std::vector<Match> matches_ = matchProbes(specimen_, op_, instrumented_);
  const std::shared_ptr<const concrete::Executable> executable_ = concrete::compile(instrumented_.program);
  concrete::Runner runner_{executable_};
  symbolic::Circuit circuit_ = symbolic::buildCircuit(instrumented_.program, runner_.memory(), {}).value();
  Twin::Space space_;
};

}  // namespace

std::optional<Complaint> examine(const Specimen& specimen, Twin twin, double seconds, Tally& tally) {
  try {
    Examination(specimen, twin, tally).run(seconds);
  } catch (const Complaint& complaint) {
    return complaint;
  } catch (const std::exception& error) {
    return Complaint{"exception", error.what()};
  }
  return std::nullopt;
}

}  // namespace tecs::soundness
