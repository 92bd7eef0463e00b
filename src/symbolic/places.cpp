#include "symbolic/places.h"

#include <algorithm>

namespace tecs::symbolic {

using ir::FaultKind;
using ir::Pointer;
using logic::Op;
using logic::Term;

namespace {

// A place with more possible cells than this would take more memory than the rest of the circuit.
constexpr size_t kMostOptions = 1'000'000;
// Stands for a pointer whose targets are not known.
constexpr uint64_t kUnknownPointer = ~uint64_t{0};

template <class Map>
Choice mapped(Choice choice, Map map) {
  choice.first = map(choice.first);
  for (uint64_t& option : choice.all) option = map(option);
  return choice;
}

Choice among(std::vector<uint64_t> options, Term selector) {
  if (options.size() == 1) return {options[0]};
  const uint64_t first = options[0];
  return {first, std::move(options), selector};
}

bool canMove(const Pointer& p, int64_t by) {
  return p.pack() != 0 && by >= -int64_t{p.before} && by <= int64_t{p.remaining};
}

uint64_t moved(const Pointer& p, int64_t by, uint64_t stride) {
  if (!canMove(p, by)) return 0;
  return Pointer{static_cast<ir::Address>(p.address + by * stride), static_cast<uint32_t>(p.before + by),
                 static_cast<uint32_t>(p.remaining - by)}
      .pack();
}

}  // namespace

template <class Test>
Term Places::chosenIs(const Choice& choice, Test test) {
  if (choice.all.empty()) return test(choice.first) ? logic::kTrue : logic::kFalse;
  std::vector<Term> results;
  for (const uint64_t option : choice.all) results.push_back(test(option) ? logic::kTrue : logic::kFalse);
  return terms_.select(choice.selector, results);
}

Term Places::combined(const Choice& outer, Term inner, uint64_t count) {
  if (outer.options().size() * count > kMostOptions) throw TooLarge{};
  if (outer.all.empty()) return inner;
  return terms_.binary(Op::Add, terms_.binary(Op::Multiply, outer.selector, terms_.constant(count, 32)), inner);
}

Choice Places::member(Choice place, uint64_t offset) {
  return mapped(std::move(place), [&](uint64_t cell) { return cell + offset; });
}

Choice Places::element(Choice array, Term index, uint32_t count, uint64_t stride, const ir::Location& at) {
  if (terms_.isConstant(index) && terms_.valueOf(index) < count)
    return member(std::move(array), terms_.valueOf(index) * stride);
  path_.fault(FaultKind::OutOfBounds, at,
              terms_.negation(terms_.binary(Op::UnsignedLess, index, terms_.constant(count, 64))));
  const auto used = static_cast<uint32_t>(std::clamp<int64_t>(terms_.bounds(index).high, 0, count - 1) + 1);
  const Term selector = combined(array, terms_.resize(index, 32, false), used);
  std::vector<uint64_t> cells;
  for (const uint64_t base : array.options()) {
    for (uint32_t i = 0; i < used; ++i) cells.push_back(base + i * stride);
  }
  return among(std::move(cells), selector);
}

Choice Places::pointersOf(Term pointer) {
  if (terms_.isConstant(pointer)) return {terms_.valueOf(pointer)};
  const logic::Node n = terms_.node(pointer);
  if (n.op == Op::Select &&
      std::ranges::all_of(terms_.tableOf(pointer), [&](Term t) { return terms_.isConstant(t); })) {
    std::vector<uint64_t> options;
    for (const Term entry : terms_.tableOf(pointer)) options.push_back(terms_.valueOf(entry));
    // A table drops repeats at its end, so the index can lie beyond it without a fault.
    const Term last = terms_.constant(options.size() - 1, 32);
    return among(std::move(options), terms_.ite(terms_.binary(Op::UnsignedLess, n.at[0], last), n.at[0], last));
  }
  // Otherwise list the constants below, and tell them apart by comparing.
  std::vector<uint64_t> options;
  logic::TermSet seen;
  bool unknown = false;
  for (std::vector<Term> pending{pointer}; !pending.empty();) {
    const Term t = pending.back();
    pending.pop_back();
    if (!seen.insert(t)) continue;
    if (terms_.isConstant(t)) {
      options.push_back(terms_.valueOf(t));
    } else if (terms_.op(t) == Op::Ite) {
      pending.insert(pending.end(), {terms_.node(t).at[1], terms_.node(t).at[2]});
    } else if (terms_.op(t) == Op::Select) {
      pending.insert(pending.end(), terms_.tableOf(t).begin(), terms_.tableOf(t).end());
    } else {
      unknown = true;
    }
  }
  if (unknown) options.push_back(kUnknownPointer);
  Term selector = terms_.constant(options.size() - 1, 32);
  for (size_t i = options.size() - 1; i-- > 0;)
    selector = terms_.ite(terms_.equalTo(pointer, options[i]), terms_.constant(i, 32), selector);
  Choice result = among(std::move(options), selector);
  path_.giveUp(chosenIs(result, [](uint64_t option) { return option == kUnknownPointer; }));
  return mapped(std::move(result), [](uint64_t option) { return option == kUnknownPointer ? 0 : option; });
}

Term Places::termOf(const Choice& pointers) {
  if (pointers.all.empty()) return terms_.constant(pointers.first, 64);
  std::vector<Term> entries;
  for (const uint64_t option : pointers.all) entries.push_back(terms_.constant(option, 64));
  return terms_.select(pointers.selector, entries);
}

Choice Places::dereference(Term pointer, const ir::Location& at) {
  Choice pointers = pointersOf(pointer);
  const auto dangles = [](uint64_t option) {
    return option == ir::kUndefined || Pointer::unpack(option).remaining == 0;
  };
  path_.fault(FaultKind::OutOfBounds, at, chosenIs(pointers, dangles));
  const std::span<const uint64_t> options = pointers.options();
  const auto valid = std::ranges::find_if_not(options, dangles);
  if (valid == options.end()) {
    path_.narrow(logic::kFalse);
    return {};
  }
  const uint64_t standIn = *valid;
  return mapped(std::move(pointers),
                [&](uint64_t option) { return Pointer::unpack(dangles(option) ? standIn : option).address; });
}

Term Places::addressOf(Choice place, uint32_t count) {
  return termOf(mapped(std::move(place),
                       [&](uint64_t cell) { return Pointer{static_cast<ir::Address>(cell), 0, count}.pack(); }));
}

Term Places::advance(Term pointer, Term by, uint64_t stride, const ir::Location& at) {
  const Choice from = pointersOf(pointer);
  int64_t least = 0;
  int64_t most = 0;
  for (const uint64_t option : from.options()) {
    least = std::min(least, -int64_t{Pointer::unpack(option).before});
    most = std::max(most, int64_t{Pointer::unpack(option).remaining});
  }
  least = std::clamp(terms_.bounds(by).low, least, most);
  most = std::clamp(terms_.bounds(by).high, least, most);
  const Term steps = terms_.binary(Op::Subtract, by, terms_.constant(least, 64));
  const auto count = static_cast<uint64_t>(most - least + 1);
  const Term selector = combined(from, terms_.resize(steps, 32, false), count);
  std::vector<uint64_t> options;
  for (const uint64_t option : from.options()) {
    for (int64_t step = least; step <= most; ++step) options.push_back(moved(Pointer::unpack(option), step, stride));
  }
  const Choice to = among(std::move(options), selector);
  const Term tooFar = terms_.negation(terms_.binary(Op::UnsignedLess, steps, terms_.constant(count, 64)));
  path_.fault(FaultKind::OutOfBounds, at,
              terms_.either(tooFar, chosenIs(to, [](uint64_t option) { return option == 0; })));
  return termOf(to);
}

Term Places::samePlace(Term a, Term b) {
  // The first input has address zero, yet is not null.
  const Term addressBits = terms_.constant(Pointer::kMaxAddress, 64);
  const Term aIsNull = terms_.equalTo(a, 0);
  const Term alikeInNullness = terms_.equal(aIsNull, terms_.equalTo(b, 0));
  const Term addressOfA = terms_.both(a, addressBits);
  return terms_.both(alikeInNullness, terms_.equal(addressOfA, terms_.both(b, addressBits)));
}

Term Places::kept(const Choice& place, uint32_t offset) {
  if (place.all.empty()) return path_.simplified(memory_.raw(place.first + offset));
  std::vector<Term> entries;
  entries.reserve(place.all.size());
  for (const uint64_t base : place.all) {
    const auto cell = static_cast<ir::Address>(base + offset);
    const Term entry = memory_.raw(cell);
    const bool alike = memory_.keptAlike(cell, place.first + offset);
    if (!alike && terms_.width(entry) != terms_.width(entries[0])) throw TooLarge{};
    entries.push_back(entry);
  }
  return terms_.select(place.selector, entries);
}

Term Places::load(const Choice& place, unsigned width) {
  if (path_.isDead()) return terms_.constant(0, width);
  return terms_.resize(kept(place, 0), width, false);
}

void Places::write(const Choice& place, uint32_t offset, Term kept) {
  if (place.all.empty()) return memory_.write(place.first + offset, kept);
  for (size_t i = 0; i < place.all.size(); ++i) {
    const auto cell = static_cast<ir::Address>(place.all[i] + offset);
    const Term value = memory_.keptAlike(cell, place.first + offset)
                           ? kept
                           : memory_.narrowed(cell, memory_.widened(place.first + offset, kept));
    const Term chosen = terms_.equalTo(place.selector, i);
    memory_.write(cell, terms_.ite(chosen, value, memory_.raw(cell)));
  }
}

void Places::store(const Choice& place, uint32_t offset, Term value) {
  if (!path_.isDead()) write(place, offset, memory_.narrowed(place.first + offset, value));
}

void Places::copy(const Choice& to, const Choice& from, uint32_t cells) {
  if (path_.isDead()) return;
  const auto alike = [&](uint32_t offset) {
    return std::ranges::all_of(from.options(),
                               [&](uint64_t base) { return memory_.keptAlike(base + offset, to.first + offset); });
  };
  for (uint32_t offset = 0; offset < cells; ++offset) {
    const Term value = kept(from, offset);
    if (alike(offset)) {
      write(to, offset, value);
    } else {
      store(to, offset, memory_.widened(from.first + offset, value));
    }
  }
}

void Places::clear(const Choice& place, uint32_t cells, bool undefine) {
  for (uint32_t offset = 0; offset < cells && !path_.isDead(); ++offset) {
    if (undefine) {
      memory_.undefine(place.first + offset);
    } else {
      store(place, offset, terms_.constant(0, 64));
    }
  }
}

}  // namespace tecs::symbolic
