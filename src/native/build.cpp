#include "native/build.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstring>
#include <future>
#include <optional>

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
// Reals that have a tolerance stay out of the hash, and are written before it.
constexpr std::string_view kMain = R"(
#include <stdio.h>
static tecs_word tecs_inputs[INPUTS + 1], tecs_hash;
static long tecs_next;
static tecs_word tecs_get(void) { return tecs_inputs[tecs_next++]; }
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
static FILE *tecs_out;
static void tecs_put(tecs_word word) {
  if (WRITES_REALS && tecs_is_real) tecs_write(word, tecs_out);
  else tecs_hash = ((tecs_hash << 29 | tecs_hash >> 35) ^ word) * FACTORULL;
}
int main(int argc, char **argv) {
  FILE *in = fopen(argv[1], "rb"), *out = tecs_out = fopen(argv[2], "wb");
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

std::string mainFor(const ir::Program& program, bool writesReals) {
  std::string text = replaced(std::string(kMain), "INPUTS", std::to_string(program.inputCells));
  text = replaced(std::move(text), "FACTOR", std::to_string(kHashFactor));
  return replaced(std::move(text), "WRITES_REALS", writesReals ? "1" : "0");
}

std::optional<ir::Word> takeWord(std::string_view& bytes) {
  ir::Word word = 0;
  if (bytes.size() < sizeof word) return std::nullopt;
  std::memcpy(&word, bytes.data(), sizeof word);
  bytes.remove_prefix(sizeof word);
  return word;
}

/// Of two words of portWord().
bool isNear(ir::Word actual, ir::Word expected, double tolerance) {
  const auto wanted = std::bit_cast<double>(expected);
  if (!std::isfinite(wanted)) return actual == expected;
  return std::fabs(std::bit_cast<double>(actual) - wanted) <= tolerance * std::fabs(wanted);
}

/// Takes what the compiled code wrote for one cycle off `written`, and compares it with the runner's outputs.
bool takeAgreeingCycle(std::string_view& written, const concrete::Runner& runner, double tolerance) {
  const ir::Program& program = runner.program();
  ir::Word hash = 0;
  bool realsAgree = true;
  for (const ir::Port& port : program.outputs) {
    ir::forEachScalar(program.types, port.type, [&](uint32_t offset, ir::TypeId type) {
      const ir::Scalar scalar = program.types[type].scalar;
      const ir::Word expected = portWord(scalar, runner.memory()[port.address + offset]);
      if (tolerance > 0 && ir::isReal(scalar)) {
        const std::optional<ir::Word> actual = takeWord(written);
        realsAgree = realsAgree && actual && isNear(*actual, expected, tolerance);
      } else {
        hash = (std::rotl(hash, 29) ^ expected) * kHashFactor;
      }
    });
  }
  return takeWord(written) == hash && realsAgree;
}

std::string firstLineOf(const ProcessResult& result) { return result.output.substr(0, result.output.find('\n')); }

std::string sanitizersFor(const ir::Fault& fault) { return std::string(traitsOf(fault.kind).sanitizers); }

bool reports(const std::string& output, ir::FaultKind kind) {
  return std::ranges::any_of(traitsOf(kind).signs, [&](std::string_view sign) { return contains(output, sign); });
}

}  // namespace

struct Build::State {
  const project::Operator& op;
  Terms terms;
  ScratchFolder scratch;
  const frontend::BuildPlan& plan = op.build.forHost ? *op.build.forHost : op.build;
  const double tolerance = plan.runWith.empty() ? 0 : terms.tolerance;
  std::string driver = plan.harness.text + portCode(op) + mainFor(op.program, tolerance > 0);
  /// Nobody needs what is still being built.
  std::atomic<bool> isClosing = false;
  /// By their sanitizers. Last, so that they are waited for before the folder goes.
  std::map<std::string, std::shared_future<fs::path>> programs;

  bool isOverdue() const { return terms.isOverdue && terms.isOverdue(); }

  std::function<bool()> callOffFor(const std::string& sanitizers) const {
    if (sanitizers.empty()) return [this] { return isClosing || isOverdue(); };
    return [this] { return isClosing || terms.confirmBy.expired(); };
  }

