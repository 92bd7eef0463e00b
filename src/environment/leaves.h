#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace tecs::environment {

/// A scalar or a union inside a variable. Inside an array, it is that part of every element.
struct Leaf {
  std::vector<std::string> fields;
  /// In order. The first stands for all of them.
  std::vector<ir::Address> cells;
};

std::vector<Leaf> leavesOf(const ir::Program& program, const ir::Variable& variable);

/// The same part of the last element of every array around a cell.
ir::Address lastCellLike(const ir::Program& program, ir::Address cell);

/// Such as `plant.zone.temp`, of the first `count` fields.
std::string pathOf(const std::string& variable, const std::vector<std::string>& fields, size_t count);

/// Whether a name of --fixed or --calibrate means this path or a struct around it.
bool isNamedBy(const std::string& pattern, const std::string& path);

}  // namespace tecs::environment
