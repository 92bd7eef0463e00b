#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace tecs::generators {

/// A variable of the code, or what a parameter of the root points to.
struct Subject {
  std::string name;
  /// Of a struct or an enum.
  std::string typeName;
  /// Empty if the code does not define it.
  std::filesystem::path file;
  bool isArgument = false;
};

/// What a generator promises about who writes a variable.
struct Guarantee {
  enum class Level : uint8_t {
    None,
    /// No code writes it that is not in the folder. What is in the folder still counts.
    Private,
    /// Only the generated start-up and cycle write it.
    Exclusive,
  };

  Level level = Level::None;
  /// The promise, as the report gives it.
  std::string text;
  /// It is one of the model's parameters, which a calibration tool may set.
  bool isParameter = false;
  /// If not empty, no other of its fields is volatile.
  std::string volatileField;
};

}  // namespace tecs::generators
