#include "drivers/driver.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "drivers/driver_hooks.h"
#include "drivers/encoding.h"
#include "paths/steering.h"
#include "support/text.h"

namespace tecs::drivers {
namespace {

constexpr std::string_view kAlgorithm =
    R"(static int tecs_times_in(const tecs_state *states, int count, const tecs_state *state)
{
  int times = 0;
  /* The count may depend on the inputs, and CBMC unwinds a loop until a constant ends it. */
  for (int i = 0; i < TECS_MOST_CYCLES && i < count; ++i) {
    int same = 1;
    for (int machine = 0; machine < TECS_MACHINES; ++machine) same &= states[i].of[machine] == state->of[machine];
    times += same;
  }
  return times;
}

/* Runs the operator until its state repeats. The state that a weak transition leads to does not
   count as visited until the cycle after the one that completes the transition. */
int main(void)
{
  static tecs_state visited[TECS_MOST_CYCLES], history[TECS_MOST_CYCLES];
  int visited_count = 0;
  int stutter = TECS_WEAK_SELF_TRANSITION;
  tecs_default_values();
  tecs_state state = tecs_current_state();
  for (int step = 1; step <= TECS_MOST_CYCLES && !tecs_times_in(visited, visited_count, &state); ++step) {
    /* A cycle of weak transitions would never end. */
    if (tecs_times_in(history, step - 1, &state) == TECS_MOST_CYCLES_IN_A_STATE) break;
    history[step - 1] = state;
    tecs_fresh_symbols(step);
    tecs_cycle();
    tecs_save_symbolic_expressions(step);
    const tecs_state next = tecs_current_state();
    if (!stutter) visited[visited_count++] = state;
    stutter = tecs_weak_transition(&state, &next);
    state = next;
  }
  return 0;
}
)";

constexpr std::string_view kFuzzingLoop = R"(/* Runs the operator for as long as the standard input lasts. */
int main(void)
{{
  tecs_init();
  tecs_next = getchar();
  for (int step = 1; step <= {} && tecs_next >= 0; ++step) {{
    tecs_fresh_symbols(step);{}
    tecs_cycle();
  }}
  return 0;
}}
)";

// CBMC unwinds every loop, so its driver is kept short.
constexpr unsigned kMostCyclesForKlee = 200;
constexpr unsigned kMostCyclesForCbmc = 10;
// The circuit only tells whether the operator has memory.
constexpr double kMostSecondsForACircuit = 5;

std::string lvalueOf(const ir::Program& program, ir::Address cell) {
  const ir::Variable& variable = program.variableAt(cell);
  return variable.name + ir::scalarAt(program.types, variable.type, cell - variable.address).inC;
}

paths::Steering steeringFor(const project::Operator& op, const Deadline& deadline) {
  // The driver cannot name a static variable of another file.
  std::vector<automata::StateMachine> machines = op.machines;
  for (automata::StateMachine& machine : machines) {
    std::erase_if(machine.cells, [&](ir::Address cell) {
      const ir::Variable& variable = op.program.variableAt(cell);
      const bool inHeader = machine.type != ir::kNone || variable.name.ends_with("DW");
      return variable.function != ir::kNone || !(inHeader || variable.name.starts_with("tecs_"));
    });
  }
  return paths::modelCycle(op.program, machines, deadline.capped(kMostSecondsForACircuit)).steering;
}

std::string stateHooks(const ir::Program& program, const paths::Steering& steering, Tool tool) {
  const std::vector<ir::TypeId> cellTypes = program.cellTypes();
  std::string reads;
  std::string weak;
  for (size_t i = 0; i < steering.cells.size(); ++i) {
    const paths::Steering::Cell& cell = steering.cells[i];
    const ir::Type& type = program.types[cellTypes[cell.address]];
    reads += fmt::format("  state.of[{}] = {};\n", i, lvalueOf(program, cell.address));
    for (const auto& [from, to] : cell.weakTransitions) {
      weak += fmt::format("  if (from->of[{0}] == {1} && to->of[{0}] == {2}) return 1;\n", i, constantText(type, from),
                          constantText(type, to));
    }
  }
  return fmt::format(R"(#ifndef TECS_MOST_CYCLES
#define TECS_MOST_CYCLES {}
#endif
#define TECS_MOST_CYCLES_IN_A_STATE {}
#define TECS_MACHINES {}
/* An operator with memory and no machine is one state with a weak transition to itself. */
#define TECS_WEAK_SELF_TRANSITION {:d}

/* The states of all machines. */
typedef struct {{ long of[{}]; }} tecs_state;

static tecs_state tecs_current_state(void)
{{
  tecs_state state = {{{{0}}}};
{}  return state;
}}

static int tecs_weak_transition(const tecs_state *from, const tecs_state *to)
{{
{}  return 0;
}}

)",
                     tool == Tool::Klee ? kMostCyclesForKlee : kMostCyclesForCbmc, paths::kMostCyclesInAState,
                     steering.cells.size(), steering.completesSelfTransition,
                     std::max<size_t>(steering.cells.size(), 1), reads,
                     weak.empty() ? "  (void) from;\n  (void) to;\n" : weak);
}

