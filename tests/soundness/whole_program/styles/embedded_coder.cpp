// The C of Simulink's Embedded Coder: with globals, with two rates, or with the reusable interface.

#include <array>

#include "soundness/whole_program/decisions.h"
#include "soundness/whole_program/parts.h"
#include "soundness/whole_program/styles.h"

namespace tecs::soundness::whole {
namespace {

constexpr int kTuned = 6;

void addExportedSignal(Draft& draft) {
  observe(draft, {draft.addInput({"exported", "", ""}, "int16_T", draft.named("CabinHeat")).inCycle, 0});
}

void addImportedSignal(Draft& draft) {
  observe(draft, {draft.addInput({"imported", "", ""}, "int16_T", draft.named("BusLoad")).inCycle, 0});
}

void addTunable(Draft& draft, const Place& place) {
  const Variable parameter = draft.addVariable(place, "int32_T", draft.named("Gain"));
  draft.addAction(When::BeforeStartUp, parameter.cell, twinOnly(parameter.outside + " = board_value();"));
  if (draft.random.oneIn(4)) draft.addFlags({"--calibrate", parameter.outside});
  if (!draft.random.oneIn(3)) return observe(draft, {parameter.inCycle, kTuned});
  // A delay whose initial condition is the parameter.
  const std::string delay = draft.addState("Delay_DSTATE", 0).inCycle;
  draft.init += fill("  $1 = $2;\n", {delay, parameter.inCycle});
  observe(draft, {delay, kTuned});
}

void addTunableField(Draft& draft) { addTunable(draft, {"parameters", "plant_P.", "plant_P."}); }
void addTunableGlobal(Draft& draft) { addTunable(draft, {"tunables", "", ""}); }

/// The slower rate copies an input into it.
void addRateTransition(Draft& draft) {
  const Variable buffer = draft.addVariable({"buffers", "plant_B.", "plant_B."}, "int32_T", draft.named("Buffer"));
  // With a dispatcher, the slower rate is a cycle like any other.
  if (draft.program.style.ends_with("two steps")) draft.addAction(When::BetweenCycles, buffer.cell, "plant_step1();");
  observe(draft, {buffer.inCycle, 0});
}

Code structOf(const Draft& draft, const std::string& container, const std::string& type) {
  const Code fields = draft.list(container, "  $1 $2;\n");
  return fields.plain.empty() ? "" : fill("typedef struct {\n$1} $2_plant_T;\n", {fields, type});
}

class Model {
 public:
  explicit Model(Draft& draft) : draft_(draft) {}

  void write() {
    const std::string arrow = isReusable() ? "->" : ".";
    const Place state{"state", "plant_DW" + arrow, "plant_DW."};
    draft_.program.style = "Embedded Coder, " + interface_;
    draft_.dialect = {.cycleFile = "plant.c",
                      .header = "plant.h",
                      .integers = {"int32_T", "int16_T", "uint8_T"},
                      .boolean = "boolean_T",
                      .inputs = {"inputs", "plant_U" + arrow, "plant_U."},
                      .outputs = {"outputs", "plant_Y" + arrow, "plant_Y."},
                      .state = state,
                      .machine = {state, "", "is_$1", "plant_IN_$1", "uint8_T", "plant_IN_NO_ACTIVE_CHILD"}};
    if (interface_ == "reusable") draft_.dialect.outputPort = "plant_Y.";
    draft_.addState("first", 1);
    std::vector<Part> parts{{"exported signal", addExportedSignal},
                            {"imported signal", addImportedSignal},
                            {"tunable parameter", addTunableField},
                            {"exported parameter", addTunableGlobal}};
    if (hasTwoRates()) parts.insert(parts.end(), 4, {"rate transition", addRateTransition});
    addParts(draft_, parts);
    defineData();
    if (isReusable()) {
      defineReusableFunctions();
    } else {
      defineFunctions();
    }
    const Code banner = "/*\n * Code generated for Simulink model 'plant'.\n *\n * Target selection: ert.tlc\n */\n";
    draft_.setFile("rtwtypes.h", banner + R"(#ifndef RTWTYPES_H
#define RTWTYPES_H
typedef unsigned char uint8_T;
typedef short int16_T;
typedef int int32_T;
typedef int int_T;
typedef unsigned char boolean_T;
#endif
)");
    draft_.setFile("plant.h", banner + "#include \"rtwtypes.h\"\n" + header_);
    draft_.setFile("plant.c", banner + "#include \"plant.h\"\n" + source_);
  }

 private:
  bool isReusable() const { return interface_.starts_with("reusable"); }
  bool hasTwoRates() const { return interface_.starts_with("two"); }

  void defineGlobal(const Code& declarator, const Code& initializer = "") {
    header_ += "extern " + declarator + ";\n";
    source_ += declarator + initializer + ";\n";
  }

  void defineData() {
    header_ = draft_.types + structOf(draft_, "state", "DW") + structOf(draft_, "buffers", "B") +
              structOf(draft_, "inputs", "ExtU") + structOf(draft_, "outputs", "ExtY") +
              structOf(draft_, "parameters", "P") + draft_.prototypes;
    for (const char* container : {"exported", "imported", "tunables"})
      header_ += draft_.list(container, "extern $1 $2;\n");
    source_ = draft_.list("exported", "$1 $2;\n") + draft_.list("tunables", "$1 $2 = " + Code(kTuned) + ";\n");
    draft_.mainDeclarations += draft_.list("imported", "$1 $2;\n");
    if (const Code values = draft_.list("parameters", Code(kTuned) + ", "); !values.plain.empty())
      defineGlobal("P_plant_T plant_P", " = {" + values + "}");
    if (!draft_.list("buffers", "$2").plain.empty()) defineGlobal("B_plant_T plant_B");
    source_ += draft_.cycleFileTop();
  }

