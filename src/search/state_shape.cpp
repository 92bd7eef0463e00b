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

// How much of a term is looked at to tell what it is made from.
constexpr size_t kLongestLook = 400;
constexpr double kLargestMark = 2e9;

bool isSum(Op op) { return op == Op::Add || op == Op::Subtract || op == Op::RealAdd || op == Op::RealSubtract; }

/// Calls `visit(term, summed)` on what `root` is chosen or summed from, conditions aside.
template <class ReachedState>
void forEachSource(const logic::Terms& terms, Term root, size_t limit, ReachedState visit) {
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
    forEachSource(terms, n.at[1 - side], 16, [&](Term source, bool /*summed*/) {
      const auto counter = counters.find(source);
      if (counter == counters.end()) return;
      const double value = n.op >= Op::RealEqual                  ? logic::asReal(bits, width)
                           : ir::isSigned(counter->second.scalar) ? static_cast<double>(logic::asSigned(bits, width))
                                                                  : static_cast<double>(bits);
      // Nobody waits for the limit of an overflow check.
      if (std::fabs(value) < kLargestMark)
        counter->second.marks.insert(counter->second.marks.end(), {value - 1, value, value + 1, value + 2});
    });
  }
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
    bool counts = false;
    bool onlyConstants = circuit.terms.width(symbol.variable) > 1 ||
                         program.types[circuit.cellTypes[symbol.cell]].kind == ir::TypeKind::Enum;
    unsigned constants = 0;
    forEachSource(circuit.terms, symbol.next, kLongestLook, [&](Term source, bool summed) {
      const bool smallConstant = circuit.terms.isConstant(source) && circuit.terms.valueOf(source) < 64;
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
