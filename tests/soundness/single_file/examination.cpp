#include "soundness/single_file/examination.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "concrete/runner.h"
#include "engine/engine.h"
#include "native/port_code.h"
#include "pipeline/tecs.h"
#include "prove/mode_analysis.h"
#include "prove/prover.h"
#include "results/results.h"
#include "soundness/single_file/matching.h"
#include "support/files.h"
#include "support/random.h"
#include "testing/no_evidence.h"

namespace tecs::soundness {
namespace {

using Run = std::vector<Twin::Inputs>;

constexpr uint32_t kLongestTest = 2'000;
constexpr unsigned kWalks = 3;
constexpr unsigned kWalkCycles = 12;
constexpr Ticks kBlindProofTicks = 3'000;
constexpr Ticks kModeTicks = 30'000;
constexpr uint64_t kSeedsPerLargeRun = 4;
constexpr Ticks kLargeRunTicks = 60'000;
constexpr size_t kTermsOfAShortLoop = 20;
constexpr unsigned kBlindGlances = 8;
// The round in which the prover first tries k-induction and IC3.
constexpr unsigned kClimbingRound = 2;

/// All of a user's `tecs generate`. Empty if tecs rightly refuses a program that no test can start.
std::optional<Result> generateFor(const Specimen& specimen, const Twin::Space& space, double seconds) {
  const ScratchFolder folder;
  Settings settings{.code = {.folder = folder.path() / "code"},
                    .root = "step",
                    .assumptions = specimen.assumptions,
                    .properties = specimen.properties,
                    .maxCycles = kLongestTest,
                    .seed = specimen.seed,
                    .timeLimit = seconds,
                    .out = folder.path() / "out"};
  const std::string types = specimen.isKcg ? "kcg_types.h" : "types.h";
  // Outside KCG's folder, only its definition makes a type Boolean.
  writeFile(settings.code.folder / types, "#pragma once\n" + sharedTypes(specimen.isKcg ? "unsigned char" : "_Bool"));
  writeFile(settings.code.folder / "step.h", "#pragma once\n#include \"" + types + "\"\n" + specimen.header);
  // Only under KCG's banner is a static local a wire. It shares the first line, so that no line moves.
  writeFile(settings.code.folder / "step.c", (specimen.isKcg ? "/* $ KCG $ */ " : "") + specimen.plainText());
  // Left to guess, tecs takes for an input what a program happens only to read, or sets in a helper that nothing calls.
  if (!specimen.isKcg) {
    settings.code.inputs = {"inC"};
    settings.code.outputs = {"outC"};
  }
  try {
    return tecs::generate(settings);
  } catch (const InputError& error) {
    if (space.starts) throw Complaint{"refusal", error.what()};
    return std::nullopt;
  }
}

class Examination {
 public:
  Examination(const Specimen& specimen, Twin& twin, const Twin::Space& space, const results::Results& results,
              Tally& tally)
      : specimen_(specimen), twin_(twin), space_(space), results_(results), tally_(tally) {}

  void run(Stages& stages) {
    checkNothingIsLost();
    walk();
    stages.end("walk");
    proveBlindly();
    listModes();
    if (specimen_.seed % kSeedsPerLargeRun == 0) decideAsIfLarge();
    stages.end("blind proofs");
    checkVerdicts();
    checkFindings();
    stages.end("replay");
  }

 private:
  /// By a run without error, which a test could be.
  bool isReachable(size_t mark) const { return !space_.witnesses[mark].empty(); }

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
      if (symbol.targets != ir::kNone) return circuit_.bitsFor(symbol.variable, memory[symbol.cell]);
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
    runner_.reset();
    testing::NoEvidence evidence(runner_.memory());
    prove::Prover prover(runner_.program(), circuit_, evidence, specimen_.seed, prove::PremiseScope::BeforeGoal);
    const auto refuses = [&](const Match& match, unsigned round, Ticks ticks) {
      if (prover.attempt(match.probe, round, Budget(ticks))) throw Complaint{"false proof", match.text};
      ++tally_["false claims that the prover refused"];
    };
    for (const Match& match : matches_) {
      if (!isReachable(match.mark) && space_.beforeAnError[match.mark])
        refuses(match, 1, kBlindProofTicks / kBlindGlances);
    }
    if (depthOf(deepest) < 2) return;
    refuses(deepest, kClimbingRound, kBlindProofTicks);
    for (unsigned i = 0; i < kBlindGlances; ++i) {
      if (const Match& match = random_.pick(matches_); depthOf(match) >= 2)
        refuses(match, 1, kBlindProofTicks / kBlindGlances);
    }
  }

  /// In a run, the modes too get only what the search leaves.
  void listModes() {
    prove::System system(circuit_);
    std::vector<logic::Term> goals;
    for (const Match& match : matches_) goals.push_back(circuit_.probes[match.probe]);
    symbolic::Cone cone;
    for (const symbolic::Symbol& symbol : circuit_.symbols) {
      if (symbol.role == symbolic::Role::State) cone.memories.push_back(symbol.variable);
    }
    prove::ModeAnalysis analysis(runner_.program(), system, cone, goals);
    if (analysis.run(Budget(kModeTicks)) != prove::ModeAnalysis::Progress::Ended) return;

    const std::vector<logic::Term> impossible = analysis.impossibleGoals();
    for (const Match& match : matches_) {
      if (std::ranges::count(impossible, circuit_.probes[match.probe]) == 0) continue;
      if (isReachable(match.mark)) throw Complaint{"false proof", match.text + "; by modes"};
      ++tally_["proofs by modes alone"];
    }
  }

