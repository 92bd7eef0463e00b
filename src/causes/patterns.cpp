#include "causes/patterns.h"

#include <algorithm>
#include <map>
#include <set>

#include "ir/builder.h"
#include "ir/spelling.h"

namespace tecs::causes {
namespace {

using coverage::Site;
using ir::Op;
using ir::StmtKind;

/// Empty if the words are no negation.
std::string withoutNegation(const std::string& words) {
  if (words.starts_with("!(") && words.ends_with(')')) return words.substr(2, words.size() - 3);
  return words.starts_with('!') ? words.substr(1) : "";
}

class PatternFinder {
 public:
  PatternFinder(const ir::Program& program, const DeadCode& dead, coverage::Wording& wording)
      : program_(program), dead_(dead), wording_(wording) {}

  Pattern patternOf(ir::FunctionId function, const Site& site) {
    if (site.value == ir::kNone) return Pattern::None;
    function_ = function;
    if (walked_.insert(function).second) walk(dead_.bodies[function], {});
    if (site.when == Site::When::True && wording_.of(function, site.value) == coverage::kFirstCycle)
      return Pattern::FirstCycle;
    const ir::ExprId id = ir::withoutConversions(program_, site.value);
    const ir::Expr& expr = program_.exprs[id];
    const bool comparesWithNull = (expr.op == Op::Equal || expr.op == Op::NotEqual) &&
                                  program_.exprs[expr.b].scalar == ir::Scalar::Pointer &&
                                  program_.exprs[expr.b].op == Op::Constant && program_.exprs[expr.b].value == 0;
    if (comparesWithNull && site.when == (expr.op == Op::Equal ? Site::When::True : Site::When::False))
      return Pattern::NullCheck;
    const auto found = failures_.find(id);
    const bool fails = site.when == Site::When::False || site.when == Site::When::NotAmong;
    return fails && found != failures_.end() ? found->second : Pattern::None;
  }

 private:
  /// The tests so far, and by the text of an enum the values that they have taken.
  using Taken = std::map<std::string, std::set<ir::Word>>;

  ir::ExprId plain(ir::ExprId id) const { return ir::withoutConversions(program_, id); }

  void addIndexes(ir::ExprId id, std::set<std::string>& indexes) const {
    if (id == ir::kNone) return;
    const ir::Expr& expr = program_.exprs[id];
    if (expr.op == Op::Element || expr.op == Op::Advance) indexes.insert(ir::spell(program_, expr.b));
    for (const ir::ExprId operand : {expr.a, expr.b, expr.c}) addIndexes(operand, indexes);
  }

  /// Whether it is a conjunction of comparisons. They are added to `bounds`.
  bool addBounds(ir::ExprId id, std::vector<ir::ExprId>& bounds) const {
    const ir::Expr& expr = program_.exprs[plain(id)];
    if (expr.op == Op::And || expr.op == Op::BitAnd) return addBounds(expr.a, bounds) && addBounds(expr.b, bounds);
    bounds.push_back(plain(id));
    return expr.op >= Op::Less && expr.op <= Op::GreaterEqual;
  }

  void noteIndexCheck(const ir::Stmt& stmt) {
    std::vector<ir::ExprId> bounds;
    if (!addBounds(stmt.value, bounds)) return;
    std::set<std::string> indexes;
    ir::forEachStmt(stmt.arms[0].body, [&](const ir::Stmt& inner) {
      for (const ir::ExprId operand : {inner.place, inner.value}) addIndexes(operand, indexes);
      for (const ir::ExprId operand : inner.arguments) addIndexes(operand, indexes);
    });
    const auto limitsAnIndex = [&](ir::ExprId bound) {
      const ir::Expr& expr = program_.exprs[bound];
      return indexes.contains(ir::spell(program_, expr.a)) || indexes.contains(ir::spell(program_, expr.b));
    };
    if (!std::ranges::all_of(bounds, limitsAnIndex)) return;
    bounds.push_back(plain(stmt.value));
    for (const ir::ExprId bound : bounds) failures_[bound] = Pattern::IndexCheck;
  }

  /// Adds the value that an If takes, and notes if it is the last one.
  void noteLink(const ir::Stmt& stmt, Taken& taken) {
    const auto assigned = dead_.assignedTests.find(&stmt);
    const ir::ExprId test = plain(assigned != dead_.assignedTests.end() ? assigned->second : stmt.value);
    // KCG tests the guard of a transition even where it is the opposite of the one before.
    const std::string words = wording_.of(function_, stmt.value);
    if (taken.contains("!" + words) || taken.contains("!(" + words + ")") || taken.contains(withoutNegation(words)))
      failures_[test] = failures_[plain(stmt.value)] = Pattern::NoValueLeft;
    if (!coverage::isVague(words)) taken.try_emplace(words);
    if (program_.exprs[test].op != Op::Equal) return;
    const ir::Expr* subject = &program_.exprs[plain(program_.exprs[test].a)];
    const ir::Expr* value = &program_.exprs[plain(program_.exprs[test].b)];
    if (subject->op == Op::Constant) std::swap(subject, value);
    if (subject->op != Op::Load || value->op != Op::Constant) return;
    const ir::Type& type = program_.types[subject->type];
    std::set<ir::Word>& values = taken[ir::spell(program_, subject->a)];
    values.insert(ir::normalize(type.scalar, value->value));
    const auto isTaken = [&](int64_t each) {
      return values.contains(ir::normalize(type.scalar, static_cast<ir::Word>(each)));
    };
    if (type.kind == ir::TypeKind::Enum && std::ranges::all_of(type.enumerators, isTaken, &ir::Enumerator::value))
      failures_[test] = failures_[plain(stmt.value)] = Pattern::NoValueLeft;
  }

  void walk(const ir::Body& body, const Taken& taken) {
    for (const ir::Stmt& stmt : body) {
      const bool isUsersIf = stmt.kind == StmtKind::If && stmt.origin != ir::Origin::MadeUp;
      if (!isUsersIf) {
        if (listsEveryValue(program_, stmt)) failures_[plain(stmt.value)] = Pattern::NoValueLeft;
        for (const ir::Arm& arm : stmt.arms) walk(arm.body, {});
        continue;
      }
      if (stmt.origin != ir::Origin::LoopTest) {
        noteIndexCheck(stmt);
      } else if (ir::isComparison(program_.exprs[plain(stmt.value)].op)) {
        failures_[plain(stmt.value)] = Pattern::LoopBound;
      }
      Taken more = taken;
      noteLink(stmt, more);
      walk(stmt.arms[0].body, {});
      walk(stmt.arms[1].body, more);
    }
  }

  const ir::Program& program_;
  const DeadCode& dead_;
  coverage::Wording& wording_;
  ir::FunctionId function_ = ir::kNone;
  std::set<ir::FunctionId> walked_;
  /// By a condition or the subject of a switch: what it is for it to be false, or to fit no case.
  std::map<ir::ExprId, Pattern> failures_;
};

}  // namespace

std::vector<Pattern> patternsOf(const results::Results& results, const DeadCode& dead, coverage::Wording& wording) {
  PatternFinder finder(results.program(), dead, wording);
  std::vector<Pattern> patterns(results.objectives.size(), Pattern::None);
  for (const Site& site : results.instrumented->sites) {
    const uint32_t objective = dead.objectiveOfProbe[site.probe];
    if (objective == ir::kNone) continue;
    const coverage::Objective& what = results.instrumented->objectives[objective];
    if (what.machine == ir::kNone) patterns[objective] = finder.patternOf(what.function, site);
  }
  return patterns;
}

}  // namespace tecs::causes