/// Behind an `init` flag, the init function leaves a filler in place of the initial state.
std::string initialStates(const ir::Program& program, const paths::Steering& steering) {
  const std::vector<ir::TypeId> cellTypes = program.cellTypes();
  std::string code;
  for (const paths::Steering::Cell& cell : steering.cells) {
    code += fmt::format("  {} = {};\n", lvalueOf(program, cell.address),
                        constantText(program.types[cellTypes[cell.address]], cell.initial));
  }
  return code;
}

std::string shellWord(std::string_view text) { return "'" + replaced(std::string(text), "'", R"('\'')") + "'"; }

constexpr std::string_view kToolNames[] = {"KLEE", "AFL++", "CBMC"};
constexpr std::string_view kCommands[] = {
    R"(# KLEE reads only the bitcode of the LLVM that it was built with: set CLANG and LLVM_LINK to match.
objects=()
for source in driver.c "${sources[@]}"; do
  objects+=("unit${#objects[@]}.bc")
  "${CLANG:-clang}" -c -emit-llvm -g -O0 -Xclang -disable-O0-optnone -w "${flags[@]}" -x c "$source" -o "${objects[-1]}"
done
"${LLVM_LINK:-llvm-link}" "${objects[@]}" -o driver.bc
klee --output-dir=results "$@" driver.bc
)",
    R"("${AFL_COMPILER:-afl-clang-fast}" -w -ffp-contract=off "${flags[@]}" -x c driver.c "${sources[@]}" -x none -lm -o driver
afl-fuzz -i seeds -o results "$@" -- ./driver
)",
    R"(cbmc --cover branch --show-test-suite "${flags[@]}" "$@" driver.c "${sources[@]}"
)"};

/// Deep enough for a header such as ../../user_macros.h to stay inside the driver's folder.
std::filesystem::path headerFolder(const frontend::BuildPlan& build) {
  std::filesystem::path folder = "include";
  for (const auto& [name, text] : build.suppliedHeaders) {
    while (*(folder / name).lexically_normal().begin() != "include" && std::filesystem::path(name).is_relative())
      folder /= "below";
  }
  return folder;
}

std::string runScript(const frontend::BuildPlan& build, const std::filesystem::path& headers, Tool tool) {
  std::vector<std::string> flags;
  for (const std::string& flag : build.flags) flags.push_back(shellWord(flag));
  return fmt::format(R"sh(#!/bin/bash
# Written by tecs. Builds the driver and runs {} on it, with this script's arguments.
set -eu
cd "$(dirname "$0")"
flags=(
  {}
  -I{}
)
shopt -s nullglob
sources=(code/*.c)
{})sh",
                     kToolNames[static_cast<size_t>(tool)], fmt::join(flags, "\n  "), headers.string(),
                     kCommands[static_cast<size_t>(tool)]);
}

}  // namespace

std::string driverSource(const project::Operator& op, Tool tool, const Deadline& deadline) {
  const paths::Steering steering = tool == Tool::Afl ? paths::Steering{} : steeringFor(op, deadline);
  std::string code = fmt::format("/* Written by tecs: the analysis driver of {} for {}. */\n\n{}\n#undef main\n\n",
                                 op.name, kToolNames[static_cast<size_t>(tool)], op.build.harness.text);
  code += portHooks(op, tool);
  if (tool == Tool::Afl)
    return code + fmt::format(kFuzzingLoop, kMostFuzzedCycles, op.program.inputCells == 0 ? "\n    tecs_bits(1);" : "");
  code += fmt::format("static void tecs_default_values(void)\n{{\n  tecs_init();\n{}}}\n\n",
                      initialStates(op.program, steering));
  return code + stateHooks(op.program, steering, tool) + std::string(kAlgorithm);
}

std::map<std::string, std::string> driverFiles(const project::Operator& op, Tool tool, const Deadline& deadline) {
  const std::filesystem::path headers = headerFolder(op.build);
  std::map<std::string, std::string> files{{"driver.c", driverSource(op, tool, deadline)},
                                           {"run.sh", runScript(op.build, headers, tool)},
                                           {headers / "README", "Stand-ins for the headers that the code lacks.\n"}};
  for (const auto& [name, text] : op.build.suppliedHeaders) {
    if (std::filesystem::path(name).is_relative()) files[(headers / name).lexically_normal()] = text;
  }
  for (size_t i = 0; i < op.build.units.size(); ++i) {
    files[fmt::format("code/unit{}.c", i + 1)] = op.build.units[i].text();
  }
  if (tool == Tool::Afl) files["seeds/zeros"] = std::string(std::min(op.program.inputCells * 8 + 8, 500'000U), '\0');
  return files;
}

}  // namespace tecs::drivers
