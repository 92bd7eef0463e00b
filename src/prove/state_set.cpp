#include "prove/state_set.h"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "support/work.h"

namespace tecs::prove {

using logic::Term;

namespace {

// A certificate spells the diagram out as a tree, with this many decisions.
constexpr size_t kMostDecisions = 8'000;
constexpr size_t kMostValues = 1'000'000;
// The cost of reading and sorting values.
constexpr size_t kValuesPerTick = 8;

using State = std::vector<uint64_t>;

/// One bit of one memory.
struct Decision {
  size_t memory;
  unsigned bit;
  Term isSet;
};

struct Tree {
  Term term = logic::kFalse;
  size_t decisions = 0;
};

/// `states` are sorted, and agree on all bits before `decisions`. It stops early once the tree is too large.
Tree treeOf(logic::Terms& terms, std::span<const State> states, std::span<const Decision> decisions) {
  if (states.empty() || decisions.empty()) return {states.empty() ? logic::kFalse : logic::kTrue};
  const Decision& first = decisions[0];
  const auto isClear = [&](const State& state) { return (state[first.memory] >> first.bit & 1) == 0; };
  const size_t split = std::ranges::partition_point(states, isClear) - states.begin();
  const Tree clear = treeOf(terms, states.first(split), decisions.subspan(1));
  if (clear.decisions > kMostDecisions) return clear;
  const Tree set = treeOf(terms, states.subspan(split), decisions.subspan(1));
  if (set.decisions > kMostDecisions || set.term == clear.term) return set;
  return {terms.ite(first.isSet, set.term, clear.term), 1 + set.decisions + clear.decisions};
}

}  // namespace

std::optional<Term> stateSetOf(logic::Terms& terms, Samples& samples, std::vector<Term> memories) {
  const size_t count = samples.size();
  if (count * memories.size() > kMostValues) return std::nullopt;
  Work::spend(count * memories.size() / kValuesPerTick);

  // The memory with the most values goes last, where runs of them need the fewest decisions.
  std::map<Term, std::set<uint64_t>> values;
  for (const Term memory : memories) {
    for (size_t state = 0; state < count; ++state) values[memory].insert(samples.valueAt(state, memory));
  }
  std::ranges::stable_sort(memories, {}, [&](Term memory) { return values[memory].size(); });

  std::vector<State> states(count);
  for (size_t state = 0; state < count; ++state) {
    for (const Term memory : memories) states[state].push_back(samples.valueAt(state, memory));
  }
  std::ranges::sort(states);

  Term areSmall = logic::kTrue;
  std::vector<Decision> decisions;
  for (size_t i = 0; i < memories.size(); ++i) {
    const Term memory = memories[i];
    const unsigned width = terms.width(memory);
    const auto used = static_cast<unsigned>(std::bit_width(*values[memory].rbegin()));
    if (used < width)
      areSmall = terms.both(areSmall,
                            terms.binary(logic::Op::UnsignedLess, memory, terms.constant(uint64_t{1} << used, width)));
    for (unsigned bit = used; bit-- > 0;) {
      const Term shifted = terms.binary(logic::Op::ShiftRight, memory, terms.constant(bit, width));
      decisions.push_back({i, bit, terms.resize(shifted, 1, false)});
    }
  }
  const Tree tree = treeOf(terms, states, decisions);
  if (tree.decisions > kMostDecisions) return std::nullopt;
  return terms.both(areSmall, tree.term);
}

}  // namespace tecs::prove
