#include "search/searcher.h"

#include <algorithm>

namespace tecs::search {

using logic::Term;
using Method = BoundedQuery::Method;
using Result = BoundedQuery::Result;

namespace {

// A workspace shares terms and impossible questions between queries, until it holds this many and is dropped.
constexpr size_t kLargestWorkspace = 2'000'000;

// The budgets of single questions. Larger ones settle harder goals at once, and hold up the easy ones behind them.
constexpr Ticks kTogetherTicks = 150'000;
constexpr Ticks kTogetherTicksPerCycle = 20'000;
constexpr Ticks kAloneTicks = 40'000;
constexpr Ticks kNarrowTicks = 15'000;
// A narrow sweep whose unrolling costs more than this has left an expensive port free, and goes no deeper.
constexpr Ticks kMostNarrowUnrollingTicks = 100'000;
// Even the hardest goal is asked about in one narrow sweep of 2 to this power.
constexpr unsigned kMostNarrowTimeouts = 6;
// Up to this many cycles an unrolling is shallow. A deeper one is hard for the solver whatever the goal.
constexpr uint32_t kShallowCycles = 2;
// Local search gets one part in so many of a question's budget, and the solver the rest.
constexpr Ticks kLocalSearchPartsIfShallow = 8;
constexpr Ticks kLocalSearchPartsIfDeep = 2;

// A goal in a loop has an instance for each turn. A few of them make a smaller question, which may miss the goal.
constexpr size_t kManyInstancesToPursue = 4;
constexpr size_t kManyInstancesToSweep = 32;
constexpr size_t kSampledInstances = 8;
constexpr size_t kInstancesAtAnEnd = 8;

// Each pursuit of a goal gets this part of what the goal has had, on top of kAloneTicks, so budgets grow geometrically.
constexpr Ticks kPursuitGrowthParts = 4;
// Even a pursuit that folds away is charged, or the same goal would be picked for ever.
constexpr Ticks kLeastPursuitTicks = 100;
// How many cycles a pursuit asks about, from the end of its known way on.
constexpr uint32_t kPursuitCycles = 3;
// Probes further from a goal than this seldom belong to the same piece of logic.
constexpr uint64_t kFarthestNearMiss = 64;
// A pursuit solves up to 2^6 known cycles again, as far as their terms fit. More can change what was stored earlier.
constexpr uint64_t kRetracedLengths = 7;
constexpr size_t kMostRetracedTerms = 16'000'000;

double effortForWeight(const Goal& goal) { return static_cast<double>(goal.searchEffort + kAloneTicks) / goal.weight; }

}  // namespace

Searcher::Searcher(const symbolic::Circuit& circuit, Explorer& explorer, uint64_t seed)
    : circuit_(circuit), explorer_(explorer), random_(seed), focus_(explorer.runner().program(), ~seed) {}

bool Searcher::isLarge() const {
  return circuit_.terms.size() > circuit_.thresholds.largeCircuit && explorer_.runner().program().inputs.size() > 1;
}

BoundedQuery::Freedom Searcher::drawFocus() {
  focus_.draw();
  return [this](ir::Address input) { return focus_.isFree(input); };
}

symbolic::Workspace& Searcher::workspace() {
  if (!workspace_ || workspace_->terms.size() > kLargestWorkspace) {
    workspace_ = std::make_unique<symbolic::Workspace>(circuit_, symbolic::Workspace::Havoc::Zero);
    impossible_.clear();
    impossible_.insert(logic::kFalse);
  }
  return *workspace_;
}

/// Mostly one of the first or the last, which are the ends of a loop.
Term Searcher::someInstanceOf(const Goal& goal) {
  const std::vector<Term>& instances = circuit_.instances[goal.probe];
  const size_t offset = random_.below(std::min<size_t>(instances.size(), 1 + random_.below(kInstancesAtAnEnd)));
  if (random_.oneIn(4)) return instances[random_.below(instances.size())];
  return random_.oneIn(3) ? instances[instances.size() - 1 - offset] : instances[offset];
}

/// In a large circuit, a goal inside nested loops is asked for in only some of their turns.
Term Searcher::termOf(BoundedQuery& query, uint32_t cycle, const Goal& goal) {
  if (!isLarge() || circuit_.instances[goal.probe].size() <= kManyInstancesToSweep) return query.at(cycle, goal.term);
  std::vector<Term> sample;
  while (sample.size() < kSampledInstances) sample.push_back(query.at(cycle, someInstanceOf(goal)));
  return query.terms().anyOf(sample);
}

void Searcher::noteImpossible(Term term) {
  // What assumptions allow can depend on the state, and so on more than the term.
  if (circuit_.broken.empty()) impossible_.insert(term);
}

Result Searcher::askAlone(BoundedQuery& query, const Question& question, uint32_t cycles, const Budget& budget) {
  const ir::Fault* fault = question.goal->isFault() ? &question.goal->fault : nullptr;
  const Ticks parts = cycles > kShallowCycles ? kLocalSearchPartsIfDeep : kLocalSearchPartsIfShallow;
  Result result = query.reach(question.term, cycles, Method::LocalSearch, budget.part(budget.left() / parts), fault);
  if (result == Result::Unknown) result = query.reach(question.term, cycles, Method::Solver, budget, fault);
  if (result == Result::Impossible) noteImpossible(question.term);
  return result;
}

/// Leaves in `questions` those that it could not settle.
void Searcher::askTogether(BoundedQuery& query, std::vector<Question>& questions, uint32_t cycles,
                           const Budget& budget) {
  while (!questions.empty()) {
    std::vector<Term> terms;
    for (const Question& question : questions) terms.push_back(question.term);
    const Result result = query.reach(query.terms().anyOf(terms), cycles, Method::Solver,
                                      budget.part(kTogetherTicks + kTogetherTicksPerCycle * cycles));
    if (result == Result::Impossible) {
      for (const Term term : terms) noteImpossible(term);
      questions.clear();
    }
    if (std::erase_if(questions, [&](const Question& q) { return !q.goal->isOpen(explorer_.pool()); }) == 0) return;
  }
}

bool Searcher::sweep(Frontier& frontier, Goals& goals, const Budget& budget) {
  const std::optional<Frontier::Turn> turn = frontier.next();
  if (!turn) return false;
  const Ticks start = Work::total();

  BoundedQuery query(workspace(), explorer_, *turn->from);
  for (uint32_t cycle = turn->first; cycle < turn->end && !budget.exhausted(); ++cycle) {
    std::vector<Question> questions;
    for (Goal& goal : goals) {
      if (goal.solverTimedOut || goal.weight == 0 || !goal.isOpen(explorer_.pool()) || budget.exhausted()) continue;
      const Term term = termOf(query, cycle, goal);
      if (!impossible_.contains(term)) questions.push_back({&goal, term, goal.weight});
    }
    askTogether(query, questions, cycle + 1, budget);
    // A deep unrolling is hard for every goal, which says nothing about any one of them.
    if (cycle >= kShallowCycles) continue;
    std::ranges::stable_sort(questions, std::greater(), &Question::weight);
    for (const Question& question : questions) {
      if (!question.goal->isOpen(explorer_.pool()) || budget.exhausted()) continue;
      const Result result = askAlone(query, question, cycle + 1, budget.part(kAloneTicks));
      if (result != Result::Impossible && question.goal->isOpen(explorer_.pool())) question.goal->solverTimedOut = true;
    }
  }
  frontier.done(*turn, Work::total() - start);
  return true;
}

void Searcher::askByHalves(BoundedQuery& query, std::vector<Question> questions, uint32_t cycles,
                           const Budget& budget) {
  if (budget.exhausted()) return;
  if (questions.size() == 1) {
    const Result result = askAlone(query, questions[0], cycles, budget.part(kNarrowTicks));
    if (result != Result::Impossible && questions[0].goal->isOpen(explorer_.pool()))
      ++questions[0].goal->narrowTimeouts;
    return;
  }
  const size_t asked = questions.size();
  askTogether(query, questions, cycles, budget.part(kNarrowTicks));
  if (questions.empty()) return;
  if (questions.size() < asked) return askByHalves(query, std::move(questions), cycles, budget);
  const auto middle = questions.begin() + static_cast<ptrdiff_t>(asked / 2);
  std::array halves{std::vector(questions.begin(), middle), std::vector(middle, questions.end())};
  if (random_.oneIn(2)) std::swap(halves[0], halves[1]);
  for (std::vector<Question>& half : halves) askByHalves(query, std::move(half), cycles, budget);
}

bool Searcher::sweepNarrowly(Frontier& frontier, Goals& goals, const Budget& budget) {
  const std::optional<Frontier::Turn> turn = isLarge() ? frontier.next() : std::nullopt;
  if (!turn) return false;
  const Ticks start = Work::total();
  BoundedQuery query(workspace(), explorer_, *turn->from, {}, drawFocus());
  for (uint32_t cycle = 0; cycle <= turn->end && !budget.exhausted(); ++cycle) {
    const Budget unrolling = budget.part(kMostNarrowUnrollingTicks);
    const Ticks before = Work::total();
    std::vector<Question> questions;
    for (Goal& goal : goals) {
      if (goal.weight == 0 || !goal.isOpen(explorer_.pool()) || unrolling.exhausted()) continue;
      if (!random_.oneIn(uint64_t{1} << std::min(goal.narrowTimeouts.load(), kMostNarrowTimeouts))) continue;
      const Term term = termOf(query, cycle, goal);
      if (!impossible_.contains(term)) questions.push_back({&goal, term, goal.weight});
    }
    if (cycle == 0) focus_.learn(Work::total() - before);
    const bool tooExpensive = unrolling.exhausted();
    askByHalves(query, std::move(questions), cycle + 1, budget.part(kTogetherTicks));
    if (tooExpensive) break;
  }
  frontier.done(*turn, Work::total() - start);
  return true;
}

/// A state whose last cycle hit a probe close to the goal's, which is most often one of the same decision.
const ReachedState* Searcher::nearMiss(const Goal& goal) {
  const auto probes = static_cast<int64_t>(circuit_.probes.size());
  for (uint64_t distance = 1; distance < kFarthestNearMiss && !goal.isFault(); ++distance) {
    const auto offset = static_cast<int64_t>(1 + random_.below(distance));
    const int64_t probe = random_.oneIn(2) ? goal.probe + offset : goal.probe - offset;
    if (probe < 0 || probe >= probes) continue;
    if (const ReachedState* witness = explorer_.pool().witness(static_cast<ir::ProbeId>(probe))) return witness;
  }
  return nullptr;
}

/// The last cycles before a state, to be solved again with their inputs as the first guess. A goal
/// may need a message that was stored long before, on a way that is otherwise known.
std::pair<const ReachedState*, BoundedQuery::Plan> Searcher::wayTo(const ReachedState& state) {
  const uint64_t most =
      std::min<uint64_t>(uint64_t{1} << random_.below(kRetracedLengths), kMostRetracedTerms / circuit_.terms.size());
  const ReachedState* from = &state;
  BoundedQuery::Plan way;
  for (; from->parent != nullptr && state.depth - from->parent->depth <= most; from = from->parent) {
    for (auto step = from->steps.rbegin(); step != from->steps.rend(); ++step) {
      way.resize(way.size() + step->cycles);
      way.back() = step->changes;
    }
  }
  std::ranges::reverse(way);
  if (!way.empty()) return {from, way};
  // The last step is too long to solve again, so only its last cycle is.
  const ir::Step& last = state.steps.back();
  BoundedQuery::Plan lastCycle(1);
  if (last.cycles == 1) lastCycle[0] = last.changes;
  return {&explorer_.keepBefore(state), lastCycle};
}

Goal* Searcher::neediestOf(Goals& goals) const {
  Goal* neediest = nullptr;
  for (Goal& goal : goals) {
    if (!goal.solverTimedOut && !goal.proofFailed) continue;
    if (goal.weight == 0 || !goal.isOpen(explorer_.pool())) continue;
    if (neediest == nullptr || effortForWeight(goal) < effortForWeight(*neediest)) neediest = &goal;
  }
  return neediest;
}

/// Mostly the way to a near miss; else one cycle from the initial state or from any other.
std::pair<const ReachedState*, BoundedQuery::Plan> Searcher::startOfPursuit(const Goal& goal) {
  if (const ReachedState* near = random_.oneIn(4) ? nullptr : nearMiss(goal)) return wayTo(*near);
  const Pool& pool = explorer_.pool();
  const size_t number = random_.oneIn(4) ? 0 : random_.below(pool.size());
  return {&pool.at(number), BoundedQuery::Plan(1)};
}

bool Searcher::pursue(Goals& goals, const Deadline& deadline) {
  Goal* goal = neediestOf(goals);
  if (goal == nullptr) return false;
  const Ticks start = Work::total();
  const Ticks allowance = kAloneTicks + goal->searchEffort / kPursuitGrowthParts;
  // Charged in advance, so that another thread picks another goal.
  goal->searchEffort += allowance;
  const Budget budget(allowance, deadline);
  const auto [from, way] = startOfPursuit(*goal);
  BoundedQuery query(workspace(), explorer_, *from, way, isLarge() && random_.oneIn(2) ? drawFocus() : nullptr);
  const auto last = static_cast<uint32_t>(way.size() - 1);
  for (uint32_t cycle = last; cycle < last + kPursuitCycles && goal->isOpen(explorer_.pool()); ++cycle) {
    if (cycle != last && budget.exhausted()) break;
    const bool hasMany = !goal->isFault() && circuit_.instances[goal->probe].size() > kManyInstancesToPursue;
    const Term term = query.at(cycle, hasMany && !random_.oneIn(3) ? someInstanceOf(*goal) : goal->term);
    if (impossible_.contains(term)) continue;
    // The first question has a whole allowance, however much unrolling the way has taken.
    askAlone(query, {goal, term}, cycle + 1, cycle == last ? Budget(allowance, deadline) : budget);
  }
  goal->searchEffort += Work::total() - start + kLeastPursuitTicks - allowance;
  return true;
}

const ReachedState* Searcher::advance(const ReachedState& from, Term condition, const Budget& budget,
                                      const ir::Fault* fault) {
  BoundedQuery query(workspace(), explorer_, from);
  const Term term = query.at(0, condition);
  if (impossible_.contains(term)) return nullptr;
  const size_t giveUps = explorer_.giveUps();
  Result result = query.reach(term, 1, Method::Solver, budget.part(budget.left() / 2), fault);
  if (result == Result::Unknown) result = query.reach(term, 1, Method::LocalSearch, budget, fault);
  if (result == Result::Impossible && explorer_.giveUps() == giveUps) noteImpossible(term);
  if (result != Result::Reached) return nullptr;
  return fault != nullptr ? &from : &explorer_.keepUnlessKnown();
}

const symbolic::GiveUp* Searcher::giveUpAfter(const ReachedState& from, const Budget& budget) {
  for (const symbolic::GiveUp& giveUp : circuit_.giveUps) {
    const size_t before = explorer_.giveUps();
    // A run ends at a statement that gives up, and passes all else that the circuit cannot follow.
    BoundedQuery query(workspace(), explorer_, from);
    const bool completes =
        !budget.exhausted() && query.reach(query.at(0, giveUp.occurs), 1, Method::Solver, budget) == Result::Reached;
    if (giveUp.kind == symbolic::GiveUp::Kind::Statement ? explorer_.giveUps() > before : completes) return &giveUp;
  }
  return nullptr;
}

}  // namespace tecs::search
