#pragma once

#include <map>
#include <set>

#include "ir/program.h"

namespace tecs::frontend {

struct Cells {
  ir::Address first = 0;
  uint32_t count = 0;
};

/// Parts of an expression that C may evaluate in any order.
struct Unsequenced {
  struct Operand {
    ir::Body effects;
    ir::ExprId result = ir::kNone;
  };
  ir::FunctionId function = ir::kNone;
  ir::Location location;
  std::vector<Operand> operands;
};

/// What a program may read and write, and where the values of some cells may flow, over all its runs.
/// The first element of an array stands for all of them.
class Effects {
 public:
  /// `sources` are the cells whose influence is followed.
  explicit Effects(const ir::Program& program, const std::vector<Cells>& sources = {});

  bool isRead(Cells cells) const { return any(cells, kRead); }
  bool isWritten(Cells cells) const { return any(cells, kWritten); }
  bool isInfluenced(Cells cells) const { return any(cells, kInfluenced); }
  /// Whether a pointer to this cell is moved, as if into an array.
  bool isIndexed(ir::Address cell) const { return any({cell, 1}, kIndexed); }
  bool isProbeInfluenced(ir::ProbeId probe) const { return influencedProbes_.contains(probe); }
  /// Where a place may lie, or where a pointer may point, in any call.
  std::set<ir::Address> targetsOf(ir::ExprId id);
  /// Where the pointer that a cell holds may point.
  std::set<ir::Address> targetsHeldIn(ir::Address cell) { return load({{cell}}).targets; }
  /// Whether one operand may write what another reads or writes.
  bool orderMatters(const Unsequenced& group);

 private:
  enum Flag : uint8_t { kRead = 1, kWritten = 2, kInfluenced = 4, kIndexed = 8 };
  /// What a pointer may point to, or where a place may be, and whether a source has a say in it.
  struct Value {
    std::set<ir::Address> targets;
    bool influenced = false;

    bool absorb(const Value& other);
  };
  struct Access {
    Cells cells;
    bool writes = false;
  };

  /// The cell under which one is noted as well.
  ir::Address standIn(size_t cell) const;
  bool any(Cells cells, uint8_t flag) const;
  void mark(Cells cells, uint8_t flag);
  void touch(Cells cells, bool writes);
  Value evaluate(ir::ExprId id);
  Value load(const Value& place);
  void store(const Value& place, const Value& value);
  void run(const ir::Body& body, bool influenced);
  void run(const ir::Stmt& statement, bool influenced);
  void copy(const ir::Stmt& statement, bool influenced);
  void call(const ir::Stmt& statement, bool influenced);
  bool isPrivate(ir::Address cell, ir::FunctionId function) const;
  void addInitialPointers();

  const ir::Program& program_;
  std::vector<uint8_t> flags_;
  const bool hasStructsOverArrays_;
  std::map<ir::Address, Value> pointers_;
  /// The arguments of the calls in progress, and of all calls.
  std::map<ir::Address, Value> arguments_;
  std::map<ir::Address, Value> allArguments_;
  /// The blocks that a source may have cut short by now, so that it has a say in the rest of them.
  std::set<std::pair<ir::FunctionId, ir::Label>> cutShort_;
  std::set<ir::ProbeId> influencedProbes_;
  std::vector<Access>* accesses_ = nullptr;
  ir::FunctionId function_ = ir::kNone;
  bool changed_ = false;
};

/// Refuses an expression whose result may depend on the order in which a compiler evaluates its parts.
void checkEvaluationOrder(const ir::Program& program, const std::vector<Unsequenced>& groups);
/// Marks the outputs that a stubbed input may reach.
void markStubbedOutputs(ir::Program& program);

/// The cell that stands for this one: the same, but in the first element of every array around it.
ir::Address representative(const ir::Program& program, ir::Address cell);

/// The variable that a place lies in, or kNone if the way to it leads through a pointer.
ir::VariableId variableAround(const ir::Program& program, ir::ExprId place);

}  // namespace tecs::frontend
