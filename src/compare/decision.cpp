#include "compare/decision.h"

#include <algorithm>

#include "compare/relation.h"
#include "concrete/runner.h"
#include "engine/engine.h"
#include "ir/test_parts.h"
#include "prove/names.h"
#include "support/error.h"

namespace tecs::compare {

using ir::ProbeId;
using ir::Status;

namespace {

// The work of the first run of the engine, and a tick for each so many terms. Each round has more than the last.
constexpr Ticks kFirstTicks = 200'000;
constexpr size_t kTermsPerTick = 2;
constexpr Ticks kGrowth = 3;
constexpr Ticks kMostTicks = Ticks{1} << 40;
// Fuzzing shows most differences and most wrong ties, and gets one part in so many of a round's work.
constexpr Ticks kFuzzingParts = 10;
// Sharing terms between the versions gets this many times the work of the engine, whose work it mostly saves.
constexpr Ticks kSharingFactor = 3;
// In each round, ties that a test has broken are guessed anew this often. After that they are left out.
constexpr unsigned kMostGuessesInARound = 4;
// Of a long step, the guesser sees this many cycles, and the last.
constexpr uint32_t kCyclesSampled = 8;
// A difference between memories may take a few cycles to reach the others, or an output.
constexpr uint32_t kCyclesAfterATest = 4;
// Once every output is decided, the asserts keep the work going until so many rounds are over.
constexpr unsigned kRoundsForAsserts = 3;

class Decider {
 public:
  Decider(const Subject& subject, const Effort& effort) : subject_(subject), effort_(effort) {}

  Decision run() {
    for (size_t i = 0; i < subject_.asserts[kNew].size(); ++i) decision_.openAsserts.insert(i);
    circuit_ = symbolic::buildCircuit(plain_->program(), runner_.memory(),
                                      effort_.deadline.capped(effort_.deadline.secondsLeft() / 3));
    if (circuit_) {
      guesser_.emplace(subject_.programs, memoriesOf(*plain_, *circuit_));
      guesser_->add(*plain_, runner_.memory());
      ticks_ += circuit_->terms.size() / kTermsPerTick;
    }
    for (const ir::Test& seed : effort_.seeds) learnFrom(seed);
    const bool hasMemories = circuit_ && !memoriesOf(*plain_, *circuit_)[kNew].empty();
    for (; round_ < effort_.mostRounds && hasWork(); ++round_) {
      fuzz();
      if (circuit_ && hasWork()) prove();
      if (circuit_ && hasWork() && hasMemories) search();
      ticks_ = std::min(ticks_ * kGrowth, kMostTicks);
    }
    noteUntiedMemories();
    return std::move(decision_);
  }

 private:
  /// A proof that leaves errors open may yet be bettered, unless one of them has a witness.
  bool isOpen(size_t output) const {
    const OutputVerdict& verdict = decision_.outputs[output];
    if (verdict.witness || (!effort_.skipped.empty() && effort_.skipped[output])) return false;
    return !verdict.proof || (!verdict.proof->openErrors().empty() && !hasNewError());
  }

  bool hasNewError() const {
    return std::ranges::any_of(decision_.newErrors,
                               [](const auto& entry) { return symbolic::hasUnknownResult(entry.first); });
  }

  std::vector<ProbeId> openOutputs() const {
    std::vector<ProbeId> probes;
    for (size_t i = 0; i < decision_.outputs.size(); ++i) {
      if (isOpen(i)) probes.push_back(plain_->differs(i));
    }
    return probes;
  }

  std::vector<ProbeId> openGoals() const {
    std::vector<ProbeId> probes = openOutputs();
    if (probes.empty() && round_ >= kRoundsForAsserts) return probes;
    for (const size_t index : decision_.openAsserts) probes.push_back(plain_->failsAlone(index));
    return probes;
  }

  bool hasWork() const { return !effort_.deadline.expired() && !openGoals().empty(); }

  void reportProgress() const {
    if (!effort_.onProgress) return;
    const size_t open = openOutputs().size();
    const size_t differing =
        std::ranges::count_if(decision_.outputs, [](const OutputVerdict& each) { return each.witness.has_value(); });
    effort_.onProgress(differing, decision_.outputs.size() - differing - open, open);
  }

