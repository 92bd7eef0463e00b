#include "prove/miner.h"

#include <algorithm>

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

// The longest chain of guesses, each made for the one before. A longer one reaches deeper invariants, and wastes more
// if its first guess is wrong.
constexpr size_t kMostObligations = 12;
// An attempt that keeps making progress may spend this many times its budget.
constexpr Ticks kMostRenewals = 8;
// Premises are used only if the budget has a tick for each so many terms.
constexpr size_t kTermsForATick = 32;
// How hard it tries to reach a question from states like the model, before it guesses at a finer difference. More
// makes fewer wrong guesses, and slows the right ones.
constexpr unsigned kStatesToTry = 3;
constexpr Ticks kLeastAdvanceTicks = 20'000;
constexpr Ticks kAdvanceTicks = 100'000;
// A memory of up to this many bits has so few values that its exact value is a useful literal.
constexpr unsigned kWidestExactMemory = 8;
// The cost of checking guesses against the samples.
constexpr size_t kGuessesPerTick = 2;

}  // namespace

void Miner::dropRefuted() {
  samples_.refresh();
  const std::vector<Term> guessed(lemmas_.active().begin() + static_cast<ptrdiff_t>(lemmas_.proved().size()),
                                  lemmas_.active().end());
  for (const Term name : guessed) {
    if (!samples_.isUnseen(lemmas_[name].cube)) lemmas_.drop(name);
  }
  Work::spend(guessed.size() / kGuessesPerTick);
}

/// First the newest, which is often the one just reached for this very purpose; then the oldest; then any.
size_t Miner::pickState(size_t count, unsigned tries) {
  if (tries == 0) return count - 1;
  if (tries == 1) return 0;
  return random_.below(count);
}

bool Miner::reachFrom(const StateSet& alike, Term question, const Budget& budget) {
  std::vector<size_t> states = membersOf(alike);
  std::erase_if(states, [&](size_t state) { return triedFrom_.contains({state, question}); });
  for (unsigned tries = 0; tries < kStatesToTry && !states.empty(); ++tries) {
    std::swap(states.back(), states[pickState(states.size(), tries)]);
    const Budget advancing(std::min(kAdvanceTicks, kLeastAdvanceTicks + budget.left()), budget.deadline());
    if (evidence_.advance(states.back(), question, advancing)) return true;
    triedFrom_.emplace(states.back(), question);
    states.pop_back();
  }
  return false;
}

/// Few reached states make rash guesses. Where the whole cube cannot be entered, the literals that
/// this needs are a guess that is right if the active ones are.
std::optional<Cube> Miner::inductivePart(const Cube& cube, const Budget& budget) {
  std::optional<Cube> part;
  const auto cannotBeEntered = [&](Cube candidate) {
    std::vector<Term> question{system_.terms().negation(system_.allOf(candidate))};
    for (const Term literal : candidate) question.push_back(system_.next(literal));
    if (!samples_.isUnseen(candidate) || solver_.ask(question, lemmas_.active(), {}, budget) != Answer::Unsatisfiable)
      return false;
    part = candidate;
    std::erase_if(candidate, [&](Term literal) { return !solver_.needs(system_.next(literal)); });
    if (samples_.isUnseen(candidate)) part = candidate;
    return true;
  };
  if (!cannotBeEntered(cube)) return std::nullopt;
  for (const Term literal : cube) {
    if (Cube without = *part; std::erase(without, literal) != 0) cannotBeEntered(without);
  }
  return part;
}

