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

void addDamage(Choice& choice, const Damage& damage) {
  if (damage.isPossible()) choice.damages.push_back(damage);
}

bool dangles(uint64_t pointer) { return pointer == ir::kUndefined || Pointer::unpack(pointer).remaining == 0; }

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

/// Generators guard an index with the very limits of its array, which the path then knows.
bool Places::isGuarded(Term index, uint32_t count) {
  const logic::Node n = terms_.node(index);
  const Term plain = n.op == Op::SignExtend ? n.at[0] : index;
  const unsigned width = terms_.width(plain);
  const auto isBelow = [&](uint64_t limit) {
    return path_.simplified(terms_.binary(Op::SignedLess, plain, terms_.constant(limit, width)));
  };
  return count < logic::signBit(width) && isBelow(0) == logic::kFalse && isBelow(count) == logic::kTrue;
}

Choice Places::element(Choice array, Term index, uint32_t count, uint64_t stride, const ir::Location& at) {
  if (terms_.isConstant(index) && terms_.valueOf(index) < count)
    return member(std::move(array), terms_.valueOf(index) * stride);
  if (!isGuarded(index, count)) {
    const Term isInside = terms_.binary(Op::UnsignedLess, index, terms_.constant(count, 64));
    addDamage(array, path_.fault(FaultKind::OutOfBounds, at, terms_.negation(isInside)));
  }
  const auto used = static_cast<uint32_t>(std::clamp<int64_t>(terms_.bounds(index).high, 0, count - 1) + 1);
  const Term selector = combined(array, terms_.resize(index, 32, false), used);
  std::vector<uint64_t> cells;
  for (const uint64_t base : array.options()) {
    for (uint32_t i = 0; i < used; ++i) cells.push_back(base + i * stride);
  }
  Choice element = among(std::move(cells), selector);
  element.damages = std::move(array.damages);
  element.isNowhere = array.isNowhere;
  return element;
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
  auto [options, faults, unknown] = leavesOf(circuit_, pointer);
  if (unknown || !faults.empty()) options.push_back(kUnknownPointer);
  Term selector = terms_.constant(options.size() - 1, 32);
  for (size_t i = options.size() - 1; i-- > 0;)
    selector = terms_.ite(terms_.equalTo(pointer, options[i]), terms_.constant(i, 32), selector);
  Choice result = among(std::move(options), selector);
  const Term isUnknown = chosenIs(result, [](uint64_t option) { return option == kUnknownPointer; });
  uint64_t standIn = 0;
  if (unknown) {
    path_.giveUp(GiveUp::Kind::UnknownPointer, isUnknown);
  } else if (!faults.empty()) {
    // A pointer that a fault has made leads anywhere, and following it is no new fault that a proof could assume away.
    for (const uint32_t fault : faults) addDamage(result, {isUnknown, fault});
    standIn = *std::ranges::find_if_not(result.options(), dangles);
    result.isNowhere = standIn == kUnknownPointer;
  }
  return mapped(std::move(result), [&](uint64_t option) { return option == kUnknownPointer ? standIn : option; });
}

Term Places::termOf(const Choice& pointers) {
  if (pointers.all.empty()) return terms_.constant(pointers.first, 64);
  std::vector<Term> entries;
  for (const uint64_t option : pointers.all) entries.push_back(terms_.constant(option, 64));
  return terms_.select(pointers.selector, entries);
}

Choice Places::dereference(Term pointer, const ir::Location& at) {
  Choice pointers = pointersOf(pointer);
  addDamage(pointers, path_.fault(FaultKind::OutOfBounds, at, chosenIs(pointers, dangles)));
  const std::span<const uint64_t> options = pointers.options();
  const auto valid = std::ranges::find_if_not(options, dangles);
  if (valid == options.end() || pointers.isNowhere) {
    if (pointers.damages.empty()) {
      if (!path_.isDead()) circuit_.deadEnds.insert({FaultKind::OutOfBounds, at.file, at.line});
      path_.narrow(logic::kFalse);
    }
    return {.damages = std::move(pointers.damages), .isNowhere = true};
  }
  const uint64_t standIn = *valid;
  return mapped(std::move(pointers),
                [&](uint64_t option) { return Pointer::unpack(dangles(option) ? standIn : option).address; });
}

Term Places::addressOf(Choice place, uint32_t count) {
  const auto pointerTo = [&](uint64_t cell) { return Pointer{static_cast<ir::Address>(cell), 0, count}.pack(); };
  const Choice pointers = mapped(std::move(place), pointerTo);
  return damaged(termOf(pointers), pointers);
}

Term Places::advance(Term pointer, Term by, uint64_t stride, const ir::Location& at) {
  const Choice from = pointersOf(pointer);
  if (from.isNowhere) return pointer;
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
  const Term leaves = terms_.either(tooFar, chosenIs(to, [](uint64_t option) { return option == 0; }));
  const Damage damage = path_.fault(FaultKind::OutOfBounds, at, leaves);
  return damaged(path_.damaged(termOf(to), damage), from);
}

