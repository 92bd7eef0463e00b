#include "frontend/points_to.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace tecs::frontend {

using namespace clang;
using Cause = OutsideWrite::Cause;
using Kind = PointsTo::Object::Kind;
using Targets = PointsTo::Targets;

namespace {

bool holdsPointers(QualType type) {
  if (const ArrayType* array = type->getAsArrayTypeUnsafe()) return holdsPointers(array->getElementType());
  const RecordDecl* record = type->getAsRecordDecl();
  if (record == nullptr) return type->isPointerType();
  return std::ranges::any_of(record->fields(), [](const FieldDecl* field) { return holdsPointers(field->getType()); });
}

/// Whether a value of this type lets its holder write what it points to.
bool holdsWritablePointers(QualType type) {
  if (const ArrayType* array = type->getAsArrayTypeUnsafe()) return holdsWritablePointers(array->getElementType());
  if (type->isPointerType()) return !type->getPointeeType().isConstQualified();
  const RecordDecl* record = type->getAsRecordDecl();
  const auto isWritable = [](const FieldDecl* field) { return holdsWritablePointers(field->getType()); };
  return record != nullptr && std::ranges::any_of(record->fields(), isWritable);
}

uint64_t bytesOf(const ASTContext& context, QualType type) {
  const bool hasSize = !type->isIncompleteType() && !type->isFunctionType() && type->isConstantSizeType();
  return hasSize ? context.getTypeSizeInChars(type).getQuantity() : 0;
}

PointsTo::Target wholeOf(const PointsTo::Target& target) { return {target.object}; }

/// What an access of this type through these pointers may touch.
Targets accessedAs(const Targets& pointers, QualType type) {
  const std::string name = PointsTo::nameOfType(type);
  Targets places;
  for (const PointsTo::Target& target : pointers) {
    if (target.type == name) {
      places.insert(target);
    } else if (target.object.kind == Kind::Callers && target.object.name.empty() && type->isRecordType()) {
      // A `void *` of the caller's shows its type only now.
      places.insert({{.kind = Kind::Callers, .name = name}, {}, {}, name});
    } else {
      places.insert(wholeOf(target));
    }
  }
  return places;
}

bool isPointerName(const std::string& type) { return type.ends_with('*') || type.find("(*)") != std::string::npos; }

template <class... Jumps>
bool hasJump(const Stmt* stmt) {
  bool found = false;
  forEachNode(stmt, [&](const Stmt& node) {
    found = found || isa<Jumps...>(node);
    return !found;
  });
  return found;
}

bool isLibraryFunction(const FunctionDecl& function) {
  const SourceManager& sources = function.getASTContext().getSourceManager();
  return function.getBuiltinID() != 0 || sources.isInSystemHeader(function.getCanonicalDecl()->getLocation());
}

}  // namespace

std::string PointsTo::nameOfType(QualType type) {
  while (const ArrayType* array = type->getAsArrayTypeUnsafe()) type = array->getElementType();
  return type.getCanonicalType().getUnqualifiedType().getAsString();
}

bool PointsTo::holds(QualType type, const std::string& wanted) {
  const RecordDecl* record = type->getBaseElementTypeUnsafe()->getAsRecordDecl();
  const auto holdsIt = [&](const FieldDecl* field) { return holds(field->getType(), wanted); };
  return nameOfType(type) == wanted || (record != nullptr && llvm::any_of(record->fields(), holdsIt));
}

PointsTo::PointsTo(const Code::Units& units, const WritersQuery& query, Roles roles)
    : units_(units), query_(query), roles_(std::move(roles)) {
  addRootArguments();
}

