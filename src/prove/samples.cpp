#include "prove/samples.h"

#include <bit>
#include <utility>

namespace tecs::prove {
namespace {

// The cost of setting up a state for the evaluator, which charges for the rest.
constexpr size_t kStatesPerTick = 32;

}  // namespace

size_t countInBoth(const StateSet& a, const StateSet& b) {
  if (a.empty()) return 0;
  const auto first = a.getData();
  const auto second = b.getData();
  size_t total = 0;
  for (size_t i = 0; i < first.size(); ++i) {
    if (const auto shared = first[i] & second[i]; shared != 0) total += std::popcount(shared);
  }
  return total;
}

std::vector<size_t> membersOf(const StateSet& states) {
  std::vector<size_t> members;
  for (const unsigned state : states.set_bits()) members.push_back(state);
  return members;
}

Samples::Samples(const symbolic::Circuit& circuit, Evidence& evidence)
    : circuit_(circuit),
      evidence_(evidence),
      evaluator_(circuit.terms, [this](logic::Term v) { return valueAt(current_, v); }) {}

bool Samples::refresh() {
  const size_t now = evidence_.size();
  return std::exchange(size_, now) != now;
}

uint64_t Samples::valueAt(size_t state, logic::Term variable) {
  return circuit_.bitsFor(variable, evidence_.valueAt(state, circuit_.symbolOf(variable).cell));
}

const StateSet& Samples::where(logic::Term literal) {
  StateSet& states = known_[literal];
  const size_t evaluated = states.size();
  states.resize(size_);
  Work::spend((size_ - evaluated) / kStatesPerTick);
  for (current_ = evaluated; current_ < size_; ++current_) {
    evaluator_.forget();
    if (evaluator_.holds(literal)) states.set(current_);
  }
  return states;
}

StateSet Samples::where(const Cube& cube) {
  StateSet states = where(logic::kTrue);
  for (const logic::Term literal : cube) states &= where(literal);
  return states;
}

}  // namespace tecs::prove