  /// Runs a test on both versions as they are. Nothing that the engine says of a product with ties counts until then.
  void learnFrom(ir::Test test) {
    if (test.steps.empty() || std::ranges::count(decision_.tests, test) != 0) return;
    const uint64_t length = test.cycles();
    const auto after = static_cast<uint32_t>(
        std::min<uint64_t>(kCyclesAfterATest, effort_.maxCycles - std::min<uint64_t>(length, effort_.maxCycles)));
    ir::Test longer = test;
    if (after != 0) longer.steps.push_back({.cycles = after});
    uint64_t cycles = 0;
    runner_.reset();
    const concrete::CycleResult end = concrete::play(runner_, longer.steps, [&](size_t step, uint32_t repeat) {
      ++cycles;
      const bool isSampled = repeat < kCyclesSampled || repeat + 1 == longer.steps[step].cycles;
      if (guesser_ && (cycles == length || (isSampled && !guesser_->isSated())))
        guesser_->add(*plain_, runner_.memory());
      for (const ProbeId probe : runner_.hits()) {
        if (probe >= plain_->differs(0)) {
          noteDifference(probe - plain_->differs(0), longer, cycles);
        } else if (probe >= plain_->failsAlone(0) && decision_.openAsserts.erase(probe - plain_->failsAlone(0)) != 0) {
          decision_.failedAsserts[probe - plain_->failsAlone(0)] = ir::firstCycles(longer, cycles);
        }
      }
    });
    if (end.ending == concrete::Ending::Fault) noteError(end.fault, ir::firstCycles(longer, cycles + 1));
    if (cycles >= length) decision_.tests.push_back(std::move(test));
  }

  void noteDifference(size_t output, const ir::Test& test, uint64_t cycles) {
    OutputVerdict& verdict = decision_.outputs[output];
    if (verdict.proof) throw InternalError("a test shows a difference in an output that was proved the same");
    if (!verdict.witness || cycles < verdict.witness->cycles()) verdict.witness = ir::firstCycles(test, cycles);
  }

  void noteError(const ir::Fault& fault, const ir::Test& witness) {
    if (plain_->sideOf(fault) == kOld) {
      decision_.oldErrors.insert(fault);
    } else {
      decision_.newErrors.try_emplace(fault, witness);
    }
  }

  void learnFrom(const engine::Outcome& outcome) {
    for (const ir::Test& test : outcome.tests) learnFrom(test);
    for (const auto& [fault, witness] : outcome.faultWitnesses) {
      if (!decision_.oldErrors.contains(fault) && !decision_.newErrors.contains(fault)) learnFrom(witness);
    }
    reportProgress();
  }

  engine::Task taskFor(const Product& product) {
    engine::Task task{.program = &product.program(), .goals = openGoals(), .seeds = decision_.tests};
    task.findFaults = false;
    task.faultsEndRuns = true;
    task.compact = false;
    task.maxCycles = effort_.maxCycles;
    task.jobs = effort_.jobs;
    task.seed = effort_.seed + runs_++;
    task.deadline = effort_.deadline;
    task.mostTicks = ticks_;
    return task;
  }

  /// The versions' own probes are goals only here, where they bring many different states.
  void fuzz() {
    engine::Task task = taskFor(*plain_);
    for (ProbeId probe = 0; probe < plain_->beforeNew(); ++probe) task.goals.push_back(probe);
    if (circuit_) task.mostTicks /= kFuzzingParts;
    learnFrom(engine::runFuzzer(task));
  }

  /// Runs the engine on a product, with a goal for each tie and for the new version's errors.
  Proof attempt(std::shared_ptr<const Product> product, Ticks sweepingTicks) {
    Proof proof{std::move(product)};
    engine::Task task = taskFor(*proof.product);
    task.certify = effort_.certify;
    for (size_t i = 0; i < proof.product->ties().size(); ++i) task.goals.push_back(proof.product->breaks(i));
    if (!hasNewError()) task.goals.push_back(proof.product->newErrors());
    if (decision_.newErrors.empty()) task.goals.push_back(proof.product->newOverflows());
    task.prepareCircuit = [&](symbolic::Circuit& circuit) {
      proof.errors = prepareCircuit(*proof.product, task.goals, circuit, Budget(sweepingTicks, effort_.deadline));
    };
    engine::Outcome outcome = engine::runGoalDirected(task);
    learnFrom(outcome);
    proof.verdicts = std::move(outcome.verdicts);
    return proof;
  }

