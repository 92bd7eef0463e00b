#pragma once

#include <mutex>
#include <unordered_map>

#include "concrete/jit.h"
#include "concrete/runner.h"

namespace tecs::concrete {

/// Operands `d`, `a` and `b` are cells unless said otherwise; constants and temporaries have cells too.
// clang-format off
#define TECS_CODES(X)                                                                                   \
  X(Move) X(LoadAt) X(StoreAt) X(LoadThrough) X(StoreThrough) X(Dereference) X(Scale) X(Offset)         \
  X(Advance) X(Copy) X(Fill) X(Declare) X(Table) X(SamePlace)                                           \
  X(WrapSigned) X(WrapUnsigned) X(SignedToReal) X(UnsignedToReal) X(RealToSigned) X(RealToUnsigned)     \
  X(FloatToDouble) X(DoubleToFloat)                                                                     \
  X(AddSigned) X(SubtractSigned) X(MultiplySigned) X(DivideSigned) X(RemainderSigned)                   \
  X(AddUnsigned) X(SubtractUnsigned) X(MultiplyUnsigned) X(DivideUnsigned) X(RemainderUnsigned)         \
  X(ShiftLeftSigned) X(ShiftLeftUnsigned) X(ShiftRightSigned) X(ShiftRightUnsigned)                     \
  X(BitAnd) X(BitOr) X(BitXor)                                                                          \
  X(AddFloat) X(SubtractFloat) X(MultiplyFloat) X(DivideFloat)                                          \
  X(AddDouble) X(SubtractDouble) X(MultiplyDouble) X(DivideDouble) X(Math)                              \
  X(Equal) X(NotEqual) X(LessSigned) X(LessEqualSigned) X(LessUnsigned) X(LessEqualUnsigned)            \
  X(EqualFloat) X(LessFloat) X(LessEqualFloat) X(EqualDouble) X(LessDouble) X(LessEqualDouble)          \
  X(Jump) X(Repeat) X(Unless) X(UnlessKnown) X(WhenSet) X(UnlessEqual) X(UnlessNotEqual) X(UnlessLess)  \
  X(UnlessLessEqual) X(Switch) X(Call) X(Return) X(Probe) X(Assume) X(GiveUp) X(Stop)
// clang-format on

enum class Code : uint8_t {
#define TECS_ENUMERATOR(name) name,
  TECS_CODES(TECS_ENUMERATOR)
#undef TECS_ENUMERATOR
};

/// `c` is a number. A jump's target is `d`.
struct Instruction {
  Code code = Code::Stop;
  /// 64 less the width of the result.
  uint8_t spare = 0;
  uint32_t d = 0;
  uint32_t a = 0;
  uint32_t b = 0;
  uint32_t c = 0;
};

struct Case {
  ir::Word value;
  uint32_t target;
};

/// A run of cells that snapshots keep.
struct Extent {
  ir::Address start;
  uint32_t cells;
};

struct Executable {
  const ir::Program* program = nullptr;
  std::vector<Instruction> code;
  std::vector<ir::Location> locations;
  /// Those of one Switch are sorted by value.
  std::vector<Case> cases;
  /// The cells that follow the program's own.
  std::vector<ir::Word> extraCells;
  /// Those of them that never change, with their values.
  std::unordered_map<uint32_t, ir::Word> constants;
  uint32_t initEntry = 0;
  uint32_t cycleEntry = 0;
  /// Whether any cell can be kUndefined; if not, nothing has to look for it.
  bool tracksUndefined = false;
  std::shared_ptr<const std::vector<Extent>> extents;

  /// Made at the first call. May be null.
  const JitCode* machineCode() const {
    std::call_once(translated_, [this] { machineCode_ = translate(*this); });
    return machineCode_.get();
  }

 private:
  mutable std::once_flag translated_;
  mutable std::unique_ptr<const JitCode> machineCode_;
};

}  // namespace tecs::concrete
