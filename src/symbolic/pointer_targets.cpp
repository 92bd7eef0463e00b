#include "symbolic/pointer_targets.h"

#include <algorithm>
#include <unordered_map>

#include "logic/term_map.h"

namespace tecs::symbolic {

using ir::Pointer;
using logic::Op;
using logic::Term;

namespace {

// Each access through the pointer makes a term for each target.
constexpr size_t kMostTargets = 1024;
// Each growth means building the circuit again.
constexpr unsigned kMostGrowths = 8;

/// Calls `visit` once on each term that `pointer` is chosen from, and on each choice, the older ones first.
template <class Visit>
void forEachPart(const logic::Terms& terms, Term pointer, Visit visit) {
  logic::TermSet seen;
  std::vector<Term> parts;
  for (std::vector<Term> pending{pointer}; !pending.empty();) {
    const Term t = pending.back();
    pending.pop_back();
    if (!seen.insert(t)) continue;
    parts.push_back(t);
    if (terms.op(t) == Op::Ite) pending.insert(pending.end(), {terms.node(t).at[1], terms.node(t).at[2]});
    if (terms.op(t) == Op::Select) pending.insert(pending.end(), terms.tableOf(t).begin(), terms.tableOf(t).end());
  }
  std::ranges::sort(parts);
  for (const Term t : parts) visit(t);
}

}  // namespace

PointerLeaves leavesOf(const Circuit& circuit, Term pointer) {
  const logic::Terms& terms = circuit.terms;
  PointerLeaves leaves;
  forEachPart(terms, pointer, [&](Term t) {
    if (terms.isConstant(t)) {
      leaves.words.push_back(terms.valueOf(t));
    } else if (terms.op(t) == Op::Variable && circuit.symbolOf(t).fault != ir::kNone) {
      leaves.faults.insert(circuit.symbolOf(t).fault);
    } else if (terms.op(t) != Op::Ite && terms.op(t) != Op::Select) {
      leaves.hasUnknown = true;
    }
  });
  return leaves;
}

void PointerTargets::add(const PointerLeaves& leaves) {
  const size_t before = words_.size();
  if (before == 0) return;
  words_.insert(leaves.words.begin(), leaves.words.end());
  if (words_.size() > before && ++growths_ > 1) addRestOfArrays();
  if (leaves.hasUnknown || words_.size() > kMostTargets || growths_ > kMostGrowths) words_.clear();
}

/// A pointer that walks along an array would otherwise gain one element at a time.
void PointerTargets::addRestOfArrays() {
  const std::vector<ir::Word> known(words_.begin(), words_.end());
  for (const ir::Word word : known) {
    const Pointer later = Pointer::unpack(word);
    const uint32_t length = later.before + later.remaining;
    if (later.before == 0 || length > kMostTargets || word == ir::kUndefined) continue;

    // Its neighbour tells how many cells an element has.
    const auto isJustBefore = [&](ir::Word other) {
      const Pointer earlier = Pointer::unpack(other);
      return earlier.before + 1 == later.before && earlier.remaining == later.remaining + 1 &&
             earlier.address < later.address;
    };
    const auto neighbour = std::find_if(known.rbegin(), known.rend(), isJustBefore);
    if (neighbour == known.rend()) continue;
    const uint64_t stride = later.address - Pointer::unpack(*neighbour).address;
    for (uint32_t i = later.before; i <= length; ++i) {
      const uint64_t address = later.address + (i - later.before) * stride;
      if (address + stride * (length - i) <= cells_)
        words_.insert(Pointer{static_cast<ir::Address>(address), i, length - i}.pack());
    }
  }
}

Term indexAmong(Circuit& circuit, const Symbol& symbol, Term start, Term pointer) {
  logic::Terms& terms = circuit.terms;
  const std::vector<ir::Word>& targets = circuit.pointerTargets[symbol.targets];
  const unsigned width = terms.width(symbol.variable);
  std::unordered_map<Term, Term> indexes;
  forEachPart(terms, pointer, [&](Term t) {
    const logic::Node n = terms.node(t);
    if (t == start) {
      indexes[t] = symbol.variable;
    } else if (n.op == Op::Ite) {
      indexes[t] = terms.ite(n.at[0], indexes.at(n.at[1]), indexes.at(n.at[2]));
    } else if (n.op == Op::Select) {
      std::vector<Term> entries;
      for (const Term entry : terms.tableOf(t)) entries.push_back(indexes.at(entry));
      indexes[t] = terms.select(n.at[0], entries);
    } else {
      const ir::Word word = n.op == Op::Constant ? terms.valueOf(t) : targets.back();
      const size_t place = std::ranges::lower_bound(targets, word) - targets.begin();
      indexes[t] = terms.constant(std::min(place, targets.size() - 1), width);
    }
  });
  return indexes.at(pointer);
}

}  // namespace tecs::symbolic
