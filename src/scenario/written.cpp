#include "scenario/written.h"

#include <algorithm>

namespace tecs::scenario {
namespace {

/// A value of up to this many scalars is read at a glance, so it is not torn apart to save room.
constexpr uint32_t kSmallValue = 8;
/// A line weighs as much as this many scalars, about what its command and its name take up.
constexpr uint64_t kScalarsInALine = 16;
constexpr uint64_t kScalarsInANamingLine = 1;

}  // namespace

void Written::remember(const ir::Port& port, Cells now) {
  const uint32_t cells = types_[port.type].cells;
  values_.resize(std::max<size_t>(values_.size(), port.address + cells));
  std::ranges::copy(now.subspan(port.address, cells), values_.begin() + port.address);
}

bool Written::differs(ir::TypeId type, ir::Address first, Cells now) const {
  return !std::ranges::equal(now.subspan(first, types_[type].cells), Cells(values_).subspan(first, types_[type].cells));
}

std::vector<PortPart> Written::changes(const ir::Port& port, Cells now) const {
  std::vector<PortPart> parts;
  if (differs(port, now)) collect(partOf(port), now, parts);
  return parts;
}

std::vector<PortPart> Written::update(const ir::Port& port, Cells now) {
  std::vector<PortPart> parts = changes(port, now);
  if (!parts.empty()) remember(port, now);
  return parts;
}

/// Adds the lightest way to write a part that has changed, and gives its weight.
uint64_t Written::collect(const PortPart& part, Cells now, std::vector<PortPart>& parts) const {
  const ir::Type& type = types_[part.type];
  const uint64_t whole = type.cells + (parts_ == Parts::ToName ? kScalarsInANamingLine : kScalarsInALine);
  const size_t first = parts.size();
  if (!type.isScalar() && (parts_ == Parts::ToName || (parts_ == Parts::ToSave && type.cells > kSmallValue))) {
    uint64_t inParts = 0;
    for (uint32_t i = 0; i < childCount(type) && inParts < whole; ++i) {
      const PortPart child = childOf(types_, part, i);
      if (differs(child.type, child.address, now)) inParts += collect(child, now, parts);
    }
    if (inParts < whole) return inParts;
  }
  parts.resize(first);
  parts.push_back(part);
  return whole;
}

}  // namespace tecs::scenario
