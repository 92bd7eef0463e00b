#include <gmock/gmock.h>

#include "engine/decided.h"
#include "engine/worker.h"
#include "support/error.h"

namespace tecs::engine {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr const char* kPlant = R"(
  typedef enum { Idle, Ask, Run, Lost } State;
  static State mode; static bool lock; static int timer; static unsigned char slots[4];
  static int valve(int x) { if (x > 9) { if (x < 5) return 3; return 1; } return 0; }
  int step(bool go, bool stop, unsigned key, int x, unsigned char d) {
    int r = valve(x) + valve(key >> 4);
    if (mode == Run && !lock) r = 5;
    if (mode == Lost) r = 6;
    if (mode == Idle && go) mode = Ask;
    else if (mode == Ask && key * 2654435761u == 12345u) { lock = true; mode = Run; }
    else if (stop) { mode = Idle; lock = false; }
    timer = mode == Run && timer < 300 ? timer + 1 : 0;
    if (timer == 250) r = 7;
    for (int i = 0; i < 4; ++i) { if (slots[i] == 9) r = 8; slots[i] = d; }
    return r + 10 / d;
  })";

void expectSameVerdicts(const Decided& expected, const Decided& actual) {
  for (const coverage::Objective& objective : expected.instrumented.objectives) {
    const ir::Verdict& verdict = actual.outcome.verdicts[objective.probe];
    EXPECT_NE(verdict.status, ir::Status::Undecided) << objective.text;
    EXPECT_EQ(verdict.status, expected.outcome.verdicts[objective.probe].status) << objective.text;
  }
}

TEST(Threads, AgreeWithOneThread) {
  size_t reports = 0;
  const Decided four(kPlant, {"x != 77"},
                     {.certify = true, .jobs = 4, .onProgress = [&](const Progress&) { ++reports; }});
  expectSameVerdicts(Decided(kPlant, {"x != 77"}), four);
  EXPECT_EQ(four.outcome.faultWitnesses.size(), 1U);
  EXPECT_GT(reports, 0U);
}

TEST(Threads, FuzzTogether) {
  const Decided decided("int step(bool a, int x) { if (a && x == 1234) return 1; return 0; }");
  Task task{.program = &decided.instrumented.program,
            .goals = {decided.probeOf("a && x == 1234 is true")},
            .jobs = 3,
            .mostTicks = 1'000'000};
  EXPECT_EQ(runFuzzer(task).verdicts[task.goals[0]].status, ir::Status::Reached);
}

TEST(Threads, PassOnAnErrorOfOne) {
  EXPECT_THROW(Decided("int step(unsigned x) { while (x == 9) {} return 0; }", {}, {.jobs = 3}), InputError);
}

TEST(LargeCircuits, TheirMethodsGiveTheSameVerdicts) {
  const Decided large(kPlant, {},
                      {.findFaults = false, .thresholds = {.smallCircuit = 0, .largeCircuit = 0, .hugeCircuit = 0}});
  expectSameVerdicts(Decided(kPlant), large);
}

TEST(Engine, RefusesAProofOfWhatARunHasMet) {
  const Decided decided("int step(int x) { if (x == 0) return 1; return 0; }");
  const Task task{.program = &decided.instrumented.program, .goals = {decided.probeOf("x == 0 is true")}};
  search::Pool pool(concrete::compile(*task.program), task.maxCycles);
  SharedState shared(task, pool,
                     symbolic::buildCircuit(*task.program, concrete::Runner(pool.executable()).memory(), {}), {});
  shared.release(shared.claim(shared.probes).value(), {.proof = prove::Summary{.argument = "forged"}});
  ASSERT_TRUE(search::Explorer(pool, shared.shape).step());
  EXPECT_THAT([&] { shared.outcome(); }, ThrowsMessage<InternalError>(HasSubstr("proved unreachable: forged")));
}

TEST(ProofsOnly, SpendsLittleOnWhatOnlySharedMemoryReaches) {
  const std::string code = R"(static int level; static bool armed, fired;
    int step(bool arm) { int r = 0;
      if (level > 5) { fired = true; level = 0; }
      if (fired) r = 1;
      if (armed + armed > 2) r = 2;
      armed = arm;
      return r; })";
  ASSERT_EQ(Decided(code)["fired is true"].status, ir::Status::Unreachable);
  const Decided decided(code, {}, {.proofsOnly = true}, {"level"});
  EXPECT_EQ(decided["level > 5 is true"].status, ir::Status::Undecided);
  EXPECT_EQ(decided["fired is true"].status, ir::Status::Undecided);
  EXPECT_EQ(decided["armed + armed > 2 is true"].status, ir::Status::Unreachable);
  EXPECT_LT(decided.outcome.statistics.at("prove ticks"), 50'000);
  EXPECT_FALSE(decided.outcome.statistics.contains("sweep ticks"));
}

TEST(ProofsOnly, AsksForNoCycleThatCompletes) {
  const Decided decided("static int d; int step(int x) { if (x > 9) { if (x < 5) d = 1; } return 7 / d; }", {},
                        {.proofsOnly = true}, {"d"});
  EXPECT_EQ(decided["x < 5 is true"].status, ir::Status::Unreachable);
}

}  // namespace
}  // namespace tecs::engine
