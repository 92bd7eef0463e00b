#pragma once

#include <filesystem>

#include "engine/engine.h"

namespace tecs::drivers {

/// The test in a file that KLEE, or AFL++, wrote for this program's driver. Throws InputError.
ir::Test testFromKtest(const ir::Program& program, std::string_view file);
ir::Test testFromFuzzerInput(const ir::Program& program, std::string_view file);

/// The .ktest files under `results`, else the inputs that AFL++ kept there. Throws InputError if there are none.
std::vector<std::filesystem::path> findResultFiles(const std::filesystem::path& results);

/// What the tests in `files` reach, each up to any cycle that does not complete. `warn` is told of
/// each that is damaged and skipped. Throws InputError if all are damaged.
engine::Outcome importResults(const engine::Task& task, const std::vector<std::filesystem::path>& files,
                              const std::function<void(const std::string&)>& warn);

}  // namespace tecs::drivers