/// Whether the compiler's layout decides if `end`, which is past an array, equals `start`, the first of another.
Term Places::mayTouch(Term end, Term start) {
  if (terms_.bounds(end).isAlwaysFalse() || terms_.bounds(start).isAlwaysFalse()) return logic::kFalse;
  Term touches = logic::kFalse;
  const std::vector<ir::Word> starts = leavesOf(circuit_, start).words;
  for (const ir::Word endWord : leavesOf(circuit_, end).words) {
    const Pointer last = Pointer::unpack(endWord);
    if (endWord == ir::kUndefined || last.remaining != 0 || last.before == 0) continue;
    for (const ir::Word startWord : starts) {
      const Pointer first = Pointer::unpack(startWord);
      if (dangles(startWord) || first.before != 0) continue;
      if (first.address == last.address || !memory_.lieInOneVariable(first.address, last.address - 1))
        touches = terms_.either(touches, terms_.both(terms_.equalTo(end, endWord), terms_.equalTo(start, startWord)));
    }
  }
  return touches;
}

Term Places::samePlace(Term a, Term b) {
  // The first input has address zero, yet is not null.
  const Term addressBits = terms_.constant(Pointer::kMaxAddress, 64);
  const Term aIsNull = terms_.equalTo(a, 0);
  const Term alikeInNullness = terms_.equal(aIsNull, terms_.equalTo(b, 0));
  const Term addressOfA = terms_.both(a, addressBits);
  const Term isSame = terms_.both(alikeInNullness, terms_.equal(addressOfA, terms_.both(b, addressBits)));
  const Term firstTouches = mayTouch(a, b);
  const Term isOpen = terms_.either(firstTouches, mayTouch(b, a));
  return isOpen == logic::kFalse ? isSame : terms_.binary(Op::Xor, isSame, terms_.both(isOpen, memory_.anyTruth()));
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

Term Places::damaged(Term value, const Choice& source) {
  for (const Damage& damage : source.damages) value = path_.damaged(value, damage);
  return value;
}

bool Places::mayBeShared(const Choice& place, uint32_t offset) const {
  if (!memory_.hasSharedCells()) return false;
  return std::ranges::any_of(place.options(), [&](uint64_t base) { return memory_.isShared(base + offset); });
}

Term Places::read(const Choice& place, uint32_t offset) {
  const auto first = static_cast<ir::Address>(place.first + offset);
  if (!mayBeShared(place, offset)) return memory_.widened(first, kept(place, offset));
  const Term havoc = memory_.anyValueOf(first);
  std::vector<Term> entries;
  for (const uint64_t base : place.options()) {
    const auto cell = static_cast<ir::Address>(base + offset);
    entries.push_back(memory_.isShared(cell) ? havoc : memory_.widened(first, memory_.raw(cell)));
  }
  return place.all.empty() ? havoc : terms_.select(place.selector, entries);
}

Term Places::isUnassigned(const Choice& place, uint32_t offset) {
  if (place.all.empty()) return path_.simplified(memory_.isUnassigned(place.first + offset));
  std::vector<Term> entries;
  for (const uint64_t base : place.all) entries.push_back(memory_.isUnassigned(base + offset));
  return terms_.select(place.selector, entries);
}

void Places::noteRead(const Choice& place, uint32_t offset) {
  const Term unassigned = isUnassigned(place, offset);
  if (unassigned != logic::kFalse)
    memory_.noteUnassignedRead(place.first + offset, terms_.both(path_.guard(), unassigned));
}

void Places::noteWrite(const Choice& place) {
  for (const Damage& damage : place.damages) circuit_.strayWrites.insert(circuit_.havocFaults[damage.fault]);
}

Term Places::load(const Choice& place, unsigned width) {
  if (path_.isDead() || place.isNowhere) return damaged(terms_.constant(0, width), place);
  noteRead(place, 0);
  return damaged(terms_.resize(mayBeShared(place, 0) ? read(place, 0) : kept(place, 0), width, false), place);
}

void Places::writeUnassigned(const Choice& place, uint32_t offset, Term isUnassigned) {
  if (place.all.empty()) return memory_.setUnassigned(place.first + offset, isUnassigned);
  for (size_t i = 0; i < place.all.size(); ++i) {
    const auto cell = static_cast<ir::Address>(place.all[i] + offset);
    const Term before = memory_.isUnassigned(cell);
    if (before != isUnassigned)
      memory_.setUnassigned(cell, terms_.ite(terms_.equalTo(place.selector, i), isUnassigned, before));
  }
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
  if (path_.isDead()) return;
  noteWrite(place);
  if (place.isNowhere) return;
  write(place, offset, memory_.narrowed(place.first + offset, value));
  writeUnassigned(place, offset, logic::kFalse);
}

void Places::copy(const Choice& to, const Choice& from, uint32_t cells) {
  if (path_.isDead()) return;
  noteWrite(to);
  if (to.isNowhere) return;
  for (uint32_t offset = 0; offset < cells; ++offset) {
    const auto first = static_cast<ir::Address>(to.first + offset);
    if (from.isNowhere) {
      store(to, offset, damaged(memory_.widened(first, memory_.raw(first)), from));
      continue;
    }
    // Copying an unassigned local to another is no use of its value yet.
    const bool staysUnassigned =
        std::ranges::all_of(to.options(), [&](uint64_t base) { return memory_.tracksAssignment(base + offset); }) &&
        memory_.keptAlike(from.first + offset, first);
    const Term unassigned = staysUnassigned ? isUnassigned(from, offset) : logic::kFalse;
    if (!staysUnassigned) noteRead(from, offset);
    const bool isPlain =
        from.damages.empty() && !mayBeShared(from, offset) &&
        std::ranges::all_of(from.options(), [&](uint64_t base) { return memory_.keptAlike(base + offset, first); });
    write(to, offset, isPlain ? kept(from, offset) : memory_.narrowed(first, damaged(read(from, offset), from)));
    writeUnassigned(to, offset, unassigned);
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
