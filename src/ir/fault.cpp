#include "ir/fault.h"

#include "support/error.h"

namespace tecs::ir {

// A switch, so that a new kind without its traits does not compile.
const FaultTraits& traitsOf(FaultKind kind) {
  // One build confirms all the errors of arithmetic.
  constexpr std::string_view kArithmetic = "integer-divide-by-zero,signed-integer-overflow,shift,float-cast-overflow";
  static const FaultTraits kDivision{"division-by-zero", "division", kArithmetic, {"division by zero"}};
  static const FaultTraits kBounds{
      "out-of-bounds", "bounds", "address,bounds,null", {"out of bounds", "AddressSanitizer", "null pointer"}};
  static const FaultTraits kOverflow{
      "signed-overflow", "overflow", kArithmetic, {"signed integer overflow", "cannot be represented"}, true};
  static const FaultTraits kShift{"bad-shift", "shift", kArithmetic, {"shift"}};
  static const FaultTraits kConversion{"bad-conversion", "conversion", kArithmetic, {"outside the range"}, true};
  static const FaultTraits kUninitialized{
      "uninitialized-read", "uninitialized", "memory", {"use-of-uninitialized-value"}};
  switch (kind) {
    case FaultKind::DivisionByZero: return kDivision;
    case FaultKind::OutOfBounds: return kBounds;
    case FaultKind::SignedOverflow: return kOverflow;
    case FaultKind::BadShift: return kShift;
    case FaultKind::BadConversion: return kConversion;
    case FaultKind::UninitializedRead: return kUninitialized;
  }
  throw InternalError("a fault of no known kind");
}

}  // namespace tecs::ir
