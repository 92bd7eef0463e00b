#include <algorithm>

#include "frontend/lowering.h"

namespace tecs::frontend {

using namespace clang;
using ir::StmtKind;

namespace {

constexpr uint64_t kMostCasesInARange = 4096;

bool leaves(const Stmt* stmt) {
  const auto* compound = dyn_cast_or_null<CompoundStmt>(stmt);
  return compound != nullptr ? leaves(compound->body_back())
                             : isa_and_nonnull<BreakStmt, ReturnStmt, ContinueStmt, GotoStmt>(stmt);
}

/// Drops the exits from `label` that come last anyway.
void dropFinalExits(ir::Body& body, ir::Label label) {
  if (body.empty()) return;
  ir::Stmt& last = body.back();
  if (last.kind == StmtKind::Exit && last.id == label) {
    body.pop_back();
  } else if (last.kind != StmtKind::Loop) {
    for (ir::Arm& arm : last.arms) dropFinalExits(arm.body, label);
  }
}

bool hasExit(const ir::Body& body, ir::Label label) {
  return std::ranges::any_of(body, [&](const ir::Stmt& stmt) {
    return (stmt.kind == StmtKind::Exit && stmt.id == label) ||
           std::ranges::any_of(stmt.arms, [&](const ir::Arm& arm) { return hasExit(arm.body, label); });
  });
}

ir::Stmt around(StmtKind kind, ir::Body body, ir::Label label = ir::kNone) {
  ir::Stmt stmt{.kind = kind, .id = label, .arms = std::vector<ir::Arm>(1)};
  stmt.arms[0].body = std::move(body);
  return stmt;
}

bool jumpsTo(std::span<const Stmt* const> stmts, const LabelDecl* label) {
  bool found = false;
  for (const Stmt* stmt : stmts) {
    forEachNode(stmt, [&](const Stmt& node) {
      return !(found = found || (isa<GotoStmt>(node) && cast<GotoStmt>(node).getLabel() == label));
    });
  }
  return found;
}

/// Whether it holds a bit-field that lies in a union.
bool sharesBytes(QualType type, bool inUnion) {
  const RecordDecl* record = type->getBaseElementTypeUnsafe()->getAsRecordDecl();
  if (record == nullptr) return false;
  inUnion = inUnion || record->isUnion();
  return std::ranges::any_of(record->fields(), [&](const FieldDecl* field) {
    return field->isBitField() ? inUnion : sharesBytes(field->getType(), inUnion);
  });
}

/// Whether the function assigns a bit-field of the variable, or lets other code do so through its address.
bool maySetBitFields(const VarDecl& variable, const Stmt* body) {
  bool found = false;
  std::set<const Expr*> subscripted;
  forEachNode(body, [&](const Stmt& node) {
    const auto* assignment = dyn_cast<BinaryOperator>(&node);
    const auto* address = dyn_cast<UnaryOperator>(&node);
    const auto* decay = dyn_cast<CastExpr>(&node);
    const Expr* target = nullptr;
    if (const auto* element = dyn_cast<ArraySubscriptExpr>(&node)) subscripted.insert(element->getBase());
    if (assignment != nullptr && assignment->isAssignmentOp() && assignment->getLHS()->refersToBitField())
      target = assignment->getLHS();
    if (address != nullptr && address->getOpcode() == UO_AddrOf) target = address;
    if (decay != nullptr && decay->getCastKind() == CK_ArrayToPointerDecay && !subscripted.contains(decay))
      target = decay;
    found = found || (target != nullptr && baseVariableOf(target) == &variable);
    return !found;
  });
  return found;
}

}  // namespace

void Lowering::emit(ir::Stmt stmt) {
  if (stmt.location.file == ir::kNone) stmt.location = frame_.statement;
  frame_.out->push_back(std::move(stmt));
}

ir::Body Lowering::collect(const std::function<void()>& lower) {
  ir::Body body;
  ir::Body* outer = std::exchange(frame_.out, &body);
  const ir::Location statement = frame_.statement;
  lower();
  frame_.out = outer;
  frame_.statement = statement;
  return body;
}

void Lowering::emitExit(ir::Label label) {
  frame_.exited.insert(label);
  emit({.kind = StmtKind::Exit, .id = label});
}

void Lowering::emitBlock(ir::Label label, const std::function<void()>& lower) {
  ir::Body body = collect(lower);
  dropFinalExits(body, label);
  if (frame_.exited.contains(label) && hasExit(body, label))
    return emit(around(StmtKind::Block, std::move(body), label));
  std::ranges::move(body, std::back_inserter(*frame_.out));
}

void Lowering::emitIf(ir::Origin origin, SourceLocation at, ir::ExprId condition, const std::function<void()>& then,
                      const std::function<void()>& otherwise) {
  ir::Body first = collect(then);
  ir::Stmt stmt = ir::makeIf(condition, std::move(first), collect(otherwise));
  stmt.origin = origin;
  stmt.location = locate(at);
  emit(std::move(stmt));
}

/// A label splits a sequence: what comes before is a Block that forward jumps leave, and what
/// follows is a Loop that backward jumps restart.
void Lowering::sequence(std::span<const Stmt* const> stmts) {
  const auto isLabel = [](const Stmt* stmt) { return isa<LabelStmt>(stmt); };
  const auto repeats = [&](const Stmt* const& stmt) {
    return isLabel(stmt) && jumpsTo({&stmt, stmts.data() + stmts.size()}, cast<LabelStmt>(stmt)->getDecl());
  };
  auto split = std::ranges::find_if(stmts, repeats);
  const bool backward = split != stmts.end();
  if (const auto last = std::find_if(stmts.rbegin(), stmts.rend(), isLabel); !backward && last != stmts.rend())
    split = std::prev(last.base());
  if (split == stmts.end()) {
    for (const Stmt* stmt : stmts) statement(stmt);
    return;
  }
  const auto* label = cast<LabelStmt>(*split);
  std::vector<const Stmt*> rest(split, stmts.end());
  rest[0] = label->getSubStmt();
  emitBlock(frame_.gotos[label->getDecl()] = frame_.labels++, [&] { sequence({stmts.begin(), split}); });
  if (backward) {
    const ir::Label done = frame_.labels++;
    const ir::Label again = frame_.gotos[label->getDecl()] = frame_.labels++;
    frame_.statement = locate(label->getBeginLoc());
    emitBlock(done, [&] {
      emit(around(StmtKind::Loop, collect([&] {
                    emitBlock(again, [&] {
                      sequence(rest);
                      emitExit(done);
                    });
                  })));
    });
  }
  frame_.gotos.erase(label->getDecl());
  if (!backward) sequence(rest);
}

void Lowering::declare(const DeclStmt& stmt) {
  for (const Decl* decl : stmt.decls()) {
    const auto* local = dyn_cast<VarDecl>(decl);
    if (local == nullptr || !local->hasLocalStorage() || (!local->isReferenced() && !local->hasInit())) continue;
    const SourceLocation at = local->getLocation();
    const Place target = placeOf(variableOf(*local, at), local->getType(), at);
    if (local->hasInit()) {
      initialize(target, local->getInit());
      continue;
    }
    emit({.kind = StmtKind::Undefine, .place = target.id, .cells = cellsOf(target.type, at)});
    if (sharesBytes(target.type, false) && maySetBitFields(*local, frame_.decl->getBody())) {
      const ir::ExprId anything = build_.temporary(storedTypeOf(target.type, at), frame_.id, ir::Storage::Scratch);
      fillSharedBytes(target, anything, at);
    }
  }
}

/// Setting a bit-field of a union reads the rest of its byte, which is no error. So each byte that a bit-field
/// shares comes from `filler`, a place like `part` that is zero in a run and anything in a proof.
void Lowering::fillSharedBytes(const Place& part, ir::ExprId filler, SourceLocation at) {
  if (part.width != 0) {
    std::vector<ir::ExprId> sources;
    forEachByte({filler, part.type, part.bit, part.width}, at,
                [&](ir::ExprId cell, int, uint64_t) { sources.push_back(cell); });
    size_t next = 0;
    forEachByte(part, at, [&](ir::ExprId cell, int /*shift*/, uint64_t mask) {
      const ir::ExprId source = sources[next++];
      if (mask != 0xff) emit(build_.assign(cell, build_.load(source)));
    });
  } else if (!sharesBytes(part.type, part.bit.has_value())) {
    return;
  } else if (const RecordDecl* record = part.type->getAsRecordDecl()) {
    for (const FieldDecl* member : record->fields()) {
      if (member->isUnnamedBitField()) continue;
      fillSharedBytes(field(part, *member, at), field({filler, part.type, part.bit}, *member, at).id, at);
    }
  } else {
    for (uint32_t i = 0; i < program_.types[typeOf(part.type, at)].count; ++i) {
      const ir::ExprId index = build_.constant(ir::Scalar::I32, i);
      fillSharedBytes(element(part, index, at), element({filler, part.type, part.bit}, index, at).id, at);
    }
  }
}

void Lowering::loop(const Stmt& stmt, const Expr* test, const Stmt* body, const Expr* step) {
  const auto* tailTested = dyn_cast<DoStmt>(&stmt);
  const ir::Label done = frame_.labels++;
  const ir::Label next = frame_.labels++;
  const ir::Label outerBreak = std::exchange(frame_.breakTo, done);
  const ir::Label outerContinue = std::exchange(frame_.continueTo, next);
  const auto emitTest = [&] {
    if (test == nullptr) return;
    const SourceLocation at = tailTested != nullptr ? tailTested->getWhileLoc() : stmt.getBeginLoc();
    frame_.statement = locate(at);
    const ir::ExprId condition = truth(test);
    // `while (1)` and `do ... while (0)` are idioms, not decisions.
    if (build_[condition].op != ir::Op::Constant)
      return emitIf(ir::Origin::LoopTest, at, condition, [] {}, [&] { emitExit(done); });
    if (build_[condition].value == 0) emitExit(done);
  };
  emitBlock(done, [&] {
    emit(around(StmtKind::Loop, collect([&] {
                  if (tailTested == nullptr) emitTest();
                  emitBlock(next, [&] { statement(body); });
                  if (step != nullptr) discard(step);
                  if (tailTested != nullptr) emitTest();
                })));
  });
  frame_.breakTo = outerBreak;
  frame_.continueTo = outerContinue;
}

void Lowering::switchOn(const SwitchStmt& stmt) {
  struct Section {
    std::vector<ir::Word> values;
    bool isDefault = false;
    std::vector<const Stmt*> stmts;
  };
  const ir::ExprId operand = value(stmt.getCond());
  const auto* compound = dyn_cast<CompoundStmt>(stmt.getBody());
  std::vector<Section> sections;
  for (const Stmt* part : compound != nullptr ? std::vector<const Stmt*>(compound->body_begin(), compound->body_end())
                                              : std::vector<const Stmt*>{stmt.getBody()}) {
    if (isa<SwitchCase>(part)) sections.emplace_back();
    for (; isa<SwitchCase>(part); part = cast<SwitchCase>(part)->getSubStmt()) {
      const auto* listed = dyn_cast<CaseStmt>(part);
      sections.back().isDefault |= listed == nullptr;
      if (listed == nullptr) continue;
      const auto valueOf = [&](const Expr* e) {
        return ir::normalize(build_[operand].scalar, e->EvaluateKnownConstInt(*context_).getExtValue());
      };
      const ir::Word first = valueOf(listed->getLHS());
      const ir::Word more = listed->getRHS() != nullptr ? valueOf(listed->getRHS()) - first : 0;
      if (more > kMostCasesInARange)
        refuse(part->getBeginLoc(),
               "a case range may hold at most " + std::to_string(kMostCasesInARange) + " values; use an if");
      for (ir::Word i = 0; i <= more; ++i) sections.back().values.push_back(first + i);
    }
    if (!sections.empty()) sections.back().stmts.push_back(part);
  }
  const bool fallsThrough = std::any_of(sections.begin(), sections.end() - (sections.empty() ? 0 : 1),
                                        [](const Section& s) { return !leaves(s.stmts.back()); });
  const ir::Label done = frame_.labels;
  frame_.labels += 1 + static_cast<ir::Label>(sections.size());
  const ir::Label outerBreak = std::exchange(frame_.breakTo, done);
  const auto dispatch = [&] {
    ir::Stmt choice{.kind = StmtKind::Switch,
                    .origin = ir::Origin::Statement,
                    .value = operand,
                    .location = locate(stmt.getSwitchLoc())};
    ir::Arm otherwise{.body = collect([&] { emitExit(done); }), .implicit = true};
    for (ir::Label i = 0; i < sections.size(); ++i) {
      ir::Body body = collect([&] { fallsThrough ? emitExit(done + 1 + i) : sequence(sections[i].stmts); });
      (sections[i].isDefault ? otherwise : choice.arms.emplace_back()) = {
          sections[i].isDefault ? std::vector<ir::Word>() : sections[i].values, std::move(body)};
    }
    choice.arms.push_back(std::move(otherwise));
    emit(std::move(choice));
  };
  // With fall-through, each section follows a Block that its arm leaves.
  const std::function<void(size_t)> upTo = [&](size_t count) {
    if (count == 0) return dispatch();
    emitBlock(done + static_cast<ir::Label>(count), [&] { upTo(count - 1); });
    sequence(sections[count - 1].stmts);
  };
  emitBlock(done, [&] { upTo(fallsThrough ? sections.size() : 0); });
  frame_.breakTo = outerBreak;
}

void Lowering::returnFrom(const ReturnStmt& stmt) {
  if (const Expr* result = stmt.getRetValue()) {
    const QualType type = frame_.decl->getReturnType();
    if (type->isVoidType()) {
      discard(result);
    } else {
      initialize(type->isScalarType() ? Place{build_.variable(program_.functions[frame_.id].result), type}
                                      : pointee(frame_.resultPointer, type, stmt.getBeginLoc()),
                 result);
    }
  }
  emitExit(kReturn);
}

void Lowering::statement(const Stmt* stmt) {
  if (stmt == nullptr || isa<NullStmt>(stmt)) return;
  const SourceLocation at = stmt->getBeginLoc();
  const Nested nested(*this, at);
  frame_.statement = locate(at);
  if (const auto* expr = dyn_cast<Expr>(stmt)) return discard(expr);
  if (const auto* compound = dyn_cast<CompoundStmt>(stmt)) return sequence({compound->body_begin(), compound->size()});
  if (const auto* declarations = dyn_cast<DeclStmt>(stmt)) return declare(*declarations);
  if (const auto* choice = dyn_cast<IfStmt>(stmt)) {
    return emitIf(
        ir::Origin::Statement, at, truth(choice->getCond()), [&] { statement(choice->getThen()); },
        [&] { statement(choice->getElse()); });
  }
  if (const auto* choice = dyn_cast<SwitchStmt>(stmt)) return switchOn(*choice);
  if (const auto* counted = dyn_cast<ForStmt>(stmt)) {
    statement(counted->getInit());
    return loop(*stmt, counted->getCond(), counted->getBody(), counted->getInc());
  }
  if (const auto* headTested = dyn_cast<WhileStmt>(stmt))
    return loop(*stmt, headTested->getCond(), headTested->getBody(), nullptr);
  if (const auto* tailTested = dyn_cast<DoStmt>(stmt))
    return loop(*stmt, tailTested->getCond(), tailTested->getBody(), nullptr);
  if (const auto* exit = dyn_cast<ReturnStmt>(stmt)) return returnFrom(*exit);
  if (isa<BreakStmt, ContinueStmt>(stmt)) return emitExit(isa<BreakStmt>(stmt) ? frame_.breakTo : frame_.continueTo);
  if (isa<LabelStmt>(stmt)) return sequence({&stmt, 1});
  if (const auto* attributed = dyn_cast<AttributedStmt>(stmt)) return statement(attributed->getSubStmt());
  if (const auto* jump = dyn_cast<GotoStmt>(stmt); jump != nullptr && frame_.gotos.contains(jump->getLabel()))
    return emitExit(frame_.gotos.at(jump->getLabel()));
  if (isa<GotoStmt, SwitchCase>(stmt))
    refuse(
        at,
        "a jump into another block is not supported; put the label in the same block as the jump, or in one around it");
  if (isa<AsmStmt>(stmt))
    refuse(at, "assembly is not supported; move it into a function, and leave that open with --stub");
  refuse(at, std::string("this kind of statement (") + stmt->getStmtClassName() +
                 ") is not supported; rewrite it in plain C99");
}

}  // namespace tecs::frontend