  void defineFunction(const std::string& comment, const Code& head, const Code& body) {
    header_ += "extern " + head + ";\n";
    source_ += fill("\n/* $1 */\n$2\n{\n$3}\n", {comment, head, body});
  }

  void defineFunctions() {
    for (const char* global : {"DW_plant_T plant_DW", "ExtU_plant_T plant_U", "ExtY_plant_T plant_Y"})
      defineGlobal(global);
    if (hasTwoRates()) {
      defineRates();
    } else {
      defineFunction("Model step function", "void plant_step(void)", draft_.cycle);
      draft_.step = "    plant_step();\n";
    }
    defineFunction("Model initialize function", "void " + init_ + "(void)", draft_.init);
    defineFunction("Model terminate function", "void plant_terminate(void)", "");
    draft_.startUp += "  " + init_ + "();\n";
  }

  void defineRates() {
    const bool hasSampleTimes = interface_ == "two rates with sample times";
    const auto headOf = [&](int rate, const char* period) {
      const Code head = fill("void plant_step$1(void)", {rate});
      return hasSampleTimes ? head + " /* Sample time: [" + period + "s, 0.0s] */" : head;
    };
    defineFunction("Model step function for TID0", headOf(0, "0.01"), draft_.cycle);
    defineFunction("Model step function for TID1", headOf(1, "0.02"),
                   draft_.list("buffers", "  plant_B.$2 = plant_U.heat;\n"));
    if (interface_ == "two steps") {
      draft_.addFlags({"--root", "plant_step0"});
      draft_.step = "    plant_step0();\n";
      return;
    }
    header_ += "extern void plant_step(int_T tid);\n";
    draft_.setFile("rtmodel.c", R"(#include "plant.h"
void plant_step(int_T tid)
{
  switch (tid) {
   case 0: plant_step0(); break;
   case 1: plant_step1(); break;
   default: break;
  }
}
)");
    if (interface_ == "two rates in one step") {
      draft_.addFlags({"--root", "plant_step"});
      draft_.addInput({"schedule", "", ""}, "int_T", "tid", 1);
      draft_.step = "    plant_step(tid);\n";
    } else if (hasSampleTimes) {
      draft_.mainDeclarations += "static int tick;\n";
      draft_.step = "    plant_step(0);\n    if (tick == 0) plant_step(1);\n    tick = 1 - tick;\n";
    } else {
      for (const int rate : {0, 1}) {
        const Variable isDue =
            draft_.addInput({"schedule", "", ""}, "int_T", "run_plant_step" + std::to_string(rate), 1);
        draft_.step += fill("    if ($1) plant_step($2);\n", {isDue.outside, rate});
      }
    }
    draft_.mainDeclarations += draft_.list("schedule", "static $1 $2;\n");
  }

  void defineReusableFunctions() {
    const bool holdsPorts = interface_.ends_with("model");
    header_ += fill("typedef struct tag_RTM_plant_T {\n$1  DW_plant_T *dwork;\n} RT_MODEL_plant_T;\n",
                    {holdsPorts ? "  ExtU_plant_T *inputs;\n  ExtY_plant_T *outputs;\n" : ""});
    Code parameters = "RT_MODEL_plant_T *const plant_M";
    Code arguments = "&plant_M";
    Code opening = "  DW_plant_T *plant_DW = plant_M->dwork;\n";
    draft_.startUp += "  plant_M.dwork = &plant_DW;\n";
    if (holdsPorts) {
      opening +=
          "  ExtU_plant_T *plant_U = (ExtU_plant_T *) plant_M->inputs;\n"
          "  ExtY_plant_T *plant_Y = (ExtY_plant_T *) plant_M->outputs;\n";
      draft_.startUp += "  plant_M.inputs = &plant_U;\n  plant_M.outputs = &plant_Y;\n";
    } else {
      parameters += ", ExtU_plant_T *plant_U, ExtY_plant_T *plant_Y";
      arguments += ", &plant_U, &plant_Y";
    }
    defineFunction("Model step function", "void plant_step(" + parameters + ")", opening + draft_.cycle);
    defineFunction("Model initialize function", "void " + init_ + "(" + parameters + ")",
                   opening + draft_.list("inputs", "  plant_U->$2 = 0;\n") +
                       draft_.list("outputs", "  plant_Y->$2 = 0;\n") + draft_.init);
    draft_.mainDeclarations +=
        "static RT_MODEL_plant_T plant_M;\nstatic DW_plant_T plant_DW;\nstatic ExtU_plant_T plant_U;\n"
        "static ExtY_plant_T plant_Y;\n";
    draft_.startUp += fill("  $1($2);\n", {init_, arguments});
    draft_.step = "    plant_step(" + arguments + ");\n";
  }

  Draft& draft_;
  const std::string interface_ = draft_.random.pick(
      std::array{"globals", "globals", "two steps", "two rates in one step", "two rates with sample times",
                 "two rates without a schedule", "reusable", "reusable, ports in the model"});
  const std::string init_ =
      draft_.random.pick(std::array{"plant_initialize", "plant_initialize", "plant_init", "PowerUp"});
  Code header_;
  Code source_;
};

}  // namespace

void writeEmbeddedCoder(Draft& draft) { Model(draft).write(); }

}  // namespace tecs::soundness::whole
