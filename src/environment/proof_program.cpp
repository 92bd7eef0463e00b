#include "environment/proof_program.h"

#include <algorithm>
#include <map>

#include "frontend/effects.h"
#include "ir/builder.h"

namespace tecs::environment {

using ir::ExprId;
using ir::Op;
using ir::Scalar;

namespace {

class Opener {
 public:
  explicit Opener(ir::Program& program) : program_(program), build_(program), cellTypes_(program.cellTypes()) {}

  void open(const Memory& memory) {
    ir::Variable& variable = program_.variables[memory.variable];
    if (variable.storage == ir::Storage::Constant) variable.storage = ir::Storage::Persistent;
    if (memory.freedom == Freedom::MayBeNull) return allowNull(memory.variable);
    for (const ir::Address cell : memory.cells) {
      const bool isPointer = program_.types[cellTypes_[cell]].kind == ir::TypeKind::Pointer;
      if (memory.freedom == Freedom::EachRead || isPointer) {
        program_.sharedCells.push_back(cell);
        continue;
      }
      atStart_.push_back(havoc(cell, memory.role));
      if (memory.freedom == Freedom::EachCycle) eachCycle_.push_back(havoc(cell, memory.role));
    }
  }

  void finish(bool startReadsFreeMemory) {
    ir::Body cycle = std::move(program_.functions[program_.cycle].body);
    if (!eachCycle_.empty()) cycle.insert(cycle.begin(), ir::makeIf(maybe(), std::move(eachCycle_)));
    if (!atStart_.empty() || startReadsFreeMemory) cycle = withFirstCycle(std::move(cycle), startReadsFreeMemory);
    program_.functions[program_.cycle].body = std::move(cycle);
    std::ranges::sort(program_.sharedCells);
  }

 private:
  /// Zero in a run, and anything in a proof.
  ExprId anyValue(Scalar scalar) {
    const auto [source, isNew] = sources_.try_emplace(scalar);
    if (isNew) {
      source->second = build_.temporary(build_.typeFor(scalar), ir::kNone, ir::Storage::Persistent);
      program_.sharedCells.push_back(program_.variables.back().address);
    }
    return build_.load(source->second);
  }
  ExprId maybe() { return anyValue(Scalar::U8); }

  ir::Stmt havoc(ir::Address cell, Role role) {
    const ir::Type type = program_.types[cellTypes_[cell]];
    ExprId value = anyValue(type.scalar);
    // A calibration tool writes false or true. Memory that nothing has set may hold any bits.
    if (type.kind == ir::TypeKind::Bool && role == Role::Calibration)
      value = build_.apply(Op::NotEqual, value, build_.constant(type.scalar, 0));
    return build_.assign(build_.cell(cell, cellTypes_[cell]), value);
  }

  void allowNull(ir::VariableId argument) {
    ir::forEachStmt(program_.functions[program_.cycle].body, [&](ir::Stmt& stmt) {
      for (ExprId& passed : stmt.arguments) {
        const ir::Expr pointer = build_[passed];
        if (pointer.op == Op::AddressOf && frontend::variableAround(program_, pointer.a) == argument)
          passed = build_.select(maybe(), build_.constant(Scalar::Pointer, 0), passed);
      }
    });
  }

  ir::Body withFirstCycle(ir::Body cycle, bool startReadsFreeMemory) {
    const ExprId started = build_.variable(program_.add(ir::Variable{
        .name = std::string(kProofStarted), .type = build_.typeFor(Scalar::U8, ir::TypeKind::Bool), .madeUp = true}));
    ir::Body first{ir::makeIf(maybe(), std::move(atStart_)), build_.assign(started, build_.truth(true))};
    if (!startReadsFreeMemory) {
      cycle.insert(cycle.begin(), ir::makeIf(build_.load(started), {}, std::move(first)));
      return cycle;
    }
    // The start-up becomes a cycle of its own, since it may clear the inputs.
    first.push_back({.kind = ir::StmtKind::Call, .id = program_.init});
    program_.init = static_cast<ir::FunctionId>(program_.functions.size());
    program_.functions.push_back({.name = "tecs_no_init"});
    return {ir::makeIf(build_.load(started), std::move(cycle), std::move(first))};
  }

  ir::Program& program_;
  ir::Builder build_;
  const std::vector<ir::TypeId> cellTypes_;
  std::map<Scalar, ExprId> sources_;
  ir::Body atStart_;
  ir::Body eachCycle_;
};

}  // namespace

ir::Program proofProgram(ir::Program program, const Environment& environment, std::span<const Memory* const> free) {
  Opener opener(program);
  for (const Memory* memory : free) opener.open(*memory);
  opener.finish(environment.startReadsFreeMemory && !free.empty());
  return program;
}

std::vector<bool> probesInfluencedBy(const ir::Program& program, const Memory& memory) {
  // A pointer that may be anything can lead to any code and any memory. A pointer parameter has no cells.
  const std::vector<ir::TypeId> types = program.cellTypes();
  const auto isPointer = [&](ir::Address cell) { return program.types[types[cell]].kind == ir::TypeKind::Pointer; };
  const bool reachesAll = memory.cells.empty() || std::ranges::any_of(memory.cells, isPointer);
  std::vector<bool> influenced(program.probeCount, reachesAll);
  if (reachesAll) return influenced;
  std::vector<frontend::Cells> sources;
  for (const ir::Address cell : memory.cells) sources.push_back({cell, 1});
  const frontend::Effects effects(program, sources);
  for (ir::ProbeId probe = 0; probe < program.probeCount; ++probe) influenced[probe] = effects.isProbeInfluenced(probe);
  return influenced;
}

}  // namespace tecs::environment
