#include "environment/usage.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "environment/leaves.h"
#include "harness/parts.h"
#include "ir/builder.h"

namespace tecs::environment {

using ir::Address;
using ir::ExprId;
using ir::kNone;
using ir::Op;
using ir::StmtKind;

namespace {

/// A definite-assignment analysis that follows calls. It counts a write only where it knows the very cell, and a read
/// wherever it may be, so it finds too many exposed cells and never too few.
class UseFinder {
 public:
  UseFinder(const ir::Program& program, frontend::Effects& effects, ir::FunctionId skipped)
      : program_(program), effects_(effects), skipped_(skipped), uses_(program.initialMemory.size()) {
    for (const ir::Function& function : program.functions) {
      ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
        if (stmt.place != kNone) changing_.insert(frontend::variableAround(program, stmt.place));
      });
    }
    for (const ir::Expr& expr : program.exprs) {
      if (expr.op == Op::AddressOf) changing_.insert(frontend::variableAround(program, expr.a));
    }
  }

  std::vector<Use> run(ir::FunctionId entry) {
    depth_ = program_.functions[entry].name.starts_with("tecs_") ? 0 : 1;
    walk(program_.functions[entry].body);
    for (const Address cell : trail_) uses_[cell].isAlwaysWritten = true;
    return std::move(uses_);
  }

 private:
  /// Where some ways part, and later meet again.
  struct Join {
    /// The length of the trail where they part.
    size_t start = 0;
    /// What all of them have written since. Nothing while none has arrived.
    std::optional<std::vector<Address>> common;
  };

  void noteWritten(Address cell) {
    if (!isWritten_[cell]) trail_.push_back(cell);
    isWritten_[cell] = true;
  }

  /// Ends the present way at `join`.
  void arriveAt(Join& join) {
    if (!std::exchange(isReached_, false)) return;
    if (join.common) {
      std::erase_if(*join.common, [&](Address cell) { return !isWritten_[cell]; });
    } else {
      join.common.emplace(trail_.begin() + static_cast<ptrdiff_t>(join.start), trail_.end());
    }
  }

  void returnTo(const Join& join) {
    for (; trail_.size() > join.start; trail_.pop_back()) isWritten_[trail_.back()] = false;
    isReached_ = true;
  }

  void goOnAfter(const Join& join) {
    returnTo(join);
    isReached_ = join.common.has_value();
    if (!join.common) return;
    for (const Address cell : *join.common) noteWritten(cell);
  }

  /// Of a place or a pointer, if it is the same in every run of this call.
  std::optional<Address> exactAddress(ExprId id) const {
    const ir::Expr& expr = program_.exprs[id];
    if (expr.op == Op::Variable) return program_.variables[expr.value].address;
    if (expr.op == Op::Load) {
      const ir::Expr& holder = program_.exprs[expr.a];
      const auto known = holder.op == Op::Variable ? pointers_.find(holder.value) : pointers_.end();
      return known != pointers_.end() ? known->second : std::nullopt;
    }
    if (expr.op != Op::Member && expr.op != Op::Deref && expr.op != Op::AddressOf) return std::nullopt;
    const std::optional<Address> whole = exactAddress(expr.a);
    return whole && expr.op == Op::Member ? *whole + expr.value : whole;
  }

  template <class Visit>
  void forEachCell(ExprId place, uint32_t cells, Visit visit) {
    const std::optional<Address> exact = exactAddress(place);
    for (const Address first : exact ? std::set{*exact} : effects_.targetsOf(place)) {
      for (Address cell = first; cell < std::min<size_t>(size_t{first} + cells, uses_.size()); ++cell) visit(cell);
    }
  }

  void read(ExprId place, uint32_t cells) {
    forEachCell(place, cells, [&](Address cell) {
      uses_[cell].isRead = true;
      if (!isWritten_[cell]) uses_[cell].isExposed = true;
    });
  }

  void evaluate(ExprId id) {
    if (id == kNone) return;
    const ir::Expr& expr = program_.exprs[id];
    for (const ExprId operand : {expr.a, expr.b, expr.c}) evaluate(operand);
    if (expr.op == Op::Load) read(expr.a, 1);
    if (inStub_ || !ir::isComparison(expr.op) || program_.exprs[expr.a].scalar != ir::Scalar::Pointer) return;
    for (const auto& [pointer, other] : {std::pair(expr.a, expr.b), std::pair(expr.b, expr.a)}) {
      if (isZero(other)) forEachCell(pointer, 1, [&](Address cell) { uses_[cell].isTestedForNull = true; });
    }
  }

