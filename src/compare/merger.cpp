#include "compare/merger.h"

#include <algorithm>

#include "support/error.h"

namespace tecs::compare {
namespace {

void shift(uint32_t& id, size_t by) {
  if (id != ir::kNone) id += static_cast<uint32_t>(by);
}

/// Appends one version to the merged program, whose variables it finds already laid out.
class Appender {
 public:
  /// `variables` gives the merged id of each of the version's variables.
  Appender(const ir::Program& from, ir::Program& to, Placement& placement, std::vector<ir::VariableId> variables)
      : from_(from), to_(to), placement_(placement), variables_(std::move(variables)) {}

  void append(const std::string& folder) {
    placement_.firstFile = static_cast<uint32_t>(to_.files.size());
    placement_.firstProbe = to_.probeCount;
    placement_.init = static_cast<ir::FunctionId>(functions_ + from_.init);
    placement_.cycle = static_cast<ir::FunctionId>(functions_ + from_.cycle);
    for (const ir::SourceFile& file : from_.files) to_.files.push_back({folder + file.name, file.path});
    addTypes();
    addVariables();
    addMemory();
    addExpressions();
    for (const ir::Function& function : from_.functions) addFunction(function);
    for (ir::Port port : from_.inputs) {
      shift(port.type, types_);
      port.address = placement_.cell(port.address);
      to_.inputs.push_back(std::move(port));
    }
    to_.assumptions.insert(to_.assumptions.end(), from_.assumptions.begin(), from_.assumptions.end());
    to_.probeCount += from_.probeCount;
  }

 private:
  void move(ir::Location& location) const { shift(location.file, placement_.firstFile); }

  void addTypes() {
    for (ir::Type type : from_.types) {
      shift(type.element, types_);
      for (ir::Field& field : type.fields) shift(field.type, types_);
      to_.types.push_back(std::move(type));
    }
  }

  void addVariables() {
    for (ir::VariableId id = 0; id < from_.variables.size(); ++id) {
      ir::Variable& variable = to_.variables[variables_[id]];
      shift(variable.type, types_);
      shift(variable.function, functions_);
      move(variable.location);
    }
  }

  void addMemory() {
    const std::vector<ir::TypeId> types = from_.cellTypes();
    for (ir::Address cell = 0; cell < from_.initialMemory.size(); ++cell) {
      const ir::Word word = from_.initialMemory[cell];
      const bool points = from_.types[types[cell]].kind == ir::TypeKind::Pointer && word != ir::kUndefined;
      to_.initialMemory[placement_.cell(cell)] = points ? moved(word) : word;
    }
    for (const ir::Address cell : from_.sharedCells) to_.sharedCells.push_back(placement_.cell(cell));
  }

  ir::Word moved(ir::Word word) const {
    ir::Pointer pointer = ir::Pointer::unpack(word);
    // Null, and a pointer to a function, point at no cell.
    if (pointer.remaining == 0 && pointer.before == 0) return word;
    const uint32_t pastEnd = pointer.remaining == 0 ? 1 : 0;
    pointer.address = placement_.cell(pointer.address - pastEnd) + pastEnd;
    return pointer.pack();
  }

  void addExpressions() {
    for (ir::Expr expr : from_.exprs) {
      for (ir::ExprId* operand : {&expr.a, &expr.b, &expr.c}) shift(*operand, exprs_);
      shift(expr.type, types_);
      move(expr.location);
      if (expr.op == ir::Op::Variable) expr.value = variables_[expr.value];
      if (expr.op == ir::Op::Constant && expr.scalar == ir::Scalar::Pointer) expr.value = moved(expr.value);
      to_.exprs.push_back(expr);
    }
  }

  void addFunction(ir::Function function) {
    for (ir::VariableId& parameter : function.parameters) parameter = variables_[parameter];
    if (function.result != ir::kNone) function.result = variables_[function.result];
    shift(function.original, functions_);
    move(function.location);
    ir::forEachStmt(function.body, [&](ir::Stmt& stmt) {
      shift(stmt.place, exprs_);
      shift(stmt.value, exprs_);
      for (ir::ExprId& argument : stmt.arguments) shift(argument, exprs_);
      move(stmt.location);
      if (stmt.kind == ir::StmtKind::Call) shift(stmt.id, functions_);
      if (stmt.kind == ir::StmtKind::Probe) shift(stmt.id, placement_.firstProbe);
      if (stmt.kind == ir::StmtKind::Assume) shift(stmt.id, assumptions_);
    });
    to_.functions.push_back(std::move(function));
  }

  const ir::Program& from_;
  ir::Program& to_;
  Placement& placement_;
  std::vector<ir::VariableId> variables_;
  /// How many of each the merged program had before.
  const size_t types_ = to_.types.size();
  const size_t exprs_ = to_.exprs.size();
  const size_t functions_ = to_.functions.size();
  const size_t assumptions_ = to_.assumptions.size();
};

}  // namespace

Merged merge(const Both<const ir::Program*>& programs) {
  Merged merged;
  ir::Program& program = merged.program;
  program.naming = programs[kNew]->naming;
  size_t cells = 0;
  for (const Side side : kSides) {
    merged.sides[side].firstInput = static_cast<ir::Address>(cells);
    cells += merged.sides[side].inputCells = programs[side]->inputCells;
  }
  program.inputCells = static_cast<uint32_t>(cells);
  for (const Side side : kSides) {
    merged.sides[side].firstOtherCell = static_cast<ir::Address>(cells);
    cells += merged.sides[side].otherCells =
        static_cast<uint32_t>(programs[side]->initialMemory.size()) - programs[side]->inputCells;
  }
  if (cells > ir::Pointer::kMaxAddress)
    throw InputError("the two versions together have too much memory; compare a smaller operator, with --root");
  program.initialMemory.resize(cells);

  Both<std::vector<ir::VariableId>> ids;
  for (const bool inputs : {true, false}) {
    for (const Side side : kSides) {
      ids[side].resize(programs[side]->variables.size());
      for (ir::VariableId id = 0; id < ids[side].size(); ++id) {
        ir::Variable variable = programs[side]->variables[id];
        if ((variable.address < programs[side]->inputCells) != inputs) continue;
        variable.address = merged.sides[side].cell(variable.address);
        ids[side][id] = static_cast<ir::VariableId>(program.variables.size());
        program.variables.push_back(std::move(variable));
      }
    }
  }
  for (const Side side : kSides) {
    Appender appender(*programs[side], program, merged.sides[side], std::move(ids[side]));
    appender.append(side == kOld ? "old/" : "new/");
  }
  std::ranges::sort(program.sharedCells);
  return merged;
}

}  // namespace tecs::compare
