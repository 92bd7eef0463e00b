// Lowers memcpy, memmove, memset and memcmp.

#include "frontend/lowering.h"

namespace tecs::frontend {

using namespace clang;
using ir::ExprId;
using ir::Op;
using ir::Scalar;
using ir::StmtKind;

namespace {

const Expr* withoutPointerCasts(const Expr* pointer) {
  const auto* conversion = dyn_cast<CastExpr>(pointer = pointer->IgnoreParens());
  const bool isPlain = conversion == nullptr || !conversion->getSubExpr()->getType()->isPointerType() ||
                       conversion->getCastKind() == CK_LValueToRValue;
  return isPlain ? pointer : withoutPointerCasts(conversion->getSubExpr());
}

std::vector<std::pair<uint32_t, ir::TypeId>> scalarsOf(const ir::Types& types, ir::TypeId type) {
  std::vector<std::pair<uint32_t, ir::TypeId>> scalars;
  ir::forEachScalar(types, type, [&](uint32_t offset, ir::TypeId scalar) { scalars.emplace_back(offset, scalar); });
  return scalars;
}

}  // namespace

std::pair<ExprId, QualType> Lowering::firstElement(const Expr* pointer) {
  const SourceLocation at = pointer->getExprLoc();
  pointer = withoutPointerCasts(pointer);
  const QualType type = pointer->getType()->getPointeeType();
  if (type.isNull() || type->isVoidType()) refuse(at, "memory of no known type is not supported; pass a typed pointer");
  const ExprId start = saved(value(pointer));
  const auto* address = dyn_cast<UnaryOperator>(pointer);
  if (!type->isArrayType() || address == nullptr) return {start, type};
  const Place array = pointee(start, type, at);
  return {addressOf(array, program_.types[typeOf(type, at)].count, at),
          context_->getAsArrayType(type)->getElementType()};
}

void Lowering::forEachElement(const Expr* size, QualType element, const std::function<void(ExprId, ExprId)>& visit) {
  const ExprId bytes = saved(build_.convert(value(size), Scalar::U64));
  const ExprId each = build_.constant(Scalar::U64, std::max<uint64_t>(1, bytesOf(element)));
  const bool isFixed = build_[bytes].op == Op::Constant;
  if (isFixed && build_[bytes].value % build_[each].value != 0)
    refuse(size->getExprLoc(), "this size must cover whole objects; use a loop");
  ExprId count = isFixed ? build_.constant(Scalar::U64, build_[bytes].value / build_[each].value) : bytes;
  if (!isFixed && build_[each].value > 1) {
    emit(ir::makeIf(build_.apply(Op::Remainder, bytes, each), collect([&] { emit({.kind = StmtKind::GiveUp}); })));
    count = saved(build_.apply(Op::Divide, bytes, each));
  }
  const ExprId index = build_.temporary(build_.typeFor(Scalar::U64), frame_.id);
  const ir::Label done = frame_.labels++;
  emit(build_.assign(index, build_.truth(false)));
  emitBlock(done, [&] {
    ir::Stmt loop{.kind = StmtKind::Loop, .arms = std::vector<ir::Arm>(1)};
    loop.arms[0].body = collect([&] {
      emit(ir::makeIf(build_.apply(Op::Less, build_.load(index), count), {}, collect([&] { emitExit(done); })));
      visit(build_.load(index), count);
      emit(build_.assign(index, build_.apply(Op::Add, build_.load(index), build_.constant(Scalar::U64, 1))));
    });
    emit(std::move(loop));
  });
}

std::pair<Lowering::Place, uint32_t> Lowering::byteRange(const Expr* pointer, const Expr* size) {
  const SourceLocation at = pointer->getExprLoc();
  pointer = withoutPointerCasts(pointer);
  Expr::EvalResult bytes;
  const QualType type = pointer->getType()->isPointerType() ? pointer->getType()->getPointeeType() : context_->VoidTy;
  const std::string wayOut = "; use an assignment or a loop";
  if (type->isVoidType() || !size->EvaluateAsInt(bytes, *context_) || bytesOf(type) == 0)
    refuse(at, "memcpy and memset need pointers to objects of a known size" + wayOut);
  const uint64_t wanted = bytes.Val.getInt().getZExtValue();
  const auto* address = dyn_cast<UnaryOperator>(pointer);
  const bool isWhole = wanted <= bytesOf(type) && address != nullptr && address->getOpcode() == UO_AddrOf;
  const ExprId start = isWhole ? ir::kNone : value(pointer);
  Place first = isWhole ? place(address->getSubExpr()) : pointee(start, type, at);
  if (wanted > bytesOf(type)) saved(advance(start, build_.constant(Scalar::I64, wanted / bytesOf(type)), type, at));
  while (wanted % bytesOf(first.type) != 0 && wanted < bytesOf(first.type) && first.type->isArrayType() && !first.bit)
    first = element(first, build_.truth(false), at);
  if (wanted == 0 || wanted % bytesOf(first.type) != 0)
    refuse(at, "memcpy and memset must cover whole objects" + wayOut);
  return {first, static_cast<uint32_t>(wanted / bytesOf(first.type))};
}

void Lowering::copyBytes(const CallExpr& expr) {
  const SourceLocation at = expr.getExprLoc();
  const bool mayOverlap = nameOf(*expr.getDirectCallee()).ends_with("memmove");
  if (!expr.getArg(2)->isEvaluatable(*context_)) {
    const std::pair<ExprId, QualType> target = firstElement(expr.getArg(0));
    const std::pair<ExprId, QualType> source = firstElement(expr.getArg(1));
    const QualType type = target.second;
    if (!sameLayout(typeOf(type, at), typeOf(source.second, at)))
      refuse(at, "memcpy between different types is not supported; assign the parts one by one");
    return forEachElement(expr.getArg(2), type, [&](ExprId index, ExprId count) {
      if (mayOverlap) {
        const ExprId last = build_.apply(Op::Subtract, count, build_.constant(Scalar::U64, 1));
        index = saved(build_.select(arithmetic(BO_GT, target.first, source.first, {}, at),
                                    build_.apply(Op::Subtract, last, index), index));
      }
      copy(pointee(advance(target.first, index, type, at), type, at),
           pointee(advance(source.first, index, type, at), type, at), at);
    });
  }
  if (expr.getArg(2)->EvaluateKnownConstInt(*context_).isZero()) return;
  auto [to, count] = byteRange(expr.getArg(0), expr.getArg(2));
  const Place from = byteRange(expr.getArg(1), expr.getArg(2)).first;
  const auto innermost = [&](QualType type) { return typeOf(context_->getBaseElementType(type), at); };
  if (count == 1 && to.type->isArithmeticType() && from.type->isArithmeticType() &&
      bytesOf(to.type) == bytesOf(from.type) && !sameLayout(innermost(to.type), innermost(from.type))) {
    const ExprId bits = read(from, at);
    write(to,
          program_.add(ir::Expr{.op = Op::Bitcast, .scalar = program_.types[typeOf(to.type, at)].scalar, .a = bits}),
          at);
  } else if (!sameLayout(innermost(to.type), innermost(from.type)) ||
             ((to.bit || from.bit) && (count != 1 || bytesOf(to.type) != bytesOf(from.type)))) {
    refuse(at, "memcpy between different types is not supported; assign the parts one by one");
  } else if (to.bit || from.bit) {
    copy(to, from, at);
  } else {
    const uint32_t cells = count * cellsOf(to.type, at);
    ExprId source = from.id;
    if (mayOverlap) {
      source = temporary(context_->getConstantArrayType(to.type, llvm::APInt(32, count), nullptr,
                                                        ArraySizeModifier::Normal, 0),
                         at)
                   .id;
      emit({.kind = StmtKind::Copy, .place = source, .value = from.id, .cells = cells});
    }
    emit({.kind = StmtKind::Copy, .place = to.id, .value = source, .cells = cells, .location = locate(at)});
  }
}

void Lowering::fill(const CallExpr& expr) {
  const SourceLocation at = expr.getExprLoc();
  const ExprId byte = saved(build_.convert(value(expr.getArg(1)), Scalar::U8));
  if (!expr.getArg(2)->isEvaluatable(*context_)) {
    const std::pair<ExprId, QualType> first = firstElement(expr.getArg(0));
    const QualType type = first.second;
    return forEachElement(expr.getArg(2), type, [&](ExprId index, ExprId /*count*/) {
      fillWithByte(pointee(advance(first.first, index, type, at), type, at).id, typeOf(type, at), 1, byte, at);
    });
  }
  if (expr.getArg(2)->EvaluateKnownConstInt(*context_).isZero()) return;
  const auto [to, count] = byteRange(expr.getArg(0), expr.getArg(2));
  if (to.bit) refuse(at, "memset of a member of a union is not supported; clear the whole union");
  fillWithByte(to.id, typeOf(to.type, at), count, byte, at);
}

/// The sign is that of the first byte that differs, in the target's order of bytes.
ExprId Lowering::compareBytes(const CallExpr& expr) {
  const SourceLocation at = expr.getExprLoc();
  const std::pair<ExprId, QualType> left = firstElement(expr.getArg(0));
  const std::pair<ExprId, QualType> right = firstElement(expr.getArg(1));
  const QualType type = left.second;
  if (!sameLayout(typeOf(type, at), typeOf(right.second, at)) || !context_->hasUniqueObjectRepresentations(type))
    refuse(at, "memcmp needs two objects of one type, without padding or reals; compare the parts one by one");
  const ExprId sign = build_.temporary(build_.typeFor(Scalar::I32), frame_.id);
  emit(build_.assign(sign, build_.truth(false)));
  forEachElement(expr.getArg(2), type, [&](ExprId index, ExprId /*count*/) {
    const ExprId a = pointee(advance(left.first, index, type, at), type, at).id;
    const ExprId b = pointee(advance(right.first, index, type, at), type, at).id;
    for (const auto& [offset, part] : scalarsOf(program_.types, typeOf(type, at))) {
      const ir::Type scalar = program_.types[part];
      if (scalar.kind == ir::TypeKind::Pointer || scalar.bitField != 0)
        refuse(at, "memcmp of pointers or bit-fields is not supported; compare the parts one by one");
      for (const ByteSlice& slice : slicesOf(0, ir::bitsOf(scalar.scalar))) {
        const auto byteOf = [&, offset = offset, part = part](ExprId whole) {
          const ExprId word = build_.convert(build_.load(build_.member(whole, offset, part)), Scalar::U64);
          return build_.convert(build_.convert(shifted(word, -slice.shift), Scalar::U8), Scalar::I32);
        };
        const ExprId first = byteOf(a);
        const ExprId difference = build_.apply(Op::Subtract, first, byteOf(b));
        emit(build_.assign(sign, build_.select(build_.load(sign), build_.load(sign), difference)));
      }
    }
  });
  return build_.load(sign);
}

void Lowering::fillWithByte(ExprId first, ir::TypeId type, uint32_t count, ExprId byte, SourceLocation at) {
  if (build_[byte].op == Op::Constant && build_[byte].value == 0)
    return emit({.kind = StmtKind::Zero, .place = first, .cells = count * program_.types[type].cells});
  const ExprId pattern = saved(build_.apply(Op::Multiply, build_.convert(byte, Scalar::U64),
                                            build_.constant(Scalar::U64, 0x0101'0101'0101'0101)));
  const auto scalars = scalarsOf(program_.types, type);
  for (uint32_t cell = 0; cell < count * scalars.size(); ++cell) {
    const ir::Type part = program_.types[scalars[cell % scalars.size()].second];
    if (part.kind == ir::TypeKind::Real || part.kind == ir::TypeKind::Pointer || part.bitField != 0)
      refuse(at, "memset to other than zero is supported only for integers; use a loop");
    emit(build_.assign(build_.member(first, cell, scalars[cell % scalars.size()].second), pattern));
  }
}

}  // namespace tecs::frontend