/// The harness passes the same object wherever the root, an event or an init takes a pointer to its type.
void PointsTo::addRootArguments() {
  for (const auto* functions : {&roles_.cycle, &roles_.inits}) {
    for (const FunctionDecl* function : *functions) run(*function, Side::Inside);
  }
  for (const ParmVarDecl* owner : roles_.cycle[0]->parameters()) {
    if (!owner->getType()->isPointerType()) continue;
    const QualType type = owner->getType()->getPointeeType();
    const Target argument{{.kind = Kind::Argument, .decl = owner, .name = nameOf(*owner)},
                          {},
                          {},
                          nameOfType(type),
                          bytesOf(owner->getASTContext(), type)};
    contents_[targetOf(*owner, Side::Inside).object].insert(argument);
    if (owner == roles_.wiredIn) contents_[argument.object].insert(roles_.wired.begin(), roles_.wired.end());
    for (const auto& [function, side] : running_) {
      for (const ParmVarDecl* parameter : function->parameters()) {
        const QualType other = parameter->getType()->getPointeeType();
        if (function != roles_.cycle[0] && !other.isNull() && nameOfType(other) == argument.type)
          contents_[targetOf(*parameter, side).object].insert(argument);
      }
    }
  }
}

void PointsTo::addEntry(const FunctionDecl& function, Side side) {
  add(entries_, std::pair(&function, side));
  run(function, side);
  for (const ParmVarDecl* parameter : function.parameters()) {
    if (!holdsPointers(parameter->getType())) continue;
    Targets& passed = contents_[targetOf(*parameter, side).object];
    add(passed, Target{});
    const QualType type = parameter->getType()->getPointeeType();
    if (type.isNull()) continue;
    const std::string name = type->isVoidType() ? "" : nameOfType(type);
    add(passed, Target{{.kind = Kind::Callers, .name = name}, {}, {}, name});
  }
}

void PointsTo::exposeArguments() {
  for (const auto& [object, pointers] : std::map(contents_)) {
    if (object.kind != Kind::Argument) continue;
    Targets variables;
    std::ranges::copy_if(pointers, std::inserter(variables, variables.end()),
                         [](const Target& target) { return target.object.kind == Kind::Variable; });
    escape(variables, Cause::Escape, "the root's caller finds its address in " + object.name);
  }
}

void PointsTo::run(const FunctionDecl& function, Side side) { add(running_, std::pair(&function, side)); }

void PointsTo::solve() {
  do {
    changed_ = false;
    addInitializers();
    for (const auto& [function, side] : std::set(running_)) walkBody(*function, side);
    for (const auto& [function, side] : std::set(entries_)) {
      escapeValue(contents_[{Kind::Result, function, side}], function->getReturnType(),
                  nameOf(*function) + " returns its address");
    }
  } while (changed_);
}

void PointsTo::addInitializers() {
  function_ = nullptr;
  frame_ = side_ = Side::Inside;
  for (const ASTContext* context : units_.contexts()) {
    for (const Decl* decl : context->getTranslationUnitDecl()->decls()) {
      const auto* variable = dyn_cast<VarDecl>(decl);
      if (variable == nullptr || context->getSourceManager().isInSystemHeader(decl->getLocation())) continue;
      const Target target = targetOf(*variable, Side::Inside);
      if (variable->hasInit()) store({target}, walk(variable->getInit()));
      if (variable->hasAttr<AliasAttr>())
        escape({target}, Cause::Escape, nameOf(*variable) + " is another name for it");
      // Only the linker script or the hardware uses such a table.
      if (variable->hasAttr<UsedAttr>() || variable->hasAttr<SectionAttr>())
        escape(load({target}), Cause::Escape, "the table " + nameOf(*variable) + " holds its address");
      if (!variable->isExternallyVisible() || !holdsPointers(variable->getType())) continue;
      if (units_.definitionOf(*variable) == nullptr) store({target}, {Target{}});
      const bool isGenerated =
          query_.isGenerated(positionOf(target.object.decl->getASTContext(), target.object.decl->getLocation()).file);
      if (!isGenerated)
        escapeValue(load({target}), variable->getType(), "the exported " + nameOf(*variable) + " holds its address");
    }
  }
}

