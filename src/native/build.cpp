#include "native/build.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <future>

#include "native/port_code.h"
#include "native/toolchain.h"
#include "support/error.h"
#include "support/files.h"
#include "support/process.h"
#include "support/text.h"

namespace tecs::native {

namespace fs = std::filesystem;

namespace {

constexpr double kRunSeconds = 600;
constexpr uint64_t kHashFactor = 0x9e3779b97f4a7c15;

// Reads steps, each as cycles, changes, and pairs of input and value. Writes a hash of each cycle's
// outputs, which keeps the file small however long the test is. Words have their low byte first, on any target.
constexpr std::string_view kMain = R"(
#include <stdio.h>
static tecs_word tecs_inputs[INPUTS + 1], tecs_hash;
static long tecs_next;
static tecs_word tecs_get(void) { return tecs_inputs[tecs_next++]; }
static void tecs_put(tecs_word word) { tecs_hash = ((tecs_hash << 29 | tecs_hash >> 35) ^ word) * FACTORULL; }
static int tecs_read(tecs_word pair[2], FILE *in) {
  unsigned char bytes[16];
  int i;
  if (fread(bytes, sizeof bytes, 1, in) != 1) return 0;
  for (i = 15; i >= 0; i--) pair[i / 8] = pair[i / 8] << 8 | bytes[i];
  return 1;
}
static void tecs_write(tecs_word word, FILE *out) {
  unsigned char bytes[8];
  int i;
  for (i = 0; i < 8; i++) bytes[i] = (unsigned char) (word >> 8 * i);
  fwrite(bytes, sizeof bytes, 1, out);
}
int main(int argc, char **argv) {
  FILE *in = fopen(argv[1], "rb"), *out = fopen(argv[2], "wb");
  tecs_word step[2] = {0, 0}, change[2] = {0, 0};
  if (!in || !out) return 90;
  tecs_init();
  while (tecs_read(step, in)) {
    for (; step[1] > 0 && tecs_read(change, in); step[1]--) tecs_inputs[change[0]] = change[1];
    for (; step[0] > 0; step[0]--) {
      tecs_next = 0;
      tecs_set_inputs();
      tecs_cycle();
      tecs_hash = 0;
      tecs_get_outputs();
      if (tecs_hash == 1) fflush(out); /* A branch on the outputs, for MemorySanitizer to check. */
      tecs_write(tecs_hash, out);
    }
  }
  return fclose(out) != 0;
}
)";

std::string encoded(const ir::Program& program, const ir::Test& test) {
  std::vector<ir::Word> words{0, 0};
  for (const ir::Port& port : program.inputs) {
    ir::forEachScalar(program.types, port.type, [&](uint32_t offset, ir::TypeId type) {
      if (const ir::Word plain = ir::plainValue(program.types[type]); plain != 0)
        words.insert(words.end(), {port.address + offset, plain});
    });
  }
  words[1] = words.size() / 2 - 1;
  for (const ir::Step& step : test.steps) {
    words.insert(words.end(), {step.cycles, step.changes.size()});
    for (const ir::Change& change : step.changes) words.insert(words.end(), {change.input, change.value});
  }
  return {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(ir::Word)};
}

std::string sanitizersFor(const ir::Fault& fault) { return std::string(traitsOf(fault.kind).sanitizers); }

bool reports(const std::string& output, ir::FaultKind kind) {
  return std::ranges::any_of(traitsOf(kind).signs, [&](std::string_view sign) { return contains(output, sign); });
}

}  // namespace

struct Build::State {
  const project::Operator& op;
  ScratchFolder scratch;
  const frontend::BuildPlan& plan = op.build.forHost ? *op.build.forHost : op.build;
  std::string driver = plan.harness.text + portCode(op) +
                       replaced(replaced(std::string(kMain), "INPUTS", std::to_string(op.program.inputCells)), "FACTOR",
                                std::to_string(kHashFactor));
  /// By their sanitizers. Last, so that they are waited for before the folder goes.
  std::map<std::string, std::shared_future<fs::path>> programs;

