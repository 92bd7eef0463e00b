#include "symbolic/memory.h"

#include <algorithm>

#include "logic/solver.h"
#include "support/ensure.h"
#include "symbolic/abstraction.h"

namespace tecs::symbolic {

using logic::kNoTerm;
using logic::Term;

namespace {

// The work on showing that the locals of one type are assigned before they are read. If it does not suffice, the type
// takes its full width, which makes a larger circuit in which fewer goals fold away.
constexpr Ticks kUnassignedReadTicks = 5'000'000;
// An assignment is mostly close to its read, and a question that takes long is one with a model.
constexpr Ticks kTicksForOneRead = 200'000;
// Such a read mostly copies a whole structure, and then the other types fare no better.
constexpr Ticks kTicksAfterAnUnassignedRead = 30'000;

bool isLocal(const ir::Variable& variable) {
  return variable.storage == ir::Storage::Automatic || variable.storage == ir::Storage::Scratch;
}

/// The values of a Boolean or of an enum within 0..63, as a set of bits; else zero.
uint64_t declaredValues(const ir::Type& type) {
  if (type.kind == ir::TypeKind::Bool) return 0b11;
  uint64_t values = 0;
  for (const ir::Enumerator& enumerator : type.enumerators) {
    if (enumerator.value < 0 || enumerator.value > 63) return 0;
    values |= uint64_t{1} << enumerator.value;
  }
  return values;
}

unsigned widthFor(uint64_t values) {
  return std::max(1U, static_cast<unsigned>(std::bit_width(63U - std::countl_zero(values))));
}

void markWritten(const ir::Program& program, ir::ExprId place, std::vector<bool>& written) {
  while (program.exprs[place].op == ir::Op::Member || program.exprs[place].op == ir::Op::Element)
    place = program.exprs[place].a;
  if (program.exprs[place].op == ir::Op::Variable) written[program.exprs[place].value] = true;
}

void markWritten(const ir::Program& program, const ir::Body& body, std::vector<bool>& called,
                 std::vector<bool>& written) {
  for (const ir::Stmt& stmt : body) {
    if (stmt.place != ir::kNone) markWritten(program, stmt.place, written);
    for (const ir::Arm& arm : stmt.arms) markWritten(program, arm.body, called, written);
    if (stmt.kind == ir::StmtKind::Call && !called[stmt.id]) {
      called[stmt.id] = true;
      markWritten(program, program.functions[stmt.id].body, called, written);
    }
  }
}

/// By variable: whether the cycle may write it, by name or through a pointer.
std::vector<bool> writtenVariables(const ir::Program& program, std::span<const ir::Word> memory,
                                   std::span<const ir::TypeId> cellTypes) {
  std::vector<bool> written(program.variables.size());
  std::vector<bool> called(program.functions.size());
  markWritten(program, program.functions[program.cycle].body, called, written);
  for (const ir::Expr& expr : program.exprs) {
    if (expr.op == ir::Op::AddressOf) markWritten(program, expr.a, written);
  }
  for (size_t cell = 0; cell < memory.size(); ++cell) {
    if (program.types[cellTypes[cell]].kind != ir::TypeKind::Pointer || memory[cell] == 0) continue;
    const ir::Pointer pointer = ir::Pointer::unpack(memory[cell]);
    // A pointer past the end of an array belongs to the cell before.
    const ir::Address target = pointer.address - (pointer.remaining == 0 && pointer.address != 0 ? 1 : 0);
    written[&program.variableAt(target) - program.variables.data()] = true;
  }
  return written;
}

}  // namespace

Memory::Memory(const ir::Program& program, std::span<const ir::Word> initial, Circuit& circuit,
               const FailedGuesses& failedGuesses, const CircuitOptions& options)
    : program_(program),
      initial_(initial.first(program.initialMemory.size())),
      circuit_(circuit),
      terms_(circuit.terms),
      needed_(failedGuesses),
      cells_(initial_.size(), kNoTerm),
      starts_(initial_.size(), kNoTerm),
      owners_(initial_.size(), ir::kNone),
      locals_(program.functions.size()),
      active_(program.functions.size()),
      written_(writtenVariables(program, initial_, circuit.cellTypes)),
      isCorrupt_(options.memoryIsCorrupt),
      followsInfluence_(options.followsInfluence),
      visited_(initial_.size()) {
  for (ir::VariableId id = 0; id < program.variables.size(); ++id) {
    const ir::Variable& variable = program.variables[id];
    const uint32_t cells = program.types[variable.type].cells;
    if (isLocal(variable) && variable.function != ir::kNone) {
      locals_[variable.function].push_back(id);
      std::fill_n(owners_.begin() + variable.address, cells, variable.function);
    }
    if (variable.storage == ir::Storage::Automatic || variable.storage == ir::Storage::Input) continue;
    for (ir::Address cell = variable.address; cell < variable.address + cells; ++cell) {
      const ir::Type& type = program.types[circuit.cellTypes[cell]];
      const bool limited = type.kind == ir::TypeKind::Bool || type.kind == ir::TypeKind::Enum;
      if (limited && initial_[cell] != 0 && !ir::isLegalInput(type, initial_[cell]))
        needed_.looseTypes.insert(circuit.cellTypes[cell]);
    }
  }
  for (ir::TypeId type = 0; type < program.types.size(); ++type) layouts_.push_back(layoutFor(type));
  findSharedCells(options);
  addShadows();
}

void Memory::findSharedCells(const CircuitOptions& options) {
  const auto share = [&](ir::Address cell) {
    shared_.resize(initial_.size());
    shared_[cell] = true;
  };
  for (const ir::Address cell : program_.sharedCells) share(cell);
  for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
    const ir::Variable& variable = program_.variables[id];
    const ir::Type& type = program_.types[variable.type];
    // Such a variable is how a harness asks for any value. A stub asks only for one of its type.
    const bool isOfAStub = variable.function != ir::kNone && program_.functions[variable.function].isStub;
    const bool isArbitrary =
        variable.storage == ir::Storage::Scratch && !isOfAStub && (variable.madeUp || !written_[id]);
    const bool isExposed = variable.storage == ir::Storage::Persistent || (isLocal(variable) && !type.isScalar());
    if (!isArbitrary && !(options.memoryIsCorrupt && isExposed)) continue;
    for (ir::Address cell = variable.address; cell < variable.address + type.cells; ++cell) {
      if (isArbitrary || program_.types[circuit_.cellTypes[cell]].kind != ir::TypeKind::Pointer) share(cell);
    }
  }
}

