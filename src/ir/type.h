#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ir/scalar.h"

namespace tecs::ir {

using TypeId = uint32_t;
/// Stands for "no such thing" in any id of this module.
constexpr uint32_t kNone = UINT32_MAX;

enum class TypeKind : uint8_t { Bool, Char, Integer, Enum, Real, Pointer, Array, Struct };

struct Enumerator {
  std::string name;
  /// As a scenario spells it, such as `Pkg::Value`.
  std::string modelName;
  int64_t value = 0;
  /// If it stands for a state of a machine.
  std::string stateName;
};

struct Field {
  std::string name;
  std::string modelName;
  TypeId type = kNone;
  /// In cells.
  uint32_t offset = 0;
};

/// Every scalar takes one cell, and aggregates are their parts in order, without padding.
struct Type {
  TypeKind kind = TypeKind::Integer;
  /// As C spells it. Empty if it has no name.
  std::string name;
  uint32_t cells = 1;
  /// Of every kind but Array and Struct.
  Scalar scalar = Scalar::I32;
  /// The width of a bit-field, else 0.
  uint8_t bitField = 0;
  /// A union is the array of its bytes.
  bool isUnion = false;
  /// Of an array.
  TypeId element = kNone;
  uint32_t count = 0;
  std::vector<Field> fields;
  std::vector<Enumerator> enumerators;

  bool isScalar() const { return kind != TypeKind::Array && kind != TypeKind::Struct; }
};

using Types = std::vector<Type>;

/// Calls `visit(offset, type)` for each scalar inside a value, in order.
void forEachScalar(const Types& types, TypeId type, const std::function<void(uint32_t, TypeId)>& visit);

struct ScalarPath {
  /// Selectors such as `.limit[1]`, in C names and in model names.
  std::string inC;
  std::string inModel;
  TypeId type = kNone;
};
ScalarPath scalarAt(const Types& types, TypeId type, uint32_t offset);

/// Whether an input of this scalar type may hold `value`: 0 or 1, a declared enumerator, a finite real.
bool isLegalInput(const Type& type, Word value);
/// What an input holds unless a test sets it: zero, or the first enumerator if zero is none.
Word plainValue(const Type& type);

}  // namespace tecs::ir
