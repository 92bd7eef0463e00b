#pragma once

#include <array>
#include <optional>
#include <vector>

#include "ir/builder.h"

/// Decides whether two versions of an operator give the same outputs. docs/compare.md explains the method.
namespace tecs::compare {

enum Side : uint8_t { kOld, kNew };
inline constexpr std::array kSides{kOld, kNew};
template <class T>
using Both = std::array<T, 2>;
constexpr Side otherThan(Side side) { return side == kOld ? kNew : kOld; }

const ir::Type& typeOfCell(const ir::Program& program, ir::Address cell);

/// How a scalar of one version follows from a scalar of the other. By default it has the same value.
struct Mapping {
  /// Of integers, which wrap around: the offset minus the value, or else plus it.
  bool negates = false;
  ir::Word offset = 0;
  /// If it is not empty, it replaces the above. Its last entry also stands for every value that it does not list.
  std::vector<std::pair<ir::Word, ir::Word>> table;

  bool isPlain() const { return !negates && offset == 0 && table.empty(); }
  bool operator==(const Mapping&) const = default;
};

ir::Word mapped(const Mapping& mapping, ir::Scalar from, ir::Scalar to, ir::Word value);
ir::ExprId mapped(ir::Builder& build, const Mapping& mapping, ir::ExprId value, ir::Scalar to);

/// A cell of each version, by its address in that version's own program.
struct Link {
  Both<ir::Address> cells{};
  Mapping mapping;
  /// The side whose value the other follows.
  Side source = kOld;
  /// If given, the link holds only while this cell of the old version has this value.
  std::optional<std::pair<ir::Address, ir::Word>> guard;

  bool operator==(const Link&) const = default;
};

}  // namespace tecs::compare
