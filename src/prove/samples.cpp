#include "prove/samples.h"

#include <utility>

namespace tecs::prove {

size_t StateSet::count() const { return countAlsoIn(*this); }

size_t StateSet::countAlsoIn(const StateSet& other) const {
  size_t total = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    if (const uint64_t shared = words[i] & other.words[i]; shared != 0) total += std::popcount(shared);
  }
  return total;
}

void StateSet::intersect(const StateSet& other) {
  for (size_t i = 0; i < words.size(); ++i) words[i] &= other.words[i];
}

std::vector<size_t> StateSet::members() const {
  std::vector<size_t> result;
  for (size_t i = 0; i < words.size(); ++i) {
    for (uint64_t word = words[i]; word != 0; word &= word - 1) result.push_back(i * 64 + std::countr_zero(word));
  }
  return result;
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
  return allowedValue(circuit_.terms, variable, evidence_.valueAt(state, circuit_.symbolOf(variable).cell));
}

const StateSet& Samples::where(logic::Term literal) {
  Known& known = known_[literal];
  known.states.words.resize((size_ + 63) / 64);
  Work::spend((size_ - known.evaluated) / 32);
  for (; known.evaluated < size_; ++known.evaluated) {
    current_ = known.evaluated;
    evaluator_.forget();
    known.states.words[current_ / 64] |= evaluator_(literal) << current_ % 64;
  }
  return known.states;
}

StateSet Samples::where(const Cube& cube) {
  StateSet states = where(logic::kTrue);
  for (const logic::Term literal : cube) states.intersect(where(literal));
  return states;
}

}  // namespace tecs::prove