  /// Leaves out ties until all the rest are proved, as in Houdini (Flanagan and Leino, FME 2001).
  void prove() {
    std::unordered_set<ir::Address> leftOut;
    for (unsigned guesses = 1; hasWork(); ++guesses) {
      std::unordered_set<ir::Address> wanted = newMemoriesBehind(*plain_, *circuit_, openGoals());
      std::erase_if(wanted, [&](ir::Address cell) { return leftOut.contains(cell); });
      const auto proof = std::make_shared<const Proof>(
          attempt(std::make_shared<const Product>(subject_, guesser_->guess(wanted)), kSharingFactor * ticks_));
      const std::vector<Link>& ties = proof->product->ties();
      const auto statusOf = [&](size_t tie) { return proof->verdicts[proof->product->breaks(tie)].status; };
      bool isAnyBroken = false;
      bool isAnyOpen = false;
      for (size_t i = 0; i < ties.size(); ++i) {
        isAnyBroken = isAnyBroken || statusOf(i) == Status::Reached;
        isAnyOpen = isAnyOpen || statusOf(i) == Status::Undecided;
      }
      if (!isAnyBroken && !isAnyOpen) return adopt(proof);
      if (isAnyBroken && guesses < kMostGuessesInARound) continue;
      for (size_t i = 0; i < ties.size(); ++i) {
        if (statusOf(i) != Status::Unreachable) leftOut.insert(ties[i].cells[kNew]);
      }
    }
  }

  void adopt(const std::shared_ptr<const Proof>& proof) {
    for (size_t i = 0; i < decision_.outputs.size(); ++i) {
      if (proof->verdicts[plain_->differs(i)].status != Status::Unreachable) continue;
      if (decision_.outputs[i].witness) throw InternalError("an output that differs in a test was proved the same");
      decision_.outputs[i].proof = proof;
    }
    std::erase_if(decision_.openAsserts, [&](size_t index) {
      return proof->verdicts[plain_->failsAlone(index)].status == Status::Unreachable;
    });
    if (proof->product != plain_) lastTies_ = proof->product->ties();
    reportProgress();
  }

  /// Without ties, a difference between memories runs on until it shows.
  void search() { adopt(std::make_shared<const Proof>(attempt(plain_, 0))); }

  void noteUntiedMemories() {
    for (size_t i = 0; i < decision_.outputs.size() && circuit_; ++i) {
      OutputVerdict& verdict = decision_.outputs[i];
      if (verdict.witness || verdict.proof) continue;
      std::unordered_set<ir::Address> cells = newMemoriesBehind(*plain_, *circuit_, std::array{plain_->differs(i)});
      for (const Link& tie : lastTies_) cells.erase(tie.cells[kNew]);
      for (const ir::Address cell : cells) verdict.untied.push_back(prove::modelNameOf(*subject_.programs[kNew], cell));
      std::ranges::sort(verdict.untied);
    }
  }

  const Subject& subject_;
  const Effort& effort_;
  const std::shared_ptr<const Product> plain_ = std::make_shared<const Product>(subject_, std::vector<Link>());
  Decision decision_{plain_, std::vector<OutputVerdict>(subject_.pairing.outputs.size())};
  concrete::Runner runner_{concrete::compile(plain_->program())};
  /// Of the plain product. Both are missing if it is too large, and then there are no proofs.
  std::optional<symbolic::Circuit> circuit_;
  std::optional<RelationGuesser> guesser_;
  std::vector<Link> lastTies_;
  Ticks ticks_ = kFirstTicks;
  unsigned round_ = 0;
  uint64_t runs_ = 0;
};

}  // namespace

std::set<ir::Fault> Proof::openErrors() const {
  return verdicts[product->newErrors()].status == Status::Unreachable ? std::set<ir::Fault>() : errors;
}

std::set<std::string> Proof::assumptionsFor(size_t output) const {
  std::vector<ProbeId> parts{product->differs(output), product->newErrors()};
  for (size_t i = 0; i < product->ties().size(); ++i) parts.push_back(product->breaks(i));
  std::set<std::string> assumptions;
  for (const ProbeId part : parts) {
    for (const ir::Premise& premise : verdicts[part].restsOn) {
      if (premise.kind == ir::Premise::Kind::Assumption) assumptions.insert(premise.text);
    }
  }
  return assumptions;
}

Decision decide(const Subject& subject, const Effort& effort) { return Decider(subject, effort).run(); }

}  // namespace tecs::compare