  /// The methods for huge programs, which no specimen is large enough to get.
  void decideAsIfLarge() {
    engine::Task task{.program = &runner_.program(), .compact = false, .seed = specimen_.seed};
    task.thresholds = {.smallCircuit = 0,
                       .largeCircuit = 0,
                       .hugeCircuit = 0,
                       .mostTermsOfALoop = kTermsOfAShortLoop,
                       .loopHeadTerms = 0,
                       .largeProgram = 0};
    task.maxCycles = kLongestTest;
    task.mostTicks = kLargeRunTicks;
    for (const Match& match : matches_) task.goals.push_back(match.probe);
    const engine::Outcome outcome = engine::runGoalDirected(task);
    for (const Match& match : matches_) {
      const ir::Verdict& verdict = outcome.verdicts[match.probe];
      if (verdict.status != ir::Status::Unreachable) continue;
      if (isReachable(match.mark) || space_.beforeAnError[match.mark])
        throw Complaint{"false proof", match.text + "; as if large; " + verdict.reason};
      ++tally_["proofs as if the program were large"];
    }
  }

  /// Gives the marks that the test sets on the twin. Its last cycle, and no other, has an error if `endsInError`.
  std::vector<bool> replay(const ir::Test& test, bool endsInError = false) {
    std::vector<bool> met(specimen_.marks.size());
    twin_.reset();
    runner_.reset();
    uint64_t cyclesLeft = test.cycles();
    for (const ir::Step& step : test.steps) {
      runner_.set(step.changes);
      const Twin::Inputs inputs(runner_.inputs().begin(), runner_.inputs().end());
      for (size_t i = 0; i < inputs.size(); ++i) {
        if (std::ranges::count(specimen_.domains.at(i), inputs[i]) == 0)
          throw Complaint{"illegal input", fmt::format("in{} is {:#x}", i, inputs[i])};
      }
      for (uint32_t i = 0; i < step.cycles; ++i) {
        const Twin::Cycle* truth = compareRunner(inputs);
        if (--cyclesLeft == 0 && endsInError) {
          if (truth != nullptr) throw Complaint{"finding without an error", ""};
          return met;
        }
        if (truth == nullptr) throw Complaint{"test with undefined behaviour", ""};
        for (size_t mark = 0; mark < met.size(); ++mark) met[mark] = met[mark] || truth->marks[mark] != 0;
      }
    }
    return met;
  }

  void checkProof(const Match& match, const ir::Verdict& verdict, bool isShown) const {
    if (isShown || isReachable(match.mark) || space_.beforeAnError[match.mark])
      throw Complaint{"false proof", match.text + "; " + verdict.reason};
    for (const ir::Premise& premise : verdict.restsOn) {
      if (premise.fault && std::ranges::count(results_.findings, *premise.fault, &results::Finding::fault) != 0)
        throw Complaint{"proof that needs an error with a witness", match.text + "; " + premise.text};
    }
  }

  void checkVerdict(const Match& match, const ir::Verdict& verdict, bool isShown) {
    if (verdict.status == ir::Status::Reached) {
      if (!isShown) throw Complaint{"covered by no test", match.text};
      ++tally_["verdicts: covered"];
    } else if (verdict.status == ir::Status::Unreachable) {
      checkProof(match, verdict, isShown);
      ++tally_[space_.complete ? "verdicts: unreachable, confirmed" : "verdicts: unreachable, not refuted"];
    } else {
      ++tally_[verdict.unreachableIf.empty() ? "verdicts: undecided" : "verdicts: unreachable only under a guess"];
    }
  }

  /// The matches are those of the objectives, and then those of the properties.
  void checkVerdicts() {
    std::vector<std::vector<bool>> suite;
    for (const results::SuiteTest& test : results_.tests) suite.push_back(replay(test.test));
    auto match = matches_.begin();
    for (const results::ObjectiveResult& objective : results_.objectives) {
      const auto meets = [&](const std::vector<bool>& met) { return met[match->mark]; };
      checkVerdict(*match, objective, std::ranges::any_of(suite, meets));
      ++match;
    }
    for (const results::PropertyResult& property : results_.properties) {
      checkVerdict(*match, property,
                   property.status == ir::Status::Reached && replay(property.witness.test)[match->mark]);
      ++match;
    }
  }

  void checkFindings() {
    for (const results::Finding& finding : results_.findings) {
      replay(finding.witness.test, true);
      ++tally_["findings confirmed"];
    }
  }

  const Specimen& specimen_;
  Twin& twin_;
  const Twin::Space& space_;
  const results::Results& results_;
  Tally& tally_;
  Random random_{specimen_.seed};
  const std::vector<Match> matches_ = matchProbes(specimen_, *results_.op, *results_.instrumented);
  concrete::Runner runner_{results_.executable};
  symbolic::Circuit circuit_ = symbolic::buildCircuit(results_.program(), runner_.memory(), {}).value();
};

}  // namespace

std::optional<Complaint> examine(const Specimen& specimen, Twin twin, double seconds, Tally& tally) {
  Stages stages(tally);
  const Twin::Space space = twin.enumerate();
  tally["states"] += static_cast<double>(space.states);
  tally["programs enumerated in full"] += space.complete ? 1 : 0;
  stages.end("enumerate");
  try {
    const std::optional<Result> result = generateFor(specimen, space, seconds);
    stages.end("tecs");
    if (result) {
      Examination(specimen, twin, space, *result->details, tally).run(stages);
    } else {
      ++tally["programs refused, since every first cycle fails"];
    }
  } catch (const Complaint& complaint) {
    return complaint;
  } catch (const std::exception& error) {
    return Complaint{"exception", error.what()};
  }
  return std::nullopt;
}

}  // namespace tecs::soundness