void PointsTo::walkBody(const FunctionDecl& function, Side side) {
  function_ = &function;
  frame_ = side_ = side;
  const auto* body = dyn_cast<CompoundStmt>(function.getBody());
  if (side == Side::Main && body != nullptr) {
    walkMain(*body);
  } else if (side == Side::Anytime && body != nullptr && nameOf(function) == "main") {
    // It leaves the cycles to a timer, but its plain call of an init is still the start-up.
    bool mayRepeat = false;
    for (const Stmt* stmt : body->body()) {
      forEachNode(stmt, [&](const Stmt& node) { return !(mayRepeat = mayRepeat || isa<LabelStmt>(node)); });
      const auto* call = dyn_cast<CallExpr>(stmt);
      const FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
      const bool isInit = callee != nullptr && std::ranges::count(roles_.inits, units_.definitionOf(*callee)) != 0;
      side_ = isInit && !mayRepeat && !query_.initsAreGuessed ? Side::Before : side;
      walk(stmt);
    }
  } else {
    walk(function.getBody());
  }
}

void PointsTo::walkMain(const CompoundStmt& body) {
  bool started = false;
  for (const Stmt* stmt : body.body()) {
    const bool startsCycles = !started && leadsToCycle(stmt);
    // A label may be jumped back to once cycles have run, and a goto may skip what follows.
    started = started || startsCycles || hasJump<LabelStmt, GotoStmt, IndirectGotoStmt>(stmt);
    side_ = started ? Side::Between : Side::Before;
    if (startsCycles && isa<CallExpr>(stmt)) side_ = Side::Main;
    walk(stmt);
  }
}

bool PointsTo::isInGeneratedCode() const {
  return function_ != nullptr &&
         query_.isGenerated(positionOf(function_->getASTContext(), function_->getLocation()).file);
}

bool PointsTo::leadsToCycle(const Stmt* stmt) const {
  bool found = false;
  forEachNode(stmt, [&](const Stmt& node) {
    const auto* use = dyn_cast<DeclRefExpr>(&node);
    const auto* function = use != nullptr ? dyn_cast<FunctionDecl>(use->getDecl()) : nullptr;
    found = found || (function != nullptr && roles_.leadToCycle.contains(units_.definitionOf(*function)));
    return !found;
  });
  return found;
}

PointsTo::Target PointsTo::targetOf(const ValueDecl& decl, Side side) const {
  if (const auto* function = dyn_cast<FunctionDecl>(&decl)) {
    const FunctionDecl* definition = units_.definitionOf(*function);
    return {{Kind::Function, definition != nullptr ? definition : function}};
  }
  const auto* variable = dyn_cast<VarDecl>(&decl);
  if (variable == nullptr) return {};
  if (!variable->hasLocalStorage()) {
    side = Side::Inside;
    const VarDecl* definition = units_.definitionOf(*variable);
    if (definition == nullptr) definition = units_.findVariable(units_.keyOf(*variable));
    if (definition != nullptr) variable = definition;
  }
  return {{Kind::Variable, variable, side},
          {},
          {},
          nameOfType(variable->getType()),
          bytesOf(variable->getASTContext(), variable->getType())};
}

Targets PointsTo::fieldOf(const Targets& wholes, const FieldDecl& field) const {
  const ASTContext& context = field.getASTContext();
  const std::string record = nameOfType(context.getRecordType(field.getParent()));
  Targets parts;
  for (Target target : wholes) {
    if (target.type != record) {
      parts.insert(wholeOf(target));
      if (target.object.kind != Kind::Unknown && target.object.kind != Kind::Callers) continue;
      // No code shows the object, but the access shows its type.
      target = {{.kind = Kind::Callers, .name = record}};
    }
    // The members of a union overlap, so its path ends at the union. An anonymous member has no name to end at.
    const bool endsPath = !target.fields.empty() && target.fields.back().empty();
    if (!endsPath) {
      target.fields.push_back(field.getParent()->isUnion() ? "" : field.getNameAsString());
      target.owners.push_back(record);
    }
    target.type = nameOfType(field.getType());
    target.bytes = bytesOf(context, field.getType());
    parts.insert(std::move(target));
  }
  return parts;
}

