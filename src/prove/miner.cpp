#include "prove/miner.h"

#include <algorithm>

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

constexpr size_t kDeepestDive = 12;
constexpr size_t kTermsForATick = 32;
constexpr Ticks kMostRenewals = 8;
constexpr unsigned kStatesToTry = 3;
constexpr Ticks kLeastAdvanceTicks = 20'000;
constexpr Ticks kAdvanceTicks = 100'000;

}  // namespace

void Miner::dropRefuted() {
  samples_.refresh();
  const std::vector<Term> guessed(lemmas_.standing().begin() + static_cast<ptrdiff_t>(lemmas_.proved().size()),
                                  lemmas_.standing().end());
  for (const Term name : guessed) {
    if (!samples_.where(lemmas_[name].cube).empty()) lemmas_.drop(name);
  }
  Work::spend(guessed.size() / 2);
}

bool Miner::reachFrom(const StateSet& alike, Term question, const Budget& budget) {
  std::vector<size_t> states = alike.members();
  std::erase_if(states, [&](size_t state) { return triedFrom_.contains({state, question}); });
  for (unsigned tries = 0; tries < kStatesToTry && !states.empty(); ++tries) {
    // The newest is often the one just reached for this very purpose.
    std::swap(states.back(), states[tries == 0 ? states.size() - 1 : tries == 1 ? 0 : random_.below(states.size())]);
    if (evidence_.advance(states.back(), question,
                          Budget(std::min(kAdvanceTicks, kLeastAdvanceTicks + budget.left()), budget.deadline())))
      return true;
    triedFrom_.emplace(states.back(), question);
    states.pop_back();
  }
  return false;
}

/// Few reached states make rash guesses. Where the whole cube cannot be entered, the literals that
/// this needs are a guess that is right if the standing ones are.
std::optional<Cube> Miner::inductivePart(const Cube& cube, const Budget& budget) {
  std::optional<Cube> part;
  const auto cannotBeEntered = [&](Cube candidate) {
    std::vector<Term> question{system_.terms().negation(system_.allOf(candidate))};
    for (const Term literal : candidate) question.push_back(system_.next(literal));
    if (!samples_.where(candidate).empty() ||
        inquiry_.ask(question, lemmas_.standing(), {}, budget) != Answer::Unsatisfiable)
      return false;
    part = candidate;
    std::erase_if(candidate, [&](Term literal) { return !inquiry_.needs(system_.next(literal)); });
    if (samples_.where(candidate).empty()) part = candidate;
    return true;
  };
  for (const Term literal : cannotBeEntered(cube) ? cube : Cube()) {
    if (Cube without = *part; std::erase(without, literal) != 0) cannotBeEntered(without);
  }
  return part;
}

Miner::Progress Miner::explain(Term question, const Budget& budget) {
  logic::Evaluator& model = inquiry_.model();
  const Cause cause = causeOf(system_, model, question);
  std::optional<Cube> guess = guesser_.separate(cause.plain);
  if (guess && careful_) guess = inductivePart(cause.plain, budget).value_or(*guess);
  if (!guess) {
    Cube literals = cause.plain;
    const StateSet alike = samples_.where(literals);
    StateSet nearest = samples_.where(cause.computed);
    nearest.intersect(alike);
    if (reachFrom(nearest.empty() ? alike : nearest, question, budget)) return Progress::Reached;
    const Cube numeric = guesser_.numericLiterals(cause.numbers, model, alike);
    literals.insert(literals.end(), numeric.begin(), numeric.end());
    guess = guesser_.separate(literals);
    if (!guess) {
      literals.insert(literals.end(), cause.computed.begin(), cause.computed.end());
      for (const Term variable : cause.besideInputs) {
        if (system_.terms().width(variable) <= 8)
          literals.push_back(system_.terms().equalTo(variable, model(variable)));
      }
      guess = guesser_.separate(literals);
    }
    if (!guess) return reachFrom(samples_.where(literals), question, budget) ? Progress::Reached : Progress::Stuck;
  }
  lastGuess_ = lemmas_.add(*guess);
  return Progress::Guessed;
}

Miner::Progress Miner::examine(Term question, bool underPremises, std::optional<Support>& support,
                               const Budget& budget) {
  // Checking a model against every fault means evaluating most of the circuit, which a small budget cannot pay for.
  underPremises = underPremises && affordsPremises_;
  const std::span<const Term> premises =
      std::span(system_.premises()).first(underPremises ? system_.premises().size() : system_.circuit().broken.size());
  const Answer answer = inquiry_.ask({&question, 1}, lemmas_.standing(), premises, budget);
  if (answer == Answer::Unknown) return Progress::OutOfBudget;
  if (answer == Answer::Satisfiable) return explain(question, budget);
  std::vector<Term> needed = inquiry_.neededOf(lemmas_.standing());
  const size_t lemmaCount = needed.size();
  std::ranges::copy(inquiry_.neededOf(premises), std::back_inserter(needed));
  // A proof should not claim to rest on an assumption that it can do without.
  inquiry_.trim(question, needed, lemmaCount, budget);
  support = {{needed.begin(), needed.begin() + static_cast<ptrdiff_t>(lemmaCount)},
             {needed.begin() + static_cast<ptrdiff_t>(lemmaCount), needed.end()}};
  return Progress::Settled;
}

std::optional<Support> Miner::attempt(const Target& target, const Budget& given) {
  // A chain of guesses is lost if it is cut short, so each link that is settled renews the budget.
  const Ticks allowance = given.left();
  const Budget overall(target.underPremises ? kMostRenewals * allowance : allowance, given.deadline());
  Budget budget = given;
  dropRefuted();
  obstacle_.clear();
  careful_ = target.careful;
  affordsPremises_ = budget.left() > system_.terms().size() / kTermsForATick;
  std::optional<Support> support;
  // The guesses being examined, each made for the one before it.
  std::vector<Term> dive;
  while (!budget.exhausted()) {
    while (!dive.empty() &&
           (lemmas_[dive.back()].standing != Lemma::Standing::Guessed || lemmas_.isWhole(lemmas_[dive.back()].support)))
      dive.pop_back();
    if (dive.empty() && lemmas_.isWhole(support)) {
      const std::vector<Term> all = lemmas_.closure(*support);
      const auto open = std::ranges::find_if(all, [&](Term name) { return !lemmas_.isWhole(lemmas_[name].support); });
      if (open == all.end()) return support;
      dive.push_back(*open);
    }
    const Term lemma = dive.empty() ? logic::kNoTerm : dive.back();
    const Progress progress =
        dive.empty() ? examine(target.bad, target.underPremises, support, budget)
                     : examine(system_.terms().negation(system_.next(lemma)), true, lemmas_[lemma].support, budget);
    if (progress == Progress::Settled || progress == Progress::Reached) budget = overall.part(allowance);
    if (progress == Progress::Guessed) {
      if (dive.empty()) obstacle_ = lemmas_[lastGuess_].cube;
      if (dive.size() < kDeepestDive) dive.push_back(lastGuess_);
    } else if (progress != Progress::Settled) {
      if (dive.empty() || progress == Progress::OutOfBudget) break;
      if (progress == Progress::Stuck) guesser_.ban(lemmas_[lemma].cube);
      lemmas_.drop(lemma);
      dropRefuted();
    }
  }
  return std::nullopt;
}

}  // namespace tecs::prove
