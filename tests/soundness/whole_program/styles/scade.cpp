// The C of KCG and of Scade One. Only their own code writes the context.

#include "soundness/whole_program/decisions.h"
#include "soundness/whole_program/parts.h"
#include "soundness/whole_program/styles.h"

namespace tecs::soundness::whole {
namespace {

const Place kOutputs{"outputs", "outC->", "outC."};
const Place kMemories{"memories", "outC->", "outC."};
const MachineSpelling kMachine{kMemories, "SSM_ST_$1", "$1_state_nxt", "SSM_st_$1_$2"};

void setGenerated(Draft& draft, const std::string& banner, const std::string& file, const Code& text) {
  draft.setFile(file, "/* $" + banner + "\n*************************************************************$ */\n" + text);
}

void addSensor(Draft& draft) {
  observe(draft, {draft.addInput({"sensors", "", ""}, draft.dialect.integers[0], draft.named("pressure")).inCycle, 0});
}

/// A field that holds whether a new input is at most 9, and code that is dead if it always is.
/// `container` says whose assumption that is.
Variable addAssumption(Draft& draft, const std::string& container, int largest) {
  const Variable input = draft.addInput(draft.dialect.inputs, "kcg_int", draft.named("load"), largest);
  Variable holds = draft.addVariable({container, "outC->", "outC."}, "kcg_bool", draft.named("Bounded"));
  draft.cycle += fill("  $1 = $2 <= 9;\n", {holds.inCycle, input.inCycle});
  const Code test = tested(draft, input.inCycle + " > 11");
  addIf(draft, test, effect(draft));
  return holds;
}

void addRootAssumption(Draft& draft) { addAssumption(draft, "assumes", 9); }

/// It is a duty of the root, and so a property, which the true inputs break.
void addExpandedAssumption(Draft& draft) {
  const Variable holds = addAssumption(draft, "expanded", kLargestValue);
  draft.cycle += twinOnly(fill("  if (!$1) marks[$2] = 1;\n", {holds.inCycle, draft.addMark("property", holds.name)}));
}

Code traceOf(const Draft& draft) {
  const Code port = "scadeName=\"$2\" targetName=\"$2\"";
  const Code assume = "    <Assume " + port + " inCtx=\"true\"/>\n";
  return plainOnly("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<Model>\n" +
                   draft.list("sensors", "  <Sensor " + port + "/>\n") +
                   "  <RootNode scadeName=\"Plant\" targetCycleFct=\"Plant\" targetInitializationFct=\"Plant_init\" "
                   "headerFile=\"Plant.h\">\n" +
                   draft.list("inputs", "    <Input " + port + "/>\n") +
                   draft.list("outputs", "    <Output " + port + " inCtx=\"true\"/>\n") +
                   draft.list("assumes", assume) + "    <NodeInlining scadeName=\"Limiter\" instName=\"1\">\n" +
                   draft.list("expanded", "  " + assume) + "    </NodeInlining>\n  </RootNode>\n</Model>\n");
}

/// A constant of the model that is filled in at the start.
void addElaboratedConstant(Draft& draft) {
  const std::string name = draft.named("CEILING") + "_Main";
  draft.addVariable({"elaborated", "", "", "swan_consts.c"}, "array_int32_2", name, "[0]");
  draft.addCell(name + "[1]", "swan_consts.c");
  observe(draft, {name + "[1]", 0});
}

Code swanMap(bool isElaborated) {
  return plainOnly(fill(R"({"version": "0.1",
"model": [$1["operator", {"id": 1, "path": "Main::Plant", "root": true,
  "inputs": [{"id": 2, "name": "speed"}, {"id": 3, "name": "heat"}, {"id": 4, "name": "go"}],
  "outputs": [{"id": 5, "name": "torque"}, {"id": 6, "name": "lamps"}, {"id": 7, "name": "warning"}]}]],
"code": [$2{"interface_file": "Plant_Main.h", "implementation_file": "Plant_Main.c", "declarations": [
  ["function", {"id": 8, "name": "Plant_init_Main"}],
  ["function", {"id": 1, "name": "Plant_Main", "parameters": [
    {"id": 2, "name": "speed"}, {"id": 3, "name": "heat"}, {"id": 4, "name": "go"},
    {"id": 5, "name": "torque"}, {"id": 6, "name": "lamps"}, {"id": 7, "name": "warning"}]}]]}],
"mapping": [$3{"model_id": 1, "code_id": 1, "role": "CycleMethod"}, {"model_id": 1, "code_id": 8, "role": "InitMethod"},
  {"model_id": 2, "code_id": 2}, {"model_id": 3, "code_id": 3}, {"model_id": 4, "code_id": 4},
  {"model_id": 5, "code_id": 5}, {"model_id": 6, "code_id": 6}, {"model_id": 7, "code_id": 7}]}
)",
                        {isElaborated ? R"(["elaboration", {"id": 0}], )" : "",
                         isElaborated ? R"({"interface_file": "swan_elaboration.h",
  "implementation_file": "swan_elaboration.c", "declarations": [["function", {"id": 0, "name": "swan_elaboration"}]]},
)"
                                      : "",
                         isElaborated ? R"({"model_id": 0, "code_id": 0, "role": "CycleMethod"}, )" : ""}));
}

}  // namespace

