#include "frontend/callees.h"

namespace tecs::frontend {

using namespace clang;

namespace {

/// Stands for every function whose address is taken.
constexpr const char* kAny = "*";

bool leadsToFunction(QualType type) {
  while (type->isPointerType() || type->isArrayType()) type = QualType(type->getPointeeOrArrayElementType(), 0);
  return type->isFunctionType();
}

}  // namespace

Callees::Callees(const Code::Units& units, const std::vector<const ValueDecl*>& definitions) : units_(units) {
  for (const ValueDecl* owner : definitions) {
    const auto* variable = dyn_cast<VarDecl>(owner);
    if (variable != nullptr) flow(variable->getInit(), holderOf(*variable));
    forEachNode(variable != nullptr ? variable->getInit() : owner->getBody(), [&](const Stmt& node) {
      add(node, *owner);
      return true;
    });
  }
}

Callees::Holder Callees::holderOf(const ValueDecl& decl) const {
  if (isa<FieldDecl>(decl)) return "." + decl.getNameAsString();
  if (const auto* function = dyn_cast<FunctionDecl>(&decl)) {
    const FunctionDecl* definition = units_.definitionOf(*function);
    return units_.identityOf(definition != nullptr ? *definition : *function);
  }
  const auto* owner = dyn_cast<FunctionDecl>(decl.getDeclContext());
  if (owner == nullptr || decl.hasLinkage()) return units_.identityOf(decl);
  const auto* parameter = dyn_cast<ParmVarDecl>(&decl);
  return holderOf(*owner) + " " +
         (parameter != nullptr ? std::to_string(parameter->getFunctionScopeIndex()) : decl.getNameAsString());
}

std::set<Callees::Holder> Callees::sourcesOf(const Expr* expr) const {
  expr = expr->IgnoreParenCasts();
  if (isa<IntegerLiteral, ImplicitValueInitExpr>(expr)) return {};
  if (const auto* use = dyn_cast<DeclRefExpr>(expr)) return {holderOf(*use->getDecl())};
  if (const auto* member = dyn_cast<MemberExpr>(expr)) return {holderOf(*member->getMemberDecl())};
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(expr)) return sourcesOf(element->getBase());
  if (const auto* single = dyn_cast<UnaryOperator>(expr)) return sourcesOf(single->getSubExpr());
  if (const auto* pair = dyn_cast<BinaryOperator>(expr))
    return sourcesOf(pair->isCommaOp() ? pair->getRHS() : pair->getLHS());
  if (const auto* call = dyn_cast<CallExpr>(expr); call != nullptr && call->getDirectCallee() != nullptr)
    return {holderOf(*call->getDirectCallee()) + " return"};
  std::set<Holder> sources;
  if (const auto* choice = dyn_cast<ConditionalOperator>(expr)) {
    sources = sourcesOf(choice->getTrueExpr());
    sources.merge(sourcesOf(choice->getFalseExpr()));
  } else if (const auto* list = dyn_cast<InitListExpr>(expr)) {
    for (const Expr* part : list->inits()) sources.merge(sourcesOf(part));
  } else {
    sources = {kAny};
  }
  return sources;
}

void Callees::flow(const Expr* from, const Holder& to) {
  if (from != nullptr && leadsToFunction(from->getType())) sources_[to].merge(sourcesOf(from));
}

void Callees::add(const Stmt& node, const ValueDecl& owner) {
  if (const auto* assignment = dyn_cast<BinaryOperator>(&node)) {
    if (assignment->getOpcode() != BO_Assign || !leadsToFunction(assignment->getType())) return;
    for (const Holder& target : sourcesOf(assignment->getLHS())) flow(assignment->getRHS(), target);
  } else if (const auto* declarations = dyn_cast<DeclStmt>(&node)) {
    for (const Decl* decl : declarations->decls()) {
      if (const auto* local = dyn_cast<VarDecl>(decl)) flow(local->getInit(), holderOf(*local));
    }
  } else if (const auto* exit = dyn_cast<ReturnStmt>(&node)) {
    flow(exit->getRetValue(), holderOf(owner) + " return");
  } else if (const auto* call = dyn_cast<CallExpr>(&node)) {
    std::vector<const FunctionDecl*> targets{call->getDirectCallee()};
    if (targets[0] == nullptr) targets = units_.pointedTo();
    for (unsigned i = 0; i < call->getNumArgs(); ++i) {
      if (!leadsToFunction(call->getArg(i)->getType())) continue;
      for (const FunctionDecl* target : targets) flow(call->getArg(i), holderOf(*target) + " " + std::to_string(i));
    }
  } else if (const auto* list = dyn_cast<InitListExpr>(&node); list != nullptr && list->getType()->isStructureType()) {
    unsigned next = 0;
    for (const FieldDecl* field : list->getType()->getAsRecordDecl()->fields()) {
      if (!field->isUnnamedBitField() && next < list->getNumInits()) flow(list->getInit(next++), holderOf(*field));
    }
  }
}

bool Callees::mayBe(const Expr& pointer, const FunctionDecl& function) const {
  std::set<Holder> seen = sourcesOf(&pointer);
  for (std::vector<Holder> pending(seen.begin(), seen.end()); !pending.empty();) {
    const auto found = sources_.find(pending.back());
    pending.pop_back();
    if (found == sources_.end()) continue;
    for (const Holder& source : found->second) {
      if (seen.insert(source).second) pending.push_back(source);
    }
  }
  return seen.contains(kAny) || seen.contains(holderOf(function));
}

}  // namespace tecs::frontend