Targets PointsTo::placesOf(const Expr* expr) {
  expr = expr->IgnoreParens();
  if (const auto* use = dyn_cast<DeclRefExpr>(expr)) {
    const Target named = targetOf(*use->getDecl(), frame_);
    if (function_ != nullptr && frame_ == Side::Inside) namedInside_.insert(named.object);
    return {named};
  }
  if (const auto* member = dyn_cast<MemberExpr>(expr)) {
    const Expr* base = member->getBase();
    const Targets wholes =
        member->isArrow() ? accessedAs(walk(base), base->getType()->getPointeeType()) : placesOf(base);
    return fieldOf(wholes, *cast<FieldDecl>(member->getMemberDecl()));
  }
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(expr)) {
    walk(element->getIdx());
    return accessedAs(walk(element->getBase()), expr->getType());
  }
  if (const auto* unary = dyn_cast<UnaryOperator>(expr); unary != nullptr && unary->getOpcode() == UO_Deref)
    return expr->getType()->isFunctionType() ? walk(unary->getSubExpr())
                                             : accessedAs(walk(unary->getSubExpr()), expr->getType());
  // A literal or a struct that a call returns. One object stands for all of those in a function.
  const Targets unnamed{{{Kind::Result, function_, frame_, "unnamed"}}};
  if (const auto* literal = dyn_cast<CompoundLiteralExpr>(expr)) store(unnamed, walk(literal->getInitializer()));
  if (!expr->isGLValue()) store(unnamed, walk(expr));
  return unnamed;
}

Targets PointsTo::walk(const Stmt* stmt) {
  if (stmt == nullptr || isa<UnaryExprOrTypeTraitExpr>(stmt)) return {};
  if (const auto* cast = dyn_cast<CastExpr>(stmt)) return walkCast(*cast);
  if (const auto* invocation = dyn_cast<CallExpr>(stmt)) return call(*invocation);
  if (const auto* binary = dyn_cast<BinaryOperator>(stmt); binary != nullptr && binary->isAssignmentOp())
    return walkAssignment(binary->getLHS(), binary->getRHS());
  if (const auto* unary = dyn_cast<UnaryOperator>(stmt)) {
    if (unary->getOpcode() == UO_AddrOf) return placesOf(unary->getSubExpr());
    if (unary->isIncrementDecrementOp()) return walkAssignment(unary->getSubExpr(), nullptr);
  }
  if (const auto* exit = dyn_cast<ReturnStmt>(stmt)) {
    store({{{Kind::Result, function_, frame_}}}, walk(exit->getRetValue()));
    return {};
  }
  if (const auto* declarations = dyn_cast<DeclStmt>(stmt)) {
    for (const Decl* decl : declarations->decls()) {
      const auto* local = dyn_cast<VarDecl>(decl);
      if (local != nullptr && local->hasInit()) store({targetOf(*local, frame_)}, walk(local->getInit()));
    }
    return {};
  }
  if (const auto* assembly = dyn_cast<AsmStmt>(stmt)) {
    walkAssembly(*assembly);
    return {};
  }
  if (const auto* atomic = dyn_cast<AtomicExpr>(stmt)) return walkAtomic(*atomic);
  Targets values = walkParts(*stmt);
  if (isa<VAArgExpr>(stmt)) values.insert(Target{});
  const auto* expr = dyn_cast<Expr>(stmt);
  return expr == nullptr || holdsPointers(expr->getType()) ? values : Targets();
}

