#pragma once

#include <string_view>

#include "ir/type.h"

/// What a driver and the import of its results agree on.
namespace tecs::drivers {

/// A symbol is named `field: inC.ctrl, type: enum Lock, sequence: 2`.
constexpr std::string_view kInputPrefix = "field: inC.";
constexpr std::string_view kOutputPrefix = "field: outC.";
constexpr std::string_view kTypeLabel = ", type: ";
constexpr std::string_view kSequenceLabel = ", sequence: ";

/// A fuzzer's file is the inputs of one cycle after another, each scalar little-endian, padded with
/// zeros to a whole cycle. A Boolean is the low bit of its byte, an enum is an index into its values
/// modulo their number, and a real that is not finite is zero.
constexpr uint32_t kMostFuzzedCycles = 10'000;

inline ir::Scalar fuzzedAs(const ir::Type& type) {
  if (type.kind == ir::TypeKind::Bool) return ir::Scalar::U8;
  if (type.kind == ir::TypeKind::Enum) return type.enumerators.size() <= 256 ? ir::Scalar::U8 : ir::Scalar::U32;
  return type.scalar;
}

}  // namespace tecs::drivers