  bool isZero(ExprId id) const {
    const ir::Expr& value = program_.exprs[ir::withoutConversions(program_, id)];
    return value.op == Op::Constant && value.value == 0;
  }

  void write(ExprId place, uint32_t cells, bool clears) {
    evaluate(place);
    const std::optional<Address> exact = exactAddress(place);
    const bool lasts = exact && program_.variableAt(*exact).storage == ir::Storage::Persistent;
    forEachCell(place, cells, [&](Address cell) {
      if (depth_ == 0) {
        uses_[cell].isWrittenByHarness = true;
        return;
      }
      uses_[cell].isWritten = true;
      if (!clears) uses_[cell].isSet = true;
      if (lasts && frontend::representative(program_, cell) == cell && lastCellLike(program_, cell) < *exact + cells)
        noteWritten(cell);
    });
  }

  void call(const ir::Stmt& stmt) {
    if (stmt.id == skipped_) return;
    const ir::Function& callee = program_.functions[stmt.id];
    for (size_t i = 0; i < stmt.arguments.size(); ++i) {
      evaluate(stmt.arguments[i]);
      const ir::VariableId parameter = callee.parameters[i];
      pointers_[parameter] = changing_.contains(parameter) ? std::nullopt : exactAddress(stmt.arguments[i]);
    }
    std::map<ir::Label, Join> outer = std::exchange(exits_, {});
    ++depth_;
    inStub_ = callee.isStub;
    walk(callee.body);
    inStub_ = false;
    --depth_;
    exits_ = std::move(outer);
    if (stmt.place != kNone && isReached_) write(stmt.place, 1, false);
  }

  void branch(const ir::Stmt& stmt) {
    Join join{trail_.size()};
    for (const ir::Arm& arm : stmt.arms) {
      returnTo(join);
      walk(arm.body);
      arriveAt(join);
    }
    goOnAfter(join);
  }

  void walk(const ir::Body& body) {
    for (const ir::Stmt& stmt : body) {
      if (isReached_) walk(stmt);
    }
  }

  void walk(const ir::Stmt& stmt) {
    evaluate(stmt.value);
    switch (stmt.kind) {
      case StmtKind::Assign: return write(stmt.place, 1, isZero(stmt.value));
      case StmtKind::Zero: return write(stmt.place, stmt.cells, true);
      case StmtKind::Copy:
        if (depth_ != 0) read(stmt.value, stmt.cells);
        return write(stmt.place, stmt.cells, false);
      case StmtKind::Call: return call(stmt);
      case StmtKind::If:
      case StmtKind::Switch: return branch(stmt);
      case StmtKind::Loop:
        // Later turns have only written more, and only an Exit leaves it.
        walk(stmt.arms[0].body);
        isReached_ = false;
        return;
      case StmtKind::Block:
        exits_[stmt.id] = {trail_.size()};
        walk(stmt.arms[0].body);
        arriveAt(exits_[stmt.id]);
        return goOnAfter(exits_[stmt.id]);
      case StmtKind::Exit: return arriveAt(exits_[stmt.id]);
      default: return;
    }
  }

  const ir::Program& program_;
  frontend::Effects& effects_;
  ir::FunctionId skipped_;
  std::vector<Use> uses_;
  /// The variables that are assigned, or whose address is taken. Any other parameter keeps its argument.
  std::set<ir::VariableId> changing_;
  std::map<ir::VariableId, std::optional<Address>> pointers_;
  /// Whether some way leads here, and by cell whether every such way has written it.
  bool isReached_ = true;
  std::vector<bool> isWritten_ = std::vector<bool>(uses_.size());
  /// Those cells, in the order of their first writes.
  std::vector<Address> trail_;
  std::map<ir::Label, Join> exits_;
  /// Of the calls in progress. The harness is at zero.
  unsigned depth_ = 0;
  bool inStub_ = false;
};

}  // namespace

ir::FunctionId startOf(const ir::Program& program) {
  const auto late = std::ranges::find(program.functions, harness::kLateStart, &ir::Function::name);
  return late != program.functions.end() ? late - program.functions.begin() : program.init;
}

std::vector<Use> usesOf(const ir::Program& program, frontend::Effects& effects, ir::FunctionId entry,
                        ir::FunctionId skipped) {
  return UseFinder(program, effects, skipped).run(entry);
}

}  // namespace tecs::environment
