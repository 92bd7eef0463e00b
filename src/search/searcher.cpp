#include "search/searcher.h"

#include <algorithm>

namespace tecs::search {

using logic::Term;
using Method = BoundedQuery::Method;
using Result = BoundedQuery::Result;

namespace {

constexpr size_t kLargestWorkspace = 2'000'000;
constexpr size_t kMostRetracedTerms = 16'000'000;
constexpr Ticks kTogetherTicks = 150'000;
constexpr size_t kLargeCircuit = 300'000;
constexpr Ticks kNarrowTicks = 15'000;
constexpr Ticks kMostNarrowUnrollingTicks = 100'000;
constexpr unsigned kMostStrikes = 6;
constexpr Ticks kAloneTicks = 40'000;
// With more instances than this, the first few are tried before all.
constexpr size_t kManyInstances = 4;
constexpr size_t kSampledInstances = 8;

double standingOf(const Goal& goal) { return static_cast<double>(goal.searchEffort + kAloneTicks) / goal.weight; }

}  // namespace

Searcher::Searcher(const symbolic::Circuit& circuit, Explorer& explorer, uint64_t seed)
    : circuit_(circuit), explorer_(explorer), random_(seed), focus_(explorer.runner().program(), ~seed) {}

bool Searcher::isLarge() const {
  return circuit_.terms.size() > kLargeCircuit && explorer_.runner().program().inputs.size() > 1;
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
  const size_t offset = random_.below(std::min<size_t>(instances.size(), 1 + random_.below(8)));
  return instances[random_.oneIn(4)   ? random_.below(instances.size())
                   : random_.oneIn(3) ? instances.size() - 1 - offset
                                      : offset];
}

/// In a large circuit, a goal inside nested loops is asked for in only some of their turns.
Term Searcher::termOf(BoundedQuery& episode, uint32_t cycle, const Goal& goal) {
  if (!isLarge() || circuit_.instances[goal.probe].size() <= 4 * kSampledInstances) return episode.at(cycle, goal.term);
  std::vector<Term> sample;
  while (sample.size() < kSampledInstances) sample.push_back(episode.at(cycle, someInstanceOf(goal)));
  return episode.terms().anyOf(sample);
}

void Searcher::noteImpossible(Term term) {
  // What assumptions allow can depend on the state, and so on more than the term.
  if (circuit_.broken.empty()) impossible_.insert(term);
}

Result Searcher::askAlone(BoundedQuery& episode, const Question& question, uint32_t cycles, const Budget& budget) {
  const ir::Fault* fault = question.goal->isFault() ? &question.goal->fault : nullptr;
  Result result = episode.reach(question.term, cycles, Method::LocalSearch,
                                budget.part(budget.left() / (cycles > 2 ? 2 : 8)), fault);
  if (result == Result::Unknown) result = episode.reach(question.term, cycles, Method::Solver, budget, fault);
  if (result == Result::Impossible) noteImpossible(question.term);
  return result;
}

/// Leaves in `questions` those that it could not settle.
void Searcher::askTogether(BoundedQuery& episode, std::vector<Question>& questions, uint32_t cycles,
                           const Budget& budget) {
  while (!questions.empty()) {
    std::vector<Term> terms;
    for (const Question& question : questions) terms.push_back(question.term);
    const Result result = episode.reach(episode.terms().anyOf(terms), cycles, Method::Solver,
                                        budget.part(kTogetherTicks + 20'000 * cycles));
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

  BoundedQuery episode(workspace(), explorer_, *turn->from);
  for (uint32_t cycle = turn->first; cycle < turn->end && !budget.exhausted(); ++cycle) {
    std::vector<Question> questions;
    for (Goal& goal : goals) {
      if (goal.hard || goal.weight == 0 || !goal.isOpen(explorer_.pool()) || budget.exhausted()) continue;
      const Term term = termOf(episode, cycle, goal);
      if (!impossible_.contains(term)) questions.push_back({&goal, term, goal.weight});
    }
    askTogether(episode, questions, cycle + 1, budget);
    // A deep unrolling is hard for every goal, which says nothing about any one of them.
    if (cycle >= 2) continue;
    std::ranges::stable_sort(questions, std::greater(), &Question::weight);
    for (const Question& question : questions) {
      if (!question.goal->isOpen(explorer_.pool()) || budget.exhausted()) continue;
      const Result result = askAlone(episode, question, cycle + 1, budget.part(kAloneTicks));
      if (result != Result::Impossible && question.goal->isOpen(explorer_.pool())) question.goal->hard = true;
    }
  }
  frontier.done(*turn, Work::total() - start);
  return true;
}

void Searcher::askByHalves(BoundedQuery& episode, std::vector<Question> questions, uint32_t cycles,
                           const Budget& budget) {
  if (budget.exhausted()) return;
  if (questions.size() == 1) {
    const Result result = askAlone(episode, questions[0], cycles, budget.part(kNarrowTicks));
    if (result != Result::Impossible && questions[0].goal->isOpen(explorer_.pool())) ++questions[0].goal->strikes;
    return;
  }
  const size_t asked = questions.size();
  askTogether(episode, questions, cycles, budget.part(kNarrowTicks));
  if (questions.empty()) return;
  if (questions.size() < asked) return askByHalves(episode, std::move(questions), cycles, budget);
  const auto middle = questions.begin() + static_cast<ptrdiff_t>(asked / 2);
  std::array halves{std::vector(questions.begin(), middle), std::vector(middle, questions.end())};
  if (random_.oneIn(2)) std::swap(halves[0], halves[1]);
  for (std::vector<Question>& half : halves) askByHalves(episode, std::move(half), cycles, budget);
}

bool Searcher::sweepNarrowly(Frontier& frontier, Goals& goals, const Budget& budget) {
  const std::optional<Frontier::Turn> turn = isLarge() ? frontier.next() : std::nullopt;
  if (!turn) return false;
  const Ticks start = Work::total();
  BoundedQuery episode(workspace(), explorer_, *turn->from, {}, drawFocus());
  for (uint32_t cycle = 0; cycle <= turn->end && !budget.exhausted(); ++cycle) {
    const Budget unrolling = budget.part(kMostNarrowUnrollingTicks);
    const Ticks before = Work::total();
    std::vector<Question> questions;
    for (Goal& goal : goals) {
      if (goal.weight == 0 || !goal.isOpen(explorer_.pool()) || unrolling.exhausted()) continue;
      if (!random_.oneIn(uint64_t{1} << std::min(goal.strikes.load(), kMostStrikes))) continue;
      const Term term = termOf(episode, cycle, goal);
      if (!impossible_.contains(term)) questions.push_back({&goal, term, goal.weight});
    }
    if (cycle == 0) focus_.learn(Work::total() - before);
    const bool tooDear = unrolling.exhausted();
    askByHalves(episode, std::move(questions), cycle + 1, budget.part(kTogetherTicks));
    if (tooDear) break;
  }
  frontier.done(*turn, Work::total() - start);
  return true;
}

/// A visit whose last cycle hit a probe close to the goal's, which is most often one of the same decision.
const ReachedState* Searcher::nearMiss(const Goal& goal) {
  const auto probes = static_cast<int64_t>(circuit_.probes.size());
  for (uint64_t distance = 1; distance < 64 && !goal.isFault(); ++distance) {
    const int64_t probe = goal.probe + static_cast<int64_t>(1 + random_.below(distance)) * (random_.oneIn(2) ? 1 : -1);
    if (probe < 0 || probe >= probes) continue;
    if (const ReachedState* witness = explorer_.pool().witness(static_cast<ir::ProbeId>(probe))) return witness;
  }
  return nullptr;
}

/// The last cycles before a visit, to be solved again with their inputs as the first guess. A goal
/// may need a message that was stored long before, on a way that is otherwise known.
std::pair<const ReachedState*, BoundedQuery::Plan> Searcher::wayTo(const ReachedState& visit) {
  const uint64_t most = std::min<uint64_t>(uint64_t{1} << random_.below(7), kMostRetracedTerms / circuit_.terms.size());
  const ReachedState* from = &visit;
  BoundedQuery::Plan way;
  for (; from->parent != nullptr && visit.depth - from->parent->depth <= most; from = from->parent) {
    for (auto step = from->steps.rbegin(); step != from->steps.rend(); ++step) {
      way.resize(way.size() + step->cycles);
      way.back() = step->changes;
    }
  }
  std::ranges::reverse(way);
  if (!way.empty()) return {from, way};
  return {&explorer_.keepBefore(visit),
          {visit.steps.back().cycles == 1 ? visit.steps.back().changes : std::vector<ir::Change>()}};
}

bool Searcher::pursue(Goals& goals, const Deadline& deadline) {
  const Pool& pool = explorer_.pool();
  Goal* goal = nullptr;
  for (Goal& candidate : goals) {
    if ((candidate.hard || candidate.stubborn) && candidate.weight != 0 && candidate.isOpen(pool) &&
        (goal == nullptr || standingOf(candidate) < standingOf(*goal)))
      goal = &candidate;
  }
  if (goal == nullptr) return false;
  const Ticks start = Work::total();
  const Ticks allowance = kAloneTicks + goal->searchEffort / 4;
  // Charged in advance, so that another thread picks another goal.
  goal->searchEffort += allowance;
  const Budget budget(allowance, deadline);
  const ReachedState* near = random_.oneIn(4) ? nullptr : nearMiss(*goal);
  const auto [from, way] =
      near != nullptr ? wayTo(*near)
                      : std::pair(&pool.at(random_.oneIn(4) ? 0 : random_.below(pool.size())), BoundedQuery::Plan(1));
  BoundedQuery episode(workspace(), explorer_, *from, way, isLarge() && random_.oneIn(2) ? drawFocus() : nullptr);
  const auto last = static_cast<uint32_t>(way.size() - 1);
  for (uint32_t cycle = last; cycle < last + 3 && (cycle == last || !budget.exhausted()) && goal->isOpen(pool);
       ++cycle) {
    const bool takesOne =
        !goal->isFault() && circuit_.instances[goal->probe].size() > kManyInstances && !random_.oneIn(3);
    const Term term = episode.at(cycle, takesOne ? someInstanceOf(*goal) : goal->term);
    if (!impossible_.contains(term))
      askAlone(episode, {goal, term}, cycle + 1, cycle == last ? Budget(allowance, deadline) : budget);
  }
  goal->searchEffort += Work::total() - start + 100 - allowance;
  return true;
}

const ReachedState* Searcher::advance(const ReachedState& from, Term condition, const Budget& budget,
                                      const ir::Fault* fault) {
  BoundedQuery episode(workspace(), explorer_, from);
  const Term term = episode.at(0, condition);
  if (impossible_.contains(term)) return nullptr;
  Result result = episode.reach(term, 1, Method::Solver, budget.part(budget.left() / 2), fault);
  if (result == Result::Unknown) result = episode.reach(term, 1, Method::LocalSearch, budget, fault);
  if (result == Result::Impossible) noteImpossible(term);
  if (result != Result::Reached) return nullptr;
  return fault != nullptr ? &from : &explorer_.keep();
}

}  // namespace tecs::search