  const std::shared_future<fs::path>& start(const std::string& sanitizers) {
    if (!programs.contains(sanitizers)) {
      // Clang, because gcc folds some overflows away before its sanitizer sees them, and has none for memory.
      Toolchain toolchain{systemCompiler()};
      if (!sanitizers.empty())
        toolchain = {"clang-19",
                     {"-fsanitize=" + sanitizers, "-fno-sanitize-recover=all", "-std=gnu11",
                      "-Wno-implicit-function-declaration"}};
      if (sanitizers == "memory") toolchain.flags.emplace_back("-fno-sanitize-memory-param-retval");
      toolchain.isCalledOff = callOffFor(sanitizers);
      const fs::path folder = scratch.path() / std::to_string(programs.size());
      programs[sanitizers] = std::async(
          std::launch::async, [this, toolchain, folder] { return buildProgram(plan, driver, toolchain, folder); });
    }
    return programs[sanitizers];
  }

  ProcessResult run(const std::string& sanitizers, const ir::Test& test) {
    const fs::path program = start(sanitizers).get();
    writeFile(scratch.path() / "in", encoded(op.program, test));
    // If the program never starts, what an earlier one wrote must not be taken for its outputs.
    fs::remove(scratch.path() / "out");
    std::vector<std::string> command = wordsOf(plan.runWith);
    command.insert(command.end(), {program, scratch.path() / "in", scratch.path() / "out"});
    return runProcess(
        command, kRunSeconds,
        {"ASAN_OPTIONS=detect_leaks=0:symbolize=0", "UBSAN_OPTIONS=symbolize=0", "MSAN_OPTIONS=symbolize=0"},
        callOffFor(sanitizers));
  }

  /// The program opens its file of outputs before it runs any of the user's code.
  void checkStarted(const ProcessResult& result) const {
    if (fs::exists(scratch.path() / "out")) return;
    const std::string said = firstLineOf(result);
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

Build::Build(const project::Operator& op, Terms terms) : state_(new State{op, std::move(terms)}) {
  if (op.build.runsHere) state_->start("");
}

Build::~Build() { state_->isClosing = true; }

bool Build::check(const ir::Test& test, concrete::Runner& runner) {
  if (!state_->op.build.runsHere) return true;
  ProcessResult result;
  try {
    result = state_->run("", test);
  } catch (const InputError&) {
    if (!state_->isOverdue()) throw;
    return false;
  }
  if (result.timedOut && state_->isOverdue()) return false;
  state_->checkStarted(result);
  const std::string advice = "; no test was written. Please report this, with the code if you can";
  if (result.status != 0 && !state_->plan.runWith.empty()) {
    throw InputError(
        fmt::format("--run-with {} ended with status {} on a test that tecs ran without error ({}); check "
                    "that it emulates the processor that {} builds for",
                    state_->plan.runWith, result.status, firstLineOf(result), systemCompiler()));
  }
  if (result.status != 0)
    throw InternalError(fmt::format("the compiled code ended with status {} on a test that tecs ran without error{}",
                                    result.status, advice));
  const std::string written = readFile(state_->scratch.path() / "out");
  std::string_view rest = written;
  size_t cycle = 0;
  runner.reset();
  concrete::play(runner, test.steps, [&](size_t, uint32_t) {
    ++cycle;
    if (!takeAgreeingCycle(rest, runner, state_->tolerance)) {
      if (!state_->plan.runWith.empty()) {
        throw InputError(fmt::format(
            "tecs and the code that {} built disagree on the outputs of {} in cycle {} of a test; check that --target "
            "names that compiler's target, and give --tolerance if its math library rounds otherwise than this "
            "machine's",
            systemCompiler(), state_->op.name, cycle));
      }
      throw InternalError(
          fmt::format("tecs and the compiled code disagree on the outputs of {} in cycle {} of a test{}",
                      state_->op.name, cycle, advice));
    }
  });
  if (cycle != test.cycles()) throw InternalError("a test runs into an error" + advice);
  return true;
}

void Build::prepareFor(const ir::Fault& fault) {
  if (state_->canSanitize()) state_->start(sanitizersFor(fault));
}

bool Build::confirms(const ir::Test& witness, const ir::Fault& fault) {
  try {
    return state_->canSanitize() && reports(state_->run(sanitizersFor(fault), witness).output, fault.kind);
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace tecs::native
