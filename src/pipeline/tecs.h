#pragma once

// The library's one header for its users, installed as <tecs/tecs.h>. See docs/library.md.
//
// Each command is a function from settings to a result. None prints or exits. Each throws InputError for what the
// user can put right, and InternalError for a fault of tecs itself. Either way, earlier results stay as they were.

#include <filesystem>

#include "drivers/tool.h"
#include "pipeline/batch/generate_all.h"
#include "pipeline/batch/merge.h"
#include "pipeline/comparison.h"
#include "pipeline/inspection.h"
#include "pipeline/result.h"
#include "pipeline/settings.h"
#include "results/words.h"
#include "support/error.h"

namespace tecs {

/// Gives each objective a test, or a proof that none exists, and writes the suite and the reports.
Result generate(const Settings& settings, const Listener& listener = {});

/// What a replay writes beside its reports.
enum class Copies : uint8_t {
  None,
  WithTodaysOutputs,  ///< Copies of the suite that expect what the code gives now, in the folder `updated`.
};

/// Runs an existing suite: a folder, a .sss, a .csv or a .stp. If some of its tests cannot be read, the others are
/// still run, and the status is ExitStatus::BadInput.
Result replay(const Settings& settings, const std::filesystem::path& suite, Copies copies = Copies::None,
              const Listener& listener = {});

/// Says which mutants an existing suite kills. Each objective of the result is a mutant, and the undecided ones
/// survive. Of the criteria, only those about mutants count; with none of them, it is Criterion::Mutation.
Result mutate(const Settings& settings, const std::filesystem::path& suite, const Listener& listener = {});
/// The file in which mutate() lists the survivors.
inline constexpr const char* kSurvivorsName = "survivors.txt";

struct Driver {
  std::string modelName;
  std::filesystem::path source;
  /// Builds the driver and runs the tool.
  std::filesystem::path script;
};

/// Writes a driver with which another tool can look for tests.
Driver writeDriver(const Settings& settings, drivers::Tool tool, const Listener& listener = {});

/// Makes a suite of what KLEE or AFL++ has written into `folder` with such a driver.
Result importResults(const Settings& settings, const std::filesystem::path& folder, const Listener& listener = {});

/// Makes every call, running or later, end its search and write what it has found. Safe in a signal handler.
void interrupt();

}  // namespace tecs
