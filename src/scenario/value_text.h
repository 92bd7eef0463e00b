#pragma once

#include <span>
#include <string>
#include <string_view>

#include "ir/program.h"

namespace tecs::scenario {

/// How a scenario spells a port, a field or an enumerator. Nothing in it means anything to Tcl or to a CSV reader.
std::string scenarioName(std::string_view modelName, std::string_view cName);
template <class Named>
std::string scenarioName(const Named& named) {
  return scenarioName(named.modelName, named.name);
}

/// Such as `true`, `Pkg::Idle` or `'\x3b'`. A real has a point, and reads back to the same bits.
std::string scalarText(const ir::Type& type, ir::Word value);
/// The value whose first cell is `cells[0]`, such as `(1.5,(0,true))`.
std::string valueText(const ir::Types& types, ir::TypeId type, std::span<const ir::Word> cells);

bool hasReals(const ir::Types& types, ir::TypeId type);

/// `text` as one line of printable ASCII that cannot run on into the next.
std::string commentText(std::string_view text);

/// A port, or a part of one.
struct PortPart {
  std::string name;
  ir::TypeId type = ir::kNone;
  ir::Address address = 0;
};
PortPart partOf(const ir::Port& port);
/// The number of fields or elements of an aggregate, and one of them.
uint32_t childCount(const ir::Type& type);
PortPart childOf(const ir::Types& types, const PortPart& whole, uint32_t index);

}  // namespace tecs::scenario
