#pragma once

#include <deque>
#include <map>
#include <optional>
#include <unordered_map>

#include "coverage/labels/names.h"

namespace tecs::coverage {

/// An arm of an If, a Switch or a Loop, inside which a statement stands.
struct Scope {
  const Scope* outer = nullptr;
  const ir::Stmt* stmt = nullptr;
  size_t arm = 0;
  /// Two statements that branch on the same value share it. KCG assigns in one `case X`, and reads in a later one.
  std::string subject;
  /// The moment of `stmt`.
  uint32_t start = 0;

  bool isLoop() const { return stmt->kind == ir::StmtKind::Loop; }
  /// Tells the arms of the statements with one subject apart.
  std::vector<ir::Word> cases(size_t which) const;
};

/// Where a statement stands. Its moment counts the statements of the function before it.
struct Point {
  uint32_t moment = 0;
  const Scope* scope = nullptr;
};

/// A place, as a variable and what is selected from it.
struct Route {
  struct Step {
    /// The variable's or the field's name, or a constant index. Empty for any other index.
    std::string key;
    ir::Meaning meaning;
    ir::ExprId index = ir::kNone;
    /// Of the statement that computes the index.
    Point point;
  };

  std::vector<Step> steps;
  /// How many of the steps lead to the first wire. Zero if there is none.
  size_t wire = 0;
  /// It starts at what a pointer points to.
  bool isIndirect = false;

  std::string key(size_t length) const;
};

/// A statement that gives a value to a wire or to a part of one.
struct Assignment {
  const ir::Stmt* stmt = nullptr;
  Point point;
  Route route;
  /// Of a call: the parameter through which it writes, or kNone for its result.
  uint32_t parameter = ir::kNone;
};

/// Where in one function each place is assigned.
class Assignments {
 public:
  /// By function, whether it writes through each of its parameters. It is filled as needed.
  using Outputs = std::map<ir::FunctionId, std::vector<bool>>;

  Assignments(Names& names, Outputs& outputs, ir::FunctionId function);

  /// Nothing for a place that has no variable at its start.
  std::optional<Route> routeOf(ir::ExprId place, Point point) const;
  /// In the order of the code.
  const std::vector<Assignment>& to(const Route& wire) const;
  /// Whether a place with a name is assigned from the first moment on, and before the second.
  bool isOverwritten(const Route& route, uint32_t from, uint32_t to) const;
  /// The place with a name to which all of a wire is always copied.
  const Route* destinationOf(const Route& wire) const;
  bool isOutput(ir::FunctionId function, size_t parameter) const;

  Point pointOf(ir::ExprId id) const;
  Point end() const { return {moment_}; }

 private:
  void walk(const ir::Body& body, const Scope* scope);
  void locate(ir::ExprId id, Point point);
  void note(ir::ExprId place, Assignment assignment);
  std::string subjectOf(const ir::Stmt& stmt, Point point) const;

  Names& names_;
  Outputs& outputs_;
  const ir::Program& program_ = names_.op().program;
  ir::FunctionId function_;
  uint32_t moment_ = 0;
  std::deque<Scope> scopes_;
  std::unordered_map<ir::ExprId, Point> points_;
  std::unordered_map<std::string, std::vector<Assignment>> wires_;
  std::unordered_map<std::string, std::vector<uint32_t>> writes_;
  std::unordered_map<std::string, Route> destinations_;
};

}  // namespace tecs::coverage
