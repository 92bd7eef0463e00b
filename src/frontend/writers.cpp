#include "frontend/writers.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>

#include <algorithm>
#include <utility>

#include "frontend/points_to.h"
#include "support/text.h"
#include "support/words.h"

namespace tecs::frontend {

using namespace clang;
using Side = PointsTo::Side;
using Kind = PointsTo::Object::Kind;

namespace {

using Functions = std::set<const FunctionDecl*>;

std::filesystem::path fileOf(const Decl& decl) {
  return std::filesystem::path(positionOf(decl.getASTContext(), decl.getLocation()).file).lexically_normal();
}

bool isNamedWith(const FunctionDecl& function, std::initializer_list<std::string_view> wanted) {
  const std::vector<std::string> words = wordsOfName(nameOf(function));
  return std::ranges::find_first_of(words, wanted) != words.end();
}

/// Whether a function is named for changing a setting, or does nothing but assign its parameters and constants.
bool isLikeASetter(const FunctionDecl& function) {
  if (isNamedWith(function,
                  {"set", "reset", "clear", "start", "stop", "enable", "disable", "request", "notify", "force"}))
    return true;
  const auto assignsPlainly = [&](const Stmt* stmt) {
    const auto* assignment = dyn_cast<BinaryOperator>(stmt);
    if (assignment == nullptr || assignment->getOpcode() != BO_Assign) return false;
    const Expr* value = assignment->getRHS()->IgnoreParenCasts();
    const auto* use = dyn_cast<DeclRefExpr>(value);
    return (use != nullptr && isa<ParmVarDecl>(use->getDecl())) || value->isEvaluatable(function.getASTContext());
  };
  return llvm::all_of(function.getBody()->children(), assignsPlainly);
}

/// Whether the hardware or the linker script may call it, whoever else does.
bool isLikeAHandler(const FunctionDecl& function) {
  const auto saysInterrupt = [](const Attr* attribute) {
    return llvm::StringRef(attribute->getSpelling()) == "interrupt";
  };
  return function.hasAttr<UsedAttr>() || llvm::any_of(function.attrs(), saysInterrupt) ||
         (function.isExternallyVisible() && isNamedWith(function, {"isr", "irq", "irqhandler", "interrupt"}));
}

/// Whether it gives its caller an address to write through, as its result or through a parameter.
bool handsOutAnAddress(const FunctionDecl& function) {
  const auto isWritablePointer = [](QualType type) {
    return type->isPointerType() && !type->getPointeeType().isConstQualified();
  };
  const auto receivesOne = [&](const ParmVarDecl* parameter) {
    return isWritablePointer(parameter->getType()) && isWritablePointer(parameter->getType()->getPointeeType());
  };
  return isWritablePointer(function.getReturnType()) || llvm::any_of(function.parameters(), receivesOne);
}

bool isDeclaredInAHeader(const FunctionDecl& function) {
  return llvm::any_of(function.redecls(), [](const FunctionDecl* other) { return fileOf(*other).extension() == ".h"; });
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

/// Finds the parts of objects that have some type.
class PartFinder {
 public:
  using Paths = std::vector<std::vector<std::string>>;

  Paths find(QualType type, bool isArgument, const std::string& wanted) {
    const RecordDecl* record = type->getBaseElementTypeUnsafe()->getAsRecordDecl();
    // A pointer to a plain number does not tell whose number it is, unless that is all that the root is given.
    if (record == nullptr) return isArgument && PointsTo::nameOfType(type) == wanted ? Paths(1) : Paths();
    const auto [known, isNew] = paths_[wanted].try_emplace(record);
    Paths& paths = known->second;
    if (!isNew) return paths;
    if (PointsTo::nameOfType(type) == wanted) paths.emplace_back();
    for (const FieldDecl* field : record->fields()) {
      for (std::vector<std::string>& path : find(field->getType(), false, wanted)) {
        path.insert(path.begin(), record->isUnion() ? "" : field->getNameAsString());
        paths.push_back(std::move(path));
      }
    }
    return paths;
  }

 private:
  /// By the type that is wanted. A context holds the same struct thousands of times.
  std::map<std::string, std::map<const RecordDecl*, Paths>> paths_;
};

/// The pointer of this name in a struct, or in one of its parts.
const FieldDecl* findPointer(QualType type, const std::string& name) {
  const RecordDecl* record = type.isNull() ? nullptr : type->getAsRecordDecl();
  if (record == nullptr) return nullptr;
  for (const FieldDecl* field : record->fields()) {
    if (field->getName() == name && field->getType()->isPointerType()) return field;
    if (const FieldDecl* inner = findPointer(field->getType(), name)) return inner;
  }
  return nullptr;
}

bool mayTouchState(const Stmt& node) {
  if (const auto* call = dyn_cast<CallExpr>(&node)) return call->getDirectCallee() == nullptr;
  const auto* use = dyn_cast<DeclRefExpr>(&node);
  const auto* variable = use != nullptr ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
  if (variable == nullptr || !variable->hasGlobalStorage()) return false;
  const QualType type = variable->getType();
  return !type.isConstant(variable->getASTContext()) || !type->getBaseElementTypeUnsafe()->isArithmeticType();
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
    keepsState_ = callersOf({keepsState_.begin(), keepsState_.end()}, keepsState_);
    roles_.leadToCycle = callersOf(roles_.cycle, cycleFunctions());
    for (const WiredPointer& pointer : query.wired) addWired(pointer);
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
    result_.hasCaller = !callersOf(roles_.cycle).empty();
    if (query_.portsAreGuessed && !result_.hasCaller) pointsTo.exposeArguments();
    for (const auto& [init, calls] : pointsTo.startUps()) {
      if (calls.size() > 1) pointsTo.addEntry(*init, Side::Between);
    }
    if (!isCalledAsByHarness(pointsTo)) distrustArguments(pointsTo);
    if (mayInterruptItself()) {
      for (const auto* functions : {&roles_.cycle, &roles_.inits}) {
        for (const FunctionDecl* function : *functions) pointsTo.addEntry(*function, Side::Anytime);
      }
    }
    pointsTo.solve();
    for (const PointsTo::Write& write : pointsTo.writes()) report(write, pointsTo);
    // A caller sets these pointers only to objects for which the harness's stand.
    std::erase_if(result_.writes, [&](const OutsideWrite& write) {
      return roles_.wiredIn != nullptr && write.isArgument && write.variable.name == nameOf(*roles_.wiredIn) &&
             !write.fields.empty() && std::ranges::count(query_.wired, write.fields.back(), &WiredPointer::field) != 0;
    });
    result_.stubs = pointsTo.stubs();
    reportAssembly();
    noteOtherCallers(inside);
    return std::move(result_);
  }

 private:
  void note(const Decl& decl) {
    if (const auto* record = dyn_cast<RecordDecl>(&decl); record != nullptr && record->isCompleteDefinition()) {
      const QualType type = decl.getASTContext().getRecordType(record);
      records_.emplace(PointsTo::nameOfType(type), type);
    }
    if (const auto* variable = dyn_cast<VarDecl>(&decl)) {
      const Definition definition = definitionOf(*variable);
      if (variable->isExternallyVisible()) {
        exported_[definition.name] = variable;
      } else {
        result_.statics.insert(definition);
      }
      if (variable->hasInit()) result_.initialized.insert(definition);
      variables_.push_back(variable);
    }
    if (const auto* assembly = dyn_cast<FileScopeAsmDecl>(&decl)) noteAssembly(assembly->getAsmString()->getString());
    const auto* function = dyn_cast<FunctionDecl>(&decl);
    if (function == nullptr || !function->doesThisDeclarationHaveABody()) return;
    functions_.push_back(function);
    forEachNode(function->getBody(), [&](const Stmt& node) {
      if (const auto* assembly = dyn_cast<GCCAsmStmt>(&node)) noteAssembly(assembly->getAsmString()->getString());
      const auto* call = dyn_cast<CallExpr>(&node);
      if (call != nullptr && call->getDirectCallee() != nullptr)
        callers_[units_.definitionOf(*call->getDirectCallee())].insert(function);
      if (mayTouchState(node)) keepsState_.insert(function);
      return true;
    });
  }

  void noteAssembly(llvm::StringRef text) {
    while (!text.empty()) {
      const llvm::StringRef word = text.drop_until(isWordCharacter).take_while(isWordCharacter);
      wordsInAssembly_.insert(word.str());
      text = text.drop_until(isWordCharacter).drop_while(isWordCharacter);
    }
  }

  void reportAssembly() {
    for (const VarDecl* variable : variables_) {
      if (wordsInAssembly_.contains(nameOf(*variable)))
        result_.writes.insert({definitionOf(*variable), false, {}, OutsideWrite::Cause::Escape, "assembly names it"});
    }
  }

  void noteOtherCallers(const Functions& inside) {
    for (const FunctionDecl* function : functions_) {
      if (isCalledByHarness(function) || !inside.contains(function)) continue;
      std::set<std::string> others;
      for (const FunctionDecl* caller : callers_[function]) {
        if (!inside.contains(units_.definitionOf(*caller)) && !query_.isGenerated(fileOf(*caller)))
          others.insert(nameOf(*caller));
      }
      if (!others.empty()) result_.alsoCalledBy.emplace(nameOf(*function), *others.begin());
    }
  }

  void addWired(const WiredPointer& pointer) {
    for (const ParmVarDecl* parameter : roles_.cycle[0]->parameters()) {
      const FieldDecl* field = findPointer(parameter->getType()->getPointeeType(), pointer.field);
      if (field == nullptr) continue;
      const QualType type = field->getType()->getPointeeType();
      const PointsTo::Object object = pointer.isGlobal
                                          ? PointsTo::Object{Kind::Variable, units_.findVariable(pointer.target)}
                                          : PointsTo::Object{Kind::Argument, field, Side::Inside, pointer.target};
      const auto bytes = static_cast<uint64_t>(field->getASTContext().getTypeSizeInChars(type).getQuantity());
      roles_.wiredIn = parameter;
      roles_.wired.push_back({object, {}, {}, PointsTo::nameOfType(type), bytes});
      if (pointer.isChosen && countObjects(roles_.wired.back().type) > 1) {
        result_.writes.insert({{pointer.target},
                               !pointer.isGlobal,
                               {},
                               OutsideWrite::Cause::Escape,
                               "the code has several of its type, and may point " + pointer.field + " at any"});
      }
      return;
    }
  }

  /// An array counts as two.
  size_t countObjects(const std::string& type) const {
    std::vector<const VarDecl*> all = variables_;
    for (const FunctionDecl* function : functions_) {
      for (const Decl* local : function->decls()) {
        if (const auto* variable = dyn_cast<VarDecl>(local)) all.push_back(variable);
      }
    }
    std::map<Definition, size_t> counts;
    for (const VarDecl* variable : all) {
      const size_t parts = parts_.find(variable->getType(), false, type).size();
      counts[definitionOf(*variable)] = parts * (variable->getType()->isArrayType() ? 2 : 1);
    }
    size_t total = 0;
    for (const auto& [definition, count] : counts) total += count;
    return total;
  }

  /// What the harness has wired stands for each object of its type that the code's own caller may use.
  void reportToWired(const PointsTo::Write& write) {
    const PointsTo::Object& object = write.target.object;
    const auto* variable = object.kind == Kind::Variable ? cast<VarDecl>(object.decl) : nullptr;
    const std::vector<std::string>& written = write.target.fields;
    for (const PointsTo::Target& wired : roles_.wired) {
      PartFinder::Paths found;
      if (variable != nullptr) found = parts_.find(variable->getType(), false, wired.type);
      if (object.kind == Kind::Callers && object.name == wired.type) found.emplace_back();
      const bool isArgument = wired.object.kind == Kind::Argument;
      const Definition definition{isArgument ? wired.object.name : nameOf(*cast<VarDecl>(wired.object.decl))};
      for (const std::vector<std::string>& part : found) {
        const auto [inWrite, inPart] = std::ranges::mismatch(written, part);
        if (inWrite == written.end() || inPart == part.end())
          result_.writes.insert({definition, isArgument, {inWrite, written.end()}, write.cause, write.by});
      }
    }
  }

  Definition definitionOf(const VarDecl& declared) const {
    const VarDecl* variable = declared.hasLocalStorage() ? &declared : units_.definitionOf(declared);
    if (variable == nullptr || variable->hasExternalFormalLinkage()) return {nameOf(declared)};
    return {nameOf(*variable), fileOf(*variable), positionOf(variable->getASTContext(), variable->getLocation()).line};
  }

  Functions cycleFunctions() const { return {roles_.cycle.begin(), roles_.cycle.end()}; }
  bool isCalledByHarness(const FunctionDecl* function) const {
    return std::ranges::count(roles_.cycle, function) != 0 || std::ranges::count(roles_.inits, function) != 0;
  }

  /// Adds to `found` those that call one of `callees`, however indirectly, other than through what it already holds.
  Functions callersOf(const std::vector<const FunctionDecl*>& callees, Functions found = {}) {
    for (std::vector<const FunctionDecl*> pending = callees; !pending.empty();) {
      const FunctionDecl* function = pending.back();
      pending.pop_back();
      std::ranges::copy_if(callers_[function], std::back_inserter(pending),
                           [&](const FunctionDecl* caller) { return found.insert(caller).second; });
    }
    return found;
  }

  /// The `main` functions that run cycles.
  Functions mains() const {
    Functions found = roles_.leadToCycle;
    std::erase_if(found, [](const FunctionDecl* function) { return nameOf(*function) != "main"; });
    return found;
  }

  /// Whether both `main` and a handler, or two handlers, run cycles. One may then start inside another, or inside the
  /// start-up.
  bool mayInterruptItself() {
    std::set<std::string> entries;
    for (const FunctionDecl* function : callersOf({roles_.cycle[0]})) {
      const bool isOwn = query_.isGenerated(fileOf(*function)) || isCalledByHarness(function);
      if (callers_[function].empty() && !isOwn) entries.insert(nameOf(*function));
    }
    return entries.size() > 1;
  }

  /// For whom else a function of the start-up or the cycle may run.
  std::optional<Side> sideOfInner(const FunctionDecl& function) {
    if (std::ranges::count(roles_.cycle, &function) != 0) return std::nullopt;
    if (std::ranges::count(roles_.inits, &function) != 0) {
      // A `main` that does without it shows that it is no start-up.
      const Functions outsideCycle = callersOf({&function}, cycleFunctions());
      const auto skipsIt = [&](const FunctionDecl* main) { return !outsideCycle.contains(main); };
      const bool isDoubtful = query_.initsAreGuessed && std::ranges::any_of(mains(), skipsIt);
      return query_.initsMayRunAgain || isDoubtful ? std::optional(Side::Anytime) : std::nullopt;
    }
    if (!query_.isGenerated(fileOf(function)) && isLikeAHandler(function)) return Side::Anytime;
    if (!function.isExternallyVisible()) return std::nullopt;
    if (query_.isCalledUnseen(nameOf(function))) return Side::Anytime;
    if (!query_.isGenerated(fileOf(function)) && keepsState_.contains(&function) &&
        query_.isCalledByAnotherOperator(nameOf(function)))
      return Side::Anytime;
    if (query_.isGenerated(fileOf(function)) || !mains().empty()) return std::nullopt;
    // The caller was not read, and may call whatever is there for it to call.
    if (isNamedWith(function, {"init", "initialize", "initialise"})) return std::nullopt;
    const auto isElsewhere = [&](const FunctionDecl* caller) { return fileOf(*caller) != fileOf(function); };
    const bool isOnlyForCaller =
        isDeclaredInAHeader(function) && std::ranges::none_of(callers_[&function], isElsewhere);
    const bool isOfTheCycle = callersOf({&function}).contains(roles_.cycle[0]) || callers_[&function].empty();
    const bool isForAnyone = isLikeASetter(function) || handsOutAnAddress(function);
    return isOnlyForCaller || !isOfTheCycle || isForAnyone ? std::optional(Side::Anytime) : std::nullopt;
  }

  /// Any other function may run at any time, unless the code shows when it does.
  std::optional<Side> sideOfOuter(const FunctionDecl& function) {
    if (query_.isOfAnotherOperator(fileOf(function))) return std::nullopt;
    if (query_.isGenerated(fileOf(function)) && query_.endsTheRun(nameOf(function))) return std::nullopt;
    const bool isCalled = !callers_[&function].empty();
    if (!isCalled && roles_.leadToCycle.contains(&function))
      return nameOf(function) == "main" || hasEndlessLoop(function) ? Side::Main : Side::Between;
    if (!isCalled || isLikeAHandler(function)) return Side::Anytime;
    if (!function.isExternallyVisible()) return std::nullopt;
    // Its calls are followed, but it may have further ones, with other arguments.
    const Functions callers = callersOf({&function}, {&function});
    const bool isPartOfMain =
        std::ranges::any_of(mains(), [&](const FunctionDecl* main) { return callers.contains(main); });
    // That `main` uses a setter does not show that no handler does.
    const bool isSetter = isNamedWith(function, {"set"}) && !query_.isGenerated(fileOf(function)) &&
                          !roles_.leadToCycle.contains(&function);
    if (isPartOfMain && !isSetter && !query_.isCalledUnseen(nameOf(function))) return std::nullopt;
    return Side::Anytime;
  }

  void report(const PointsTo::Write& write, const PointsTo& pointsTo) {
    const PointsTo::Object& object = write.target.object;
    // A function that also runs outside the cycle has other locals there.
    if (object.kind == Kind::Variable && object.side == Side::Inside)
      add(write, definitionOf(*cast<VarDecl>(object.decl)), false, {});
    if (object.kind == Kind::Argument) add(write, {object.name}, true, {});
    if (object.kind == Kind::Callers) reportByType(write);
    reportToWired(write);
    for (const ParmVarDecl* parameter : roles_.cycle[0]->parameters()) {
      if (!parameter->getType()->isPointerType()) continue;
      // The harness's argument stands for whatever the code's own caller passes. Else it may be any object of its type.
      const PointsTo::Targets passed = passedFor(pointsTo, parameter);
      bool isKnown = !passed.empty();
      for (const PointsTo::Target& target : passed) {
        isKnown = isKnown && target.object.kind == Kind::Variable;
        if (target.object != object || object.kind != Kind::Variable) continue;
        const auto [inWrite, inTarget] = std::ranges::mismatch(write.target.fields, target.fields);
        if (inWrite == write.target.fields.end() || inTarget == target.fields.end())
          addToArgument(write, *parameter, {inWrite, write.target.fields.end()});
      }
      if (!isKnown) reportIfOfItsType(write, *parameter);
    }
  }

  void addToArgument(const PointsTo::Write& write, const ParmVarDecl& parameter, std::vector<std::string> fields) {
    result_.writes.insert({{nameOf(parameter)}, true, std::move(fields), write.cause, write.by});
  }

  void reportIfOfItsType(const PointsTo::Write& write, const ParmVarDecl& parameter) {
    const PointsTo::Target& target = write.target;
    const auto* variable = target.object.kind == Kind::Variable ? cast<VarDecl>(target.object.decl) : nullptr;
    if (target.object.kind != Kind::Callers && (variable == nullptr || variable->hasLocalStorage())) return;
    const QualType type = parameter.getType()->getPointeeType();
    const std::string wanted = PointsTo::nameOfType(type);
    if (const auto owner = std::ranges::find(target.owners, wanted); owner != target.owners.end())
      return addToArgument(write, parameter,
                           {target.fields.begin() + (owner - target.owners.begin()), target.fields.end()});
    if (!type->isRecordType()) return;
    std::string written = target.type;
    if (written.empty()) written = variable != nullptr ? PointsTo::nameOfType(variable->getType()) : target.object.name;
    // What is left empty is a `void *`, which in hand-written code may be anything.
    if ((written.empty() && query_.portsAreGuessed) ||
        (records_.contains(written) && PointsTo::holds(records_.at(written), wanted)))
      addToArgument(write, parameter, {});
  }

  /// What is passed to a function that raises an event counts for the root's parameter of the same type.
  PointsTo::Targets passedFor(const PointsTo& pointsTo, const ParmVarDecl* parameter) const {
    const auto isEventOfRoot = [&](const ParmVarDecl* other) {
      const auto* function = cast<FunctionDecl>(other->getDeclContext());
      return parameter->getDeclContext() == roles_.cycle[0] &&
             std::find(roles_.cycle.begin() + 1, roles_.cycle.end(), function) != roles_.cycle.end() &&
             PointsTo::nameOfType(other->getType()) == PointsTo::nameOfType(parameter->getType());
    };
    PointsTo::Targets passed;
    for (const auto& [other, targets] : pointsTo.passed()) {
      if (other == parameter || isEventOfRoot(other)) passed.insert(targets.begin(), targets.end());
    }
    return passed;
  }

  /// Whether the code's own calls give each parameter one object of its own, and the inits the same ones.
  bool isCalledAsByHarness(const PointsTo& pointsTo) const {
    // An example main only hands on what its own caller passes, and gives the init the inputs to clear as well.
    const bool isGenerated = !query_.portsAreGuessed && query_.isGenerated(fileOf(*roles_.cycle[0]));
    const auto isCallers = [&](const PointsTo::Target& target) {
      return isGenerated && (target.object.kind == Kind::Callers || target.object.kind == Kind::Unknown);
    };
    std::vector<PointsTo::Target> objects;
    std::set<std::string> known;
    for (const ParmVarDecl* parameter : roles_.cycle[0]->parameters()) {
      PointsTo::Targets passed = passedFor(pointsTo, parameter);
      if (std::ranges::all_of(passed, isCallers)) passed.clear();
      if (passed.empty() || !parameter->getType()->isPointerType()) continue;
      const PointsTo::Target& object = *passed.begin();
      const auto overlaps = [&](const PointsTo::Target& other) {
        const auto [mine, theirs] = std::ranges::mismatch(object.fields, other.fields);
        return other.object == object.object && (mine == object.fields.end() || theirs == other.fields.end());
      };
      // The elements of an array are not told apart, so an array of contexts is several objects.
      const QualType type = parameter->getType()->getPointeeType();
      const bool isOneOfSeveral =
          type->isRecordType() && !type.isConstQualified() && !type->isIncompleteType() &&
          object.type == PointsTo::nameOfType(type) &&
          std::cmp_greater(object.bytes, parameter->getASTContext().getTypeSizeInChars(type).getQuantity());
      if (passed.size() > 1 || isOneOfSeveral || pointsTo.isNamedInside(object.object) ||
          std::ranges::any_of(objects, overlaps))
        return false;
      objects.push_back(object);
      if (parameter->getType()->getPointeeType()->isRecordType()) known.insert(object.type);
    }
    for (const FunctionDecl* init : roles_.inits) {
      for (const ParmVarDecl* parameter : init->parameters()) {
        const QualType type = parameter->getType()->getPointeeType();
        if (isGenerated && (type.isNull() || !known.contains(PointsTo::nameOfType(type)))) continue;
        const auto isStepped = [&](const PointsTo::Target& target) { return std::ranges::count(objects, target) != 0; };
        if (!std::ranges::all_of(passedFor(pointsTo, parameter), isStepped) || isAmbiguous(*parameter)) return false;
      }
    }
    return true;
  }

  /// Whether an init's parameter may stand for more than one of the root's.
  bool isAmbiguous(const ParmVarDecl& parameter) const {
    const QualType type = parameter.getType()->getPointeeType();
    if (!query_.portsAreGuessed || type.isNull()) return false;
    const auto isAlike = [&](const ParmVarDecl* other) {
      const QualType pointee = other->getType()->getPointeeType();
      return !pointee.isNull() && !pointee.isConstQualified() &&
             PointsTo::nameOfType(pointee) == PointsTo::nameOfType(type);
    };
    return std::ranges::count_if(roles_.cycle[0]->parameters(), isAlike) > 1;
  }

  /// Another instance, or another name for an argument, then runs the same code on the same statics.
  void distrustArguments(PointsTo& pointsTo) {
    const std::string why =
        "the code calls " + nameOf(*roles_.cycle[0]) + " on several objects, or on one with two names";
    pointsTo.addEntry(*roles_.cycle[0], Side::Anytime);
    for (const ParmVarDecl* parameter : roles_.cycle[0]->parameters()) {
      if (!parameter->getType()->isPointerType()) continue;
      result_.writes.insert({{nameOf(*parameter)}, true, {}, OutsideWrite::Cause::Escape, why});
      for (const PointsTo::Target& target : passedFor(pointsTo, parameter)) {
        if (target.object.kind == Kind::Variable)
          result_.writes.insert({definitionOf(*cast<VarDecl>(target.object.decl)), false, target.fields,
                                 OutsideWrite::Cause::Escape, why});
      }
    }
  }

  /// A caller can pass any part of the root's arguments and of the exported variables.
  void reportByType(const PointsTo::Write& write) {
    const std::string& wanted = write.target.object.name;
    const auto addParts = [&](QualType type, const Definition& definition, bool isArgument) {
      for (const std::vector<std::string>& fields : parts_.find(type, isArgument, wanted))
        add(write, definition, isArgument, fields);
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
  std::vector<const VarDecl*> variables_;
  std::set<std::string> wordsInAssembly_;
  std::map<std::string, const VarDecl*> exported_;
  std::map<std::string, QualType> records_;
  /// The functions that may touch a lasting variable, themselves or by a call.
  Functions keepsState_;
  mutable PartFinder parts_;
  PointsTo::Roles roles_;
  Writers result_;
};

}  // namespace

Writers findWriters(const Code& code, const WritersQuery& query) { return WriterFinder(code.units(), query).run(); }

}  // namespace tecs::frontend
