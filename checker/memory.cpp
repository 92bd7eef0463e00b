#include "memory.h"

#include <llvm/Analysis/ConstantFolding.h>
#include <llvm/IR/Constants.h>

#include <algorithm>
#include <cmath>

namespace checker {

using namespace llvm;

namespace {

// The offset of an object's first byte, so that no address looks like null when it is cut to 32 bits.
constexpr uint64_t kBase = 1 << 30;
constexpr uint32_t kMostCells = 1 << 25;
constexpr size_t kMostTargets = 200'000, kMostTargetsInState = 1024;
constexpr unsigned kMostGrowths = 12;

uint64_t offsetOf(uint64_t address) { return (address & ones(32)) - kBase; }

size_t indexOf(const std::vector<uint32_t>& offsets, uint64_t offset) {
  return std::ranges::upper_bound(offsets, offset) - offsets.begin() - 1;
}

template <int Level>
Term peek(const std::shared_ptr<Page<Level>>& page, uint32_t cell) {
  if (!page) return kNone;
  if constexpr (Level == 0) return page->terms[cell % 32];
  if constexpr (Level != 0) return peek(page->below[(cell >> 5 * Level) % 32], cell);
}

template <int Level>
Page<Level>& own(std::shared_ptr<Page<Level>>& page) {
  if (page.use_count() != 1) page = page ? std::make_shared<Page<Level>>(*page) : std::make_shared<Page<Level>>();
  return *page;
}

template <int Level>
void poke(std::shared_ptr<Page<Level>>& page, uint32_t cell, Term term) {
  if constexpr (Level == 0) own(page).terms[cell % 32] = term;
  if constexpr (Level != 0) poke(own(page).below[(cell >> 5 * Level) % 32], cell, term);
}

std::set<int64_t> valuesOf(const Shape& shape, bool isBoolean) {
  std::set<int64_t> values;
  if (isBoolean) values = {0, 1};
  for (const auto& [name, value] : shape.enumerators) values.insert(asSigned(value, shape.bits));
  return shape.isBitField ? std::set<int64_t>() : values;
}

/// Empty unless it chooses among constants, in too many ways to go through one by one.
std::set<uint64_t> addressesOfALongChoice(const Terms& terms, Term pointer) {
  constexpr size_t kMostChoices = 12;
  std::set<uint64_t> addresses;
  std::set<Term> choices;
  for (std::vector<Term> pending{pointer}; !pending.empty();) {
    const Term term = pending.back();
    pending.pop_back();
    const Node& node = terms[term];
    if (node.op == Op::Constant) addresses.insert(node.value);
    if (node.op != Op::Constant && node.op != Op::Ite) return {};
    if (node.op == Op::Ite && choices.insert(term).second) pending.insert(pending.end(), {node.b, node.c});
  }
  return choices.size() > addresses.size() + kMostChoices ? addresses : std::set<uint64_t>();
}

}  // namespace

Memory::Memory(Terms& terms, const Module& module, const Certificate& certificate, const Shapes& shapes,
               const Scalars& ports, const Weakened& weakened)
    : terms_(terms), data_(module.getDataLayout()), shapes_(shapes), weakened_(weakened) {
  Type* nothing = StructType::get(module.getContext());
  add(nullptr, nothing);
  for (const Function& function : module) constants_[&function] = add(&function, nothing);
  for (const GlobalVariable& global : module.globals())
    constants_[&global] = add(&global, global.getValueType()->isSized() ? global.getValueType() : nothing);
  freedoms_.resize(endOfCells());
  beforeInit_.resize(endOfCells());
  const auto addressOf = [&](const Constant& pointer) { return terms_[valueOf(pointer)].value; };
  std::map<int, Freedom> missing = certificate.free;
  for (const GlobalVariable& global : module.globals()) {
    const StringRef own = global.getName().split('@').first;
    if (own.contains("tecs_any_")) setFree(addressOf(global), addressOf(global) + kBase, Freedom::Read);
    if (certificate.outputsWithoutRole.contains(global.getName().str()))
      setFree(addressOf(global), addressOf(global) + kBase, Freedom::Cycle);
    if (certificate.scratch.contains(own.str())) {
      setFree(addressOf(global), addressOf(global) + kBase, Freedom::Scratch);
      scratchObjects_[own.split('.').first].push_back(addressOf(global) >> 32);
    }
    int name = 0;
    if (StringRef section = global.getSection();
        !section.consume_front("tecs_name_") || section.getAsInteger(10, name) || !certificate.free.contains(name))
      continue;
    setFree(addressOf(*global.getInitializer()->getAggregateElement(0U)),
            addressOf(*global.getInitializer()->getAggregateElement(1U)), certificate.free.at(name));
    missing.erase(name);
  }
  if (!missing.empty()) throw Refuted("no TECS_NAME marks the free memory " + std::to_string(missing.begin()->first));
  for (const Scalars::Scalar& scalar : ports.all) {
    const GlobalVariable* global = module.getNamedGlobal(ports.variables[scalar.variable]);
    if (scalar.variable >= ports.inputVariables || global == nullptr) continue;
    Object& object = objects_[addressOf(*global) >> 32];
    object.isInput = true;
    inputs_[object.firstCell + indexOf(object.layout->offsets, scalar.bit / 8)] = &scalar;
  }
}

void Memory::setFree(uint64_t from, uint64_t to, Freedom freedom) {
  const Object& object = objects_[from >> 32];
  for (size_t i = indexOf(object.layout->offsets, offsetOf(from));
       i < object.layout->isPointer.size() && object.layout->offsets[i] < offsetOf(to); ++i)
    freedoms_[object.firstCell + i] = std::max(freedoms_[object.firstCell + i], freedom);
}

void Memory::flatten(Type* type, uint64_t offset, Layout& layout) const {
  const auto extendTo = [&](uint64_t end, unsigned step, bool isPointer) {
    for (; layout.offsets.back() < end; layout.offsets.push_back(layout.offsets.back() + step))
      layout.isPointer.push_back(isPointer);
  };
  extendTo(offset, 1, false);
  if (auto* record = dyn_cast<StructType>(type)) {
    for (unsigned i = 0; i < record->getNumElements(); ++i)
      flatten(record->getElementType(i), offset + data_.getStructLayout(record)->getElementOffset(i), layout);
  } else if (auto* array = dyn_cast<ArrayType>(type)) {
    for (uint64_t i = 0; i < array->getNumElements(); ++i)
      flatten(array->getElementType(), offset + i * data_.getTypeAllocSize(array->getElementType()), layout);
  } else if (const uint64_t size = data_.getTypeStoreSize(type); size <= 8) {
    extendTo(offset + size, size, type->isPointerTy());
  }
  extendTo(offset + data_.getTypeAllocSize(type), 1, false);
}

Term Memory::add(const GlobalObject* global, Type* type) {
  if (data_.getTypeAllocSize(type) >= kBase) throw Beyond("an object is too large");
  const auto [entry, isNew] = layouts_.try_emplace(type, Layout{{0}});
  if (isNew) flatten(type, 0, entry->second);
  objects_.push_back({global, &entry->second, objects_.empty() ? 0 : endOfCells()});
  if (endOfCells() >= kMostCells) throw Beyond("the program has too much memory");
  return terms_.constant((objects_.size() - 1) << 32 | kBase, 64);
}

void Memory::forget(const Object& object, Cells& cells) {
  for (uint32_t cell = object.firstCell; cell < object.firstCell + object.layout->isPointer.size(); ++cell) {
    if (peek(cells, cell) != kNone) poke(cells, cell, kNone);
  }
}

Term Memory::allocate(Type* type, Cells& cells) {
  const Term address = add(nullptr, type);
  forget(objects_.back(), cells);
  return address;
}

void Memory::forgetStatics(const Function& function, Cells& cells) {
  for (const size_t object : scratchObjects_[function.getName().split('@').first]) forget(objects_[object], cells);
}

Term Memory::valueOf(const Constant& constant) {
  if (const auto known = constants_.find(&constant); known != constants_.end()) return known->second;
  Type* type = constant.getType();
  const unsigned width = type->isPointerTy() ? 64 : type->getPrimitiveSizeInBits();
  if (width == 0 || width > 64) throw Beyond("a constant is no plain number");
  if (isa<UndefValue>(constant)) return terms_.variable(width, true);
  Term& term = constants_[&constant];
  if (constant.isNullValue()) return term = terms_.constant(0, width);
  if (const auto* integer = dyn_cast<ConstantInt>(&constant))
    return term = terms_.constant(integer->getZExtValue(), width);
  if (const auto* real = dyn_cast<ConstantFP>(&constant))
    return term = terms_.constant(real->getValue().bitcastToAPInt().getZExtValue(), width);
  APInt offset(data_.getIndexSizeInBits(0), 0);
  const Value* base = type->isPointerTy() ? constant.stripAndAccumulateConstantOffsets(data_, offset, true) : nullptr;
  if (!isa_and_nonnull<GlobalObject>(base)) {
    constants_.erase(&constant);
    throw Beyond("a constant is no plain number or address");
  }
  return term = terms_.constant(terms_[constants_.at(cast<Constant>(base))].value + offset.getSExtValue(), 64);
}

void Memory::collect(Term pointer, Term when, bool mayBePast, Targets& targets) {
  const Node node = terms_[pointer];
  if (targets.places.size() > kMostTargets) throw Beyond("a pointer has too many targets");
  if (node.op == Op::Constant) {
    targets.places.emplace_back(when, node.value);
  } else if (const std::set<uint64_t> addresses = addressesOfALongChoice(terms_, pointer); !addresses.empty()) {
    for (const uint64_t address : addresses)
      targets.places.emplace_back(terms_.both(when, terms_.equals(pointer, address)), address);
  } else if (node.op == Op::Ite) {
    collect(node.b, terms_.both(when, node.a), mayBePast, targets);
    collect(node.c, terms_.both(when, terms_.negation(node.a)), mayBePast, targets);
  } else if (node.op == Op::Element) {
    const int64_t length = node.value >> 32, stride = node.value & ones(32);
    const size_t firstBase = targets.places.size();
    // Arithmetic may come back from just past the end of an array.
    collect(node.a, when, mayBePast || (length == 0 && terms_[node.b].low < 0), targets);
    const std::vector bases(targets.places.begin() + firstBase, targets.places.end());
    targets.places.resize(firstBase);
    for (const auto& [condition, base] : bases) {
      const int64_t size = base >> 32 < objects_.size() ? objects_[base >> 32].layout->offsets.back() : 0;
      const int64_t offset = offsetOf(base);
      const int64_t low = std::max(terms_[node.b].low, length != 0 ? 0 : -offset / stride);
      const int64_t high = std::min(terms_[node.b].high, length != 0 ? length - !mayBePast : (size - offset) / stride);
      hasRoughBounds = hasRoughBounds || (length == 0 && !terms_.isConstant(node.b));
      const Term beside = terms_.either(terms_.apply(Op::SLess, node.b, terms_.constant(low, 64)),
                                        terms_.apply(Op::SLess, terms_.constant(high, 64), node.b));
      Term& miss = size == 0 && base >= kBase ? targets.unknown : targets.outside;
      miss = terms_.either(miss, terms_.both(condition, beside));
      for (int64_t i = low; i <= high; ++i)
        targets.places.emplace_back(terms_.both(condition, terms_.equals(node.b, i)), base + i * stride);
    }
  } else {
    targets.unknown = terms_.either(targets.unknown, when);
  }
}

Targets Memory::resolve(Term pointer, uint64_t bytes) {
  Targets targets;
  collect(pointer, kTrue, false, targets);
  std::erase_if(targets.places, [&](const std::pair<Term, uint64_t>& place) {
    const auto& [when, address] = place;
    const bool isObject = address >> 32 != 0 && address >> 32 < objects_.size();
    const uint64_t size = isObject ? objects_[address >> 32].layout->offsets.back() : 0;
    if (isObject && offsetOf(address) <= size && bytes <= size - offsetOf(address)) return when == kFalse;
    Term& miss = size != 0 || address < kBase / 2 ? targets.outside : targets.unknown;
    miss = terms_.either(miss, when);
    return true;
  });
  return targets;
}

const Memory::Object& Memory::objectOf(uint32_t cell) const {
  return std::ranges::upper_bound(objects_, cell, {}, &Object::firstCell)[-1];
}

const Shape& Memory::shapeOf(uint32_t cell) const {
  static const Shape kUnknown;
  const Object& object = objectOf(cell);
  const auto whole = shapes_.find(object.global->getName().str());
  if (whole == shapes_.end()) return kUnknown;
  return whole->second->at(8 * uint64_t{object.layout->offsets[cell - object.firstCell]});
}

Term Memory::first(uint32_t cell) {
  if (beforeInit_[cell] != kNone) return beforeInit_[cell];
  const Object& object = objectOf(cell);
  const auto& global = cast<GlobalVariable>(*object.global);
  const size_t i = cell - object.firstCell;
  const unsigned bits = 8 * (object.layout->offsets[i + 1] - object.layout->offsets[i]);
  const bool isPointer = object.layout->isPointer[i];
  if (freedoms_[cell] == Freedom::Calibration && shapeOf(cell).kind == Shape::Kind::Boolean &&
      shapeOf(cell).bits == bits)
    return beforeInit_[cell] = oneOf({0, 1}, bits);
  if (freedoms_[cell] != Freedom::None || !global.hasInitializer())
    return beforeInit_[cell] = terms_.variable(isPointer ? 64 : bits);
  Type* type = isPointer ? static_cast<Type*>(global.getType()) : IntegerType::get(global.getContext(), bits);
  const Constant* value = ConstantFoldLoadFromConst(const_cast<Constant*>(global.getInitializer()), type,
                                                    APInt(64, object.layout->offsets[i]), data_);
  try {
    // Padding in static memory is zero.
    if (value != nullptr) beforeInit_[cell] = valueOf(isa<UndefValue>(value) ? *Constant::getNullValue(type) : *value);
  } catch (const Beyond&) {
    value = nullptr;
  }
  return value != nullptr ? beforeInit_[cell] : beforeInit_[cell] = terms_.variable(isPointer ? 64 : bits, true);
}

Term Memory::isAmong(Term term, const std::set<int64_t>& values) {
  const Node node = terms_[term];
  if (node.low >= *values.begin() && node.high <= *values.rbegin() &&
      std::distance(values.lower_bound(node.low), values.upper_bound(node.high)) == node.high - node.low + 1)
    return kTrue;
  Term any = kFalse;
  for (const int64_t value : values) any = terms_.either(any, terms_.equals(term, value));
  return any;
}

Term Memory::oneOf(const std::set<int64_t>& values, unsigned width) {
  if (values == std::set<int64_t>{0, 1}) return terms_.resize(terms_.variable(1), width);
  const Term variable = terms_.variable(width, false, *values.begin(), *values.rbegin());
  terms_.about(variable).constraint = isAmong(variable, values);
  return variable;
}

Term Memory::indexAmong(Term pointer, const std::set<int64_t>& targets) {
  Term index = terms_.constant(0, 32);
  uint64_t i = 0;
  for (const int64_t target : targets)
    index = terms_.ite(terms_.equals(pointer, target), terms_.constant(i++, 32), index);
  return index;
}

Term Memory::choiceOfTargets(uint32_t cell, Term initial, const std::set<int64_t>& targets) {
  const Term index = terms_.variable(32, false, 0, targets.size() - 1);
  terms_.about(index).initial = indexAmong(initial, targets);
  state_.push_back({cell, index, targets, true});
  Term pointer = terms_.constant(*targets.begin(), 64);
  uint64_t i = 0;
  for (const int64_t target : targets)
    pointer = terms_.ite(terms_.equals(index, i++), terms_.constant(target, 64), pointer);
  return pointer;
}

Term Memory::untouched(uint32_t cell, unsigned width) {
  // What a stub gives stays inside its type, as an input does.
  if (isLocal(cell) && cell < freedoms_.size() && objectOf(cell).global->getName().contains(".tecs_anything")) {
    const std::set<int64_t> values = valuesOf(shapeOf(cell), shapeOf(cell).kind == Shape::Kind::Boolean);
    return !values.empty() && shapeOf(cell).bits == width ? oneOf(values, width) : terms_.variable(width, true);
  }
  if (isLocal(cell)) return terms_.variable(width);
  if (!afterInit_) return first(cell);
  Term& term = beforeCycle_[cell];
  if (term != kNone) return term;
  const Object& object = objectOf(cell);
  if (const auto input = inputs_.find(cell); input != inputs_.end() && freedoms_[cell] < Freedom::Cycle) {
    const Shape& shape = *input->second->shape;
    const std::set<int64_t> values = valuesOf(shape, input->second->spelling->isBoolean);
    if (!values.empty() && shape.bits == width) return term = oneOf(values, width);
    term = terms_.variable(width, shape.isBitField && shape.kind != Shape::Kind::Integer);
    if (const Term exponent = terms_.constant(realWord(HUGE_VAL, width), width); shape.kind == Shape::Kind::Real)
      terms_.about(term).constraint = terms_.negation(terms_.apply(Op::Equal, terms_.both(term, exponent), exponent));
    return term;
  }
  if (object.isInput || freedoms_[cell] >= Freedom::Cycle) return term = terms_.variable(width);
  const Term initial = peek(*afterInit_, cell) != kNone ? peek(*afterInit_, cell) : first(cell);
  const bool isLoose = weakened_.cells.contains(cell), isPointer = object.layout->isPointer[cell - object.firstCell];
  if (!isLoose && weakened_.targets.contains(cell))
    return term = choiceOfTargets(cell, initial, weakened_.targets.at(cell).first);
  if ((isPointer || cast<GlobalVariable>(object.global)->isConstant()) && terms_.isConstant(initial) && !isLoose) {
    state_.push_back({cell, initial});
    return term = initial;
  }
  const Shape& shape = shapeOf(cell);
  std::set<int64_t> values;
  if (shape.bits == width && !isLoose) values = valuesOf(shape, shape.kind == Shape::Kind::Boolean);
  // Static memory starts as zero, which need not be an enumerator.
  if (!values.empty()) values.insert(0);
  if (!values.empty() && isAmong(initial, values) != kTrue) values.clear();
  term = values.empty() ? terms_.variable(width, isLoose || shape.isBitField) : oneOf(values, width);
  const Term variable = terms_[term].op == Op::Variable ? term : terms_[term].a;
  terms_.about(variable).initial = terms_.resize(initial, terms_.width(variable));
  state_.push_back({cell, variable, values});
  return term;
}

Term Memory::get(Cells& cells, uint32_t cell, unsigned width) {
  if (cell < freedoms_.size() && freedoms_[cell] == Freedom::Read) return terms_.variable(width);
  if (const Term term = peek(cells, cell); term != kNone) return term;
  const Term term = untouched(cell, width);
  if (isLocal(cell)) poke(cells, cell, term);
  return term;
}

Term Memory::readAt(Cells& cells, uint64_t address, unsigned bytes) {
  const Object& object = objects_[address >> 32];
  const uint64_t offset = offsetOf(address);
  const size_t i = indexOf(object.layout->offsets, offset);
  const unsigned skipped = offset - object.layout->offsets[i], left = object.layout->offsets[i + 1] - offset;
  const Term whole = get(cells, object.firstCell + i, object.layout->isPointer[i] ? 64 : 8 * (skipped + left));
  if (skipped == 0 && left == bytes) return whole;
  const Term low = terms_.extract(whole, 8 * skipped, 8 * std::min(left, bytes));
  if (left >= bytes) return low;
  return terms_.make(Op::Concat, 8 * bytes,
                     terms_.resize(readAt(cells, address + left, bytes - left), 8 * (bytes - left)), low);
}

void Memory::writeAt(Cells& cells, uint64_t address, unsigned bytes, Term value) {
  const Object& object = objects_[address >> 32];
  const uint64_t offset = offsetOf(address);
  const size_t i = indexOf(object.layout->offsets, offset);
  const unsigned skipped = offset - object.layout->offsets[i], left = object.layout->offsets[i + 1] - offset;
  const unsigned size = skipped + left;
  Term whole = left == bytes && skipped == 0 ? value : terms_.extract(value, 0, 8 * std::min(left, bytes));
  if (skipped != 0)
    whole =
        terms_.make(Op::Concat, terms_.width(whole) + 8 * skipped, whole, readAt(cells, address - skipped, skipped));
  if (left > bytes) whole = terms_.make(Op::Concat, 8 * size, readAt(cells, address + bytes, left - bytes), whole);
  poke(cells, object.firstCell + i, terms_.resize(whole, object.layout->isPointer[i] ? 64 : 8 * size));
  if (left < bytes) writeAt(cells, address + left, bytes - left, terms_.extract(value, 8 * left, 8 * (bytes - left)));
}

Term Memory::read(Cells& cells, const Targets& from, uint64_t offset, unsigned bytes, unsigned width) {
  Term value = kNone;
  for (const auto& [when, address] : from.places) {
    const Term here = terms_.resize(readAt(cells, address + offset, bytes), width);
    value = value == kNone ? here : terms_.ite(when, here, value);
  }
  if (value == kNone) return terms_.variable(width, true);
  return from.outside == kFalse ? value : terms_.ite(from.outside, terms_.variable(width, true), value);
}

void Memory::write(Cells& cells, const Targets& to, uint64_t offset, unsigned bytes, Term value) {
  for (const auto& [when, address] : to.places) {
    const Term old = when == kTrue ? value : terms_.resize(readAt(cells, address + offset, bytes), terms_.width(value));
    writeAt(cells, address + offset, bytes, terms_.ite(when, value, old));
  }
}

std::vector<std::pair<unsigned, unsigned>> Memory::pieces(const Targets& at, uint64_t bytes) const {
  std::vector<std::pair<unsigned, unsigned>> all;
  if (at.places.empty()) return all;
  const Layout& layout = *objects_[at.places[0].second >> 32].layout;
  uint64_t offset = offsetOf(at.places[0].second);
  for (size_t i = indexOf(layout.offsets, offset), end = offset + bytes; offset < end;
       offset += all.back().first, ++i) {
    const unsigned size = std::min<uint64_t>(layout.offsets[i + 1], end) - offset;
    all.emplace_back(size, layout.isPointer[i] && size == data_.getPointerSize() ? 64 : 8 * size);
  }
  return all;
}

Term Memory::choice(Term condition, Term a, Term b, uint32_t cell, Chain* chain) {
  const unsigned width = terms_.width(std::max(a, b));
  if (a == kNone) a = untouched(cell, width);
  if (chain == nullptr) return terms_.ite(condition, a, b != kNone ? b : untouched(cell, width));
  if (b == kNone) {
    Term& shared = chain->unassigned[cell];
    b = shared = shared != kNone ? shared : untouched(cell, width);
  }
  const Node node = terms_[a];
  if (node.op == Op::Ite && node.c == b && chain->closer.contains(node.a)) return a;
  chain->closer.insert(chain->way);
  return terms_.choose(chain->way, a, b);
}

template <int Level>
void Memory::mergePages(Term condition, const std::shared_ptr<Page<Level>>& then,
                        std::shared_ptr<Page<Level>>& otherwise, uint32_t base, Chain* chain) {
  if (then == otherwise) return;
  const uint32_t end = endOfCells();
  for (uint32_t i = 0, cell = base; i < 32 && cell < end; ++i, cell += 1 << 5 * Level) {
    if constexpr (Level == 0) {
      const Term a = peek(then, cell), b = peek(otherwise, cell);
      if (a != b) poke(otherwise, cell, choice(condition, a, b, cell, chain));
    } else {
      static const std::shared_ptr<Page<Level - 1>> kEmpty;
      mergePages(condition, then ? then->below[i] : kEmpty, own(otherwise).below[i], cell, chain);
    }
  }
}
template void Memory::mergePages(Term, const Cells&, Cells&, uint32_t, Chain*);

void Memory::beginCycle(Cells afterInit) {
  afterInit_ = std::move(afterInit);
  beforeCycle_.resize(beforeInit_.size());
}

std::vector<Memory::Guess> Memory::endCycle(Cells& cells) {
  std::vector<Guess> guesses;
  for (const auto& [cell, variable, values, isIndex] : state_) {
    const Term next = peek(cells, cell) != kNone ? peek(cells, cell) : beforeCycle_[cell];
    Term holds = terms_.isConstant(variable) ? terms_.apply(Op::Equal, next, variable) : kTrue;
    if (!terms_.isConstant(variable)) {
      const Term value = isIndex ? indexAmong(next, values) : terms_.resize(next, terms_.width(variable));
      terms_.about(variable).next = next == beforeCycle_[cell] ? variable : value;
    }
    if (!values.empty() && next != beforeCycle_[cell]) holds = isAmong(next, values);
    const bool isPointer = objectOf(cell).layout->isPointer[cell - objectOf(cell).firstCell];
    // Which of many assignments can happen is a hard question, and the facts of a proof answer it.
    if (const std::set<uint64_t> addresses = addressesOfALongChoice(terms_, next); isPointer && !addresses.empty())
      holds = std::ranges::all_of(addresses, [&](uint64_t at) { return values.contains(at); }) ? kTrue : kFalse;
    if (holds != kTrue) guesses.push_back({cell, terms_.negation(holds), isPointer ? next : kNone});
  }
  return guesses;
}

/// A pointer gains the targets that the cycle may give it. One that keeps gaining walks along an array, and gains the
/// rest of that at once.
void Memory::weaken(const Guess& guess, Weakened& weakened) {
  if (guess.next != kNone) {
    auto& [targets, growths] = weakened.targets[guess.cell];
    const size_t before = targets.size();
    Targets found;
    collect(beforeCycle_[guess.cell], kTrue, true, found);
    collect(guess.next, kTrue, true, found);
    for (const auto& [when, address] : found.places) targets.insert(address);
    if (++growths > 2 && targets.size() > 1) {
      const int64_t last = *targets.rbegin(), stride = last - *std::next(targets.rbegin());
      const uint64_t size =
          static_cast<size_t>(last >> 32) < objects_.size() ? objects_[last >> 32].layout->offsets.back() : 0;
      for (int64_t at = last;
           offsetOf(at) < size && stride < static_cast<int64_t>(size) && targets.size() <= kMostTargetsInState;
           at += stride)
        targets.insert(at);
    }
    if (targets.size() > before && targets.size() <= kMostTargetsInState && growths <= kMostGrowths) return;
  }
  weakened.cells.insert(guess.cell);
}

void Memory::addChanges(const Cells& before, const Cells& after, std::map<uint32_t, unsigned>& widths) const {
  for (uint32_t cell = 0; cell < endOfCells(); ++cell) {
    const Term old = peek(before, cell), now = peek(after, cell);
    if (old != now) widths[cell] = terms_.width(std::max(old, now));
  }
}

void Memory::blur(Cells& cells, uint32_t cell, unsigned width) { poke(cells, cell, terms_.variable(width, true)); }

std::set<std::string> Memory::stateNames() const {
  std::set<std::string> names;
  for (const StateCell& state : state_) {
    const auto& global = cast<GlobalVariable>(*objectOf(state.cell).global);
    if (!global.isConstant()) names.insert(global.getName().str());
  }
  return names;
}

}  // namespace checker
