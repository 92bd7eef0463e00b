// The large wires that KCG's -debug keeps in a context.

#include <gmock/gmock.h>

#include "testing/drive.h"

namespace tecs {
namespace {

/// An operator whose context has the arrays `kept`, a memory, and `_L1` to `_L3`, which are wires.
project::Operator withWires(const std::string& body) {
  const std::string banner =
      "/* $********** SCADE Suite KCG 32-bit 6.6 (build i19) ***********\n** Command: kcg66.exe -config "
      "config.txt\n*************************************************************$ */\n";
  return testing::loadFiles(
      {{"kcg_types.h", banner +
                           "#pragma once\n#include <string.h>\ntypedef int kcg_int32;\ntypedef kcg_int32 row[100];\n"
                           "#define kcg_copy_row(to, from) (memcpy((to), (from), sizeof(row)))\n"},
       {"Shift.h", banner + R"(#include "kcg_types.h"
typedef struct { kcg_int32 x; } inC_Shift;
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
  kcg_int32 y;
  /* ----------------------- local memories  ------------------------- */
  row kept;
  /* ------------------ (-debug) local variables -------------------- */
  row _L1, _L2, _L3;
} outC_Shift;
extern void Shift(inC_Shift *inC, outC_Shift *outC);
extern void Shift_reset(outC_Shift *outC);
)"},
       {"Shift.c",
        banner +
            "#include \"Shift.h\"\nvoid Shift_reset(outC_Shift *outC) { memset(outC->kept, 0, sizeof(row)); }\n"
            "void Shift(inC_Shift *inC, outC_Shift *outC) {\n" +
            body + "\n}\n"}});
}

size_t cellsOfState(const ir::Program& program) {
  size_t cells = 0;
  for (const ir::Variable& variable : program.variables)
    cells += variable.storage == ir::Storage::Persistent ? program.types[variable.type].cells : 0;
  return cells;
}

TEST(DebugWires, AreNoState) {
  const project::Operator op = withWires(R"(
    kcg_copy_row(&outC->_L1, &outC->kept);
    kcg_copy_row(&outC->_L2, &outC->_L1);
    outC->kept[0] = inC->x;
    outC->y = outC->_L2[0];)");
  EXPECT_LT(cellsOfState(op.program), 200U);
  testing::expectAgreesWithCompiler(op);
}

TEST(DebugWires, ACopyKeepsItsValueWhenEitherSideChanges) {
  testing::expectAgreesWithCompiler(withWires(R"(
    kcg_copy_row(&outC->_L1, &outC->kept);
    kcg_copy_row(&outC->_L2, &outC->_L1);
    outC->_L2[1] = inC->x;
    kcg_copy_row(&outC->_L3, &outC->_L2);
    outC->_L2[1] = 5;
    outC->y = outC->_L1[1] ^ outC->_L3[1] ^ outC->_L2[1];
    kcg_copy_row(&outC->kept, &outC->_L3);)"));
}

}  // namespace
}  // namespace tecs