void Memory::addShadows() {
  shadows_.resize(initial_.size());
  for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
    const ir::Variable& variable = program_.variables[id];
    if (variable.storage != ir::Storage::Automatic || variable.function == ir::kNone) continue;
    // A temporary of tecs's own is always assigned first, but a function may end without a result.
    if (variable.madeUp && program_.functions[variable.function].result != id) continue;
    for (ir::Address cell = variable.address; cell < variable.address + program_.types[variable.type].cells; ++cell) {
      if (layouts_[circuit_.cellTypes[cell]].values == 0) continue;
      shadows_[cell] = static_cast<ir::Address>(owners_.size());
      owners_.push_back(variable.function);
    }
  }
  cells_.resize(owners_.size(), kNoTerm);
  starts_.resize(owners_.size(), logic::kTrue);
  visited_.resize(owners_.size());
}

Term Memory::anyValueOf(ir::Address cell) {
  return newSymbol(Role::Havoc, cell, 0, ir::bitsOf(program_.types[circuit_.cellTypes[cell]].scalar));
}

Term Memory::anyValueBetween(ir::Address cell, int64_t low, int64_t high) {
  return clamped(terms_, anyValueOf(cell), low, high);
}

void Memory::undefine(ir::Address cell) {
  write(cell, kNoTerm);
  setUnassigned(cell, kNoTerm);
}

void Memory::setUnassigned(ir::Address cell, Term isUnassigned) {
  if (tracksAssignment(cell)) write(shadows_[cell], isUnassigned);
}

void Memory::noteUnassignedRead(ir::Address cell, Term condition) {
  if (condition != logic::kFalse) unassignedReads_[circuit_.cellTypes[cell]].push_back(condition);
}