void writeKcg(Draft& draft) {
  const bool isTraced = draft.random.oneIn(2);
  draft.program.style = "KCG";
  draft.dialect = {.cycleFile = "Plant.c",
                   .header = "Plant.h",
                   .integers = {"kcg_int", "kcg_int16", "kcg_uint8"},
                   .boolean = "kcg_bool",
                   .inputs = {"inputs", "inC->", "inC."},
                   .outputs = kOutputs,
                   .state = kMemories,
                   .machine = kMachine};
  std::vector<Part> parts{{"sensor", addSensor}};
  if (isTraced)
    parts.insert(parts.end(), {{"assume of the root", addRootAssumption}, {"expanded assume", addExpandedAssumption}});
  addParts(draft, parts);

  const Code field = "  $1 $2;\n";
  const std::map<std::string, Code> names{{"types", draft.types},
                                          {"inputs", draft.list("inputs", field)},
                                          {"outputs", draft.list("outputs", field)},
                                          {"memories", draft.list("memories", field)},
                                          {"assertions", draft.list("assumes", field) + draft.list("expanded", field)},
                                          {"top", draft.cycleFileTop()},
                                          {"init", draft.init},
                                          {"cycle", draft.cycle}};
  const auto write = [&](const std::string& file, const Code& text) {
    setGenerated(draft, "**************** KCG Version 6.4 (build i21) ****************", file, fillNames(text, names));
  };
  write("kcg_types.h", R"(#ifndef _KCG_TYPES_H_
#define _KCG_TYPES_H_
typedef unsigned char kcg_bool;
typedef int kcg_int;
typedef signed short kcg_int16;
typedef unsigned char kcg_uint8;
$types#endif
)");
  write("kcg_sensors.h", "#include \"kcg_types.h\"\n" + draft.list("sensors", "extern $1 $2;\n"));
  write("kcg_imported_functions.h", "#include \"kcg_types.h\"\n" + draft.prototypes);
  write("Plant.h", R"(#include "kcg_types.h"
#include "kcg_imported_functions.h"
typedef struct {
$inputs} inC_Plant;
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
$outputs  /* ----------------------- local memories  ------------------------- */
$memories  /* ---------------------- (-debug) assertions ---------------------- */
$assertions} outC_Plant;
/* Plant */
extern void Plant(inC_Plant *inC, outC_Plant *outC);
extern void Plant_init(outC_Plant *outC);
)");
  write("Plant.c", R"(#include "kcg_sensors.h"
#include "Plant.h"
$top
void Plant_init(outC_Plant *outC)
{
$init}

/* Plant */
void Plant(inC_Plant *inC, outC_Plant *outC)
{
$cycle}
)");
  if (isTraced) draft.setFile("kcg_trace.xml", traceOf(draft));
  draft.mainDeclarations += "static inC_Plant inC;\nstatic outC_Plant outC;\n" + draft.list("sensors", "$1 $2;\n");
  draft.startUp += "  Plant_init(&outC);\n";
  draft.step = "    Plant(&inC, &outC);\n";
}

