#pragma once

#include "coverage/objective.h"
#include "ir/builder.h"

namespace tecs::mutation {

enum class Kind : uint8_t { Relation, Arithmetic, Logic, Constant, Negation, Target, Priority, Reset, Stuck };

std::string_view nameOf(Kind kind);

/// A statement's number in its function, in the order of ir::forEachStmt.
using Site = uint32_t;

/// One seeded fault: a statement has another operand, or is left out.
struct Mutant {
  Kind kind = Kind::Relation;
  ir::FunctionId function = ir::kNone;
  Site site = 0;
  /// The statement's argument that changes, or kNone for its value.
  uint32_t argument = ir::kNone;
  /// kNone if the statement is left out.
  ir::ExprId replacement = ir::kNone;
  ir::Location location;
  std::string text;

  template <class Stmt>
  auto& operandOf(Stmt& stmt) const {
    return argument == ir::kNone ? stmt.value : stmt.arguments[argument];
  }
};

struct Mutants {
  /// The operator's program, with the expressions of the replacements added but not used.
  ir::Program program;
  std::vector<Mutant> all;

  /// One for each mutant, met by a test that kills it.
  std::vector<coverage::Objective> objectives() const;
};

/// For Mutation, faults as a modeller would make them. For Observable, each condition stuck at each value.
Mutants seedMutants(const project::Operator& op, const std::set<coverage::Criterion>& criteria);

/// The statements of a body, by Site.
template <class Body>
auto sitesOf(Body& body) {
  std::vector<decltype(body.data())> stmts;
  ir::forEachStmt(body, [&](auto& stmt) { stmts.push_back(&stmt); });
  return stmts;
}

}  // namespace tecs::mutation
