#include "search/bounded_query.h"

#include <algorithm>

#include "logic/justify.h"
#include "logic/local_search.h"

namespace tecs::search {

using logic::Term;

namespace {

// A satisfiable answer costs in proportion to all that the solver holds, so past this many variables starting
// afresh is worth the loss of what it has learnt.
constexpr size_t kLargestWarmSolver = 60'000;

}  // namespace

BoundedQuery::BoundedQuery(symbolic::Workspace& workspace, Explorer& explorer, const ReachedState& from,
                           const Plan& preset, Freedom isFree)
    : workspace_(workspace),
      explorer_(explorer),
      from_(from),
      isFree_(std::move(isFree)),
      unrolling_(
          workspace,
          [this](const symbolic::Symbol& symbol) {
            const symbolic::Circuit& circuit = workspace_.circuit();
            return terms().constant(circuit.bitsFor(symbol.variable, from_.snapshot.at(symbol.cell)),
                                    circuit.terms.width(symbol.variable));
          },
          [this](uint32_t cycle, const symbolic::Symbol& symbol) -> std::optional<uint64_t> {
            if (!isFree_ || isFree_(symbol.cell)) return std::nullopt;
            return presetValue(cycle, symbol.cell);
          }) {
  for (const std::vector<ir::Change>& changes : preset) {
    std::map<ir::Address, ir::Word>& values = preset_.emplace_back();
    for (const ir::Change& change : changes) values[change.input] = change.value;
  }
}

uint64_t BoundedQuery::presetValue(uint32_t cycle, ir::Address input) const {
  for (size_t earlier = std::min<size_t>(cycle + 1, preset_.size()); earlier-- > 0;) {
    if (const auto preset = preset_[earlier].find(input); preset != preset_[earlier].end()) return preset->second;
  }
  return from_.snapshot.at(input);
}

uint64_t BoundedQuery::idleValue(Term variable) const {
  const symbolic::Workspace::Origin origin = workspace_.originOf(variable);
  const symbolic::Symbol& symbol = workspace_.circuit().symbols[origin.symbol];
  return symbol.role == symbolic::Role::Input ? presetValue(origin.cycle, symbol.cell) : 0;
}

std::vector<Term> BoundedQuery::conditions(std::span<const Term> goals, uint32_t cycles) {
  std::vector<Term> all(goals.begin(), goals.end());
  for (uint32_t cycle = 0; cycle < cycles; ++cycle) {
    for (const Term broken : workspace_.circuit().broken) all.push_back(terms().negation(at(cycle, broken)));
  }
  for (const auto& [cycle, condition] : avoided_) {
    if (cycle < cycles) all.push_back(condition);
  }
  return all;
}

/// Sets only the inputs that explain the conditions, so that the others stay as they were.
void BoundedQuery::planFrom(logic::Evaluator& model, std::vector<Term> conditions, uint32_t cycles) {
  std::vector<std::map<ir::Address, ir::Word>> values = preset_;
  values.resize(cycles);
  justify(terms(), model, conditions, [&](Term t) {
    if (terms().op(t) != logic::Op::Variable) return true;
    const symbolic::Workspace::Origin origin = workspace_.originOf(t);
    const symbolic::Symbol& symbol = workspace_.circuit().symbols[origin.symbol];
    if (symbol.role == symbolic::Role::Input)
      values[origin.cycle][symbol.cell] = symbolic::inputValue(explorer_.typeOfInput(symbol.cell), model(t));
    return false;
  });
  plan_.assign(cycles, {});
  for (uint32_t cycle = 0; cycle < cycles; ++cycle) {
    for (const auto& [input, value] : values[cycle]) plan_[cycle].push_back({input, value});
  }
}

uint32_t BoundedQuery::play() {
  explorer_.startAt(from_);
  uint32_t completed = 0;
  while (completed < plan_.size() && explorer_.step(plan_[completed])) ++completed;
  return completed;
}

bool BoundedQuery::avoid(uint32_t cycle) {
  const symbolic::Circuit& circuit = workspace_.circuit();
  const concrete::CycleResult& result = explorer_.lastResult();
  Term failure = circuit.givesUp;
  if (result.ending == concrete::Ending::Fault) {
    const auto site = std::ranges::lower_bound(circuit.faults, result.fault, {}, &symbolic::FaultSite::fault);
    if (site == circuit.faults.end() || site->fault != result.fault) return false;
    failure = site->occurs;
  }
  const std::pair entry(cycle, terms().negation(at(cycle, failure)));
  if (entry.second == logic::kTrue || std::ranges::find(avoided_, entry) != avoided_.end()) return false;
  avoided_.push_back(entry);
  return true;
}

BoundedQuery::Result BoundedQuery::reach(std::span<const Term> goals, uint32_t cycles, Method method,
                                         const Budget& budget, const ir::Fault* wantedFault) {
  const logic::Assignment idle = [this](Term variable) { return idleValue(variable); };
  logic::LocalSearch localSearch(terms(), idle, Work::total());
  if (method == Method::Solver && (!solver_ || solver_->size() > kLargestWarmSolver)) {
    solver_ = std::make_unique<logic::Solver>(terms(), logic::Solver::Options{.idle = idle, .preferModest = true});
  }
  // One fault can cause the terms of others to hold, so those must stay open while a fault is the goal.
  if (wantedFault != nullptr) std::erase_if(avoided_, [&](const auto& entry) { return entry.first + 1 >= cycles; });
  while (true) {
    const std::vector<Term> all = conditions(goals, cycles);
    if (std::ranges::find(all, logic::kFalse) != all.end()) return Result::Impossible;
    if (method == Method::LocalSearch) {
      if (!localSearch.satisfy(all, budget)) return Result::Unknown;
      planFrom(localSearch.model(), all, cycles);
    } else {
      const logic::Answer answer = solver_->check(all, budget);
      if (answer == logic::Answer::Unsatisfiable) return Result::Impossible;
      if (answer == logic::Answer::Unknown) {
        solver_.reset();
        return Result::Unknown;
      }
      planFrom(solver_->model(), all, cycles);
    }
    const uint32_t completed = play();
    if (completed == cycles) return wantedFault == nullptr ? Result::Reached : Result::Unknown;
    const concrete::CycleResult& result = explorer_.lastResult();
    if (wantedFault != nullptr && result.ending == concrete::Ending::Fault && result.fault == *wantedFault)
      return Result::Reached;
    if (!avoid(completed)) return Result::Unknown;
  }
}

}  // namespace tecs::search