void writeScadeOne(Draft& draft) {
  const bool isMapped = draft.random.oneIn(2);
  const int ceiling = draft.valueBeside(0);
  const Place memories{"memories", "outC->mem_", "outC.mem_"};
  draft.program.style = "Scade One";
  draft.dialect = {.cycleFile = "Plant_Main.c",
                   .header = "Plant_Main.h",
                   .integers = {"swan_int32", "swan_int16", "swan_uint8"},
                   .boolean = "swan_bool",
                   .inputs = {"inputs", "", ""},
                   .outputs = {"outputs", "*", ""},
                   .state = memories,
                   .machine = kMachine};
  draft.dialect.machine.place = memories;
  draft.addState("first", 1);
  const Part elaborated{"elaborated constant", addElaboratedConstant};
  addParts(draft, {elaborated, elaborated, {"sensor", addSensor}});

  const Code elaboration = draft.list("elaborated", fill("  $1[0] = 1;\n  $1[1] = $2;\n", {"$2", ceiling}));
  const bool isElaborated = !elaboration.plain.empty();
  const std::map<std::string, Code> names{
      {"memories", draft.list("memories", "  $1 mem_$2;\n")},
      {"ports", draft.list("inputs", "$1 $2, ") + draft.list("outputs", "$1 *$2, ")},
      {"prototypes", draft.prototypes},
      {"top", draft.cycleFileTop()},
      {"init", draft.init},
      {"cycle", draft.cycle}};
  const auto write = [&](const std::string& file, const Code& text) {
    setGenerated(draft, " Ansys Scade One - Swan Code Generator - Version 2.4.0", file, fillNames(text, names));
  };
  draft.setFile("swan_config.h",
                "typedef unsigned char swan_bool;\ntypedef int swan_int32;\ntypedef short swan_int16;\n"
                "typedef unsigned char swan_uint8;\n");
  write("swan_types.h", "#ifndef SWAN_TYPES_H_\n#define SWAN_TYPES_H_\n#include \"swan_config.h\"\n" + draft.types +
                            "typedef swan_int32 array_int32_2[2];\n#endif\n");
  write("swan_sensors.h", "#include \"swan_types.h\"\n" + draft.list("sensors", "extern $1 $2;\n"));
  write("swan_consts.h", "#include \"swan_types.h\"\n" + draft.list("elaborated", "extern $1 $2;\n"));
  write("Plant_Main.h", R"(#include "swan_types.h"
$prototypes
typedef struct Ctx_Plant_Main {
$memories} outC_Plant_Main;
/* Main::Plant */
extern void Plant_Main($ports outC_Plant_Main *outC);
extern void Plant_init_Main(outC_Plant_Main *outC);
)");
  write("Plant_Main.c", R"(#include "swan_sensors.h"
#include "swan_consts.h"
#include "Plant_Main.h"
$top
/* Main::Plant */
void Plant_Main($ports outC_Plant_Main *outC)
{
$cycle}

void Plant_init_Main(outC_Plant_Main *outC)
{
$init}
)");
  if (isElaborated) {
    write("swan_consts.c", "#include \"swan_consts.h\"\n" + draft.list("elaborated", "$1 $2;\n"));
    write("swan_elaboration.h", "extern void swan_elaboration(void);\n");
    write("swan_elaboration.c",
          "#include \"swan_consts.h\"\n#include \"swan_elaboration.h\"\n\n"
          "void swan_elaboration(void)\n{\n" +
              elaboration + "}\n");
    draft.mainDeclarations += "#include \"swan_elaboration.h\"\n";
    draft.startUp += "  swan_elaboration();\n";
  }
  if (isMapped) draft.setFile("cg_map.json", swanMap(isElaborated));
  draft.mainDeclarations += "static outC_Plant_Main outC;\n" + draft.list("sensors", "$1 $2;\n") +
                            draft.list("inputs", "static $1 $2;\n") + draft.list("outputs", "static $1 $2;\n");
  draft.startUp += "  Plant_init_Main(&outC);\n";
  draft.step = "    Plant_Main(" + draft.list("inputs", "$2, ") + draft.list("outputs", "&$2, ") + "&outC);\n";
}

}  // namespace tecs::soundness::whole
