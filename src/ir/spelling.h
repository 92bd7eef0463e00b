#pragma once

#include <functional>

#include "ir/program.h"

namespace tecs::ir {

/// Gives the expression to spell in place of a Load, or kNone to spell the Load itself.
using Expansion = std::function<ExprId(ExprId)>;

/// An operator as C writes it. A higher precedence binds more tightly.
struct Symbol {
  std::string_view text;
  int precedence;
};
Symbol symbolOf(Op op);

/// An expression as C, in the user's names, without casts between integers.
std::string spell(const Program& program, ExprId id, const Expansion& expand = {});
/// The last name in a place, such as `level` of `outC->tank.level[2]`.
std::string lastNameOf(const Program& program, ExprId place);
/// A scalar as C, by its enumerator's name if it has one.
std::string spellValue(const Type& type, Word value);

}  // namespace tecs::ir