Targets PointsTo::walkParts(const Stmt& stmt) {
  const auto* choice = dyn_cast<IfStmt>(&stmt);
  const auto* binary = dyn_cast<BinaryOperator>(&stmt);
  const bool isOptional = isa<IfStmt, SwitchStmt, ForStmt, WhileStmt, DoStmt, ConditionalOperator>(stmt) ||
                          (binary != nullptr && binary->isLogicalOp());
  const Side outer = side_;
  Targets values;
  bool mayHaveLeft = false;
  for (const Stmt* child : stmt.children()) {
    // A call of an init is the start-up only if it is made exactly once.
    const bool isCertain = !mayHaveLeft && (!isOptional || (choice != nullptr && child == choice->getCond()));
    side_ = outer == Side::Before && !isCertain ? Side::Between : outer;
    values.merge(walk(child));
    if (outer == Side::Before && child != nullptr)
      mayHaveLeft = mayHaveLeft || hasJump<ReturnStmt, GotoStmt, IndirectGotoStmt, LabelStmt>(child);
  }
  side_ = outer;
  return values;
}

/// Any of its operands that is a pointer may be written through, or be stored through another.
Targets PointsTo::walkAtomic(const AtomicExpr& atomic) {
  Targets pointers;
  Targets places;
  for (const Stmt* child : atomic.children()) {
    const Targets operand = walk(child);
    const QualType type = cast<Expr>(child)->getType()->getPointeeType();
    pointers.insert(operand.begin(), operand.end());
    if (!type.isNull()) places.merge(accessedAs(operand, type));
  }
  const bool onlyLoads =
      atomic.getOp() == AtomicExpr::AO__c11_atomic_load || atomic.getOp() == AtomicExpr::AO__atomic_load_n;
  if (!onlyLoads) write(places);
  if (!holdsPointers(atomic.getValueType())) return {};
  store(places, pointers);
  return load(places);
}

Targets PointsTo::walkCast(const CastExpr& cast) {
  const Expr* operand = cast.getSubExpr();
  switch (cast.getCastKind()) {
    case CK_LValueToRValue: {
      const Targets places = placesOf(operand);
      return holdsPointers(cast.getType()) ? load(places) : Targets();
    }
    case CK_ArrayToPointerDecay:
    case CK_FunctionToPointerDecay:
    case CK_BuiltinFnToFnPtr: return placesOf(operand);
    case CK_PointerToIntegral: {
      const Targets pointers = walk(operand);
      // A generator only compares such numbers.
      if (!isInGeneratedCode()) escape(pointers, Cause::Escape, "its address is turned into a number");
      return {};
    }
    case CK_IntegralToPointer: walk(operand); return {Target{}};
    default: {
      Targets values = walk(operand);
      return holdsPointers(cast.getType()) ? values : Targets();
    }
  }
}

Targets PointsTo::walkAssignment(const Expr* to, const Expr* from) {
  const Targets places = placesOf(to);
  write(places);
  const Targets values = walk(from);
  const auto* member = dyn_cast<MemberExpr>(to->IgnoreParens());
  if (member != nullptr && cast<FieldDecl>(member->getMemberDecl())->getParent()->isUnion())
    escape(values, Cause::Escape, "its address is kept in a union");
  store(places, values);
  return holdsPointers(to->getType()) ? load(places) : Targets();
}

void PointsTo::walkAssembly(const AsmStmt& assembly) {
  for (const Stmt* child : const_cast<AsmStmt&>(assembly).children()) {
    const auto* operand = cast<Expr>(child);
    escape(operand->isGLValue() ? placesOf(operand) : walk(operand), Cause::Escape, "it is an operand of assembly");
  }
}

