// The C of Yakindu: a machine that the caller steps, or one that each event steps.

#include <utility>

#include "soundness/whole_program/decisions.h"
#include "soundness/whole_program/parts.h"
#include "soundness/whole_program/styles.h"

namespace tecs::soundness::whole {
namespace {

Place interfacePlace(const std::string& container) { return {container, "handle->iface.", "handle.iface."}; }

void addVariableThatBothSet(Draft& draft) {
  const Variable variable = draft.addInput(interfacePlace("variables"), "sc_integer", draft.named("preset"));
  observe(draft, {variable.inCycle, 0});
  addIf(draft, tested(draft, inputCondition(draft)), variable.inCycle + " = 0;");
}

/// An entry action of the initial state sets it.
void addEntryAction(Draft& draft) {
  observe(draft,
          {draft.addVariable({"entered", "handle->internal.", "handle.internal."}, "sc_integer", draft.named("ready"))
               .inCycle,
           0});
}

}  // namespace

void writeYakindu(Draft& draft) {
  const bool isEventDriven = draft.random.oneIn(4);
  const std::string scope = isEventDriven ? "plant" : "plantIface";
  draft.program.style = isEventDriven ? "Yakindu, driven by events" : "Yakindu, in cycles";
  draft.dialect = {.cycleFile = "Plant.c",
                   .header = "Plant.h",
                   .integers = {"sc_integer"},
                   .inputs = interfacePlace("variables"),
                   .outputs = interfacePlace("outputs"),
                   .state = {"internal", "handle->internal.", "handle.internal."},
                   .machine = {{"vector", "handle->", "handle."},
                               "PlantStates",
                               "stateConfVector[1]",
                               "Plant_main_$1",
                               "",
                               "Plant_last_state"},
                   .setInput = scope + "_set_$2(&handle, $3);"};
  draft.go = draft.addVariable(interfacePlace("events"), "sc_boolean", "go_raised");
  addPorts(draft);
  addMachine(draft);
  const Code enter = std::exchange(draft.init, {});
  draft.addState("first", 1);
  addParts(draft, {{"variable that a setter and the machine write", addVariableThatBothSet},
                   {"entry action", addEntryAction}});

  const auto forInterface = [&](const Code& pattern) {
    return draft.list("variables", pattern) + draft.list("outputs", pattern);
  };
  const Code getter = "$1 " + scope + "_get_$2(const Plant* handle)";
  const Code setter = "void " + scope + "_set_$2(Plant* handle, $1 value)";
  const Code field = "  $1 $2;\n";
  const std::map<std::string, Code> names{
      {"types", draft.types},
      {"iface", draft.list("events", field) + forInterface(field)},
      {"internal", draft.list("internal", field) + draft.list("entered", field)},
      {"declarations", forInterface("extern " + getter + ";\nextern " + setter + ";\n")},
      {"accessors",
       forInterface(getter + " { return handle->iface.$2; }\n" + setter + " { handle->iface.$2 = value; }\n")},
      {"top", draft.cycleFileTop()},
      {"init",
       forInterface("  handle->iface.$2 = 0;\n") + draft.list("entered", "  handle->internal.$2 = 0;\n") + draft.init},
      {"enter", draft.list("entered", "  handle->internal.$2 = 9;\n") + enter},
      {"cycle", draft.cycle},
      {"scope", scope},
      {"step", isEventDriven ? "static void run_cycle" : "void plant_runCycle"},
      {"prototype",
       isEventDriven ? "extern void plant_raise_tick(Plant* handle);" : "extern void plant_runCycle(Plant* handle);"},
      {"run", isEventDriven ? " run_cycle(handle);" : ""},
      {"tick", isEventDriven ? "void plant_raise_tick(Plant* handle) { run_cycle(handle); }" : ""}};
  draft.setFile("sc_types.h", "typedef _Bool sc_boolean;\ntypedef int sc_integer;\n");
  draft.setFile("PlantRequired.h", "/* Operations that the client has to implement. */\n" + draft.prototypes);
  draft.setFile("Plant.h", fillNames(R"(#include "sc_types.h"
$types
typedef struct {
$iface} PlantIface;
typedef struct {
$internal} PlantInternal;
typedef struct {
  PlantStates stateConfVector[1];
  PlantIface iface;
  PlantInternal internal;
} Plant;
extern void plant_init(Plant* handle);
extern void plant_enter(Plant* handle);
extern void plant_exit(Plant* handle);
$prototype
extern void $scope_raise_go(Plant* handle);
$declarations)",
                                     names));
  draft.setFile("Plant.c", fillNames(R"(#include "Plant.h"
#include "PlantRequired.h"
$top
void plant_init(Plant* handle)
{
  handle->stateConfVector[0] = Plant_last_state;
  handle->iface.go_raised = 0;
$init}
void plant_enter(Plant* handle)
{
$enter}
void plant_exit(Plant* handle) { handle->stateConfVector[0] = Plant_last_state; }
$step(Plant* handle)
{
$cycle  handle->iface.go_raised = 0;
}
void $scope_raise_go(Plant* handle) { handle->iface.go_raised = 1;$run }
$tick
$accessors)",
                                     names));
  draft.mainDeclarations += "static Plant handle;\n";
  draft.startUp += "  plant_init(&handle);\n  plant_enter(&handle);\n";
  if (isEventDriven) {
    // A test does not set the handle's flag. It says which event `main` raises.
    draft.program.cells[draft.go.cell].path = "pending.go_raised";
    draft.addCell("pending.tick_raised", kMainFile);
    for (const size_t cell : {draft.go.cell, draft.program.cells.size() - 1})
      draft.addAction(When::BetweenCycles, cell, draft.program.cells[cell].path + " = board_value() % 2;");
    draft.mainDeclarations += "static struct { int go_raised, tick_raised; } pending;\n";
    draft.step =
        "    if (pending.go_raised) plant_raise_go(&handle);\n"
        "    else if (pending.tick_raised) plant_raise_tick(&handle);\n";
  } else {
    draft.addAction(When::BetweenCycles, draft.go.cell, "plantIface_raise_go(&handle);");
    draft.step = "    plant_runCycle(&handle);\n";
  }
}

}  // namespace tecs::soundness::whole
