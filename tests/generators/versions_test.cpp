// SCADE's folders as its versions and its users lay them out.
#include <gmock/gmock.h>

#include "testing/drive.h"
#include "testing/verdicts.h"

namespace tecs {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::namesOf;

std::string banner(const std::string& version) { return "/* $**** KCG Version " + version + " (build i1) ****$ */\n"; }

std::vector<std::string> statesOf(const project::Operator& op) {
  std::vector<std::string> names;
  for (const automata::State& state : op.machines.at(0).states) names.push_back(state.name);
  return names;
}

TEST(Kcg, Version60HasItsCommentsBehindItsFieldsAndOtherNamesForItsMachines) {
  const project::Operator op = testing::loadFiles({{"kcg_types.h", banner("6.0.0b") + R"(#pragma once
        typedef unsigned char kcg_bool;
        typedef enum { SSM_Main_SM_Dark__yard, SSM_Main_SM_lit_up__yard } SSM_Lamp_Main_SM_ST;)"},
                                                   {"Lamp_yard.h", banner("6.0.0b") + R"(#include "kcg_types.h"
        typedef struct { kcg_bool press /* yard::Lamp::press */; } inC_Lamp_yard;
        typedef struct {
          /*     ----  outputs  ----   */

          int glow /* yard::Lamp::glow */;
          /*     ----  local memories  ----   */
          SSM_Lamp_Main_SM_ST next /* yard::Lamp::Main_SM */;
        } outC_Lamp_yard;
        extern void Lamp_yard(inC_Lamp_yard *inC, outC_Lamp_yard *outC);)"},
                                                   {"Lamp_yard.c", banner("6.0.0b") + R"(#include "Lamp_yard.h"
        void Lamp_yard(inC_Lamp_yard *inC, outC_Lamp_yard *outC) {
          switch (outC->next) {
            case SSM_Main_SM_Dark__yard:
              outC->glow = 0;
              if (inC->press) outC->next = SSM_Main_SM_lit_up__yard; else outC->next = SSM_Main_SM_Dark__yard;
              break;
            case SSM_Main_SM_lit_up__yard: outC->glow = 9; outC->next = SSM_Main_SM_Dark__yard; break;
          }
        })"}});
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("Lamp_yard/glow"));
  EXPECT_THAT(statesOf(op), ElementsAre("Dark", "lit_up"));
  EXPECT_EQ(op.machines[0].name, "Main_SM");
  EXPECT_EQ(op.machines[0].transitions.size(), 2);
}

TEST(Kcg, Version5KeepsItsPortsInTheContext) {
  const project::Operator op = testing::loadFiles({{"scade_types.h", "#define bool int\n"},
                                                   {"Edge.h", R"(#include "scade_types.h"
        typedef struct { bool _I0_Now; int _I1_Step; bool _O0_Rose; bool _L3_Edge; bool _M_init_0_Edge; } _C_Edge;)"},
                                                   {"Edge.c", R"(#include "Edge.h"
        void Edge_init(_C_Edge *_C_) { _C_->_M_init_0_Edge = 1; }
        bool Edge(_C_Edge *_C_) {
          _C_->_O0_Rose = _C_->_I0_Now & !_C_->_L3_Edge & !_C_->_M_init_0_Edge;
          _C_->_L3_Edge = _C_->_I0_Now; _C_->_M_init_0_Edge = 0; return 1;
        })"}});
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("Edge/Now", "Edge/Step"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("Edge/Rose", "Edge/result"));
  EXPECT_EQ(op.program.types[op.program.inputs[0].type].kind, ir::TypeKind::Bool);
  EXPECT_EQ(op.program.types[op.program.inputs[1].type].kind, ir::TypeKind::Integer);
  EXPECT_THAT(testing::resultsOf(op, {{1, 0}, {0, 0}, {1, 0}}), ElementsAre(0, 0, 1));
}

testing::Files kcg(const std::string& name, const std::string& types, const std::string& head,
                   const std::string& body) {
  return {{"kcg_types.h", banner("6.4") + "#pragma once\n" + types},
          {name + ".h", banner("6.4") + "#include \"kcg_types.h\"\nextern " + head + ";\n"},
          {name + ".c", banner("6.4") + "#include \"" + name + ".h\"\n" + head + " {\n" + body + "\n}\n"}};
}

TEST(Kcg, MathextIsComputedInEverySpellingUnlessItHasABodyOrAStub) {
  for (const std::string name : {"PowerR_mathext", "PowerRR64_mathext_mathextimpl", "Pfx_PowerI_mathext"}) {
    testing::Files files = kcg("Cube", "extern double " + name + "(double b, double a);\n", "int Cube(short x)",
                               "return (int) " + name + "(x, 3.0);");
    const project::Operator op = testing::loadFiles(files);
    EXPECT_THAT(testing::resultsOf(op, {{2}}), ElementsAre(8)) << name;
    EXPECT_THAT(op.notes, Contains(HasSubstr(name)));
    EXPECT_EQ(testing::loadFiles(files, "", {.stubs = {name}}).program.inputs.size(), 2);
    files["own.c"] = "double " + name + "(double b, double a) { return a; }";
    EXPECT_THAT(testing::resultsOf(testing::loadFiles(files), {{2}}), ElementsAre(3));
  }
}

TEST(Kcg, TheSourcesMayLieApartFromTheHeaders) {
  testing::Files files;
  for (const auto& [name, text] : kcg("Half", "", "int Half(int x)", "return x / 2;"))
    files[(name.ends_with(".c") ? "src/" : "include/") + name] = text;
  EXPECT_EQ(testing::loadFiles(files).name, "Half");
}

TEST(Kcg, AGlobalPrefixIsNoPartOfAValuesName) {
  const project::Operator op = testing::loadFiles(
      kcg("Pfx_Go", "/* Aspect */\ntypedef enum Pfx_kcg_tag_Aspect { Pfx_red, _2_Pfx_green } Pfx_Aspect;\n",
          "int Pfx_Go(Pfx_Aspect shown)", "return shown == Pfx_red;"));
  const std::vector<ir::Enumerator>& values = op.program.types[op.program.inputs[0].type].enumerators;
  EXPECT_EQ(values[0].modelName, "red");
  EXPECT_EQ(values[1].modelName, "green");
}

TEST(ScadeOne, AVariantInputHasOnlyTheTagsThatItDeclares) {
  const std::string swan = "/* $ Swan $ */\n";
  const testing::Verdicts verdicts(
      {{"swan_types.h", swan + R"(#pragma once
    typedef enum swan_kind_Order { Move, Halt } kind_Order;
    typedef struct swan_variant_Move { kind_Order swan_tag; int swan_value; } variant_Move;
    typedef struct swan_variant_Halt { kind_Order swan_tag; } variant_Halt;
    typedef union swan_union_Order { variant_Move /* Dock::Move */ Move; variant_Halt /* Dock::Halt */ Halt; } Order;)"},
       {"Obey.h", swan + "#include \"swan_types.h\"\nextern int Obey(const Order *order);\n"},
       {"Obey.c", swan + R"(#include "Obey.h"
    int Obey(const Order *order) {
      kind_Order tag = order->Halt.swan_tag;
      int by = order->Move.swan_value;
      if (tag == Halt) return 0;
      if (tag != Move) return -1;
      if (by == 77) return 1;
      return 2;
    })"}});
  EXPECT_TRUE(verdicts.covers("tag == Halt is true"));
  EXPECT_TRUE(verdicts.covers("by == 77 is true"));
  EXPECT_TRUE(verdicts.proves("tag != Move is true"));
}

}  // namespace
}  // namespace tecs