Targets PointsTo::call(const CallExpr& expr) {
  std::vector<Targets> arguments;
  for (const Expr* argument : expr.arguments()) arguments.push_back(walk(argument));
  Targets result;
  for (const Target& target : walk(expr.getCallee())) {
    const bool isFunction = target.object.kind == Kind::Function;
    const auto* callee = isFunction ? cast<FunctionDecl>(target.object.decl) : nullptr;
    if (isFunction && callee->doesThisDeclarationHaveABody()) {
      result.merge(callBody(*callee, expr, arguments));
    } else if (isFunction || target.object.kind == Kind::Unknown) {
      result.merge(callBodiless(callee, expr, arguments));
    }
  }
  return result;
}

Targets PointsTo::callBody(const FunctionDecl& callee, const CallExpr& expr, const std::vector<Targets>& arguments) {
  const bool isCycle = std::ranges::count(roles_.cycle, &callee) != 0;
  const bool isStartUp = side_ == Side::Before && std::ranges::count(roles_.inits, &callee) != 0;
  // The code's own calls of the cycle, and its one call of each init, are those that the harness makes too.
  const Side side = isCycle || isStartUp ? Side::Inside : side_;
  run(callee, side);
  if (isStartUp) startUps_[&callee].insert(&expr);
  for (unsigned i = 0; i < arguments.size(); ++i) {
    if (i >= callee.getNumParams()) {
      escape(arguments[i], Cause::Escape, "its address is a variable argument of " + nameOf(callee));
      continue;
    }
    store({targetOf(*callee.getParamDecl(i), side)}, arguments[i]);
    if (side_ == Side::Inside || side != Side::Inside) continue;
    for (const Target& target : arguments[i]) {
      // A generated interface hands on the object that its own caller gave it, which is no second one.
      const bool isHandedOn = target.object.kind == Kind::Callers || target.object.kind == Kind::Unknown;
      if (!isHandedOn || !isInGeneratedCode()) add(passed_[callee.getParamDecl(i)], target);
    }
  }
  return contents_[{Kind::Result, &callee, side}];
}

/// C lets a pointer to a first member be used for its whole struct, as in `receive(&frame.id, sizeof frame)`.
Targets PointsTo::structsStartingAt(const Expr* pointer) {
  const auto* address = dyn_cast<UnaryOperator>(pointer->IgnoreParenCasts());
  if (address == nullptr || address->getOpcode() != UO_AddrOf) return {};
  Targets structs;
  for (const auto* member = dyn_cast<MemberExpr>(address->getSubExpr()->IgnoreParens());
       member != nullptr && cast<FieldDecl>(member->getMemberDecl())->getFieldIndex() == 0;
       member = dyn_cast<MemberExpr>(member->getBase()->IgnoreParens()))
    structs = member->isArrow() ? walk(member->getBase()) : placesOf(member->getBase());
  return structs;
}

/// `callee` is null for a pointer that no code sets.
Targets PointsTo::callBodiless(const FunctionDecl* callee, const CallExpr& expr,
                               const std::vector<Targets>& arguments) {
  const std::string name = callee != nullptr ? nameOf(*callee) : "a function pointer";
  const bool copies = name.ends_with("memcpy") || name.ends_with("memmove");
  if (isBuiltIn(name) && (copies || name.ends_with("memset")) && arguments.size() == 3)
    return callByteFunction(expr, arguments, copies);
  const bool isLibrary = callee != nullptr && (isLibraryFunction(*callee) || isBuiltIn(name));
  if (side_ == Side::Inside && callee != nullptr && !isLibrary) add(stubs_, name);
  for (unsigned i = 0; i < arguments.size(); ++i) {
    const ParmVarDecl* parameter = callee != nullptr && i < callee->getNumParams() ? callee->getParamDecl(i) : nullptr;
    if (!query_.stubMayWrite(name, parameter != nullptr ? nameOf(*parameter) : "")) continue;
    const QualType type = parameter != nullptr ? parameter->getType() : expr.getArg(i)->getType();
    // Only the C library is trusted not to cast a `const` away.
    escape(arguments[i], Cause::Stub, name, isLibrary && !holdsWritablePointers(type));
    if (type->isPointerType() && holdsWritablePointers(type) &&
        (type->isVoidPointerType() || type->getPointeeType()->isCharType()))
      escape(structsStartingAt(expr.getArg(i)), Cause::Stub, name);
  }
  if (!holdsPointers(expr.getType())) return {};
  Targets result{Target{}};
  for (const Targets& argument : arguments) result.insert(argument.begin(), argument.end());
  return result;
}

