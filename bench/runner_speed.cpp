// The processor time of one cycle on the runner, against the system compiler's -O0 build of the same code.

#include <ctime>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "native/port_code.h"
#include "native/toolchain.h"
#include "operators.h"
#include "support/error.h"
#include "support/files.h"
#include "support/process.h"

namespace tecs::bench {
namespace {

constexpr int kSteps = 100;
constexpr uint32_t kHold = 2000;

constexpr std::string_view kMain = R"(
#include <stdio.h>
#include <time.h>
static FILE *tecs_file;
static tecs_word tecs_get(void) { tecs_word word = 0; return fread(&word, sizeof word, 1, tecs_file) ? word : 0; }
static void tecs_put(tecs_word word) { (void)word; }
int main(int argc, char **argv) {
  tecs_word cycles;
  clock_t spent = 0;
  tecs_file = fopen(argv[1], "rb");
  tecs_init();
  while ((cycles = tecs_get()) != 0) {
    tecs_set_inputs();
    spent -= clock();
    while (cycles-- != 0) tecs_cycle();
    spent += clock();
  }
  printf("%ld", (long)spent);
  return 0;
}
)";

/// Random steps, less those that run into an error.
ir::Test testFor(const ir::Program& program) {
  concrete::Runner runner(concrete::compile(program));
  Random random(1);
  ir::Test test;
  for (int i = 0; i < kSteps; ++i) {
    const concrete::Snapshot before = runner.save();
    test.steps.push_back(randomStep(program, random));
    test.steps.back().cycles = kHold;
    if (concrete::play(runner, std::span(test.steps).last(1), [](size_t, uint32_t) {}).completed()) continue;
    test.steps.pop_back();
    runner.restore(before);
  }
  return test;
}

double runnerClocks(const ir::Program& program, const ir::Test& test) {
  concrete::Runner runner(concrete::compile(program));
  const std::clock_t start = std::clock();
  for (const ir::Step& step : test.steps) {
    runner.set(step.changes);
    for (uint32_t cycle = step.cycles; cycle != 0; --cycle) runner.cycle();
  }
  return static_cast<double>(std::clock() - start);
}

double nativeClocks(const project::Operator& op, const ir::Test& test) {
  std::vector<ir::Word> words;
  for (const ir::Step& step : test.steps) {
    words.push_back(step.cycles);
    for (const ir::Change& change : step.changes) words.push_back(change.value);
  }
  const ScratchFolder scratch;
  writeFile(scratch.path() / "in", {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(ir::Word)});
  const std::filesystem::path program =
      native::buildProgram(op.build, op.build.harness.text + native::portCode(op) + std::string(kMain),
                           {native::systemCompiler(), {"-O0"}}, scratch.path() / "build");
  const ProcessResult result = runProcess({program, scratch.path() / "in"}, 600);
  if (result.status != 0) throw InputError("the compiled code failed: " + result.output);
  return std::stod(result.output);
}

void measure(const project::Operator& op) {
  const ir::Test test = testFor(op.program);
  const double nanoseconds = 1e9 / CLOCKS_PER_SEC / static_cast<double>(test.cycles());
  const double native = nativeClocks(op, test);
  const double plain = runnerClocks(op.program, test);
  const double probed = runnerClocks(coverage::instrument(op, {}).program, test);
  fmt::print("| `{}` | {:.0f} | {:.0f} | {:.1f} | {:.0f} |\n", op.name, native * nanoseconds, plain * nanoseconds,
             plain / native, probed * nanoseconds);
}

}  // namespace
}  // namespace tecs::bench

int main(int argc, char** argv) {
  fmt::print("| Operator | -O0, ns | Runner, ns | Ratio | With probes, ns |\n|---|--:|--:|--:|--:|\n");
  return tecs::bench::forEachOperator({argv, argv + argc}, tecs::bench::measure);
}