/// The first such read of a cycle has only exact terms before it, so if none is possible from any state, none occurs.
void Memory::checkUnassignedReads(const Deadline& deadline) {
  std::vector<std::pair<size_t, ir::TypeId>> fewestFirst;
  for (const auto& [type, reads] : unassignedReads_) fewestFirst.emplace_back(reads.size(), type);
  std::ranges::sort(fewestFirst);
  Ticks allowance = kUnassignedReadTicks;
  for (const auto& [count, type] : fewestFirst) {
    if (needed_.looseTypes.contains(type)) continue;
    const std::vector<Term>& reads = unassignedReads_[type];
    const Budget budget(allowance, deadline);
    const auto isImpossible = [&](Term read) {
      return logic::Solver(terms_).check(read, budget.part(kTicksForOneRead)) == logic::Answer::Unsatisfiable;
    };
    if (std::ranges::all_of(reads, isImpossible)) continue;
    needed_.looseTypes.insert(type);
    allowance = kTicksAfterAnUnassignedRead;
  }
}

Memory::Layout Memory::layoutFor(ir::TypeId id) const {
  const ir::Type& type = program_.types[id];
  const uint64_t declared = needed_.looseTypes.contains(id) ? 0 : declaredValues(type);
  if (declared == 0) return {static_cast<uint8_t>(ir::bitsOf(type.scalar)), 0};
  // Static memory starts as zero, which need not be an enumerator.
  return {static_cast<uint8_t>(widthFor(declared)), declared | 1};
}

Term Memory::widened(ir::Address cell, Term kept) {
  return terms_.resize(kept, ir::bitsOf(program_.types[circuit_.cellTypes[cell]].scalar), false);
}

Term Memory::narrowed(ir::Address cell, Term value) {
  const Layout layout = layouts_[circuit_.cellTypes[cell]];
  if (layout.values != 0) {
    const uint64_t possible = terms_.bounds(value).small;
    if (possible == 0 || (possible & ~layout.values) != 0) needed_.looseTypes.insert(circuit_.cellTypes[cell]);
  }
  return terms_.resize(value, layout.width, false);
}

Term Memory::newSymbol(Role role, ir::Address cell, uint64_t values, unsigned width) {
  const bool real = program_.types[circuit_.cellTypes[cell]].kind == ir::TypeKind::Real;
  const Term variable = terms_.variable(width, static_cast<uint32_t>(circuit_.symbols.size()), values, real);
  // A type with one value gives a constant.
  if (!terms_.isConstant(variable))
    circuit_.symbols.push_back({role, cell, variable, initial_[cell] & logic::allOnes(width)});
  return variable;
}

/// Illegal bits stand for the plain value, as in inputValue(), so no question needs side conditions.
Term Memory::newInput(ir::Address cell) {
  const ir::Type& type = program_.types[circuit_.cellTypes[cell]];
  const unsigned width = ir::bitsOf(type.scalar);
  if (type.kind == ir::TypeKind::Pointer) return terms_.constant(0, width);
  if (const uint64_t values = declaredValues(type); values != 0) {
    return narrowed(cell, terms_.resize(newSymbol(Role::Input, cell, values, widthFor(values)), width, false));
  }
  const Term bits = newSymbol(Role::Input, cell, 0, width);
  Term legal = logic::kTrue;
  if (type.kind == ir::TypeKind::Real) {
    const Term exponent = terms_.constant(logic::realBits(std::numeric_limits<double>::infinity(), width), width);
    legal = terms_.negation(terms_.equal(terms_.both(bits, exponent), exponent));
  } else if (type.kind == ir::TypeKind::Enum) {
    legal = logic::kFalse;
    for (const ir::Enumerator& enumerator : type.enumerators)
      legal = terms_.either(legal, terms_.equalTo(bits, enumerator.value));
  } else if (type.bitField != 0) {
    legal =
        terms_.equal(bits, terms_.resize(terms_.resize(bits, type.bitField, false), width, ir::isSigned(type.scalar)));
  }
  return terms_.ite(legal, bits, terms_.constant(ir::plainValue(type), width));
}

