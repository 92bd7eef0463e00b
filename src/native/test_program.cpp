#include "native/test_program.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "concrete/runner.h"
#include "harness/parts.h"
#include "native/port_code.h"
#include "native/toolchain.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::native {
namespace {

constexpr size_t kBytesOnALine = 24;
// C99 promises string literals of 4,095 characters. The scenario has the whole of a longer text.
constexpr size_t kLongestLiteral = 4000;

constexpr std::string_view kHeading =
    R"(/* Tests written by tecs. Expected outputs are what the code does today, not what it should do.

   Build this file with the operator's code; in this folder, `cc @cc.args -o tests` does that.
   -DTECS_NO_MAIN leaves out main: call tecs_run(round) yourself, which gives the number of failed tests.
   -DTECS_NO_STDIO leaves out printing: look at tecs_failure instead.
   -DTECS_TOLERANCE=X lets a real differ from its expected value by X times that value.

   A round is a series of tests that can follow each other. Where TECS_ROUNDS is more than 1, the code
   has static memory that its init does not restore, or a test changes a calibration, so each round needs
   a fresh start of the program. */

#ifndef __GNUC__
#define __builtin_expect(value, expected) (value)
#endif

)";

constexpr std::string_view kDriver = R"(
#ifdef TECS_NO_STDIO
#define TECS_PRINT(arguments) ((void) 0)
#else
#include <stdio.h>
#define TECS_PRINT(arguments) ((void) printf arguments)
#endif

/* The last check that failed. Reals are given as the bits of a double. */
struct tecs_failure {
  const char *test, *output;
  unsigned long cycle, scalar;
  tecs_word expected, actual;
} tecs_failure;

static tecs_word tecs_inputs[TECS_INPUTS + 1], tecs_expected[TECS_OUTPUTS + 1];
static const unsigned char *tecs_data;
static unsigned long tecs_next;
static int tecs_failed;

static tecs_word tecs_get(void) { return tecs_inputs[tecs_next++]; }

/* An infinity or a NaN is near to nothing. */
static int tecs_is_near(tecs_word actual_bits, tecs_word expected_bits) {
  union { tecs_word bits; double value; } actual, expected;
  double gap, size;
  actual.bits = actual_bits;
  expected.bits = expected_bits;
  gap = actual.value < expected.value ? expected.value - actual.value : actual.value - expected.value;
  size = expected.value < 0 ? -expected.value : expected.value;
  return TECS_TOLERANCE > 0 && size - size == 0 && gap <= TECS_TOLERANCE * size;
}

static void tecs_put(tecs_word word) {
  const tecs_word expected = tecs_expected[tecs_next];
  if (word != expected && !(tecs_is_real && tecs_is_near(word, expected)) && !tecs_failed) {
    const struct tecs_port *port = tecs_ports;
    while (port[1].first <= tecs_next) port++;
    tecs_failed = 1;
    tecs_failure.output = port->name;
    tecs_failure.scalar = tecs_next - port->first;
    tecs_failure.expected = expected;
    tecs_failure.actual = word;
  }
  tecs_next++;
}

static tecs_word tecs_number(void) {
  tecs_word number = 0;
  unsigned shift = 0;
  do {
    number |= (tecs_word) (*tecs_data & 127) << shift;
    shift += 7;
  } while (*tecs_data++ & 128);
  return number;
}

static void tecs_change(tecs_word *words) {
  tecs_word left;
  for (left = tecs_number(); left > 0; left--) {
    words += tecs_number();
    *words ^= tecs_number();
  }
}

static int tecs_fails(const struct tecs_test *test) {
  unsigned long cycle = 0;
  tecs_word left;
  memset(tecs_inputs, 0, sizeof tecs_inputs);
  memset(tecs_expected, 0, sizeof tecs_expected);
  tecs_data = test->data;
  tecs_failed = 0;
  if (test->calibrations[0] != 0) TECS_PRINT(("CALIBRATE %s: %s\n", test->name, test->calibrations));
  tecs_clear();
  tecs_init();
  while (!tecs_failed && (left = tecs_number()) > 0) {
    tecs_change(tecs_inputs);
    tecs_change(tecs_expected);
    for (; left > 0 && !tecs_failed; left--, cycle++) {
      tecs_next = 0;
      tecs_set_inputs();
      tecs_cycle();
      tecs_next = 0;
      tecs_get_outputs();
    }
  }
  if (!tecs_failed) {
    TECS_PRINT(("PASS %s\n", test->name));
    return 0;
  }
  tecs_failure.test = test->name;
  tecs_failure.cycle = cycle;
  TECS_PRINT(("FAIL %s: cycle %lu: scalar %lu of %s is 0x%llx, expected 0x%llx\n", test->name, cycle,
              tecs_failure.scalar, tecs_failure.output, tecs_failure.actual, tecs_failure.expected));
  return 1;
}

int tecs_run(int round);
int tecs_run(int round) {
  const struct tecs_test *test;
  int failures = 0;
  if (round < 1 || round > TECS_ROUNDS) return -1;
  for (test = tecs_tests; test->name != 0; test++) {
    if (test->round == round) failures += tecs_fails(test);
  }
  return failures;
}

