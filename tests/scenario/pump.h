#pragma once

#include "scenario/replay.h"
#include "testing/load.h"

namespace tecs::testing {

/// An operator with a port of each kind. Most outputs echo an input; `ticks` counts the cycles.
inline constexpr const char* kPumpCode = R"(typedef enum { Idle, Filling, T } Mode;
typedef struct { double low; double high; } Band;
typedef char kcg_char;
bool on; int8_t small; uint64_t big; float rate; Mode mode; Band band; kcg_char text[4]; int parts;
bool lit; int8_t tiny; uint64_t huge; float flow; Mode state; Band range; kcg_char label[4]; int ticks; int share;
const Band Wide = {-5.0, 5.0};
void step(void) {
  lit = on; tiny = small; huge = big; flow = rate; state = mode; range = band;
  if (small == 99) range = Wide;
  for (int i = 0; i < 4; ++i) label[i] = text[i];
  ticks = ticks + 1;
  share = 100 / (parts + 1);
}
)";

inline const project::Operator& pump() {
  static const project::Operator op =
      load(kPumpCode, "step",
           {.inputs = {"on", "small", "big", "rate", "mode", "band", "text", "parts"},
            .outputs = {"lit", "tiny", "huge", "flow", "state", "range", "label", "ticks", "share"}});
  return op;
}

inline concrete::Runner& pumpRunner() {
  static concrete::Runner runner(concrete::compile(pump().program));
  return runner;
}

inline std::vector<scenario::Replayed> replayPump(const std::filesystem::path& suite, const Deadline& deadline = {}) {
  return scenario::replaySuite(scenario::findSuite(suite, pump()), pumpRunner(), {}, deadline);
}

/// One line for each failure and for the error, then the totals, such as "2 checks in 3 cycles".
inline std::string storyOf(const scenario::Replayed& test) {
  std::string story;
  for (const results::Failure& failure : test.verdict.failures) {
    const std::string& text = failure.message;
    story += text.substr(text.rfind('/', text.find(':')) + 1) + "\n";
  }
  const std::string& error = test.verdict.error;
  if (!error.empty()) return story + error.substr(error.rfind('/', error.find(':')) + 1);
  return story + std::to_string(test.verdict.checks) + " checks in " + std::to_string(test.verdict.cycles) + " cycles";
}

}  // namespace tecs::testing