Term Memory::newPointer(ir::Address cell) {
  const auto moving = needed_.movingPointers.find(cell);
  if (moving != needed_.movingPointers.end() && (moving->second.areUnknown() || isCorrupt_))
    return newSymbol(Role::State, cell, 0, 64);
  pointers_.push_back(cell);
  if (moving == needed_.movingPointers.end()) {
    baseFacts_.constants.push_back({cell, initial_[cell]});
    return terms_.constant(initial_[cell], 64);
  }

  const std::set<ir::Word>& words = moving->second.words();
  const uint64_t values = words.size() <= 64 ? logic::allOnes(static_cast<unsigned>(words.size())) : 0;
  const Term index = newSymbol(Role::State, cell, values, std::bit_width(words.size() - 1));
  circuit_.symbols.back().targets = static_cast<uint32_t>(circuit_.pointerTargets.size());
  circuit_.pointerTargets.emplace_back(words.begin(), words.end());
  circuit_.symbols.back().initial = circuit_.bitsFor(index, initial_[cell]);
  std::vector<Term> entries;
  for (const ir::Word word : words) entries.push_back(terms_.constant(word, 64));
  return terms_.select(terms_.resize(index, 32, false), entries);
}

Term Memory::untouched(ir::Address cell) {
  if (starts_[cell] != kNoTerm) return starts_[cell];
  const ir::Variable& variable = program_.variableAt(cell);
  const Layout layout = layouts_[circuit_.cellTypes[cell]];
  if (layout.values != 0 && variable.storage == ir::Storage::Scratch) scratchRanges_.emplace(cell, layout.values);
  if (isLocal(variable)) return newSymbol(Role::Havoc, cell, layout.values, layout.width);
  if (variable.storage == ir::Storage::Input) return starts_[cell] = newInput(cell);
  const bool fixed = !written_[&variable - program_.variables.data()] || variable.storage == ir::Storage::Constant;
  if (!fixed && program_.types[circuit_.cellTypes[cell]].kind == ir::TypeKind::Pointer)
    return starts_[cell] = newPointer(cell);
  if (fixed) {
    starts_[cell] = terms_.constant(initial_[cell], layout.width);
    if (variable.storage != ir::Storage::Constant) baseFacts_.constants.push_back({cell, initial_[cell]});
  } else {
    starts_[cell] = newSymbol(Role::State, cell, layout.values, layout.width);
    if (layout.values != 0) baseFacts_.ranges.push_back({cell, layout.values});
  }
  return starts_[cell];
}

void Memory::replace(ir::Address cell, Term term) {
  if (watchers_ != 0) log_.push_back({cell, cells_[cell]});
  cells_[cell] = term;
}

void Memory::write(ir::Address cell, Term kept) {
  if (cells_[cell] == kept || !isLive(cell)) return;
  trail_.push_back({cell, cells_[cell]});
  replace(cell, kept);
}

void Memory::forgetLocal(const ir::Variable& variable) {
  for (ir::Address cell = variable.address; cell < variable.address + program_.types[variable.type].cells; ++cell) {
    cells_[cell] = kNoTerm;
    if (tracksAssignment(cell)) cells_[shadows_[cell]] = kNoTerm;
  }
}

void Memory::enter(ir::FunctionId function) {
  active_[function] = true;
  for (const ir::VariableId id : locals_[function]) forgetLocal(program_.variables[id]);
}

void Memory::leave(ir::FunctionId function) {
  active_[function] = false;
  // A pointer to a local may outlive the call, and must then read havoc, not a stale term.
  for (const ir::VariableId id : locals_[function]) forgetLocal(program_.variables[id]);
}

std::vector<Memory::Entry> Memory::rewind(size_t mark) {
  std::vector<Entry> outcome;
  startPass();
  for (; trail_.size() > mark; trail_.pop_back()) {
    const auto [cell, before] = trail_.back();
    if (!isLive(cell)) {
      cells_[cell] = kNoTerm;
      continue;
    }
    if (firstVisit(cell)) outcome.push_back({cell, cells_[cell]});
    replace(cell, before);
  }
  return outcome;
}

bool Memory::isLocalNumber(ir::Address cell) const {
  if (cell >= initial_.size() || owners_[cell] == ir::kNone) return false;
  return program_.types[program_.variableAt(cell).type].kind == ir::TypeKind::Integer;
}

