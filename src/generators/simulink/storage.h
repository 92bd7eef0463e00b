#pragma once

#include <cstdint>
#include <string_view>

namespace tecs::generators::simulink {

/// What one of a model's own structs holds.
enum class Storage : uint8_t { Other, Inputs, Outputs, Parameters, Work, Model };

/// By the name that Simulink gives the struct or its tag, in any release. A declaration may follow the name.
Storage storageOf(std::string_view type);
/// By the field of a reusable model that leads to it, which no setting renames.
Storage storageBehind(std::string_view field);

}  // namespace tecs::generators::simulink
