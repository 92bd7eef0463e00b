// Whatever a scenario holds, the readers either run it or throw InputError.

#include "scenario/commands.h"
#include "scenario/csv_reader.h"
#include "scenario/pump.h"
#include "support/error.h"
#include "support/text.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer calls it by this name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace tecs;
  constexpr double kSecondsForCycles = 0.02;
  static const scenario::Ports ports(testing::pumpRunner().program());
  const std::string text = decoded({reinterpret_cast<const char*>(data), size});
  scenario::isPlainScenario(text);
  for (const auto read : {scenario::readPlainScenario, scenario::readCsv}) {
    const Deadline deadline = Deadline::after(kSecondsForCycles);
    scenario::Session session(ports, testing::pumpRunner(), {}, deadline);
    session.enter("fuzzed", text);
    std::string problem;
    try {
      read(text, session);
    } catch (const InputError& error) {
      problem = error.what();
    } catch (const scenario::Session::Stopped&) {
      problem = "stopped";
    }
    for (const scenario::Correction& correction : session.finish({}, problem).corrections) {
      if (correction.offset + correction.length > text.size())
        throw InternalError("a correction lies outside its file");
    }
  }
  return 0;
}
