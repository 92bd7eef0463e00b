#include "search/state_shape.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace tecs::search {

using logic::Op;
using logic::Term;
using symbolic::Circuit;
using symbolic::Role;
using symbolic::Symbol;

namespace {

// How many terms are looked at to tell what a next value, or one side of a comparison, is made from. More finds
// counters behind longer chains of choices, at a cost that is quadratic in it.
constexpr size_t kMostSourcesOfAMemory = 400;
constexpr size_t kMostSourcesOfAComparison = 16;
// Nobody waits for a counter to get this far, so such a constant belongs to an overflow check.
constexpr double kLargestMark = 2e9;
// The values of a flag are noted as the bits of one word.
constexpr uint64_t kMostModeValues = 64;
// Where there are more flags than this, those in longer arrays are taken for data.
constexpr size_t kMostFlags = 2'000;
constexpr uint32_t kLongestArrayOfModes = 4;

bool isSum(Op op) { return op == Op::Add || op == Op::Subtract || op == Op::RealAdd || op == Op::RealSubtract; }

/// Calls `visit(term, summed)` on what `root` is chosen or summed from, conditions aside.
template <class Visit>
void forEachSource(const logic::Terms& terms, Term root, size_t limit, Visit visit) {
  std::vector<std::pair<Term, bool>> found{{root, false}};
  for (size_t next = 0; next < std::min(found.size(), limit); ++next) {
    const auto [t, summed] = found[next];
    const logic::Node n = terms.node(t);
    const auto add = [&](Term operand, bool throughSum) {
      if (std::ranges::find(found, std::pair{operand, throughSum}) == found.end())
        found.emplace_back(operand, throughSum);
    };
    if (n.op == Op::Ite) {
      add(n.at[1], summed);
      add(n.at[2], summed);
    } else if (isSum(n.op)) {
      add(n.at[0], true);
      add(n.at[1], true);
    } else if (arity(n.op) == 1 && n.op != Op::Select && n.op != Op::Not) {
      add(n.at[0], summed);
    } else if (n.op == Op::SignedRemainder || n.op == Op::UnsignedRemainder) {
      add(n.at[0], summed);
    } else {
      visit(t, summed);
    }
  }
}

void markComparedValues(const Circuit& circuit, std::map<Term, StateShape::Counter>& counters) {
  const logic::Terms& terms = circuit.terms;
  for (Term t = 0; t < terms.size() && !counters.empty(); ++t) {
    const logic::Node n = terms.node(t);
    if (!isPredicate(n.op) || terms.isConstant(n.at[0]) == terms.isConstant(n.at[1])) continue;
    if (n.op >= Op::AddOverflows && n.op <= Op::MultiplyOverflows) continue;
    const unsigned side = terms.isConstant(n.at[0]) ? 0 : 1;
    const uint64_t bits = terms.valueOf(n.at[side]);
    const unsigned width = terms.width(n.at[side]);
    forEachSource(terms, n.at[1 - side], kMostSourcesOfAComparison, [&](Term source, bool /*summed*/) {
      const auto counter = counters.find(source);
      if (counter == counters.end()) return;
      auto value = static_cast<double>(bits);
      if (n.op >= Op::RealEqual) {
        value = logic::asReal(bits, width);
      } else if (ir::isSigned(counter->second.scalar)) {
        value = static_cast<double>(logic::asSigned(bits, width));
      }
      if (std::fabs(value) < kLargestMark)
        counter->second.marks.insert(counter->second.marks.end(), {value - 1, value, value + 1, value + 2});
    });
  }
}

bool liesInLongArray(const ir::Program& program, ir::Address cell) {
  const ir::Variable& variable = program.variableAt(cell);
  uint32_t offset = cell - variable.address;
  for (const ir::Type* type = &program.types[variable.type]; !type->isScalar();) {
    if (type->kind == ir::TypeKind::Array) {
      if (type->count > kLongestArrayOfModes) return true;
      type = &program.types[type->element];
      offset %= type->cells;
    } else {
      const ir::Field& field = *std::prev(std::ranges::upper_bound(type->fields, offset, {}, &ir::Field::offset));
      offset -= field.offset;
      type = &program.types[field.type];
    }
  }
  return false;
}

/// The flags of stored messages and tables would take most of each cycle's time, and fill the pool.
void dropBulkData(const ir::Program& program, StateShape& shape) {
  if (shape.flags.size() <= kMostFlags) return;
  for (std::vector<ir::Address>* cells : {&shape.flags, &shape.modes})
    std::erase_if(*cells, [&](ir::Address cell) { return liesInLongArray(program, cell); });
}

}  // namespace

StateShape shapeOf(const ir::Program& program, const Circuit& circuit) {
  StateShape shape;
  std::map<Term, StateShape::Counter> counters;
  std::vector<Symbol> symbols = circuit.symbols;
  std::ranges::sort(symbols, {}, &Symbol::cell);
  for (const Symbol& symbol : symbols) {
    if (symbol.role == Role::Input) shape.inputs.push_back(symbol.cell);
    if (symbol.role != Role::State) continue;
    shape.memories.push_back(symbol.cell);
    if (symbol.targets != ir::kNone) continue;
    bool counts = false;
    bool onlyConstants = circuit.terms.width(symbol.variable) > 1 ||
                         program.types[circuit.cellTypes[symbol.cell]].kind == ir::TypeKind::Enum;
    unsigned constants = 0;
    forEachSource(circuit.terms, symbol.next, kMostSourcesOfAMemory, [&](Term source, bool summed) {
      const bool smallConstant = circuit.terms.isConstant(source) && circuit.terms.valueOf(source) < kMostModeValues;
      counts = counts || (summed && source == symbol.variable);
      constants += smallConstant ? 1 : 0;
      onlyConstants =
          onlyConstants && !summed && (smallConstant || source == symbol.variable || circuit.terms.width(source) == 1);
    });
    const bool isMode = onlyConstants && (constants > 1 || circuit.terms.width(symbol.variable) == 1);
    if (isMode) shape.modes.push_back(symbol.cell);
    if (isMode || circuit.terms.bounds(symbol.variable).small != 0) shape.flags.push_back(symbol.cell);
    if (counts) counters[symbol.variable] = {symbol.cell, program.types[circuit.cellTypes[symbol.cell]].scalar};
  }
  dropBulkData(program, shape);
  markComparedValues(circuit, counters);
  for (auto& [variable, counter] : counters) {
    std::ranges::sort(counter.marks);
    counter.marks.erase(std::unique(counter.marks.begin(), counter.marks.end()), counter.marks.end());
    shape.counters.push_back(std::move(counter));
  }
  return shape;
}

StateShape shapeOf(const ir::Program& program) {
  StateShape shape;
  shape.inputs.resize(program.inputCells);
  std::iota(shape.inputs.begin(), shape.inputs.end(), 0);
  return shape;
}

}  // namespace tecs::search