Miner::Progress Miner::explain(Term question, const Budget& budget) {
  logic::Evaluator& model = solver_.model();
  const Cause cause = causeOf(system_, model, question);
  std::optional<Cube> guess = guesser_.separate(cause.plain);
  if (guess && careful_) guess = inductivePart(cause.plain, budget).value_or(*guess);
  if (!guess) {
    Cube literals = cause.plain;
    const StateSet alike = samples_.where(literals);
    StateSet nearest = samples_.where(cause.computed);
    nearest &= alike;
    if (reachFrom(nearest.none() ? alike : nearest, question, budget)) return Progress::Reached;
    const Cube numeric = guesser_.numericLiterals(cause.numbers, model, alike);
    literals.insert(literals.end(), numeric.begin(), numeric.end());
    guess = guesser_.separate(literals);
    if (!guess) {
      literals.insert(literals.end(), cause.computed.begin(), cause.computed.end());
      for (const Term variable : cause.besideInputs) {
        if (system_.terms().width(variable) <= kWidestExactMemory)
          literals.push_back(system_.terms().equalTo(variable, model(variable)));
      }
      guess = guesser_.separate(literals);
    }
    if (!guess) return reachFrom(samples_.where(literals), question, budget) ? Progress::Reached : Progress::Stuck;
  }
  lastGuess_ = lemmas_.add(*guess);
  return Progress::Guessed;
}

Miner::Progress Miner::examine(const Target& target, std::optional<Support>& support, const Budget& budget) {
  // Checking a model against every fault means evaluating most of the circuit, which a small budget cannot pay for.
  const std::span<const Term> premises =
      affordsPremises_ ? target.premises : target.premises.first(system_.circuit().broken.size());
  const Term question = target.bad;
  const Answer answer = solver_.ask({&question, 1}, lemmas_.active(), premises, budget);
  if (answer == Answer::Unknown) return Progress::OutOfBudget;
  if (answer == Answer::Satisfiable) return explain(question, budget);
  std::vector<Term> needed = solver_.neededOf(lemmas_.active());
  const size_t lemmaCount = needed.size();
  std::ranges::copy(solver_.neededOf(premises), std::back_inserter(needed));
  // A proof should not claim to rest on an assumption that it can do without.
  solver_.trim(question, needed, lemmaCount, budget);
  support = {{needed.begin(), needed.begin() + static_cast<ptrdiff_t>(lemmaCount)},
             {needed.begin() + static_cast<ptrdiff_t>(lemmaCount), needed.end()}};
  return Progress::Settled;
}

std::optional<Support> Miner::attempt(const Target& target, Effort effort, const Budget& given) {
  // A chain of guesses is lost if it is cut short, so each link that is settled renews the budget.
  const Ticks allowance = given.left();
  const Budget overall(effort.persistent ? kMostRenewals * allowance : allowance, given.deadline());
  Budget budget = given;
  dropRefuted();
  obstacle_.clear();
  careful_ = effort.careful;
  affordsPremises_ = budget.left() > system_.terms().size() / kTermsForATick;
  std::optional<Support> support;
  // The guesses being examined, each made for the one before it.
  std::vector<Term> obligations;
  const auto isSettled = [&](Term name) {
    return lemmas_[name].status != Lemma::Status::Guessed || lemmas_.isIntact(lemmas_[name].support);
  };
  while (!budget.exhausted()) {
    while (!obligations.empty() && isSettled(obligations.back())) obligations.pop_back();
    if (obligations.empty() && lemmas_.isIntact(support)) {
      const std::vector<Term> all = lemmas_.closure(*support);
      const auto open = std::ranges::find_if(all, [&](Term name) { return !lemmas_.isIntact(lemmas_[name].support); });
      if (open == all.end()) return support;
      obligations.push_back(*open);
    }
    const Term lemma = obligations.empty() ? logic::kNoTerm : obligations.back();
    Progress progress = Progress::Stuck;
    if (obligations.empty()) {
      progress = examine(target, support, budget);
    } else {
      const Term breaksLemma = system_.terms().negation(system_.next(lemma));
      progress = examine({breaksLemma, system_.premises()}, lemmas_[lemma].support, budget);
    }
    if (progress == Progress::Settled || progress == Progress::Reached) budget = overall.part(allowance);
    if (progress == Progress::Guessed) {
      if (obligations.empty()) obstacle_ = lemmas_[lastGuess_].cube;
      if (obligations.size() < kMostObligations) obligations.push_back(lastGuess_);
    } else if (progress != Progress::Settled) {
      if (obligations.empty() || progress == Progress::OutOfBudget) break;
      if (progress == Progress::Stuck) guesser_.ban(lemmas_[lemma].cube);
      lemmas_.drop(lemma);
      dropRefuted();
    }
  }
  return std::nullopt;
}

}  // namespace tecs::prove
