#include "compare/link.h"

#include <algorithm>

namespace tecs::compare {

using ir::Scalar;
using ir::Word;

const ir::Type& typeOfCell(const ir::Program& program, ir::Address cell) {
  const ir::Variable& variable = program.variableAt(cell);
  return program.types[ir::scalarAt(program.types, variable.type, cell - variable.address).type];
}

Word mapped(const Mapping& mapping, Scalar from, Scalar to, Word value) {
  if (!mapping.table.empty())
    return std::ranges::find(mapping.table.begin(), mapping.table.end() - 1, value, &std::pair<Word, Word>::first)
        ->second;
  if (ir::isReal(from)) return from == to ? value : ir::fromReal(to, ir::toReal(from, value));
  return ir::normalize(to, mapping.negates ? mapping.offset - value : mapping.offset + value);
}

ir::ExprId mapped(ir::Builder& build, const Mapping& mapping, ir::ExprId value, Scalar to) {
  if (mapping.isPlain()) return build.convert(value, to);
  if (mapping.table.empty()) {
    // Unsigned, so that it is no run-time error to wrap around.
    const Scalar wide = ir::bitsOf(to) == 64 ? Scalar::U64 : Scalar::U32;
    const ir::ExprId offset = build.constant(wide, mapping.offset);
    return build.convert(
        build.apply(mapping.negates ? ir::Op::Subtract : ir::Op::Add, offset, build.convert(value, wide)), to);
  }
  ir::ExprId result = build.constant(to, mapping.table.back().second);
  for (size_t i = mapping.table.size() - 1; i-- > 0;) {
    const ir::ExprId matches = build.equals(value, mapping.table[i].first);
    result = build.select(matches, build.constant(to, mapping.table[i].second), result);
  }
  return result;
}

}  // namespace tecs::compare
