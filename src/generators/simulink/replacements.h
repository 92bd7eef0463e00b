#pragma once

#include <optional>
#include <string>

/// The processor's own functions that Simulink puts in place of plain C: Intel's SSE and AVX, and Arm's CMSIS-DSP.
namespace tecs::generators::simulink {

/// In plain C, those whose results IEEE arithmetic fixes to the last bit. The others are only declared.
std::optional<std::string> replacementHeader(const std::string& name);

bool isReplacement(const std::string& function);
/// Whether its result comes from a table that only the real library has.
bool isApproximation(const std::string& function);

}  // namespace tecs::generators::simulink