#ifndef TECS_NO_MAIN
int main(int argc, char **argv) {
  int round = argc < 2 && TECS_ROUNDS == 1, failures;
  const char *digit = argc < 2 ? "" : argv[1];
  for (; *digit >= '0' && *digit <= '9' && round <= TECS_ROUNDS; digit++) round = 10 * round + (*digit - '0');
  failures = tecs_run(*digit == 0 ? round : 0);
  if (failures < 0) TECS_PRINT(("Run this once for each round, with a number from 1 to %d.\n", TECS_ROUNDS));
  return failures < 0 ? 2 : failures > 0;
}
#endif
)";

/// The variables that the harness makes for the root's arguments. No other memory is within its reach.
bool isArgument(const ir::Variable& variable) {
  return variable.storage == ir::Storage::Persistent && variable.name.starts_with(harness::kArgumentPrefix);
}

void appendNumber(std::string& bytes, uint64_t number) {
  for (; number > 127; number >>= 7) bytes += static_cast<char>(number | 128);
  bytes += static_cast<char>(number);
}

/// What tecs_change() needs to turn `held` into `wanted`, which this does too.
std::string changes(std::vector<ir::Word>& held, std::span<const ir::Word> wanted) {
  held.resize(wanted.size());
  std::string count;
  std::string pairs;
  size_t changed = 0;
  for (size_t i = 0, previous = 0; i < wanted.size(); ++i) {
    if (held[i] == wanted[i]) continue;
    appendNumber(pairs, i - std::exchange(previous, i));
    appendNumber(pairs, std::exchange(held[i], wanted[i]) ^ wanted[i]);
    ++changed;
  }
  appendNumber(count, changed);
  return count + pairs;
}

/// Runs a test from where `runner` is, and gives it as stretches of like cycles. Empty if it does not complete.
std::string encoded(concrete::Runner& runner, const ir::Test& test) {
  const std::string unchanged(2, '\0');
  std::vector<ir::Word> inputs;
  std::vector<ir::Word> outputs;
  std::vector<ir::Word> now;
  std::string bytes;
  std::string stretch;
  uint64_t cycles = 0;
  const auto endStretch = [&] {
    if (cycles == 0) return;
    appendNumber(bytes, std::exchange(cycles, 0));
    bytes += stretch;
  };
  const concrete::CycleResult result = concrete::play(runner, test.steps, [&](size_t, uint32_t) {
    now.clear();
    forEachOutputWord(runner.program(), runner.memory(), [&](ir::Word word) { now.push_back(word); });
    if (std::string next = changes(inputs, runner.inputs()) + changes(outputs, now); cycles == 0 || next != unchanged) {
      endStretch();
      stretch = std::move(next);
    }
    ++cycles;
  });
  endStretch();
  return result.completed() ? bytes + '\0' : "";
}

/// Says which tests can follow each other in one run of the C program.
class Rounds {
 public:
  explicit Rounds(ir::Program program) : leftOver_(std::move(program)) {}

  /// `fresh` has just run `test` from the true initial state, which gave `bytes`.
  unsigned roundOf(const NamedTest& test, const std::string& bytes, const concrete::Runner& fresh) {
    // Under a calibration that is left over, a test may give the same outputs and yet miss its objectives.
    if (count_ == 0 || lastCalibrated_ || !passesAfterTheLast(test.test, bytes)) {
      ++count_;
      keepMemory(fresh);
    }
    lastCalibrated_ = !test.calibrations.empty();
    return count_;
  }
  unsigned count() const { return std::max(count_, 1U); }

 private:
  bool passesAfterTheLast(const ir::Test& test, const std::string& bytes) {
    try {
      concrete::Runner runner(concrete::compile(leftOver_));
      if (encoded(runner, test) != bytes) return false;
      keepMemory(runner);
      return true;
    } catch (const InputError&) {
      // Init does not complete from there.
      return false;
    }
  }

  void keepMemory(const concrete::Runner& runner) {
    for (const ir::Variable& variable : leftOver_.variables) {
      if (variable.storage == ir::Storage::Input || isArgument(variable)) continue;
      std::copy_n(runner.memory().begin() + variable.address, leftOver_.types[variable.type].cells,
                  leftOver_.initialMemory.begin() + variable.address);
    }
  }

  /// The program, starting from the memory that the last test left.
  ir::Program leftOver_;
  unsigned count_ = 0;
  bool lastCalibrated_ = false;
};

std::string stringLiteral(std::string_view text) {
  std::string literal;
  for (const char c : text) {
    const bool isPlain = isWordCharacter(c) || contains(" ./:-=,;()[]+", {&c, 1});
    literal += isPlain ? std::string(1, c) : fmt::format("\\{:03o}", static_cast<unsigned char>(c));
  }
  return '"' + literal + '"';
}

