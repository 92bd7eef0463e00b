#include "search/alphabet.h"

#include <bit>
#include <map>
#include <set>

#include "logic/evaluator.h"

namespace tecs::search {

using logic::Op;
using logic::Term;

namespace {

// Each state costs a cycle for each letter.
constexpr size_t kMostLetters = 4096;
// An input that is computed with gets every value between the constants that it is compared with, up to this many.
constexpr int64_t kWidestSpan = 256;
constexpr unsigned kWidestWholeInput = 8;

/// How the cone uses one input.
struct Uses {
  std::vector<Term> comparisons;
  std::set<int64_t> constants;
  bool isComputedWith = false;
};

std::map<Term, Uses> usesOfInputs(const symbolic::Circuit& circuit, const symbolic::Cone& cone) {
  const logic::Terms& terms = circuit.terms;
  std::map<Term, Uses> uses;
  // For an input and for each widening of it: that input.
  std::map<Term, Term> inputs;
  for (const Term input : cone.inputs) uses[inputs[input] = input] = {};

  for (const Term t : cone.terms) {
    const logic::Node n = terms.node(t);
    terms.forEachOperand(t, [&](Term operand) {
      if (!inputs.contains(operand)) return;
      Uses& use = uses[inputs[operand]];
      const Term other = n.at[n.at[0] == operand ? 1 : 0];
      if (n.op == Op::ZeroExtend || n.op == Op::SignExtend) {
        inputs[t] = inputs[operand];
      } else if (n.op >= Op::Equal && n.op <= Op::SignedLess && terms.isConstant(other)) {
        use.comparisons.push_back(t);
        use.constants.insert(terms.bounds(other).low);
      } else {
        use.isComputedWith = true;
      }
    });
  }
  for (const Term memory : cone.memories) {
    const Term next = circuit.symbolOf(memory).next;
    if (inputs.contains(next)) uses[inputs[next]].isComputedWith = true;
  }
  return uses;
}

/// Empty if it has too many that matter.
std::set<uint64_t> candidatesFor(const logic::Terms& terms, Term input, const Uses& uses) {
  std::set<uint64_t> values;
  const auto add = [&](uint64_t value) { values.insert(allowedValue(terms, input, value)); };
  if (terms.width(input) <= kWidestWholeInput) {
    for (uint64_t value = 0; value <= logic::allOnes(terms.width(input)); ++value) add(value);
  } else if (!uses.isComputedWith) {
    add(0);
    for (const uint64_t constant : uses.constants) {
      for (const uint64_t value : {constant - 1, constant, constant + 1}) add(value);
    }
  } else if (uses.constants.size() > 1 && __int128{*uses.constants.rbegin()} - *uses.constants.begin() <= kWidestSpan) {
    const uint64_t beyond = static_cast<uint64_t>(*uses.constants.rbegin()) + 2;
    for (uint64_t value = static_cast<uint64_t>(*uses.constants.begin()) - 1; value != beyond; ++value) add(value);
  }
  return values;
}

/// Keeps one of the values that no comparison tells apart.
void dropAlike(const logic::Terms& terms, const Uses& uses, std::set<uint64_t>& values) {
  std::set<std::vector<bool>> kinds;
  std::erase_if(values, [&](uint64_t value) {
    logic::Evaluator evaluate(terms, [value](Term /*input*/) { return value; });
    std::vector<bool> kind;
    for (const Term comparison : uses.comparisons) kind.push_back(evaluate.holds(comparison));
    return !kinds.insert(std::move(kind)).second;
  });
}

}  // namespace

std::vector<Letter> alphabetOf(const ir::Program& program, const symbolic::Circuit& circuit,
                               const symbolic::Cone& cone) {
  if (cone.inputs.size() > std::bit_width(kMostLetters)) return {};
  std::vector<Letter> letters(1);
  for (const auto& [input, uses] : usesOfInputs(circuit, cone)) {
    std::set<uint64_t> values = candidatesFor(circuit.terms, input, uses);
    if (!uses.isComputedWith) dropAlike(circuit.terms, uses, values);
    if (circuit.terms.isReal(input) || letters.size() * values.size() > kMostLetters) return {};

    std::vector<Letter> longer;
    for (const uint64_t value : values) {
      const ir::Change change{circuit.symbolOf(input).cell,
                              symbolic::inputValue(circuit.typeOf(program, input), value)};
      for (const Letter& letter : letters) longer.emplace_back(letter).push_back(change);
    }
    letters = std::move(longer);
  }
  return letters;
}

}  // namespace tecs::search
