#pragma once

#include "symbolic/path.h"

namespace tecs::symbolic {

/// C's operators as terms, with the faults that they can commit.
class Arithmetic {
 public:
  Arithmetic(logic::Terms& terms, Path& path) : terms_(terms), path_(path) {}

  /// `from` is the type of the first operand, and `fromB` that of the second.
  logic::Term unary(const ir::Expr& expr, const ir::Location& at, ir::Scalar from, logic::Term a);
  logic::Term binary(const ir::Expr& expr, const ir::Location& at, ir::Scalar from, logic::Term a, ir::Scalar fromB,
                     logic::Term b);
  /// Gives a Boolean.
  logic::Term compare(ir::Op op, ir::Scalar from, logic::Term a, logic::Term b);

 private:
  logic::Term convert(ir::Scalar from, ir::Scalar to, logic::Term a, const ir::Location& at);
  logic::Term divide(const ir::Expr& expr, const ir::Location& at, logic::Term a, logic::Term b);
  logic::Term shift(const ir::Expr& expr, const ir::Location& at, logic::Term a, ir::Scalar countType,
                    logic::Term count);
  logic::Term math(uint32_t function, logic::Term a, logic::Term b);

  logic::Terms& terms_;
  Path& path_;
};

}  // namespace tecs::symbolic