Targets PointsTo::callByteFunction(const CallExpr& expr, const std::vector<Targets>& arguments, bool copies) {
  const std::optional<llvm::APSInt> size = expr.getArg(2)->getIntegerConstantExpr(function_->getASTContext());
  const QualType written = expr.getArg(0)->IgnoreParenCasts()->getType();
  Targets places;
  for (const Target& target : arguments[0]) {
    const bool staysInside = size ? size->getLimitedValue() <= target.bytes : written->isArrayType();
    places.insert(staysInside ? target : wholeOf(target));
  }
  write(places);
  if (copies) store(places, load(arguments[1]));
  return arguments[0];
}

Targets PointsTo::load(const Targets& places) {
  Targets values;
  for (const Target& place : places) {
    if (place.object.kind == Kind::Unknown || place.object.kind == Kind::Callers) values.insert(Target{});
    const Targets& held = contents_[place.object];
    values.insert(held.begin(), held.end());
    if (place.object.kind != Kind::Callers) continue;
    // The caller's struct may be one of the root's, with the pointers that the start-up has put there.
    const bool isPointerField = !place.owners.empty() && !place.fields.back().empty() && isPointerName(place.type);
    const auto end = contents_.lower_bound({Kind::Callers});
    for (auto argument = contents_.lower_bound({Kind::Argument}); argument != end; ++argument) {
      const auto& [object, pointers] = *argument;
      const QualType type = cast<ParmVarDecl>(object.decl)->getType()->getPointeeType();
      if (!isPointerField || holds(type, place.owners.back())) values.insert(pointers.begin(), pointers.end());
    }
  }
  return values;
}

void PointsTo::store(const Targets& places, const Targets& values) {
  for (const Target& place : places) {
    if (place.object.kind == Kind::Unknown || place.object.kind == Kind::Callers)
      escape(values, Cause::Escape, "its address is stored where other code can find it");
    if (place.object.kind == Kind::Unknown) continue;
    for (const Target& value : values) add(contents_[place.object], value);
  }
}

void PointsTo::write(const Targets& places) {
  if (side_ == Side::Inside) return;
  for (const Target& place : places)
    add(writes_, Write{place, side_ == Side::Anytime ? Cause::Function : Cause::Caller, nameOf(*function_)});
}

void PointsTo::escapeValue(const Targets& pointers, QualType type, const std::string& where) {
  escape(pointers, Cause::Escape, where, !holdsWritablePointers(type));
}

void PointsTo::escape(const Targets& pointers, Cause cause, const std::string& by, bool readOnly) {
  std::set<Object> seen;
  std::vector<std::pair<Target, bool>> pending;
  for (const Target& target : pointers) pending.emplace_back(target, readOnly);
  while (!pending.empty()) {
    const auto [target, isReadOnly] = pending.back();
    pending.pop_back();
    if (target.object.kind == Kind::Function) {
      const auto* callback = cast<FunctionDecl>(target.object.decl);
      if (callback->doesThisDeclarationHaveABody()) addEntry(*callback, Side::Anytime);
      continue;
    }
    if (!isReadOnly) add(writes_, Write{target, cause, by});
    if (!seen.insert(target.object).second) continue;
    Targets& held = contents_[target.object];
    for (const Target& inner : held) pending.emplace_back(inner, false);
    if (!isReadOnly) add(held, Target{});
  }
}

}  // namespace tecs::frontend
