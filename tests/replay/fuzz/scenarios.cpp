// Whatever a scenario holds, the readers either run it or throw InputError.

#include "replay/pump.h"
#include "replay/readers.h"
#include "support/error.h"
#include "support/text.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer calls it by this name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace tecs;
  constexpr double kSecondsForCycles = 0.02;
  static const replay::Ports ports(testing::pumpRunner().program());
  const std::string text = decoded({reinterpret_cast<const char*>(data), size});
  replay::isPlainScenario(text);
  for (const auto read : {replay::readPlainScenario, replay::readCsv}) {
    const Deadline deadline = Deadline::after(kSecondsForCycles);
    replay::Session session(ports, testing::pumpRunner(), {}, deadline);
    session.enter("fuzzed", text);
    std::string problem;
    try {
      read(text, session);
    } catch (const InputError& error) {
      problem = error.what();
    } catch (const replay::Session::Stopped&) {
      problem = "stopped";
    }
    for (const replay::Correction& correction : session.finish({}, problem).corrections) {
      if (correction.offset + correction.length > text.size())
        throw InternalError("a correction lies outside its file");
    }
  }
  return 0;
}
