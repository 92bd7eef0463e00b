#include "frontend/writers.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>

#include <algorithm>

#include "frontend/points_to.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;
using Side = PointsTo::Side;
using Kind = PointsTo::Object::Kind;

namespace {

using Functions = std::set<const FunctionDecl*>;

std::filesystem::path fileOf(const Decl& decl) {
  return std::filesystem::path(positionOf(decl.getASTContext(), decl.getLocation()).file).lexically_normal();
}

/// Whether a function is named for changing a setting, as only the code around a cycle would want to.
bool isNamedLikeASetter(const FunctionDecl& function) {
  const std::string name = lowered(nameOf(function));
  const auto isIn = [&](const char* word) { return contains(name, word); };
  return std::ranges::any_of(std::array{"set", "clear", "start", "stop", "able", "request", "notify", "force"}, isIn);
}

bool hasEndlessLoop(const FunctionDecl& function) {
  const auto isAlwaysTrue = [&](const Expr* test) {
    bool value = false;
    return test == nullptr || (test->EvaluateAsBooleanCondition(value, function.getASTContext()) && value);
  };
  return llvm::any_of(function.getBody()->children(), [&](const Stmt* stmt) {
    return (isa<ForStmt>(stmt) && isAlwaysTrue(cast<ForStmt>(stmt)->getCond())) ||
           (isa<WhileStmt>(stmt) && isAlwaysTrue(cast<WhileStmt>(stmt)->getCond()));
  });
}

/// Adds the paths to all parts of an object that have the type `wanted`.
void findParts(QualType type, bool isArgument, const std::string& wanted, std::vector<std::string>& path,
               std::vector<std::vector<std::string>>& found) {
  const RecordDecl* record = type->getBaseElementTypeUnsafe()->getAsRecordDecl();
  // A pointer to a plain number does not tell whose number it is, unless that is all that the root is given.
  const bool canTell = record != nullptr || (isArgument && path.empty());
  if (canTell && PointsTo::nameOfType(type) == wanted) found.push_back(path);
  if (record == nullptr) return;
  for (const FieldDecl* field : record->fields()) {
    path.push_back(record->isUnion() ? "" : field->getNameAsString());
    findParts(field->getType(), isArgument, wanted, path, found);
    path.pop_back();
  }
}

class WriterFinder {
 public:
  WriterFinder(const Code::Units& units, const WritersQuery& query) : units_(units), query_(query) {
    for (const ASTContext* context : units.contexts()) {
      for (const Decl* decl : context->getTranslationUnitDecl()->decls()) {
        if (!context->getSourceManager().isInSystemHeader(decl->getLocation())) note(*decl);
      }
    }
    for (const std::string& name : query.cycle) roles_.cycle.push_back(units.definitionOf(*units.findFunction(name)));
    for (const std::string& name : query.inits) roles_.inits.push_back(units.definitionOf(*units.findFunction(name)));
    roles_.leadToCycle = callersOf(roles_.cycle);
  }

  Writers run() {
    PointsTo pointsTo(units_, query_, roles_);
    pointsTo.solve();
    Functions inside;
    for (const FunctionDecl* function : functions_) {
      if (pointsTo.runs(*function, Side::Inside)) inside.insert(function);
    }
    for (const FunctionDecl* function : functions_) {
      // A weak default, or a copy, of a function of the cycle is not in the program.
      if (!inside.contains(function) && inside.contains(units_.definitionOf(*function))) continue;
      const std::optional<Side> side = inside.contains(function) ? sideOfInner(*function) : sideOfOuter(*function);
      if (side) pointsTo.addEntry(*function, *side);
    }
    pointsTo.solve();
    for (const PointsTo::Write& write : pointsTo.writes()) report(write, pointsTo);
    result_.stubs = pointsTo.stubs();
    result_.hasCaller = !callersOf(roles_.cycle, false).empty();
    return std::move(result_);
  }

 private:
  void note(const Decl& decl) {
    if (const auto* variable = dyn_cast<VarDecl>(&decl)) {
      const Definition definition = definitionOf(*variable);
      if (variable->isExternallyVisible()) {
        exported_[definition.name] = variable;
      } else {
        result_.statics.insert(definition);
      }
      if (variable->hasInit()) result_.initialized.insert(definition);
    }
    const auto* function = dyn_cast<FunctionDecl>(&decl);
    if (function == nullptr || !function->doesThisDeclarationHaveABody()) return;
    functions_.push_back(function);
    forEachNode(function->getBody(), [&](const Stmt& node) {
      const auto* call = dyn_cast<CallExpr>(&node);
      if (call != nullptr && call->getDirectCallee() != nullptr)
        callers_[units_.definitionOf(*call->getDirectCallee())].insert(function);
      return true;
    });
  }

  Definition definitionOf(const VarDecl& declared) const {
    const VarDecl* variable = declared.hasLocalStorage() ? &declared : units_.definitionOf(declared);
    if (variable == nullptr || variable->hasExternalFormalLinkage()) return {nameOf(declared)};
    return {nameOf(*variable), fileOf(*variable), positionOf(variable->getASTContext(), variable->getLocation()).line};
  }

