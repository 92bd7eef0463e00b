#include <clang/AST/RecordLayout.h>

#include "frontend/lowering.h"

namespace tecs::frontend {

using namespace clang;
using ir::ExprId;
using ir::Op;
using ir::Scalar;

namespace {

Scalar unsignedOf(unsigned bits) { return static_cast<Scalar>(2 * std::countr_zero(bits / 8) + 1); }

/// Whether it is a struct that holds numbers of one type and nothing else, as a solver's vector of states does.
bool isRowOf(const ir::Types& types, ir::TypeId whole, ir::TypeId number) {
  bool isRow = types[whole].kind == ir::TypeKind::Struct && types[number].kind != ir::TypeKind::Pointer;
  if (isRow) ir::forEachScalar(types, whole, [&](uint32_t, ir::TypeId part) { isRow = isRow && part == number; });
  return isRow && types[whole].cells != 0 && types[whole].cells <= ir::Pointer::kMaxCount;
}

}  // namespace

Lowering::Place Lowering::field(const Place& whole, const FieldDecl& decl, SourceLocation at) {
  if (whole.bit || decl.getParent()->isUnion()) {
    return {whole.id, decl.getType(), whole.bit.value_or(0) + context_->getFieldOffset(&decl),
            decl.isBitField() ? decl.getBitWidthValue(*context_) : 0};
  }
  if (isLooseWire(decl)) return wire(decl, at);
  unsigned index = 0;
  for (const FieldDecl* other : decl.getParent()->fields()) {
    if (other == &decl) break;
    index += other->isUnnamedBitField() || isLooseWire(*other) ? 0 : 1;
  }
  const ir::TypeId type = typeOf(whole.type, at);
  const ir::Field& part = program_.types[type].fields[index];
  return {build_.member(whole.id, part.offset, part.type), decl.getType()};
}

Lowering::Place Lowering::element(const Place& array, ExprId index, SourceLocation at) {
  const QualType type = context_->getAsArrayType(array.type)->getElementType();
  const ir::Expr known = build_[ir::withoutConversions(program_, index)];
  if (array.bit) {
    const uint32_t count = program_.types[typeOf(array.type, at)].count;
    if (known.op == Op::Constant && known.value < count)
      return {array.id, type, *array.bit + known.value * 8 * bytesOf(type)};
    if (array.shift != ir::kNone)
      refuse(at, "two variable indexes inside one union are not supported; copy the member out first");
    // The same index into an array of the member's length raises the fault that C's would.
    const ExprId checked = program_.add(ir::Expr{.op = Op::Element,
                                                 .type = build_.typeFor(Scalar::U8),
                                                 .a = array.id,
                                                 .b = index,
                                                 .count = count,
                                                 .value = 1,
                                                 .location = locate(at)});
    saved(addressOf({checked, type}, 1, at));
    return {array.id, type, array.bit, 0,
            saved(build_.apply(Op::Multiply, build_.convert(index, Scalar::U32),
                               build_.constant(Scalar::U32, bytesOf(type))))};
  }
  const ir::TypeId id = typeOf(type, at);
  const ir::TypeId whole = array.type->isIncompleteArrayType() ? build_[array.id].type : typeOf(array.type, at);
  return {program_.add(ir::Expr{.op = Op::Element,
                                .type = id,
                                .a = array.id,
                                .b = index,
                                .count = program_.types[whole].count,
                                .value = program_.types[id].cells,
                                .location = locate(at)}),
          type};
}

Lowering::Place Lowering::pointee(ExprId pointer, QualType type, SourceLocation at) {
  const ir::TypeId id = typeOf(type, at);
  return {program_.add(ir::Expr{.op = Op::Deref, .type = id, .a = pointer, .location = locate(at)}), type};
}

Lowering::Place Lowering::placeOf(ir::VariableId variable, QualType type, SourceLocation at) {
  const ExprId id = build_.variable(variable);
  if (!type->isIncompleteType()) {
    const ir::TypeId seen = typeOf(type, at);
    program_.exprs[id].type = seen;
  }
  return {id, type};
}

Lowering::Place Lowering::place(const Expr* expr) {
  expr = expr->IgnoreParens();
  const SourceLocation at = expr->getExprLoc();
  if (const auto* use = dyn_cast<DeclRefExpr>(expr); use != nullptr && isa<VarDecl>(use->getDecl())) {
    const ir::VariableId id = variableOf(*cast<VarDecl>(use->getDecl()), at);
    return placeOf(id, expr->getType(), at);
  }
  if (const auto* member = dyn_cast<MemberExpr>(expr)) {
    const Expr* base = member->getBase();
    const Place whole =
        member->isArrow() ? pointee(value(base), base->getType()->getPointeeType(), at) : aggregate(base);
    Place part = field(whole, *cast<FieldDecl>(member->getMemberDecl()), at);
    part.type = expr->getType();
    part.shift = whole.shift;
    return part;
  }
  if (const auto* subscript = dyn_cast<ArraySubscriptExpr>(expr)) {
    const Expr* base = subscript->getBase()->IgnoreParenImpCasts();
    const auto lowerIndex = [&] { return value(subscript->getIdx()); };
    if (base->getType()->isArrayType()) {
      Place array{};
      const ExprId index = unsequenced(at, {[&] { return (array = aggregate(base)).id; }, lowerIndex})[1];
      Place part = element(array, index, at);
      if (part.shift == ir::kNone) part.shift = array.shift;
      return part;
    }
    const std::vector<ExprId> parts = unsequenced(at, {[&] { return value(subscript->getBase()); }, lowerIndex});
    return pointee(advance(parts[0], parts[1], expr->getType(), at), expr->getType(), at);
  }
  if (const auto* deref = dyn_cast<UnaryOperator>(expr); deref != nullptr && deref->getOpcode() == UO_Deref)
    return pointee(value(deref->getSubExpr()), expr->getType(), at);
  const auto* literal = dyn_cast<CompoundLiteralExpr>(expr);
  if (literal != nullptr && !literal->isFileScope() && frame_.out != nullptr) {
    const Place made = temporary(expr->getType(), at);
    initialize(made, literal->getInitializer());
    return made;
  }
  if (const auto* name = dyn_cast<PredefinedExpr>(expr)) return place(name->getFunctionName());
  // A memory needs a name to be given a role.
  if (literal != nullptr && !expr->getType().isConstQualified())
    refuse(at, "a compound literal outside a function must be const; give the object a name");
  if (isa<StringLiteral>(expr) || literal != nullptr) {
    const ir::TypeId type = typeOf(expr->getType(), at);
    const ExprId text = build_.temporary(type, ir::kNone, ir::Storage::Constant);
    fillStatic(program_.variables.back().address, type, literal != nullptr ? literal->getInitializer() : expr);
    return {text, expr->getType()};
  }
  refuse(at, std::string("this kind of expression (") + expr->getStmtClassName() +
                 ") is not supported; rewrite it in plain C99");
}

Lowering::Place Lowering::aggregate(const Expr* expr) {
  expr = expr->IgnoreParens();
  if (const auto* cast = dyn_cast<CastExpr>(expr)) {
    if (cast->getCastKind() == CK_ToUnion)
      refuse(expr->getExprLoc(), "a cast to a union is not supported; assign the member");
    return aggregate(cast->getSubExpr());
  }
  if (const auto* invocation = dyn_cast<CallExpr>(expr)) return *call(*invocation);
  if (const auto* choice = dyn_cast<ConditionalOperator>(expr)) return *conditional(*choice);
  const auto* pair = dyn_cast<BinaryOperator>(expr);
  if (pair == nullptr) return place(expr);
  if (pair->getOpcode() == BO_Comma) {
    discard(pair->getLHS());
    return aggregate(pair->getRHS());
  }
  Place from{};
  Place to{};
  unsequenced(pair->getOperatorLoc(),
              {[&] { return (from = aggregate(pair->getRHS())).id; }, [&] { return (to = place(pair->getLHS())).id; }});
  copy(to, from, pair->getOperatorLoc());
  return to;
}

ExprId Lowering::addressOf(const Place& place, uint32_t count, SourceLocation at) {
  if (place.bit) refuse(at, "a pointer to a member of a union is not supported; copy the member to a variable first");
  return program_.add(ir::Expr{.op = Op::AddressOf, .scalar = Scalar::Pointer, .a = place.id, .count = count});
}

ExprId Lowering::advance(ExprId pointer, ExprId by, QualType pointee, SourceLocation at) {
  const uint32_t stride = cellsOf(pointee, at);
  return program_.add(ir::Expr{
      .op = Op::Advance, .scalar = Scalar::Pointer, .a = pointer, .b = by, .value = stride, .location = locate(at)});
}

ExprId Lowering::castPointer(const CastExpr& cast) {
  const SourceLocation at = cast.getExprLoc();
  const QualType from = cast.getSubExpr()->getType()->getPointeeType();
  const QualType to = cast.getType()->getPointeeType();
  const ExprId pointer = value(cast.getSubExpr());
  if (from.isNull() || to.isNull()) refuse(at, "this cast is not supported; use the value through its own type");
  if (to->isVoidType() != from->isVoidType() && build_[pointer].op != Op::Constant) {
    const QualType typed = to->isVoidType() ? from : to;
    const ir::TypeId id = typed->isIncompleteType() || typed->isFunctionType() ? ir::kNone : typeOf(typed, at);
    if (to->isVoidType()) intoVoid_.insert(id);
    if (from->isVoidType()) outOfVoid_.emplace(id, positionOf(*context_, at));
  }
  if (to->isVoidType() || from->isVoidType() || to->isFunctionType() || build_[pointer].op == Op::Constant ||
      context_->hasSameUnqualifiedType(from, to))
    return pointer;
  if (!from->isFunctionType()) {
    const ir::TypeId sourceId = typeOf(from, at);
    const ir::TypeId targetId = typeOf(to, at);
    if (sameLayout(sourceId, targetId)) return pointer;
    const ir::Type source = program_.types[sourceId];
    const ir::Type target = program_.types[targetId];
    if (source.kind == ir::TypeKind::Array && sameLayout(source.element, targetId))
      return addressOf(pointee(pointer, from, at), source.count, at);
    if (isRowOf(program_.types, sourceId, targetId) && bytesOf(from) == source.cells * bytesOf(to))
      return addressOf(pointee(pointer, from, at), source.cells, at);
    if (isRowOf(program_.types, targetId, sourceId) && bytesOf(to) == target.cells * bytesOf(from)) {
      const ExprId first = frame_.out != nullptr ? saved(pointer) : pointer;
      if (frame_.out != nullptr) saved(advance(first, build_.constant(Scalar::I32, target.cells), from, at));
      // The step of no length shows Effects that the struct lies over single numbers.
      return addressOf(pointee(advance(first, build_.constant(Scalar::I32, 0), from, at), to, at), 1, at);
    }
    // A slice: a pointer to an element, or to a longer array, read as a pointer to an array.
    if (target.kind == ir::TypeKind::Array && sameLayout(target.element, sourceId)) {
      if (frame_.out != nullptr) saved(advance(pointer, build_.constant(Scalar::I32, target.count), from, at));
      return addressOf(pointee(pointer, to, at), 1, at);
    }
    if (target.kind == ir::TypeKind::Array && source.kind == ir::TypeKind::Array && target.count <= source.count &&
        sameLayout(target.element, source.element)) {
      return addressOf(pointee(pointer, to, at), 1, at);
    }
  }
  refuse(at, "a cast from '" + cast.getSubExpr()->getType().getAsString() + "' to '" + cast.getType().getAsString() +
                 "' is not supported; use the object through its own type");
}

/// Calls `visit(cell, shift, mask)` for each byte of a union that a member touches: the member's bits
/// from `shift` on lie in that byte under `mask`.
void Lowering::forEachByte(const Place& place, SourceLocation at,
                           const std::function<void(ExprId, int, uint64_t)>& visit) {
  if (place.type->isPointerType()) refuse(at, "a pointer inside a union is not supported; keep it outside");
  const ir::TypeId byteType = build_.typeFor(Scalar::U8);
  for (const ByteSlice& slice : slicesOf(*place.bit, place.width != 0 ? place.width : 8 * bytesOf(place.type))) {
    ExprId index = build_.constant(Scalar::U32, slice.byte);
    if (place.shift != ir::kNone) index = build_.apply(Op::Add, place.shift, index);
    const uint32_t count = program_.types[build_[place.id].type].count;
    visit(program_.add(
              ir::Expr{.op = Op::Element, .type = byteType, .a = place.id, .b = index, .count = count, .value = 1}),
          slice.shift, slice.mask);
  }
}

/// On a big-endian target, bits are counted from the top of each byte, and a value's highest comes first.
std::vector<Lowering::ByteSlice> Lowering::slicesOf(uint64_t first, uint64_t bits) {
  result_.dependsOnByteOrder = result_.dependsOnByteOrder || bits != 8 || first % 8 != 0;
  const uint64_t end = first + bits;
  std::vector<ByteSlice> slices;
  for (uint64_t byte = first / 8; byte * 8 < end; ++byte) {
    const uint64_t before = std::max(first, byte * 8) - byte * 8;
    const uint64_t after = byte * 8 + 8 - std::min(end, byte * 8 + 8);
    if (options_.isBigEndian) {
      slices.push_back({byte, static_cast<int>(end - byte * 8 - 8), (0xffULL >> before) & (0xffULL << after)});
    } else {
      slices.push_back({byte, static_cast<int>(byte * 8 - first), (0xffULL << before) & (0xffULL >> after)});
    }
  }
  return slices;
}

ExprId Lowering::shifted(ExprId word, int left) {
  return left == 0 ? word
                   : build_.apply(left > 0 ? Op::ShiftLeft : Op::ShiftRight, word,
                                  build_.constant(Scalar::I32, std::abs(left)));
}

ExprId Lowering::cutTo(ExprId value, unsigned bits) {
  const Scalar scalar = build_[value].scalar;
  if (bits == 0) return value;
  const ExprId top = shifted(build_.convert(value, Scalar::U64), static_cast<int>(64 - bits));
  return build_.convert(
      shifted(build_.convert(top, ir::isSigned(scalar) ? Scalar::I64 : Scalar::U64), static_cast<int>(bits) - 64),
      scalar);
}

ExprId Lowering::read(const Place& place, SourceLocation at) {
  if (!place.bit) {
    const ExprId load = build_.load(place.id);
    program_.exprs[load].location = locate(at);
    return load;
  }
  ExprId word = build_.constant(Scalar::U64, 0);
  forEachByte(place, at, [&](ExprId cell, int shift, uint64_t /*mask*/) {
    word = build_.apply(Op::BitOr, word, shifted(build_.convert(build_.load(cell), Scalar::U64), shift));
  });
  const ir::TypeId type = typeOf(place.type, at);
  const Scalar scalar = program_.types[type].scalar;
  if (!ir::isReal(scalar)) {
    const ExprId value = cutTo(build_.convert(word, scalar), place.width);
    // Labels name the values of an enum.
    if (build_[value].op == Op::Convert && program_.types[type].kind == ir::TypeKind::Enum)
      program_.exprs[value].type = type;
    return value;
  }
  return program_.add(
      ir::Expr{.op = Op::Bitcast, .scalar = scalar, .a = build_.convert(word, unsignedOf(ir::bitsOf(scalar)))});
}

ExprId Lowering::write(const Place& place, ExprId value, SourceLocation at) {
  if (!place.bit) {
    const ExprId stored = cutTo(value, program_.types[build_[place.id].type].bitField);
    emit({.kind = ir::StmtKind::Assign,
          .origin = ir::Origin::Statement,
          .place = place.id,
          .value = stored,
          .location = locate(at)});
    return stored;
  }
  value = saved(value);
  const Scalar scalar = build_[value].scalar;
  const ExprId bits =
      ir::isReal(scalar)
          ? program_.add(ir::Expr{.op = Op::Bitcast, .scalar = unsignedOf(ir::bitsOf(scalar)), .a = value})
          : value;
  forEachByte(place, at, [&](ExprId cell, int shift, uint64_t mask) {
    ExprId byte = build_.convert(shifted(build_.convert(bits, Scalar::U64), -shift), Scalar::U8);
    if (mask != 0xff) {
      const ExprId others = build_.apply(Op::BitAnd, build_.load(cell), build_.constant(Scalar::U8, ~mask));
      byte = build_.apply(Op::BitOr, others, build_.apply(Op::BitAnd, byte, build_.constant(Scalar::U8, mask)));
    }
    emit(build_.assign(cell, byte));
  });
  return cutTo(value, place.width);
}

void Lowering::copy(const Place& to, const Place& from, SourceLocation at) {
  if (!to.bit && !from.bit)
    return emit({.kind = ir::StmtKind::Copy,
                 .place = to.id,
                 .value = from.id,
                 .cells = cellsOf(to.type, at),
                 .location = locate(at)});
  if (to.shift != ir::kNone || from.shift != ir::kNone)
    refuse(at, "copying a whole element at a variable index inside a union is not supported; copy its fields");
  const RecordDecl* record = to.type->getAsRecordDecl();
  if (to.type->isScalarType()) {
    write(to, read(from, at), at);
  } else if (record == nullptr) {
    for (uint32_t i = 0; i < program_.types[typeOf(to.type, at)].count; ++i)
      copy(element(to, build_.constant(Scalar::I32, i), at), element(from, build_.constant(Scalar::I32, i), at), at);
  } else {
    for (const FieldDecl* part : record->fields()) {
      if (!part->isUnnamedBitField()) copy(field(to, *part, at), field(from, *part, at), at);
    }
  }
}

void Lowering::initialize(const Place& place, const Expr* init) {
  init = init->IgnoreParens();
  const SourceLocation at = init->getExprLoc();
  const auto* list = dyn_cast<InitListExpr>(init);
  if (list == nullptr && !isa<ImplicitValueInitExpr>(init)) {
    return place.type->isScalarType() ? static_cast<void>(write(place, value(init), at))
                                      : copy(place, aggregate(init), at);
  }
  if (!place.bit)
    emit({.kind = ir::StmtKind::Zero, .place = place.id, .cells = program_.types[build_[place.id].type].cells});
  if (list == nullptr || list->getNumInits() == 0) return;
  if (place.type->isScalarType() || list->isStringLiteralInit()) return initialize(place, list->getInit(0));
  const RecordDecl* record = place.type->getAsRecordDecl();
  if (record != nullptr && record->isUnion())
    return initialize(field(place, *list->getInitializedFieldInUnion(), at), list->getInit(0));
  std::vector<Place> parts;
  for (unsigned i = 0; record == nullptr && i < list->getNumInits(); ++i)
    parts.push_back(element(place, build_.constant(Scalar::I32, i), at));
  for (const FieldDecl* part : record != nullptr ? record->fields() : RecordDecl::field_range({}, {})) {
    if (!part->isUnnamedBitField() && parts.size() < list->getNumInits()) parts.push_back(field(place, *part, at));
  }
  std::vector<std::function<ExprId()>> operands;
  const bool hasEffects = list->HasSideEffects(*context_);
  for (unsigned i = 0; i < parts.size() && !hasEffects; ++i) initialize(parts[i], list->getInit(i));
  if (!hasEffects) return;
  for (unsigned i = 0; i < parts.size(); ++i) {
    operands.emplace_back([&, i] {
      const Expr* part = list->getInit(i)->IgnoreParens();
      if (isa<ImplicitValueInitExpr>(part)) return ir::kNone;
      if (parts[i].type->isScalarType() && !isa<InitListExpr>(part)) return value(part);
      initialize(parts[i], part);
      return ir::kNone;
    });
  }
  const std::vector<ExprId> values = unsequenced(at, operands);
  for (size_t i = 0; i < parts.size(); ++i) {
    if (values[i] != ir::kNone) write(parts[i], values[i], at);
  }
}

}  // namespace tecs::frontend
