#include <algorithm>

#include "frontend/lowering.h"
#include "frontend/portability.h"

namespace tecs::frontend {

using namespace clang;

namespace {

constexpr uint64_t kMostCellsInAType = ir::Pointer::kMaxAddress;

/// The names of the typedefs on the way to the plain type, in lower case.
std::vector<std::string> aliasesOf(QualType type) {
  std::vector<std::string> names;
  for (const auto* alias = type->getAs<TypedefType>(); alias != nullptr; alias = alias->desugar()->getAs<TypedefType>())
    names.push_back(alias->getDecl()->getName().lower());
  return names;
}

/// What an integer type seems to stand for. A generator's own base type outweighs the names that a model gives it.
ir::TypeKind kindByName(const ir::Naming& naming, QualType type) {
  const std::vector<std::string> names = aliasesOf(type);
  for (auto name = names.rbegin(); name != names.rend(); ++name) {
    for (const std::string_view prefix : naming.prefixes) {
      if (name->ends_with(std::string(prefix) + "char")) return ir::TypeKind::Char;
    }
    for (const char* ending : {"bool", "boolean", "bool_t", "boolean_t"}) {
      if (name->ends_with(ending) && name->find("tribool") == std::string::npos) return ir::TypeKind::Bool;
    }
    if (std::ranges::any_of(naming.prefixes, [&](std::string_view prefix) { return name->starts_with(prefix); })) break;
  }
  return ir::TypeKind::Integer;
}

std::string tagName(const TagDecl& decl) {
  if (const TypedefNameDecl* alias = decl.getTypedefNameForAnonDecl()) return alias->getNameAsString();
  const std::string name = decl.getNameAsString();
  // Generators tag a type with a prefix and its own name.
  const size_t tag = name.find("_tag_");
  return tag != std::string::npos ? name.substr(tag + 5) : name;
}

std::string keyOf(const ir::Type& type) {
  std::string key = type.name;
  for (const uint32_t part : {uint32_t(type.kind), uint32_t(type.scalar), uint32_t{type.bitField},
                              uint32_t{type.isUnion}, type.element, type.count})
    key += "," + std::to_string(part);
  for (const ir::Field& field : type.fields) key += "," + field.name + ":" + std::to_string(field.type);
  for (const ir::Enumerator& enumerator : type.enumerators)
    key += "," + enumerator.name + "=" + std::to_string(enumerator.value);
  return key;
}

void addMembers(const ASTContext& context, QualType type, const std::string& path, uint64_t bit, uint64_t bits,
                std::set<std::string>& members) {
  if (const ArrayType* array = context.getAsArrayType(type)) {
    const uint64_t stride = context.getTypeSize(array->getElementType());
    return addMembers(context, array->getElementType(), path + "[" + std::to_string(stride) + "]", bit, stride,
                      members);
  }
  if (const RecordDecl* record = type->getAsRecordDecl()) {
    for (const FieldDecl* field : record->fields()) {
      if (field->isUnnamedBitField()) continue;
      addMembers(context, field->getType(), field->getName().empty() ? path : path + "." + field->getNameAsString(),
                 bit + context.getFieldOffset(field),
                 field->isBitField() ? field->getBitWidthValue(context) : context.getTypeSize(field->getType()),
                 members);
    }
    return;
  }
  const char* kind = type->isRealFloatingType() ? " real " : type->isSignedIntegerType() ? " signed " : " unsigned ";
  members.insert(path + kind + std::to_string(bits) + " at " + std::to_string(bit));
  if (const auto* enumeration = type->getAs<EnumType>()) {
    for (const EnumConstantDecl* value : enumeration->getDecl()->enumerators())
      members.insert(path + " " + value->getNameAsString() + "=" + std::to_string(value->getInitVal().getExtValue()));
  }
}

}  // namespace

ir::TypeKind Lowering::kindOf(QualType integer) const {
  if (integer->isBooleanType()) return ir::TypeKind::Bool;
  for (const auto* alias = integer->getAs<TypedefType>(); alias != nullptr;
       alias = alias->desugar()->getAs<TypedefType>()) {
    if (std::ranges::count(options_.booleanTypes, alias->getDecl()->getName()) != 0) return ir::TypeKind::Bool;
  }
  const ir::TypeKind kind = kindByName(program_.naming, integer);
  return isStored_ && kind == ir::TypeKind::Bool ? ir::TypeKind::Integer : kind;
}

ir::TypeId Lowering::storedTypeOf(QualType type, SourceLocation at) {
  isStored_ = true;
  const ir::TypeId id = typeOf(type, at);
  isStored_ = false;
  return id;
}

ir::Type Lowering::describe(QualType type, SourceLocation at) {
  using ir::TypeKind;
  if (type->isPointerType()) return {.kind = TypeKind::Pointer, .scalar = ir::Scalar::Pointer};
  if (type->isIncompleteType() || type->isVariableArrayType())
    refuse(at, "the type '" + type.getAsString() + "' has no fixed size; give it one");
  if (const ConstantArrayType* array = context_->getAsConstantArrayType(type)) {
    const ir::TypeId element = typeOf(array->getElementType(), at);
    const uint64_t count = array->getZExtSize();
    if (count == 0 || count > ir::Pointer::kMaxCount || count * program_.types[element].cells > kMostCellsInAType) {
      refuse(at, "an array must have from 1 to " + std::to_string(ir::Pointer::kMaxCount) + " elements, and at most " +
                     std::to_string(kMostCellsInAType) + " scalars; make it smaller");
    }
    return {.kind = TypeKind::Array,
            .cells = static_cast<uint32_t>(count * program_.types[element].cells),
            .element = element,
            .count = static_cast<uint32_t>(count)};
  }
  if (const RecordDecl* record = type->getAsRecordDecl()) {
    checkStorageOrder(*record);
    const auto bytes = static_cast<uint32_t>(bytesOf(type));
    if (record->isUnion())
      return {.kind = TypeKind::Array,
              .name = tagName(*record),
              .cells = bytes,
              .isUnion = true,
              .element = build_.typeFor(ir::Scalar::U8),
              .count = bytes};
    ir::Type result{.kind = TypeKind::Struct, .name = tagName(*record), .cells = 0};
    for (const FieldDecl* field : record->fields()) {
      if (field->isUnnamedBitField() || isLooseWire(*field)) continue;
      const ir::TypeId id =
          typeOf(field->getType(), field->getLocation(), field->isBitField() ? field->getBitWidthValue(*context_) : 0);
      result.fields.push_back({field->getNameAsString(), field->getNameAsString(), id, result.cells});
      result.cells += program_.types[id].cells;
      if (result.cells > kMostCellsInAType)
        refuse(at, "a struct may hold at most " + std::to_string(kMostCellsInAType) +
                       " scalars; test an inner operator with --root, or generate the code without -debug, which keeps "
                       "every wire");
    }
    return result;
  }
  const uint64_t bits = type->isArithmeticType() && !type->isAnyComplexType() ? context_->getTypeSize(type) : 0;
  if (type->isRealFloatingType() && (bits == 32 || bits == 64))
    return {.kind = TypeKind::Real, .scalar = bits == 32 ? ir::Scalar::F32 : ir::Scalar::F64};
  if (!type->isIntegralOrEnumerationType() || bits > 64)
    refuse(at,
           "the type '" + type.getAsString() + "' is not supported; use integers of up to 64 bits, float or double");
  ir::Type result{.scalar = static_cast<ir::Scalar>(2 * std::countr_zero(bits / 8) +
                                                    (type->isSignedIntegerOrEnumerationType() ? 0 : 1))};
  if (const auto* enumeration = type->getAs<EnumType>()) {
    result.kind = TypeKind::Enum;
    result.name = tagName(*enumeration->getDecl());
    for (const EnumConstantDecl* value : enumeration->getDecl()->enumerators())
      result.enumerators.push_back(
          {value->getNameAsString(), value->getNameAsString(), value->getInitVal().getExtValue()});
  } else {
    checkWidth(type);
    result.kind = kindOf(type);
  }
  return result;
}

ir::TypeId Lowering::typeOf(QualType type, SourceLocation at, unsigned bitField) {
  std::unordered_map<const void*, ir::TypeId>& types = types_[isStored_ ? 1 : 0];
  if (const auto known = types.find(type.getTypePtr()); known != types.end() && bitField == 0) return known->second;
  ir::Type described = describe(type, at);
  described.bitField = static_cast<uint8_t>(bitField);
  const bool isPlain = described.isScalar() && described.kind != ir::TypeKind::Enum && bitField == 0;
  std::string key = keyOf(described);
  std::set<std::string> members;
  if (described.isUnion) addMembers(*context_, type, "", 0, 0, members);
  for (const std::string& member : members) key += "," + member;
  const auto [entry, isNew] = typesByKey_.try_emplace(key, program_.types.size());
  if (isNew && described.isUnion) result_.spans.noteMembers(entry->second, std::move(members));
  if (isNew && isPlain) entry->second = build_.typeFor(described.scalar, described.kind);
  if (isNew && !isPlain) program_.types.push_back(std::move(described));
  if (bitField == 0) types[type.getTypePtr()] = entry->second;
  return entry->second;
}

/// A generator's `int32` that is `long` would silently have 64 bits here.
void Lowering::checkWidth(QualType type) const {
  for (const std::string& alias : aliasesOf(type)) {
    const unsigned bits = widthPromisedBy(alias, program_.naming);
    if (bits == 0 || bits == context_->getTypeSize(type)) continue;
    refuse(type->getAs<TypedefType>()->getDecl()->getLocation(),
           "'" + type.getAsString() + "' has " + std::to_string(context_->getTypeSize(type)) + " bits here, not " +
               std::to_string(bits) + "; define it by <stdint.h>, or name the target with --target");
  }
}

bool Lowering::sameLayout(ir::TypeId a, ir::TypeId b) const {
  if (a == b) return true;
  const ir::Type& x = program_.types[a];
  const ir::Type& y = program_.types[b];
  if (x.isScalar() || y.isScalar())
    return x.isScalar() && y.isScalar() && x.scalar == y.scalar && x.bitField == y.bitField;
  if (x.kind != y.kind || x.count != y.count) return false;
  if (x.kind == ir::TypeKind::Array) return sameLayout(x.element, y.element);
  return std::ranges::equal(x.fields, y.fields,
                            [&](const ir::Field& f, const ir::Field& g) { return sameLayout(f.type, g.type); });
}

}  // namespace tecs::frontend