  /// However indirectly.
  Functions callersOf(const std::vector<const FunctionDecl*>& callees, bool withCallees = true) {
    Functions found;
    for (std::vector<const FunctionDecl*> pending = callees; !pending.empty();) {
      const FunctionDecl* function = pending.back();
      pending.pop_back();
      std::ranges::copy_if(callers_[function], std::back_inserter(pending),
                           [&](const FunctionDecl* caller) { return found.insert(caller).second; });
    }
    if (withCallees) found.insert(callees.begin(), callees.end());
    return found;
  }

  /// The `main` functions that run cycles.
  Functions mains() const {
    Functions found = roles_.leadToCycle;
    std::erase_if(found, [](const FunctionDecl* function) { return nameOf(*function) != "main"; });
    return found;
  }

  /// For whom else a function of the start-up or the cycle may run.
  std::optional<Side> sideOfInner(const FunctionDecl& function) {
    if (std::ranges::count(roles_.cycle, &function) != 0) return std::nullopt;
    if (std::ranges::count(roles_.inits, &function) != 0) {
      // A `main` that does without it shows that it is no start-up.
      const Functions callers = callersOf({&function});
      const auto skipsIt = [&](const FunctionDecl* main) { return !callers.contains(main); };
      const bool isDoubtful = query_.initsAreGuessed && std::ranges::any_of(mains(), skipsIt);
      return query_.initsMayRunAgain || isDoubtful ? std::optional(Side::Anytime) : std::nullopt;
    }
    if (!function.isExternallyVisible()) return std::nullopt;
    if (query_.isCalledUnseen(nameOf(function))) return Side::Anytime;
    if (query_.isGenerated(fileOf(function)) || !mains().empty()) return std::nullopt;
    // The caller was not read. If no other file needs this function, it is exported for that caller.
    const auto isElsewhere = [&](const FunctionDecl* caller) { return fileOf(*caller) != fileOf(function); };
    const bool isNeededByOthers = std::ranges::any_of(callers_[&function], isElsewhere);
    return !isNeededByOthers || isNamedLikeASetter(function) ? std::optional(Side::Anytime) : std::nullopt;
  }

  /// Any other function may run at any time, unless the code shows when it does.
  std::optional<Side> sideOfOuter(const FunctionDecl& function) {
    if (query_.endsTheRun(nameOf(function))) return std::nullopt;
    const bool isCalled = !callers_[&function].empty();
    if (!isCalled && roles_.leadToCycle.contains(&function))
      return nameOf(function) == "main" || hasEndlessLoop(function) ? Side::Main : Side::Between;
    if (!isCalled) return Side::Anytime;
    if (!function.isExternallyVisible()) return std::nullopt;
    // Its calls are followed, but it may have further ones, with other arguments.
    const Functions callers = callersOf({&function});
    const bool isPartOfMain =
        std::ranges::any_of(mains(), [&](const FunctionDecl* main) { return callers.contains(main); });
    if (isPartOfMain && !query_.isCalledUnseen(nameOf(function))) return std::nullopt;
    return Side::Anytime;
  }

  void report(const PointsTo::Write& write, const PointsTo& pointsTo) {
    const PointsTo::Object& object = write.target.object;
    // A function that also runs outside the cycle has other locals there.
    if (object.kind == Kind::Variable && object.side == Side::Inside)
      add(write, definitionOf(*cast<VarDecl>(object.decl)), false, {});
    if (object.kind == Kind::Argument) add(write, {object.name}, true, {});
    if (object.kind == Kind::Callers) reportByType(write);
    // The harness's argument stands for whatever the code's own caller passes.
    for (const auto& [parameter, passed] : pointsTo.passedToRoot()) {
      for (const PointsTo::Target& target : passed) {
        if (target.object != object || object.kind == Kind::Unknown) continue;
        const auto [inWrite, inTarget] = std::ranges::mismatch(write.target.fields, target.fields);
        if (inWrite != write.target.fields.end() && inTarget != target.fields.end()) continue;
        result_.writes.insert({{parameter}, true, {inWrite, write.target.fields.end()}, write.cause, write.by});
      }
    }
  }

  /// A caller can pass any part of the root's arguments and of the exported variables.
  void reportByType(const PointsTo::Write& write) {
    const std::string& wanted = write.target.object.name;
    const auto addParts = [&](QualType type, const Definition& definition, bool isArgument) {
      std::vector<std::string> path;
      std::vector<std::vector<std::string>> found;
      findParts(type, isArgument, wanted, path, found);
      for (const std::vector<std::string>& fields : found) add(write, definition, isArgument, fields);
    };
    for (const ParmVarDecl* parameter : roles_.cycle[0]->parameters()) {
      if (parameter->getType()->isPointerType())
        addParts(parameter->getType()->getPointeeType(), {nameOf(*parameter)}, true);
    }
    for (const auto& [name, variable] : exported_) addParts(variable->getType(), {name}, false);
  }

  void add(const PointsTo::Write& write, const Definition& variable, bool isArgument, std::vector<std::string> fields) {
    fields.insert(fields.end(), write.target.fields.begin(), write.target.fields.end());
    result_.writes.insert({variable, isArgument, std::move(fields), write.cause, write.by});
  }

  const Code::Units& units_;
  const WritersQuery& query_;
  std::vector<const FunctionDecl*> functions_;
  std::map<const FunctionDecl*, Functions> callers_;
  std::map<std::string, const VarDecl*> exported_;
  PointsTo::Roles roles_;
  Writers result_;
};

}  // namespace

Writers findWriters(const Code& code, const WritersQuery& query) { return WriterFinder(code.units(), query).run(); }

}  // namespace tecs::frontend
