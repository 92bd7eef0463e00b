#include "mutation/product.h"

#include <algorithm>

#include "mutation/trial.h"
#include "symbolic/circuit.h"

namespace tecs::mutation {

using ir::ExprId;
using ir::Op;
using ir::StmtKind;
using ir::Storage;

namespace {

/// Adds a copy of all variables of `source` to a program, and of its functions with one mutant.
class Cloner {
 public:
  Cloner(const ir::Program& source, ir::Program& program, std::span<const ir::Word> start,
         std::span<const ir::TypeId> cellTypes)
      : source_(source),
        program_(program),
        file_(static_cast<uint32_t>(program.files.size())),
        firstFunction_(static_cast<ir::FunctionId>(program.functions.size())),
        exprs_(source.exprs.size(), ir::kNone) {
    program.files.push_back({"the mutant", ""});
    for (const ir::Variable& variable : source.variables) addVariable(variable, cellTypes);
    for (ir::VariableId id = 0; id < source.variables.size(); ++id) fill(id, start, cellTypes);
  }

  uint32_t file() const { return file_; }

  ir::Address cell(ir::Address original) const {
    const ir::Variable& whole = source_.variableAt(original);
    return program_.variables[variables_[&whole - source_.variables.data()]].address + (original - whole.address);
  }

  /// Gives the copy of the cycle function.
  ir::FunctionId addFunctions(const Mutant& mutant) {
    for (ir::FunctionId id = 0; id < source_.functions.size(); ++id) {
      ir::Function function = source_.functions[id];
      if (id == mutant.function) {
        ir::Stmt& stmt = *sitesOf(function.body)[mutant.site];
        if (mutant.replacement != ir::kNone) {
          mutant.operandOf(stmt) = mutant.replacement;
        } else {
          // An Assert has no effect.
          stmt = {.kind = StmtKind::Assert};
        }
      }
      for (ir::VariableId& parameter : function.parameters) parameter = variables_[parameter];
      if (function.result != ir::kNone) function.result = variables_[function.result];
      dropAssumptions(function.body);
      ir::forEachStmt(function.body, [&](ir::Stmt& stmt) { redirect(stmt); });
      program_.functions.push_back(std::move(function));
    }
    return firstFunction_ + source_.cycle;
  }

 private:
  bool isPointer(ir::TypeId type) const { return source_.types[type].kind == ir::TypeKind::Pointer; }

  void addVariable(ir::Variable variable, std::span<const ir::TypeId> cellTypes) {
    const auto types = cellTypes.subspan(variable.address, source_.types[variable.type].cells);
    if (variable.storage == Storage::Constant &&
        std::ranges::none_of(types, [&](ir::TypeId t) { return isPointer(t); }))
      return variables_.push_back(static_cast<ir::VariableId>(variables_.size()));
    if (variable.function != ir::kNone) variable.function += firstFunction_;
    // The code may write to its inputs.
    if (variable.storage == Storage::Input) {
      variable.storage = Storage::Automatic;
      variable.function = program_.cycle;
    }
    variable.modelName = "the mutant's " + (variable.madeUp ? "" : variable.name);
    variable.madeUp = false;
    variables_.push_back(program_.add(std::move(variable)));
  }

  /// A twin needs no init: it starts where the original's left off.
  void fill(ir::VariableId id, std::span<const ir::Word> start, std::span<const ir::TypeId> cellTypes) {
    const ir::Variable& from = source_.variables[id];
    const ir::Variable& to = program_.variables[variables_[id]];
    if (variables_[id] == id || to.storage == Storage::Automatic) return;
    for (uint32_t offset = 0; offset < source_.types[from.type].cells; ++offset) {
      const ir::Word word = start[from.address + offset];
      const bool points = isPointer(cellTypes[from.address + offset]) && word != 0 && word != ir::kUndefined;
      program_.initialMemory[to.address + offset] = points ? moved(ir::Pointer::unpack(word)).pack() : word;
    }
  }

  ir::Pointer moved(ir::Pointer pointer) const {
    const uint32_t pastEnd = pointer.remaining == 0 && pointer.before != 0 ? 1 : 0;
    if (pointer.remaining != 0 || pointer.before != 0) pointer.address = cell(pointer.address - pastEnd) + pastEnd;
    return pointer;
  }

  ExprId copy(ExprId id) {
    if (id == ir::kNone) return id;
    if (exprs_[id] != ir::kNone) return exprs_[id];
    ir::Expr expr = source_.exprs[id];
    for (ExprId* operand : {&expr.a, &expr.b, &expr.c}) *operand = copy(*operand);
    if (expr.op == Op::Variable) expr.value = variables_[expr.value];
    expr.location.file = file_;
    return exprs_[id] = program_.add(expr);
  }

