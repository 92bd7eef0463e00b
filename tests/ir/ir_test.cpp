#include <gmock/gmock.h>

#include <cmath>

#include "ir/builder.h"
#include "ir/spelling.h"

namespace tecs::ir {
namespace {

TEST(Scalar, IsExtendedByItsSign) {
  EXPECT_EQ(toNumber(Scalar::I8, normalize(Scalar::I8, 0x1ff)), -1);
  EXPECT_EQ(toNumber(Scalar::U8, normalize(Scalar::U8, 0x1ff)), 255);
  EXPECT_EQ(toNumber(Scalar::U64, ~Word{0}), 0x1p64);
  EXPECT_EQ(toNumber(Scalar::F32, fromReal(Scalar::F32, 0.1)), 0.1F);
}

TEST(Pointer, KeepsItsLargestFieldsInOneWord) {
  const Pointer pointer = Pointer::unpack(Pointer{Pointer::kMaxAddress, 1, Pointer::kMaxCount}.pack());
  EXPECT_EQ(pointer.address, Pointer::kMaxAddress);
  EXPECT_EQ(pointer.before, 1U);
  EXPECT_EQ(pointer.remaining, Pointer::kMaxCount);
}

TEST(Type, AllowsOnlyDeclaredAndFiniteInputs) {
  const Type gear{.kind = TypeKind::Enum, .enumerators = {{.name = "Low", .value = 3}, {.name = "High", .value = 7}}};
  EXPECT_TRUE(isLegalInput(gear, 7));
  EXPECT_FALSE(isLegalInput(gear, 0));
  EXPECT_EQ(plainValue(gear), 3U);
  EXPECT_EQ(spellValue(gear, 7), "High");
  EXPECT_FALSE(isLegalInput({.kind = TypeKind::Bool}, 2));
  EXPECT_FALSE(isLegalInput({.kind = TypeKind::Real, .scalar = Scalar::F64}, fromReal(Scalar::F64, INFINITY)));
}

TEST(Program, FindsTheVariableAndThePathOfACell) {
  Program program;
  program.types = {{}, {.kind = TypeKind::Array, .cells = 3, .element = 0, .count = 3}};
  program.add(Variable{.name = "first", .type = 0});
  program.add(Variable{.name = "table", .type = 1});
  program.add(Variable{.name = "last", .type = 0});
  EXPECT_EQ(program.variableAt(3).name, "table");
  EXPECT_EQ(program.variableAt(4).name, "last");
  EXPECT_EQ(scalarAt(program.types, 1, 2).inC, "[2]");
}

TEST(Builder, FoldsAConversionUnlessItIsAFault) {
  Program program;
  Builder build(program);
  const Expr wrapped = build[build.convert(build.constant(Scalar::I32, 300), Scalar::U8)];
  EXPECT_EQ(wrapped.op, Op::Constant);
  EXPECT_EQ(wrapped.value, 44U);
  EXPECT_EQ(build[build.convert(build.constant(Scalar::F64, fromReal(Scalar::F64, 1e30)), Scalar::I32)].op,
            Op::Convert);
}

}  // namespace
}  // namespace tecs::ir
