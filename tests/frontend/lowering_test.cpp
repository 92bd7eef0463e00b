#include <gtest/gtest.h>

#include "testing/load.h"

namespace tecs {
namespace {

TEST(Lowering, APlainFunctionHasItsParametersAsInputs) {
  const ir::Program program = testing::load("int step(int16_t a, bool b) { return b ? a : 0; }").program;
  ASSERT_EQ(program.inputs.size(), 2U);
  EXPECT_EQ(program.types[program.inputs[1].type].kind, ir::TypeKind::Bool);
  EXPECT_EQ(program.outputs.size(), 1U);
}

}  // namespace
}  // namespace tecs
