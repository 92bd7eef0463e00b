#include "logic/horn.h"

#include <map>

#include "logic/integer_terms.h"
#include "logic/z3_session.h"

namespace tecs::logic {

namespace {

constexpr double kTicksPerResource = 2;

/// Turns Spacer's formulas back into terms. Throws z3::exception for what has none.
class FormulaReader {
 public:
  FormulaReader(Terms& terms, const HornProblem& problem) : terms_(terms), problem_(problem) {}

  /// Adds a cube for each clause of `formula`.
  void addCubes(const z3::expr& formula, std::vector<std::vector<Term>>& cubes) {
    if (formula.is_and()) {
      for (unsigned i = 0; i < formula.num_args(); ++i) addCubes(formula.arg(i), cubes);
      return;
    }
    std::vector<Term> cube;
    for (std::vector<Term> pending{terms_.negation(truth(formula))}; !pending.empty();) {
      const Term t = pending.back();
      pending.pop_back();
      const Node n = terms_.node(t);
      const Node inner = terms_.node(n.op == Op::Not ? n.at[0] : t);
      if (n.op == Op::And) {
        pending.insert(pending.end(), {n.at[0], n.at[1]});
      } else if (n.op == Op::Not && inner.op == Op::Or) {
        pending.insert(pending.end(), {terms_.negation(inner.at[0]), terms_.negation(inner.at[1])});
      } else {
        cube.push_back(t);
      }
    }
    cubes.push_back(std::move(cube));
  }

 private:
  Number memoryOf(const z3::expr& variable) const {
    return problem_.memories.at(Z3_get_index_value(variable.ctx(), variable)).number;
  }

  Term truth(const z3::expr& formula) {
    if (formula.is_var()) return memoryOf(formula).term;
    if (formula.is_true() || formula.is_false()) return formula.is_true() ? kTrue : kFalse;
    if (formula.is_not()) return terms_.negation(truth(formula.arg(0)));
    if (formula.is_and() || formula.is_or()) {
      Term whole = formula.is_and() ? kTrue : kFalse;
      for (unsigned i = 0; i < formula.num_args(); ++i)
        whole = terms_.binary(formula.is_and() ? Op::And : Op::Or, whole, truth(formula.arg(i)));
      return whole;
    }
    if (!formula.is_app() || formula.num_args() != 2) throw z3::exception("no comparison");

    const z3::expr a = formula.arg(0);
    const z3::expr b = formula.arg(1);
    if (formula.is_eq() && a.is_bool()) return terms_.equal(truth(a), truth(b));
    switch (formula.decl().decl_kind()) {
      case Z3_OP_EQ: return isZero(terms_, difference(a, b));
      case Z3_OP_GT: return isPositive(terms_, difference(a, b));
      case Z3_OP_LT: return isPositive(terms_, difference(b, a));
      case Z3_OP_LE: return terms_.negation(isPositive(terms_, difference(a, b)));
      case Z3_OP_GE: return terms_.negation(isPositive(terms_, difference(b, a)));
      default: throw z3::exception("no comparison");
    }
  }

  LinearSum difference(const z3::expr& a, const z3::expr& b) {
    LinearSum sum;
    add(1, a, sum);
    add(-1, b, sum);
    return sum;
  }

  static int64_t product(int64_t factor, const z3::expr& numeral) {
    int64_t value = 0;
    if (!numeral.is_numeral_i64(value) || __builtin_mul_overflow(factor, value, &value) || value == INT64_MIN)
      throw z3::exception("no small constant");
    return value;
  }

  void add(int64_t factor, const z3::expr& part, LinearSum& sum) {
    if (part.is_var()) return sum.parts.push_back({factor, memoryOf(part)});
    if (part.is_numeral()) {
      if (__builtin_add_overflow(sum.constant, product(factor, part), &sum.constant))
        throw z3::exception("no small constant");
      return;
    }
    const Z3_decl_kind kind = part.decl().decl_kind();
    if (kind == Z3_OP_MUL && part.num_args() == 2) return add(product(factor, part.arg(0)), part.arg(1), sum);
    if (kind != Z3_OP_ADD) throw z3::exception("no sum");
    for (unsigned i = 0; i < part.num_args(); ++i) add(factor, part.arg(i), sum);
  }

  Terms& terms_;
  const HornProblem& problem_;
};

/// States the problem as three clauses on one relation, and gives that relation.
z3::func_decl addClauses(const Terms& terms, const HornProblem& problem, const z3::func_decl& failure,
                         z3::fixedpoint& solver) {
  z3::context& context = solver.ctx();
  IntegerTerms integers(terms, context, Wrapping::Ignored);
  const auto valueOf = [&](Term t, bool isSigned) {
    return terms.width(t) == 1 ? integers.truth(t) : integers.number(t, isSigned);
  };

  z3::sort_vector sorts(context);
  z3::expr_vector first(context);
  z3::expr_vector before(context);
  z3::expr_vector after(context);
  for (const auto& [number, initial, next] : problem.memories) {
    const unsigned width = terms.width(number.term);
    before.push_back(valueOf(number.term, number.isSigned));
    sorts.push_back(before.back().get_sort());
    if (width == 1) {
      first.push_back(context.bool_val(initial != 0));
    } else {
      first.push_back(number.isSigned ? context.int_val(asSigned(initial, width)) : context.int_val(initial));
    }
  }
  for (const HornProblem::Memory& memory : problem.memories)
    after.push_back(valueOf(memory.next, memory.number.isSigned));
  z3::func_decl reached = context.function("reached", sorts, context.bool_sort());
  solver.register_relation(reached);

  z3::expr_vector step(context);
  z3::expr_vector bad(context);
  step.push_back(reached(before));
  for (const Term t : problem.given) step.push_back(integers.truth(t));
  for (const Term t : problem.bad) bad.push_back(integers.truth(t));
  step.push_back(z3::mk_and(integers.ranges()));
  z3::expr_vector unknowns(context);
  for (const auto& [t, unknown] : integers.unknowns()) unknowns.push_back(unknown);

  const auto addRule = [&](z3::expr rule, const char* name) { solver.add_rule(rule, context.str_symbol(name)); };
  addRule(reached(first), "start");
  addRule(z3::forall(unknowns, z3::implies(z3::mk_and(step), reached(after))), "step");
  addRule(z3::forall(unknowns, z3::implies(z3::mk_and(step) && z3::mk_and(bad), failure())), "bad");
  return reached;
}

}  // namespace

std::vector<std::vector<Term>> guessInvariant(Terms& terms, const HornProblem& problem, const Budget& budget) {
  std::vector<std::vector<Term>> cubes;
  Z3Session session(kTicksPerResource);
  session.run(budget, [&](unsigned limit) {
    z3::context& context = session.context();
    z3::params options(context);
    options.set("engine", context.str_symbol("spacer"));
    // These would change the relation, of which the invariant has to speak.
    for (const char* name : {"xform.slice", "xform.inline_linear", "xform.inline_eager"}) options.set(name, false);
    z3::fixedpoint solver(context);
    solver.set(options);
    context.set("rlimit", std::to_string(limit).c_str());

    z3::func_decl failure = context.function("failure", 0, nullptr, context.bool_sort());
    solver.register_relation(failure);
    z3::func_decl reached = addClauses(terms, problem, failure, solver);
    z3::expr query = failure();
    const z3::check_result result = solver.query(query);
    if (result == z3::unsat)
      FormulaReader(terms, problem).addCubes(solver.get_cover_delta(-1, reached).simplify(), cubes);
    return result;
  });
  return cubes;
}

}  // namespace tecs::logic
