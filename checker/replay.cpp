#include "replay.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include <atomic>
#include <cmath>
#include <mutex>
#include <sstream>

#include "source.h"
#include "terms.h"

namespace checker {

using llvm::StringRef;

namespace {

// Follows a script of lines with a letter and six numbers. At the end it prints, for each event, the first cycle
// in which it happened, and whether it happened in the cycle that the script asked for.
constexpr const char* kDriver = R"(#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
typedef unsigned long long word;
extern unsigned char *const tecs_ports[];
extern const unsigned long tecs_sizes[];
void tecs_init(void), tecs_before_the_cycle(void), tecs_cycle(void), tecs_after_the_cycle(void);
static struct check { word port, bit, bits, value, until, line; int letter; } checks[SCALARS + 1];
static word cycle, first[EVENTS], wanted[EVENTS], met[EVENTS];
void tecs_observe(int event, int happens) {
  const word now = cycle + !cycle; /* The init counts as a part of the first cycle. */
  if (happens && !first[event]) first[event] = now;
  if (happens && now == wanted[event]) met[event] = 1;
}
static int holds(const struct check *c) {
  union { word bits; float f; double d; } is = {0}, due = {c->value};
  const unsigned char *at = tecs_ports[c->port];
  if (c->bit % 8 == 0 && c->bits % 8 == 0) memcpy(&is, at + c->bit / 8, c->bits / 8);
  else for (word i = 0; i < c->bits; i++) is.bits |= (word) (at[(c->bit + i) / 8] >> (c->bit + i) % 8 & 1) << i;
  if (c->letter == 'b') return !is.bits == !due.bits;
  if (c->letter == 'r' && c->bits == 32) return is.f == due.f || (is.f != is.f && due.f != due.f);
  return c->letter == 'r' ? is.d == due.d || (is.d != is.d && due.d != due.d) : is.bits == due.bits;
}
int main(int argc, char **argv) {
  FILE *in = fopen(argv[1], "r"), *out = fopen(argv[2], "w");
  unsigned char *inputs[INPUTS + 1], letter;
  word n, line = 0;
  struct check c = {0};
  alarm(atoi(argv[3]));
  for (int i = 0; i < INPUTS; i++) inputs[i] = calloc(1, tecs_sizes[i]);
  while (fscanf(in, " %c %llu %llu %llu %llu %llu %llu", &letter, &n, &c.port, &c.bit, &c.bits, &c.value, &c.until) == 7) {
    c.line = line = letter == 'l' ? n : line;
    c.letter = letter;
    if (letter == 'l' && n == 1) tecs_init();
    if (letter == 'w') wanted[n] = c.until;
    if (letter == 'r' || letter == 'i' || letter == 'b') checks[n] = c;
    for (word i = 0, at = c.bit; letter == 's' && i < c.bits; i++, at++)
      inputs[c.port][at / 8] = (inputs[c.port][at / 8] & ~(1 << at % 8)) | (c.value >> i & 1) << at % 8;
    while (letter == 'c' && cycle < c.until) {
      cycle++;
      for (int i = 0; i < INPUTS; i++) memcpy(tecs_ports[i], inputs[i], tecs_sizes[i]);
      tecs_before_the_cycle(), tecs_cycle(), tecs_after_the_cycle();
      for (struct check *k = checks + FIRST_OUTPUT; k < checks + SCALARS; k++)
        if (k->until >= cycle && !holds(k)) return fprintf(out, "%llu %llu", k->line, cycle) < 0;
    }
  }
  fprintf(out, "0 0");
  for (int i = 0; i < EVENTS; i++) fprintf(out, " %llu %llu", first[i], met[i]);
  return fclose(out) != 0;
}
)";

uint64_t wordFor(const Scalars::Scalar& scalar, StringRef text, bool isInput) {
  const Shape& shape = *scalar.shape;
  if (shape.kind == Shape::Kind::Real) {
    double value = 0;
    if (!llvm::to_float(text, value) || (isInput && !std::isfinite(asReal(realWord(value, shape.bits), shape.bits))))
      throw Refuted(text.str() + " is no real that it may hold");
    return realWord(value, shape.bits);
  }
  int64_t value = text == "true" ? 1 : 0;
  uint64_t large = 0;
  const auto named = scalar.spelling->enumerators.find(text.str());
  if (named != scalar.spelling->enumerators.end() && shape.enumerators.contains(named->second)) {
    value = shape.enumerators.at(named->second);
  } else if (text.size() == 3 && text[0] == '\'') {
    value = static_cast<unsigned char>(text[1]);
  } else if (text.starts_with("'\\x") ? !text.substr(3, 2).getAsInteger(16, large) : !text.getAsInteger(10, large)) {
    value = static_cast<int64_t>(large);
  } else if (text != "true" && text != "false" && text.getAsInteger(10, value)) {
    throw Refuted(text.str() + " is no value of its type");
  }
  const auto isIt = [&](const auto& enumerator) { return enumerator.second == value; };
  if (isInput &&
      (scalar.spelling->isBoolean ? value != 0 && value != 1
                                  : shape.kind == Shape::Kind::Enum && llvm::none_of(shape.enumerators, isIt)))
    throw Refuted(text.str() + " is outside the type of its input");
  return value & ones(shape.bits);
}

/// Turns one line of a scenario into lines of the driver's script.
void translate(StringRef line, const Scalars& ports, uint64_t& cycle, std::string& script) {
  llvm::SmallVector<StringRef> words;
  llvm::SplitString(line, words);
  const bool sets = !words.empty() && (words[0] == "SSM::set" || words[0].starts_with("#$Tecs"));
  if (words.empty() || (words[0].starts_with("#") && !sets) || words[0] == "SSM::set_tolerance") return;
  if (words[0] == "#$TecsCalibrate" && words.size() == 3) {
    translate(("SSM::set " + words[1].trim("{}") + ".changed true").str(), ports, cycle, script);
    return translate(("SSM::set " + words[1].trim("{}") + ".value " + words[2]).str(), ports, cycle, script);
  }
  uint64_t count = 1;
  if (words[0] == "SSM::cycle" && words.size() <= 2 && (words.size() == 1 || !words[1].getAsInteger(10, count))) {
    script += fmt::format("c 0 0 0 0 0 {}\n", cycle += count);
    return;
  }
  for (size_t i = 3; i < words.size(); ++i) {
    if (!words[i].starts_with("real=") && (!words[i].consume_front("sustain=") || words[i].getAsInteger(10, count)))
      words.resize(1);
  }
  if ((!sets && words[0] != "SSM::check") || words.size() < 3) throw Beyond("the checker reads only what tecs writes");
  const auto part = ports.named.find({sets, words[1].trim("{}").str()});
  llvm::SmallVector<StringRef> values;
  llvm::SplitString(words[2], values, "{}(),");
  if (part == ports.named.end() || values.size() != part->second.second - part->second.first)
    throw Refuted("the operator has no such port");
  for (size_t i = 0; i < values.size(); ++i) {
    const Scalars::Scalar& scalar = ports.all[part->second.first + i];
    const char letter = sets                                      ? 's'
                        : scalar.shape->kind == Shape::Kind::Real ? 'r'
                        : scalar.spelling->isBoolean              ? 'b'
                                                                  : 'i';
    script += fmt::format("{} {} {} {} {} {} {}\n", letter, part->second.first + i, scalar.variable, scalar.bit,
                          scalar.shape->bits, wordFor(scalar, values[i], sets), cycle + count);
  }
}

fs::path build(std::vector<std::vector<std::string>> units, const Scalars& ports, const fs::path& folder, size_t events,
               const Effort& effort) {
  const char* named = std::getenv("CC");
  const std::string compiler = named != nullptr && *named != 0 ? named : "cc";
  writeFile(folder / "driver.c",
            fmt::format("#define SCALARS {}\n#define FIRST_OUTPUT {}\n#define INPUTS {}\n#define EVENTS {}\n{}",
                        ports.all.size(), ports.inputScalars, ports.inputVariables, events, kDriver));
  units.push_back({"-O1", folder / "driver.c"});
  const auto compile = [&](const std::vector<std::string>& command, const fs::path& log) {
    if (!run(command, log)) throw Beyond(compiler + " cannot build the marked copy: " + readFile(log).substr(0, 500));
  };
  std::vector<std::string> link{compiler, "-o", folder / "program"};
  for (size_t i = 0; i < units.size(); ++i) link.push_back(folder / fmt::format("{}.o", i));
  effort.forEach(units.size(), [&](size_t i) {
    std::vector<std::string> command{compiler,          "-c", "-xc",      "-pipe", "-ffunction-sections",
                                     "-fdata-sections", "-o", link[3 + i]};
    llvm::append_range(command, kCodeFlags);
    llvm::append_range(command, units[i]);
    compile(command, folder / fmt::format("{}.log", i));
  });
  link.insert(link.end(), {"-Wl,--gc-sections,--allow-multiple-definition", "-lm"});
  compile(link, folder / "link.log");
  return folder / "program";
}

std::string scriptOf(const fs::path& scenario, const Scalars& ports, uint64_t& cycle) {
  std::string script;
  uint64_t number = 0;
  std::istringstream lines(readFile(scenario));
  for (std::string line; std::getline(lines, line);) {
    script += fmt::format("l {} 0 0 0 0 0\n", ++number);
    try {
      translate(line, ports, cycle, script);
    } catch (const Refuted& wrong) {
      throw Refuted(fmt::format("line {}: {}", number, wrong.what()));
    }
  }
  return script;
}

/// By event: the first cycle in which it happens, and whether it happens when the report says.
std::vector<std::pair<uint64_t, bool>> play(const fs::path& program, const Scalars& ports, const fs::path& scenario,
                                            const std::map<size_t, uint64_t>& wanted, const std::string& stem,
                                            const Effort& effort) {
  uint64_t cycle = 0, number = 0;
  const std::string script = scriptOf(scenario, ports, cycle);
  std::string wishes;
  for (const auto& [event, when] : wanted) wishes += fmt::format("w {} 0 0 0 0 {}\n", event, when != 0 ? when : cycle);
  writeFile(stem + ".in", wishes + script);
  const int seconds = static_cast<int>(std::clamp(effort.secondsLeft(), 0.0, 1e6)) + 1;
  if (!run({program, stem + ".in", stem + ".out", std::to_string(seconds)}, stem + ".log")) {
    if (effort.secondsLeft() <= 0) throw Beyond("it did not end in time");
    throw Refuted("the compiled code does not survive it");
  }
  std::istringstream results(readFile(stem + ".out"));
  if (!(results >> number >> cycle)) throw Refuted("the compiled code ends before it does");
  if (number != 0) throw Refuted(fmt::format("line {}: an output differs in cycle {}", number, cycle));
  std::vector<std::pair<uint64_t, bool>> events;
  for (bool met = false; results >> cycle >> met;) events.emplace_back(cycle, met);
  return events;
}

}  // namespace

