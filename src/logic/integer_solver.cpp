#include "logic/integer_solver.h"

#include <map>
#include <set>

#include "logic/integer_terms.h"
#include "logic/term_map.h"
#include "logic/z3_session.h"

namespace tecs::logic {

namespace {

// Z3 takes in every term at once, and the translation recurses.
constexpr size_t kMostTerms = 8'000;
// One sum alone is as easy in bits.
constexpr size_t kLeastSums = 2;
// The cost of walking terms, and of reading a value from a model.
constexpr size_t kTermsPerTick = 64;
constexpr Ticks kTicksPerValue = 3;
constexpr double kTicksPerExactResource = 1;
constexpr double kTicksPerIdealResource = 0.3;
// Z3's older simplex is the quicker without huge constants, and the slower with them.
constexpr unsigned kSimplex = 2;

}  // namespace

bool suitsIntegers(const Terms& terms, std::span<const Term> roots) {
  TermSet seen;
  size_t visited = 0;
  size_t sums = 0;
  size_t realOperators = 0;
  for (std::vector<Term> pending(roots.begin(), roots.end()); !pending.empty() && visited <= kMostTerms;) {
    const Term t = pending.back();
    pending.pop_back();
    if (!seen.insert(t)) continue;
    ++visited;
    const Node n = terms.node(t);
    if ((n.op == Op::Add || n.op == Op::Subtract) && !terms.isConstant(n.at[0]) && !terms.isConstant(n.at[1])) ++sums;
    if (n.op >= Op::RealAdd && n.op <= Op::Math) ++realOperators;
    terms.forEachOperand(t, [&](Term operand) { pending.push_back(operand); });
  }
  Work::spend(visited / kTermsPerTick);
  return visited <= kMostTerms && sums >= kLeastSums + realOperators;
}

struct IntegerSolver::Backend {
  Backend(const Terms& terms, Wrapping wrapping)
      : terms(terms),
        session(wrapping == Wrapping::Exact ? kTicksPerExactResource : kTicksPerIdealResource),
        integers(terms, context, wrapping) {
    if (wrapping == Wrapping::Ignored) solver.set("arith.solver", kSimplex);
    solver.set("ctrl_c", false);
  }

  /// A name for the assumption, by which a core can list it.
  z3::expr nameOf(Term assumption) {
    if (const auto known = names.find(assumption); known != names.end()) return known->second;
    const z3::expr name = context.bool_const(("holds" + std::to_string(assumption)).c_str());
    solver.add(z3::implies(name, integers.truth(assumption)));
    for (; rangesAdded < integers.ranges().size(); ++rangesAdded)
      solver.add(integers.ranges()[static_cast<int>(rangesAdded)]);
    return names.emplace(assumption, name).first->second;
  }

  std::vector<std::pair<Term, uint64_t>> model() {
    const z3::model model = solver.get_model();
    std::vector<std::pair<Term, uint64_t>> values;
    for (const auto& [t, unknown] : integers.unknowns()) {
      if (terms.op(t) != Op::Variable) continue;
      const z3::expr value = model.eval(unknown, true);
      uint64_t bits = value.is_true() ? 1 : 0;
      if (value.is_int() && !value.is_numeral_u64(bits)) bits = value.get_numeral_int64();
      values.emplace_back(t, bits);
    }
    Work::spend(values.size() * kTicksPerValue);
    return values;
  }

  std::vector<Term> coreAmong(std::span<const Term> assumptions) {
    std::set<unsigned> ids;
    for (const z3::expr& name : solver.unsat_core()) ids.insert(name.id());
    std::vector<Term> core;
    for (const Term assumption : assumptions) {
      if (ids.contains(names.at(assumption).id())) core.push_back(assumption);
    }
    return core;
  }

  const Terms& terms;
  Z3Session session;
  z3::context& context = session.context();
  z3::solver solver{context, z3::solver::simple()};
  IntegerTerms integers;
  std::map<Term, z3::expr> names;
  unsigned rangesAdded = 0;
};

IntegerSolver::IntegerSolver(const Terms& terms, Wrapping wrapping)
    : backend_(std::make_unique<Backend>(terms, wrapping)) {}
IntegerSolver::~IntegerSolver() = default;

Answer IntegerSolver::check(std::span<const Term> assumptions, const Budget& budget) {
  const z3::check_result result = backend_->session.run(budget, [&](unsigned limit) {
    z3::expr_vector names(backend_->context);
    for (const Term assumption : assumptions) names.push_back(backend_->nameOf(assumption));
    backend_->solver.set("rlimit", limit);
    const z3::check_result answer = backend_->solver.check(names);
    if (answer == z3::sat) model_ = backend_->model();
    if (answer == z3::unsat) core_ = backend_->coreAmong(assumptions);
    return answer;
  });
  if (result == z3::unknown) return Answer::Unknown;
  return result == z3::sat ? Answer::Satisfiable : Answer::Unsatisfiable;
}

}  // namespace tecs::logic
