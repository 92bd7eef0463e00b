#include "mutation/trial.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "support/random.h"

namespace tecs::mutation {

using ir::ExprId;
using ir::Op;
using ir::Scalar;

namespace {

/// Whether `changed` can be evaluated wherever `original` can, without a run-time error.
bool isHarmless(const ir::Program& program, ExprId changed, ExprId original) {
  if (changed == original || changed == ir::kNone) return true;
  const ir::Expr& expr = program.exprs[changed];
  if (expr.op == Op::Constant) return true;
  if (original == ir::kNone) return false;
  const ir::Expr& before = program.exprs[original];
  if (changed == before.a) return true;
  const bool cannotFail = ir::isComparison(expr.op) || expr.op == Op::Not ||
                          (expr.op >= Op::BitAnd && expr.op <= Op::BitXor) ||
                          (expr.op == Op::Convert && !ir::isReal(program.exprs[expr.a].scalar));
  return cannotFail && ((expr.a == original && expr.b == ir::kNone) ||
                        (isHarmless(program, expr.a, before.a) && isHarmless(program, expr.b, before.b)));
}

using Additions = std::map<const ir::Stmt*, ir::Body>;

void insertBefore(ir::Body& body, Additions& additions) {
  ir::Body whole;
  for (ir::Stmt& stmt : body) {
    for (ir::Arm& arm : stmt.arms) insertBefore(arm.body, additions);
    if (auto found = additions.extract(&stmt)) std::ranges::move(found.mapped(), std::back_inserter(whole));
    whole.push_back(std::move(stmt));
  }
  body = std::move(whole);
}

std::vector<std::vector<ir::Stmt*>> allSitesOf(ir::Program& program) {
  std::vector<std::vector<ir::Stmt*>> sites;
  for (ir::Function& function : program.functions) sites.push_back(sitesOf(function.body));
  return sites;
}

void addProbes(ir::Program& program, const std::vector<Mutant>& mutants) {
  ir::Builder build(program);
  const auto sites = allSitesOf(program);
  Additions additions;
  for (const Mutant& mutant : mutants) {
    const ir::Stmt& stmt = *sites[mutant.function][mutant.site];
    ir::Stmt probe = ir::makeProbe(program.probeCount++);
    // In the else, which is also where an undefined value leads.
    if (mutant.replacement != ir::kNone && isHarmless(program, mutant.replacement, mutant.operandOf(stmt)))
      probe = ir::makeIf(build.apply(Op::Not, differ(build, mutant.replacement, mutant.operandOf(stmt))), {}, {probe});
    additions[&stmt].push_back(std::move(probe));
  }
  for (ir::Function& function : program.functions) {
    insertBefore(function.body, additions);
    dropAssumptions(function.body);
  }
}

std::vector<ir::Address> addSwitches(ir::Program& program, const std::vector<Mutant>& mutants) {
  ir::Builder build(program);
  const auto sites = allSitesOf(program);
  std::map<std::tuple<ir::FunctionId, Site, uint32_t>, std::vector<size_t>> byOperand;
  for (size_t i = 0; i < mutants.size(); ++i)
    byOperand[{mutants[i].function, mutants[i].site, mutants[i].argument}].push_back(i);
  std::vector<ir::Address> switches(mutants.size());
  for (const auto& [operand, group] : byOperand) {
    const Mutant& first = mutants[group[0]];
    ir::Stmt& stmt = *sites[first.function][first.site];
    const ExprId choice = build.load(build.temporary(build.typeFor(Scalar::U32), ir::kNone, ir::Storage::Constant));
    ExprId changed = first.replacement;
    for (const size_t i : group) {
      switches[i] = program.variables.back().address;
      if (i != group[0]) changed = build.select(build.equals(choice, i + 1), mutants[i].replacement, changed);
    }
    if (changed == ir::kNone) {
      stmt = ir::makeIf(choice, {}, {stmt});
    } else {
      first.operandOf(stmt) = build.select(choice, changed, first.operandOf(stmt));
    }
  }
  for (ir::Function& function : program.functions) dropAssumptions(function.body);
  return switches;
}

}  // namespace

std::vector<std::pair<ir::Address, ir::TypeId>> checkedCells(const ir::Program& program) {
  std::vector<std::pair<ir::Address, ir::TypeId>> cells;
  for (const ir::Port& port : program.outputs) {
    if (port.stubbed) continue;
    ir::forEachScalar(program.types, port.type,
                      [&](uint32_t offset, ir::TypeId type) { cells.emplace_back(port.address + offset, type); });
  }
  return cells;
}

ExprId differ(ir::Builder& build, ExprId a, ExprId b) {
  const auto bits = [&](ExprId id) {
    const Scalar scalar = build[id].scalar;
    if (!ir::isReal(scalar)) return id;
    return build.program().add(
        ir::Expr{.op = Op::Bitcast, .scalar = scalar == Scalar::F32 ? Scalar::U32 : Scalar::U64, .a = id});
  };
  const ExprId first = bits(a);
  return build.apply(Op::NotEqual, first, bits(b));
}

void dropAssumptions(ir::Body& body) {
  std::erase_if(body, [](const ir::Stmt& stmt) { return stmt.kind == ir::StmtKind::Assume; });
  for (ir::Stmt& stmt : body) {
    for (ir::Arm& arm : stmt.arms) dropAssumptions(arm.body);
  }
}

Schema::Schema(const Mutants& mutants)
    : traced_(mutants.program), switched_(mutants.program), switches_(addSwitches(switched_, mutants.all)) {
  addProbes(traced_, mutants.all);
  tracedCode_ = concrete::compile(traced_);
  switchedCode_ = concrete::compile(switched_);
}

Trial::Trial(const Schema& schema) : schema_(schema), original_(schema.tracedCode_), mutant_(schema.switchedCode_) {
  for (const auto& [cell, type] : checkedCells(schema.traced_))
    outputs_.emplace_back(cell, schema.traced_.types[type].scalar);
}

uint64_t Trial::hashOfOutputs(const concrete::Runner& runner) const {
  const std::span<const ir::Word> memory = runner.memory();
  uint64_t hash = 0;
  for (const auto& [cell, scalar] : outputs_) {
    ir::Word word = memory[cell];
    // No check tells one zero from the other, or one NaN from another.
    if (ir::isReal(scalar)) {
      const double real = ir::toReal(scalar, word);
      if (real == 0) word = 0;
      if (std::isnan(real)) word = ~ir::Word{0};
    }
    hash = hashCombine(hash, word);
  }
  return hash;
}

Trace Trial::trace(const ir::Test& test) {
  Trace trace{.touched = std::vector<bool>(schema_.switches_.size())};
  original_.reset();
  concrete::play(original_, test.steps, [&](size_t, uint32_t) {
    trace.outputs.push_back(hashOfOutputs(original_));
    for (const ir::ProbeId mutant : original_.hits()) trace.touched[mutant] = true;
  });
  return trace;
}

void Trial::start(size_t mutant) {
  mutant_.reset();
  mutant_.set(schema_.switches_[mutant], mutant + 1);
}

std::optional<Kill> Trial::run(size_t mutant, const ir::Test& test, const Trace& trace, const Checks& checks) {
  if (!trace.touched[mutant]) return std::nullopt;
  start(mutant);
  uint64_t cycle = 0;
  for (const ir::Step& step : test.steps) {
    mutant_.set(step.changes);
    for (uint32_t repeat = 0; repeat < step.cycles && cycle < trace.outputs.size(); ++repeat) {
      const concrete::CycleResult result = mutant_.cycle();
      if (result.ending == concrete::Ending::GaveUp) return std::nullopt;
      if (!result.completed()) return Kill{cycle + 1, true};
      const bool differs = hashOfOutputs(mutant_) != trace.outputs[cycle++];
      if (differs && (!checks || checks(cycle, mutant_.memory()))) return Kill{cycle};
    }
  }
  return std::nullopt;
}

void Trial::keepAgreeing(size_t mutant, const ir::Test& test, std::vector<ir::Address>& cells) {
  original_.reset();
  start(mutant);
  const std::span<const ir::Word> expected = original_.memory();
  const std::span<const ir::Word> actual = mutant_.memory();
  for (const ir::Step& step : test.steps) {
    original_.set(step.changes);
    mutant_.set(step.changes);
    for (uint32_t repeat = 0; repeat < step.cycles; ++repeat) {
      if (!original_.cycle().completed() || !mutant_.cycle().completed()) return;
      std::erase_if(cells, [&](ir::Address cell) { return expected[cell] != actual[cell]; });
    }
  }
}

}  // namespace tecs::mutation