Scenario readScenario(const fs::path& file, const Scalars& ports) {
  Scenario scenario;
  std::istringstream script(scriptOf(file, ports, scenario.cycles));
  char letter = 0;
  uint64_t now = 1, scalar = 0, unused = 0, value = 0, until = 0;
  while (now <= scenario.cycles && script >> letter >> scalar >> unused >> unused >> unused >> value >> until) {
    if (letter == 'c') now = until + 1;
    if (letter == 's') scenario.inputs[now][scalar] = value;
    if (letter != 'r' && letter != 'i' && letter != 'b') continue;
    scenario.lastOutputs.erase(scalar);
    if (until >= scenario.cycles) scenario.lastOutputs[scalar] = value;
  }
  return scenario;
}

void checkTests(const Glue& glue, const Scalars& ports, const fs::path& out, const fs::path& folder,
                Certificate& certificate, const Effort& effort) {
  std::map<std::string, std::map<size_t, uint64_t>> byTest;
  std::vector<Event>& events = certificate.events;
  for (size_t i = 0; i < events.size(); ++i) {
    if (!events[i].test.empty() && events[i].result.empty()) byTest[events[i].test][i] = events[i].cycle;
  }
  if (byTest.empty()) return;
  showProgress("Building the marked copy");
  const fs::path program =
      build(unitsToBuild(certificate, glue, ports, false, folder), ports, folder, events.size(), effort);
  const std::vector tests(byTest.begin(), byTest.end());
  std::mutex mutex;
  effort.forEach(tests.size(), [&](size_t number) {
    const auto& [test, wanted] = tests[number];
    showProgress("Running " + test);
    std::string result, reason;
    std::vector<std::pair<uint64_t, bool>> seen;
    try {
      seen = play(program, ports, out / test, wanted, folder / std::to_string(number), effort);
      for (size_t i = 0; i < seen.size(); ++i) {
        if (seen[i].first != 0 && events[i].kind == "assumption")
          throw Refuted("it breaks the assumption " + events[i].text);
      }
    } catch (const Refuted& wrong) {
      result = "refuted", reason = wrong.what();
    } catch (const Beyond& limit) {
      result = "unconfirmed", reason = limit.what();
    }
    const std::lock_guard lock(mutex);
    for (const auto& [i, cycle] : wanted) {
      if (!result.empty()) events[i].settle(result, test + ": " + reason);
      // Of an output, it is only claimed that the test passes.
      if (result.empty() && !seen.at(i).second && events[i].kind != "output")
        events[i].settle("refuted", test + " does not reach it in that cycle");
      events[i].settle("confirmed");
    }
    for (size_t i = 0; i < seen.size() && result.empty(); ++i) {
      if (seen[i].first != 0 && events[i].isOpenProof())
        events[i].settle("refuted", fmt::format("{} reaches it in cycle {}", test, seen[i].first));
    }
  });
}

}  // namespace checker
