#include "prove/linear_prover.h"

#include <algorithm>

#include "logic/horn.h"

namespace tecs::prove {

using logic::Answer;
using logic::Op;
using logic::Term;

namespace {

// Z3 takes in the whole cone for each question.
constexpr size_t kMostTerms = 4'000;
constexpr size_t kMostNumbers = 40;
// Each Boolean that guards facts triples their number.
constexpr size_t kMostGuards = 6;
constexpr size_t kMostGuardingNumbers = 3;
// A premise that needs more terms than this beyond the cone is about something else.
constexpr size_t kMostTermsOfAPremise = 200;
constexpr size_t kMostPremisesTried = 2'000;
constexpr size_t kMostSourcesOfAnOperand = 16;
constexpr size_t kGuessesAtOnce = 12;
constexpr Ticks kTrimmingTicks = 30'000;
constexpr Ticks kCheckingTicks = 500'000;
// Bounds on differences are guessed by the hundred.
constexpr Ticks kTicksForDifferences = 200'000;

/// Where nothing wraps, such a premise only brings in huge constants.
bool isAgainstOverflow(const System& system, Term premise) {
  const symbolic::Circuit& circuit = system.circuit();
  return std::ranges::all_of(system.sourcesOf(premise), [&](size_t index) {
    return index >= circuit.broken.size() &&
           circuit.faults[index - circuit.broken.size()].fault.kind == ir::FaultKind::SignedOverflow;
  });
}

bool isNumber(const System& system, Term memory) {
  return system.terms().bounds(memory).small == 0 && !system.terms().isReal(memory) &&
         system.circuit().symbolOf(memory).targets == ir::kNone;
}

/// The memories that `t` is chosen from, or differs from by a constant.
std::vector<Term> memoriesBehind(const System& system, Term t) {
  const logic::Terms& terms = system.terms();
  std::vector<Term> sources{t};
  for (size_t i = 0; i < std::min(sources.size(), kMostSourcesOfAnOperand); ++i) {
    const logic::Node n = terms.node(sources[i]);
    if (n.op == Op::Ite) sources.insert(sources.end(), {n.at[1], n.at[2]});
    if (n.op == Op::Add && terms.isConstant(n.at[1])) sources.push_back(n.at[0]);
  }
  std::erase_if(sources, [&](Term source) { return terms.op(source) != Op::Variable || !system.isState(source); });
  return sources;
}

std::set<std::pair<Term, Term>> subtractedMemories(const System& system, const symbolic::Cone& cone) {
  std::set<std::pair<Term, Term>> pairs;
  for (const Term t : cone.terms) {
    const logic::Node n = system.terms().node(t);
    if (n.op != Op::Subtract) continue;
    for (const Term left : memoriesBehind(system, n.at[0])) {
      for (const Term right : memoriesBehind(system, n.at[1])) pairs.insert(std::minmax(left, right));
    }
  }
  return pairs;
}

}  // namespace

std::optional<symbolic::Cone> LinearProver::suitableCone(const System& system, Term bad) {
  std::optional<symbolic::Cone> cone = symbolic::coneOf(system.circuit(), bad, kMostTerms);
  if (!cone) return std::nullopt;
  const logic::Terms& terms = system.terms();
  const auto numbers =
      static_cast<size_t>(std::ranges::count_if(cone->memories, [&](Term v) { return isNumber(system, v); }));
  const auto adds = [&](Term t) { return terms.op(t) == Op::Add || terms.op(t) == Op::Subtract; };
  const auto isReal = [&](Term memory) { return terms.isReal(memory); };
  const bool suits = numbers > 1 && numbers <= kMostNumbers && std::ranges::any_of(cone->terms, adds) &&
                     std::ranges::none_of(cone->memories, isReal);
  return suits ? cone : std::nullopt;
}

LinearProver::LinearProver(const ir::Program& program, System& system, Samples& samples, Lemmas& lemmas,
                           symbolic::Cone cone)
    : program_(program), system_(system), lemmas_(lemmas), cone_(std::move(cone)), guesser_(makeGuesser(samples)) {
  add(guesser_.equalities());
  add(guesser_.bounds());
}

logic::Number LinearProver::numberOf(Term memory) const {
  const bool isSigned = ir::isSigned(system_.circuit().typeOf(program_, memory).scalar);
  return {memory, isSigned && isNumber(system_, memory)};
}

LinearGuesser LinearProver::makeGuesser(Samples& samples) const {
  std::vector<logic::Number> numbers;
  Cube guards{logic::kTrue};
  for (const Term memory : cone_.memories) {
    if (isNumber(system_, memory)) numbers.push_back(numberOf(memory));
    if (system_.terms().width(memory) == 1 && guards.size() < 2 * kMostGuards)
      guards.insert(guards.end(), {memory, system_.terms().negation(memory)});
  }
  // A timer that rests at its first value is its own guard.
  for (const logic::Number& number : numbers) {
    if (numbers.size() <= kMostGuardingNumbers && system_.isStepped(number.term))
      guards.push_back(
          system_.terms().negation(system_.terms().equalTo(number.term, system_.initialValue(number.term))));
  }
  return {system_, samples, std::move(numbers), guards};
}

bool LinearProver::liesNearCone(Term premise) const {
  const logic::Terms& terms = system_.terms();
  std::vector<Term> beyond;
  const auto reach = [&](Term t) {
    if (!std::ranges::binary_search(cone_.terms, t) && std::ranges::count(beyond, t) == 0) beyond.push_back(t);
  };
  reach(premise);
  for (size_t next = 0; next < beyond.size(); ++next) {
    if (terms.op(beyond[next]) == Op::Variable || beyond.size() > kMostTermsOfAPremise) return false;
    terms.forEachOperand(beyond[next], reach);
  }
  return true;
}

std::vector<Term> LinearProver::premisesNear(std::span<const Term> premises) const {
  std::vector<Term> near;
  for (const Term premise : premises.first(std::min(premises.size(), kMostPremisesTried))) {
    if (premise != logic::kTrue && liesNearCone(premise)) near.push_back(premise);
  }
  Work::spend(std::min(premises.size(), kMostPremisesTried));
  return near;
}

std::vector<Term> LinearProver::facts() const {
  std::vector<Term> names;
  for (const auto& [name, cube] : guesses_) names.push_back(name);
  return names;
}

void LinearProver::add(const std::vector<Cube>& cubes) {
  for (const Cube& cube : cubes) {
    const Term name = system_.terms().negation(system_.allOf(cube));
    if (name != logic::kTrue && system_.holdsInitially(name)) guesses_.try_emplace(name, cube);
  }
}

Answer LinearProver::askIdeally(Term question, std::span<const Term> premises, const Budget& budget) {
  std::vector<Term> all = facts();
  all.push_back(question);
  std::ranges::copy_if(premises, std::back_inserter(all),
                       [&](Term premise) { return !isAgainstOverflow(system_, premise); });
  return ideal_.check(all, budget);
}

/// Whether there were any.
bool LinearProver::dropBrokenByModel() {
  const logic::Terms& terms = system_.terms();
  const std::map<Term, uint64_t> values(ideal_.model().begin(), ideal_.model().end());
  logic::Evaluator before(terms, [&](Term v) { return allowedValue(terms, v, values.contains(v) ? values.at(v) : 0); });
  logic::Evaluator after(terms, [&](Term memory) { return before(system_.next(memory)); });
  const size_t dropped = std::erase_if(
      guesses_, [&](const auto& entry) { return !kept_.contains(entry.first) && !after.holds(entry.first); });
  if (dropped == 0) return false;
  // Once they are inductive, equalities stay as they are.
  if (kept_.empty()) {
    guesser_.include(after);
    add(guesser_.equalities());
  }
  return true;
}

/// It asks about a few guesses at a time, since the solver is slow to go through many ways of breaking one.
bool LinearProver::makeInductive(const Budget& budget) {
  logic::Terms& terms = system_.terms();
  for (bool hasDropped = true; std::exchange(hasDropped, false);) {
    std::vector<Term> open = facts();
    while (true) {
      std::erase_if(open, [&](Term name) { return kept_.contains(name) || !guesses_.contains(name); });
      if (open.empty()) break;
      const size_t rest = open.size() - std::min(open.size(), kGuessesAtOnce);
      std::vector<Term> broken;
      for (const Term name : std::span(open).subspan(rest)) broken.push_back(terms.negation(system_.next(name)));

      const Answer answer = askIdeally(terms.anyOf(broken), premises_, budget);
      if (answer == Answer::Unknown) return false;
      if (answer == Answer::Unsatisfiable) {
        open.resize(rest);
        continue;
      }
      hasDropped = true;
      // A model that leans on what is not linear may break none in truth.
      if (!dropBrokenByModel()) guesses_.erase(open.back());
    }
  }

  // What holds in all states need not be said again for some.
  const auto isSaidUnguarded = [&](const Cube& cube) {
    return cube.size() == 2 && guesses_.contains(terms.negation(cube[1]));
  };
  std::erase_if(guesses_, [&](const auto& entry) { return isSaidUnguarded(entry.second); });
  kept_.clear();
  for (const auto& [name, cube] : guesses_) kept_.insert(name);
  return true;
}

/// On the true terms, from the guesses that rule the target out where nothing wraps.
std::optional<Support> LinearProver::supportFor(const Target& target, const Budget& budget) {
  if (askIdeally(target.bad, target.premises, budget) != Answer::Unsatisfiable) return std::nullopt;
  std::vector<Term> names = ideal_.core();
  std::erase_if(names, [&](Term t) { return !guesses_.contains(t); });

  // All premises go in at once, since those against overflow spare the solver every case of wrapping around.
  std::vector<Term> question = names;
  question.push_back(target.bad);
  question.insert(question.end(), target.premises.begin(), target.premises.end());
  if (exact_.ask(question, {}, {}, budget) != Answer::Unsatisfiable) return std::nullopt;
  return Support{exact_.neededOf(names), exact_.neededOf(target.premises)};
}

std::optional<Support> LinearProver::ruleOut(const Target& target, const Budget& given) {
  // The guesses are likely to be right by now, so they are worth a wait.
  const Budget budget(given.left() + kCheckingTicks, given.deadline());
  std::optional<Support> support = supportFor(target, budget);
  if (!support) return std::nullopt;
  // A proof should not rest on what it can do without.
  std::vector<Term> needed = support->lemmas;
  needed.insert(needed.end(), support->premises.begin(), support->premises.end());
  exact_.trim(target.bad, needed, support->lemmas.size(), budget.part(kTrimmingTicks));
  support->premises.assign(needed.begin() + static_cast<ptrdiff_t>(support->lemmas.size()), needed.end());

  std::map<Term, Support> supports;
  for (std::vector<Term> pending = support->lemmas; !pending.empty();) {
    const Term name = pending.back();
    pending.pop_back();
    if (supports.contains(name) || std::ranges::count(lemmas_.proved(), name) != 0) continue;
    const std::optional<Support> own = supportFor({system_.terms().negation(system_.next(name)), premises_}, budget);
    if (!own) return std::nullopt;
    supports[name] = *own;
    pending.insert(pending.end(), own->lemmas.begin(), own->lemmas.end());
  }
  for (auto& [name, own] : supports) lemmas_[lemmas_.add(guesses_.at(name))].support = std::move(own);
  return support;
}

std::vector<Cube> LinearProver::hornGuesses(Term bad, std::span<const Term> premises, const Budget& budget) {
  logic::HornProblem problem{.given = facts(), .bad = {bad}};
  std::ranges::copy_if(premises, std::back_inserter(problem.given),
                       [&](Term premise) { return !isAgainstOverflow(system_, premise); });
  for (const Term memory : cone_.memories)
    problem.memories.push_back({numberOf(memory), system_.initialValue(memory), system_.next(memory)});
  return guessInvariant(system_.terms(), problem, budget);
}

std::optional<Support> LinearProver::attempt(const Target& target, Budget budget) {
  const std::vector<Term> premises = premisesNear(target.premises);
  // What is cheapest and most general goes first.
  while (makeInductive(budget)) {
    if (std::optional<Support> support = ruleOut({target.bad, premises}, budget)) return support;
    if (std::exchange(wantsRates_, false)) {
      add(guesser_.boundsOfPairs());
      add(guesser_.rates());
      continue;
    }
    if (std::exchange(wantsDifferences_, false)) {
      const std::vector<Cube> bounds = guesser_.boundsOfDifferences(subtractedMemories(system_, cone_));
      add(bounds);
      if (!bounds.empty()) budget = Budget(budget.left() + kTicksForDifferences, budget.deadline());
      continue;
    }
    const std::vector<Cube> cubes = hornGuesses(target.bad, premises, budget);
    if (cubes.empty()) break;
    add(cubes);
    const Budget checking(kCheckingTicks, budget.deadline());
    return makeInductive(checking) ? ruleOut({target.bad, premises}, checking) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace tecs::prove
