#include <gmock/gmock.h>

#include <array>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "project/project.h"
#include "support/files.h"
#include "support/text.h"
#include "testing/paths.h"

namespace tecs {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::IsSupersetOf;
using Texts = std::set<std::string>;

fs::path data(const char* name) { return testing::sourceFolder() / "tests/automata/data" / name; }
project::Operator load(const fs::path& folder, const std::string& root = "") {
  return project::Project({folder}).load(root);
}

coverage::Instrumented instrumented(const project::Operator& op) {
  return coverage::instrument(op, {{coverage::Criterion::State, coverage::Criterion::Transition}});
}

/// A copy of a folder with one file edited, or removed if the edit leaves nothing.
project::Operator loadEdited(const fs::path& folder, const char* file,
                             const std::function<std::string(std::string)>& edit) {
  const ScratchFolder copy;
  fs::copy(folder, copy.path());
  const std::string text = edit(readFile(copy.path() / file));
  fs::remove(copy.path() / file);
  if (!text.empty()) writeFile(copy.path() / file, text);
  return load(copy.path());
}

std::vector<std::string> outline(const project::Operator& op, bool priorities = true) {
  std::vector<std::string> lines;
  for (const automata::StateMachine& machine : op.machines) {
    lines.push_back(machine.name + ":");
    for (const automata::State& state : machine.states) lines.back() += " " + state.name + (state.initial ? "*" : "");
    for (const automata::Transition& t : machine.transitions) {
      lines.push_back(machine.states[t.source].name + (t.weak ? " ~> " : " -> ") + machine.states[t.target].name +
                      (priorities ? " " + t.priority : "") + (t.sites.empty() ? " untold" : ""));
    }
  }
  return lines;
}

TEST(Machines, ComeFromTheTraceFileInOrderOfPriority) {
  EXPECT_THAT(outline(load(testing::sourceFolder() / "examples/shunting")),
              ElementsAre("Mode: Idle* Requesting Refused Active", "Idle -> Requesting 1.1", "Idle -> Active 1.2",
                          "Requesting -> Idle 1", "Requesting ~> Active 2", "Requesting ~> Refused 3",
                          "Refused -> Idle 1", "Active -> Idle 1", "Mode:Active:Speed: Normal* Warning Braking",
                          "Normal -> Warning 1", "Warning -> Normal 1", "Warning ~> Braking 2", "Braking -> Normal 1"));
}

TEST(Machines, AreTheSameWithoutTheMappingFile) {
  for (const auto& [example, file] :
       {std::pair("shunting", "kcg_trace.xml"), std::pair("wing-mirror", "mapping.xml")}) {
    const fs::path folder = testing::sourceFolder() / "examples" / example;
    EXPECT_EQ(outline(loadEdited(folder, file, [](const std::string&) { return ""; }), false),
              outline(load(folder), false));
  }
}

TEST(Machines, FollowTheCodeWhereTheMappingFileIsStale) {
  const auto edit = [](std::string xml) {
    return replaced(std::move(xml), R"(scadeDest="Braking")", R"(scadeDest="Normal")");
  };
  EXPECT_THAT(outline(loadEdited(testing::sourceFolder() / "examples/shunting", "kcg_trace.xml", edit)),
              ::testing::Contains("Warning ~> Braking 2"));
}

TEST(Machines, LeaveUntoldWhatTheCodeHides) {
  const coverage::Instrumented result = instrumented(load(data("guards")));
  Texts untold;
  for (const coverage::Objective& objective : result.objectives) {
    if (!objective.untraced.empty()) untold.insert(objective.text);
  }
  EXPECT_EQ(untold,
            (Texts{"M: C -> A (weak, priority 2)", "M: C -> A (weak, priority 3)", "N: Q -> Q (strong, priority 2)",
                   "N: R -> R (strong, priority 2)", "Gone is in X", "Gone: X -> X (strong, priority 1)"}));
}

struct Arrow {
  char source;
  char target;
  bool weak;
  const char* priority;
  bool guard;
};

/// One cycle of a machine by SCADE's rules, with the objectives that it meets.
void step(const std::string& machine, const std::vector<Arrow>& arrows, char& state, Texts& met) {
  const auto fire = [&](bool weak) {
    for (const Arrow& arrow : arrows) {
      if (arrow.source != state || arrow.weak != weak || !arrow.guard) continue;
      met.insert(machine + ": " + state + " -> " + arrow.target + (weak ? " (weak" : " (strong") + ", priority " +
                 arrow.priority + ")");
      state = arrow.target;
      return true;
    }
    return false;
  };
  const bool fired = fire(false);
  met.insert(machine + " is in " + state);
  if (!fired) fire(true);
}

/// The model that data/guards is the code of.
Texts stepModel(std::array<char, 2>& states, bool a, bool b, bool c) {
  Texts met;
  step("M",
       {{'A', 'B', false, "1", a},
        {'A', 'B', false, "2", !b},
        {'A', 'C', false, "3", c},
        {'B', 'B', true, "1", a},
        {'B', 'C', true, "2", b},
        {'C', 'A', false, "1", a},
        {'C', 'A', true, "2", b},
        {'C', 'A', true, "3", c}},
       states[0], met);
  step("N",
       {{'P', 'Q', false, "1.1", a && b},
        {'P', 'R', false, "1.2", a},
        {'P', 'Q', false, "2", !c},
        {'Q', 'P', false, "1", a},
        {'Q', 'Q', false, "2", b},
        {'R', 'P', false, "1", c},
        {'R', 'R', false, "2", a}},
       states[1], met);
  return met;
}

Texts textsHit(const coverage::Instrumented& result, const concrete::Runner& runner) {
  Texts hit;
  for (const coverage::Objective& objective : result.objectives) {
    if (std::ranges::count(runner.hits(), objective.probe) != 0) hit.insert(objective.text);
  }
  return hit;
}

void expectAgreementOnEveryInputOfThreeCycles(const coverage::Instrumented& result) {
  concrete::Runner runner(concrete::compile(result.program));
  for (unsigned sequence = 0; sequence < 512; ++sequence) {
    runner.reset();
    std::array states{'A', 'P'};
    for (unsigned bits = sequence, cycle = 0; cycle < 3; ++cycle, bits >>= 3) {
      for (ir::Address input = 0; input < 3; ++input) runner.set(input, bits >> input & 1);
      ASSERT_TRUE(runner.cycle().completed());
      Texts expected = stepModel(states, (bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0);
      for (const coverage::Objective& objective : result.objectives) {
        if (!objective.untraced.empty()) expected.erase(objective.text);
      }
      ASSERT_EQ(textsHit(result, runner), expected) << "sequence " << sequence << ", cycle " << cycle;
    }
  }
}

TEST(MachineProbes, AgreeWithTheModel) { expectAgreementOnEveryInputOfThreeCycles(instrumented(load(data("guards")))); }

TEST(MachineProbes, FindAMergedSelfLoopByItsGuard) {
  const project::Operator op = loadEdited(data("guards"), "Guards.c", [](std::string code) {
    return replaced(std::move(code), "else N_state_act = SSM_st_R_N;\n      break;",
                    "else { kcg_bool br_2_clock_N_R; br_2_clock_N_R = inC->a; N_state_act = SSM_st_R_N; }\n break;");
  });
  EXPECT_THAT(outline(op), IsSupersetOf({"R -> R 2", "Q -> Q 2 untold"}));
  expectAgreementOnEveryInputOfThreeCycles(instrumented(op));
}

TEST(Charts, AreReadFromMacrosAndFromEnums) {
  const project::Operator op = load(data("chart"), "door_step");
  EXPECT_THAT(outline(op),
              ElementsAre("c1_door: Closed Open", "Closed -> Open 1", "Open -> Closed 1", "mode: IDLE BUSY BROKEN",
                          "IDLE -> BUSY 1 untold", "BUSY -> BROKEN 1", "BROKEN -> BUSY 1 untold"));
  const coverage::Instrumented result = instrumented(op);
  concrete::Runner runner(concrete::compile(result.program));
  runner.cycle();
  EXPECT_EQ(textsHit(result, runner), (Texts{"c1_door is in Closed", "mode is in IDLE"}));
  runner.set(0, 1);
  runner.cycle();
  EXPECT_THAT(textsHit(result, runner),
              IsSupersetOf({"c1_door: Closed -> Open (strong, priority 1)", "mode is in BUSY"}));
}

}  // namespace
}  // namespace tecs