std::string testTables(const ir::Program& program, std::span<const NamedTest> tests) {
  std::string text =
      "\n/* Numbers of seven bits a byte. For each stretch of like cycles: how many, then the inputs that change,\n"
      "   then the outputs that change, each as a count and pairs of a distance and the bits that flip. */\n";
  std::string table;
  concrete::Runner runner(concrete::compile(program));
  Rounds rounds(program);
  for (size_t i = 0; i < tests.size(); ++i) {
    runner.reset();
    const std::string bytes = encoded(runner, tests[i].test);
    if (bytes.empty()) throw InternalError(tests[i].name + " runs into an error");
    text += fmt::format("static const unsigned char tecs_data_{}[] = {{", i);
    for (size_t at = 0; at < bytes.size(); ++at)
      text += fmt::format("{}{},", at % kBytesOnALine == 0 ? "\n  " : " ", static_cast<unsigned char>(bytes[at]));
    text += "\n};\n";
    std::string calibrations = fmt::format("{}", fmt::join(tests[i].calibrations, "; "));
    if (calibrations.size() > kLongestLiteral) calibrations = calibrations.substr(0, kLongestLiteral) + "...";
    table += fmt::format("  {{{}, {}, tecs_data_{}, {}}},\n", stringLiteral(tests[i].name),
                         rounds.roundOf(tests[i], bytes, runner), i, stringLiteral(calibrations));
  }
  return fmt::format(R"({}
#define TECS_ROUNDS {}
static const struct tecs_test {{
  const char *name;
  int round;
  const unsigned char *data;
  const char *calibrations; /* Those that the test changes. */
}} tecs_tests[] = {{
{}  {{0, 0, 0, 0}}
}};
)",
                     text, rounds.count(), table);
}

std::string portTables(const ir::Program& program) {
  std::string ports;
  uint64_t first = 0;
  for (const ir::Port& port : program.outputs) {
    ports += fmt::format("  {{{}, {}}},\n", stringLiteral(port.name), first);
    first += program.types[port.type].cells;
  }
  std::string clear;
  for (const ir::Variable& variable : program.variables) {
    if (isArgument(variable)) clear += fmt::format("  memset(&{0}, 0, sizeof {0});\n", variable.name);
  }
  return fmt::format(
      "\nstatic void tecs_clear(void) {{\n{}}}\n\n#define TECS_INPUTS {}\n#define TECS_OUTPUTS {}\nstatic const struct "
      "tecs_port {{ const char *name; unsigned long first; }} tecs_ports[] = {{\n{}  {{0, TECS_OUTPUTS}}\n}};\n",
      clear, program.inputCells, first, ports);
}

/// Names the user's files from the include path, so that the program can move to another machine.
std::string portable(std::string text, const frontend::BuildPlan& plan) {
  for (const std::string& flag : plan.flags) {
    if (flag.starts_with("-I")) text = replaced(text, "#include \"" + flag.substr(2) + "/", "#include \"");
  }
  return text;
}

/// In the form that gcc and clang read with `@file`.
std::string argumentsFile(const std::vector<std::string>& arguments) {
  std::string text;
  for (const std::string& argument : arguments)
    text += '"' + replaced(replaced(argument, "\\", "\\\\"), "\"", "\\\"") + "\"\n";
  return text;
}

}  // namespace

std::map<std::string, std::string> testProgram(const project::Operator& op, std::span<const NamedTest> tests,
                                               double tolerance) {
  const frontend::BuildPlan& plan = op.build;
  std::map<std::string, std::string> files;
  files["tecs_tests.c"] = std::string(kHeading) + portable(plan.harness.text, plan) + portCode(op) +
                          portTables(op.program) + testTables(op.program, tests) +
                          fmt::format("\n#ifndef TECS_TOLERANCE\n#define TECS_TOLERANCE {}\n#endif\n", tolerance) +
                          std::string(kDriver);
  for (const auto& [name, text] : plan.suppliedHeaders) {
    // A name that climbs out of the folder is left to the user's own build.
    if (!contains(name, "..") && !name.starts_with('/')) files["include/" + name] = text;
  }
  std::vector<std::string> arguments(kCodeFlags.begin(), kCodeFlags.end());
  arguments.insert(arguments.end(), plan.dialect.begin(), plan.dialect.end());
  arguments.insert(arguments.end(), plan.flags.begin(), plan.flags.end());
  // A template ends in .dc, which would be taken for a file to link.
  arguments.insert(arguments.end(), {"-Iinclude", "-xc", "tecs_tests.c"});
  for (const frontend::BuildPlan::Unit& unit : plan.units) {
    if (unit.preamble.empty()) {
      arguments.insert(arguments.end(), unit.sources.begin(), unit.sources.end());
    } else {
      arguments.push_back(fmt::format("tecs_unit_{}.c", &unit - plan.units.data() + 1));
      files[arguments.back()] = unit.text();
    }
  }
  arguments.insert(arguments.end(), kLinkFlags.begin(), kLinkFlags.end());
  files["cc.args"] = argumentsFile(arguments);
  return files;
}

}  // namespace tecs::native