bool Memory::widen(Written& written, size_t mark) {
  bool grows = false;
  for (const Entry& entry : std::span(trail_).subspan(mark)) {
    if (!isLive(entry.cell)) continue;
    const auto [known, isNew] = written.try_emplace(entry.cell);
    std::optional<logic::Bounds>& range = known->second;
    grows = grows || isNew;
    if (isNew && isLocalNumber(entry.cell) && entry.term != kNoTerm)
      range = terms_.bounds(entry.term).joined(terms_.bounds(raw(entry.cell)));
    if (isNew || !range) continue;
    const logic::Bounds now = terms_.bounds(raw(entry.cell));
    if (now.low >= range->low && now.high <= range->high) continue;
    range.reset();
    grows = true;
  }
  return grows;
}

bool Memory::canBlurWritesSince(size_t mark) {
  startPass();
  return std::ranges::none_of(std::span(trail_).subspan(mark), [&](const Entry& before) {
    if (!isLive(before.cell) || !firstVisit(before.cell)) return false;
    if (before.cell >= initial_.size()) return before.term != cells_[before.cell];
    return program_.types[circuit_.cellTypes[before.cell]].kind == ir::TypeKind::Pointer;
  });
}

/// The old term stays a part of the new one, so that whatever has influenced it is still seen to.
Memory::Blur Memory::blur(const Written& cells) {
  Blur blur;
  const Term changes = anyTruth();
  for (const auto& [cell, range] : cells) {
    const bool isShadow = cell >= initial_.size();
    const Layout layout = isShadow ? Layout{1, 0} : layouts_[circuit_.cellTypes[cell]];
    blur.push_back({cell, newSymbol(Role::Havoc, isShadow ? 0 : cell, layout.values, layout.width)});
    const Term other = range ? clamped(terms_, blur.back().term, range->low, range->high) : blur.back().term;
    write(cell, terms_.ite(changes, other, raw(cell)));
  }
  return blur;
}

void Memory::feedBack(const Blur& blur) {
  if (!followsInfluence_) return;
  for (const auto& [cell, havoc] : blur) {
    const Term now = raw(cell);
    if (!terms_.isConstant(havoc)) circuit_.symbols[terms_.tagOf(havoc)].next = now;
  }
}

void Memory::unwatch() {
  if (--watchers_ == 0) log_.clear();
}

/// A pointer that a fault has made may lead anywhere in a later cycle, which is as bad as a write outside an array.
void Memory::finishPointers() {
  for (const ir::Address cell : pointers_) {
    if (raw(cell) == starts_[cell]) continue;
    const PointerLeaves leaves = leavesOf(circuit_, raw(cell));
    for (const uint32_t fault : leaves.faults) circuit_.strayWrites.insert(circuit_.havocFaults[fault]);
    const bool stays = !leaves.hasUnknown && leaves.faults.empty() && leaves.words == std::vector{initial_[cell]};
    if (!stays) needed_.movingPointers.try_emplace(cell, initial_[cell], initial_.size()).first->second.add(leaves);
  }
}

FailedGuesses Memory::finish(const Deadline& deadline) {
  checkUnassignedReads(deadline);
  finishPointers();
  for (Symbol& symbol : circuit_.symbols) {
    if (symbol.role != Role::State) continue;
    symbol.next = raw(symbol.cell);
    if (symbol.targets != ir::kNone) symbol.next = indexAmong(circuit_, symbol, starts_[symbol.cell], symbol.next);
    ensure(terms_.width(symbol.next) == terms_.width(symbol.variable), "a memory changes its width");
  }
  for (const auto& [cell, values] : scratchRanges_) baseFacts_.ranges.push_back({cell, values});
  std::ranges::sort(baseFacts_.ranges, {}, &ir::BaseFacts::Range::cell);
  std::ranges::sort(baseFacts_.constants, {}, &ir::BaseFacts::Constant::cell);
  circuit_.baseFacts = std::make_shared<const ir::BaseFacts>(std::move(baseFacts_));
  return needed_;
}

}  // namespace tecs::symbolic