  const std::shared_future<fs::path>& start(const std::string& sanitizers) {
    if (!programs.contains(sanitizers)) {
      // Clang, because gcc folds some overflows away before its sanitizer sees them, and has none for memory.
      Toolchain toolchain{systemCompiler()};
      if (!sanitizers.empty())
        toolchain = {"clang-19",
                     {"-fsanitize=" + sanitizers, "-fno-sanitize-recover=all", "-std=gnu11",
                      "-Wno-implicit-function-declaration"}};
      if (sanitizers == "memory") toolchain.flags.emplace_back("-fno-sanitize-memory-param-retval");
      const fs::path folder = scratch.path() / std::to_string(programs.size());
      programs[sanitizers] = std::async(
          std::launch::async, [this, toolchain, folder] { return buildProgram(plan, driver, toolchain, folder); });
    }
    return programs[sanitizers];
  }

  ProcessResult run(const fs::path& program, const ir::Test& test) const {
    writeFile(scratch.path() / "in", encoded(op.program, test));
    // If the program never starts, what an earlier one wrote must not be taken for its outputs.
    fs::remove(scratch.path() / "out");
    std::vector<std::string> command = wordsOf(plan.runWith);
    command.insert(command.end(), {program, scratch.path() / "in", scratch.path() / "out"});
    return runProcess(
        command, kRunSeconds,
        {"ASAN_OPTIONS=detect_leaks=0:symbolize=0", "UBSAN_OPTIONS=symbolize=0", "MSAN_OPTIONS=symbolize=0"});
  }

  /// The program opens its file of outputs before it runs any of the user's code.
  void checkStarted(const ProcessResult& result) const {
    if (fs::exists(scratch.path() / "out")) return;
    const std::string said(trimmed(result.output.substr(0, result.output.find('\n'))));
    if (!plan.runWith.empty()) {
      throw InputError(
          fmt::format("--run-with {} could not run what {} built ({}); give a command that runs programs "
                      "of that compiler, and name the compiler in $CC",
                      plan.runWith, systemCompiler(), said));
    }
    throw InputError(
        fmt::format("cannot run what {} built ({}); set TMPDIR to a folder in which programs may run, or "
                    "for a cross compiler give --run-with",
                    systemCompiler(), said));
  }

  /// Sanitizers are built for this machine.
  bool canSanitize() const { return op.build.runsHere && plan.runWith.empty(); }
};

Build::Build(const project::Operator& op) : state_(new State{op}) {
  if (op.build.runsHere) state_->start("");
}

Build::~Build() = default;

void Build::check(const ir::Test& test, concrete::Runner& runner) {
  if (!state_->op.build.runsHere) return;
  const ProcessResult result = state_->run(state_->start("").get(), test);
  state_->checkStarted(result);
  const std::string advice = "; no test was written. Please report this, with the code if you can";
  if (result.status != 0)
    throw InternalError(fmt::format("the compiled code ended with status {} on a test that tecs ran without error{}",
                                    result.status, advice));
  const std::string hashes = readFile(state_->scratch.path() / "out");
  size_t cycle = 0;
  runner.reset();
  concrete::play(runner, test.steps, [&](size_t, uint32_t) {
    ir::Word expected = 0;
    forEachOutputWord(runner.program(), runner.memory(),
                      [&](ir::Word word) { expected = (std::rotl(expected, 29) ^ word) * kHashFactor; });
    const size_t at = cycle++ * sizeof expected;
    if (at + sizeof expected > hashes.size() || std::memcmp(&expected, hashes.data() + at, sizeof expected) != 0) {
      if (!state_->plan.runWith.empty()) {
        throw InputError(fmt::format(
            "tecs and the code that {} built disagree on the outputs of {} in cycle {} of a test; check that --target "
            "names that compiler's target, and that its math library rounds as this machine's does",
            systemCompiler(), state_->op.name, cycle));
      }
      throw InternalError(
          fmt::format("tecs and the compiled code disagree on the outputs of {} in cycle {} of a test{}",
                      state_->op.name, cycle, advice));
    }
  });
  if (cycle != test.cycles()) throw InternalError("a test runs into an error" + advice);
}

void Build::prepareFor(const ir::Fault& fault) {
  if (state_->canSanitize()) state_->start(sanitizersFor(fault));
}

bool Build::confirms(const ir::Test& witness, const ir::Fault& fault) {
  try {
    return state_->canSanitize() &&
           reports(state_->run(state_->start(sanitizersFor(fault)).get(), witness).output, fault.kind);
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace tecs::native
