#include "ir/type.h"

#include <algorithm>
#include <cmath>

namespace tecs::ir {
namespace {

void visitFrom(const Types& types, TypeId id, uint32_t offset, const std::function<void(uint32_t, TypeId)>& visit) {
  const Type& type = types[id];
  if (type.isScalar()) {
    visit(offset, id);
  } else if (type.kind == TypeKind::Array) {
    const uint32_t stride = types[type.element].cells;
    for (uint32_t i = 0; i < type.count; ++i) visitFrom(types, type.element, offset + i * stride, visit);
  } else {
    for (const Field& field : type.fields) visitFrom(types, field.type, offset + field.offset, visit);
  }
}

}  // namespace

void forEachScalar(const Types& types, TypeId type, const std::function<void(uint32_t, TypeId)>& visit) {
  visitFrom(types, type, 0, visit);
}

ScalarPath scalarAt(const Types& types, TypeId type, uint32_t offset) {
  ScalarPath path;
  while (!types[type].isScalar()) {
    const Type& whole = types[type];
    if (whole.kind == TypeKind::Array) {
      const uint32_t stride = types[whole.element].cells;
      const std::string index = "[" + std::to_string(offset / stride) + "]";
      path.inC += index;
      path.inModel += index;
      offset %= stride;
      type = whole.element;
    } else {
      const Field& field = *std::prev(std::upper_bound(whole.fields.begin(), whole.fields.end(), offset,
                                                       [](uint32_t at, const Field& f) { return at < f.offset; }));
      path.inC += "." + field.name;
      path.inModel += "." + field.modelName;
      offset -= field.offset;
      type = field.type;
    }
  }
  path.type = type;
  return path;
}

bool isLegalInput(const Type& type, Word value) {
  if (normalize(type.scalar, value) != value) return false;
  switch (type.kind) {
    case TypeKind::Bool: return value <= 1;
    case TypeKind::Real: return std::isfinite(toReal(type.scalar, value));
    case TypeKind::Pointer: return value == 0;
    case TypeKind::Enum:
      return std::any_of(type.enumerators.begin(), type.enumerators.end(), [&](const Enumerator& e) {
        return normalize(type.scalar, static_cast<Word>(e.value)) == value;
      });
    default:
      if (type.bitField == 0 || type.bitField == 64) return true;
      return (isSigned(type.scalar) ? value + (Word{1} << (type.bitField - 1)) : value) >> type.bitField == 0;
  }
}

Word plainValue(const Type& type) {
  if (type.kind != TypeKind::Enum || isLegalInput(type, 0)) return 0;
  return normalize(type.scalar, static_cast<Word>(type.enumerators.front().value));
}

}  // namespace tecs::ir