  void redirect(ir::Stmt& stmt) {
    stmt.place = copy(stmt.place);
    stmt.value = copy(stmt.value);
    for (ExprId& argument : stmt.arguments) argument = copy(argument);
    if (stmt.kind == StmtKind::Call) stmt.id += firstFunction_;
    stmt.location.file = file_;
  }

  const ir::Program& source_;
  ir::Program& program_;
  uint32_t file_;
  ir::FunctionId firstFunction_;
  std::vector<ir::VariableId> variables_;
  std::vector<ExprId> exprs_;
};

/// As a check sees it: the zeros are one value, and so are the NaNs.
ExprId differVisibly(ir::Builder& build, ExprId a, ExprId b) {
  const ExprId unequal = build.apply(Op::NotEqual, a, b);
  if (!ir::isReal(build[a].scalar)) return unequal;
  const ExprId firstIsNumber = build.apply(Op::Equal, a, a);
  return build.both(unequal, build.either(firstIsNumber, build.apply(Op::Equal, b, b)));
}

}  // namespace

Product::Product(const Mutants& mutants, ir::Program original, std::span<const ir::Word> start)
    : source_(mutants.program), start_(start), program_(std::move(original)), cellTypes_(source_.cellTypes()) {
  program_.functions.push_back({.name = "product", .body = {{.kind = StmtKind::Call, .id = program_.cycle}}});
  program_.cycle = static_cast<ir::FunctionId>(program_.functions.size() - 1);
}

ir::ProbeId Product::addTwin(const Mutant& mutant, std::span<const ir::Address> agreeing) {
  Cloner twin(source_, program_, start_, cellTypes_);
  ir::Builder build(program_);
  const ir::ProbeId probe = program_.probeCount++;
  probeOfFile_[twin.file()] = probe;
  ir::Body before;
  const auto share = [&](ir::Address cell, uint32_t cells) {
    const ExprId from = build.cell(cell, cellTypes_[cell]);
    before.push_back({.kind = StmtKind::Copy,
                      .place = build.cell(twin.cell(cell), cellTypes_[cell]),
                      .value = from,
                      .cells = cells});
  };
  for (const ir::Variable& variable : source_.variables) {
    if (const uint32_t cells = source_.types[variable.type].cells; variable.storage == Storage::Input && cells != 0)
      share(variable.address, cells);
  }
  for (size_t i = 0; i < agreeing.size(); ++i) {
    const bool continues =
        i != 0 && agreeing[i - 1] + 1 == agreeing[i] && source_.variableAt(agreeing[i]).address != agreeing[i];
    if (continues) {
      ++before.back().cells;
    } else {
      share(agreeing[i], 1);
    }
  }
  ir::Body after{{.kind = StmtKind::Call, .id = twin.addFunctions(mutant)}};
  const auto compare = [&](ir::Address cell, auto different) {
    const ExprId expected = build.load(build.cell(cell, cellTypes_[cell]));
    after.push_back(
        ir::makeProbe(probe, different(build, expected, build.load(build.cell(twin.cell(cell), cellTypes_[cell])))));
  };
  for (const ir::Address cell : agreeing) compare(cell, differ);
  for (const auto& [cell, type] : checkedCells(source_)) {
    if (!std::ranges::binary_search(agreeing, cell)) compare(cell, differVisibly);
  }
  // The original runs first, so a twin's run-time error is one that the original does not commit.
  ir::Body& cycle = program_.functions[program_.cycle].body;
  cycle.insert(cycle.begin(), before.begin(), before.end());
  cycle.insert(cycle.end(), after.begin(), after.end());
  return probe;
}

std::vector<ir::Address> stateOf(ir::Program program, std::span<const ir::Word> start, const Deadline& deadline) {
  // A circuit holds only what its probes depend on.
  ir::Builder build(program);
  for (const auto& [cell, type] : checkedCells(program)) {
    const ExprId anything = build.load(build.temporary(type, program.cycle));
    const ExprId differs = differ(build, build.load(build.cell(cell, type)), anything);
    program.functions[program.cycle].body.push_back(ir::makeProbe(program.probeCount++, differs));
  }
  for (ir::Function& function : program.functions) dropAssumptions(function.body);
  std::ranges::copy(start, program.initialMemory.begin());
  const std::optional<symbolic::Circuit> circuit = symbolic::buildCircuit(program, program.initialMemory, deadline);
  std::vector<ir::Address> cells;
  if (!circuit) return cells;
  for (const symbolic::Symbol& symbol : circuit->symbols) {
    if (symbol.role == symbolic::Role::State &&
        program.types[circuit->cellTypes[symbol.cell]].kind != ir::TypeKind::Pointer)
      cells.push_back(symbol.cell);
  }
  std::ranges::sort(cells);
  return cells;
}

}  // namespace tecs::mutation
