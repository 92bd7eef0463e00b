#pragma once

#include <map>
#include <optional>
#include <set>
#include <unordered_map>

#include "ir/program.h"

namespace tecs::coverage {

/// Follows the temporaries of one function from where they are assigned to where they are read.
/// A temporary is a scalar local, or one of the wires that KCG's -debug keeps in the context.
class Wires {
 public:
  Wires(const ir::Program& program, ir::FunctionId function);

  /// The one assignment that surely gave this Load its value, if there is one.
  const ir::Stmt* sourceOf(ir::ExprId load) const;
  /// Whether only one Load ever reads what `assignment` assigns.
  bool isReadOnce(const ir::Stmt& assignment) const;

 private:
  using Key = std::pair<ir::VariableId, uint64_t>;
  using Sources = std::vector<const ir::Stmt*>;
  using Reaching = std::map<Key, Sources>;

  std::optional<Key> keyOf(ir::ExprId place) const;
  void read(ir::ExprId id, Reaching& reaching);
  void walk(const ir::Body& body, Reaching& reaching);
  void walkArms(const ir::Stmt& stmt, Reaching& reaching);
  static void merge(Reaching& into, const Reaching& other);

  const ir::Program& program_;
  /// The conditions under which the walk is. KCG assigns in one `case X` and reads in a later one,
  /// so these are compared by their text.
  std::vector<std::string> guards_;
  std::unordered_map<const ir::Stmt*, std::vector<std::string>> guardsOf_;
  std::set<const ir::Stmt*> repeated_;
  std::map<ir::Label, Reaching> atExits_;
  std::unordered_map<ir::ExprId, const ir::Stmt*> sources_;
  std::unordered_map<const ir::Stmt*, std::set<ir::ExprId>> readers_;
  /// Read before any assignment, or through a pointer.
  std::set<Key> escaping_;
};

}  // namespace tecs::coverage
