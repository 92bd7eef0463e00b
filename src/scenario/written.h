#pragma once

#include <span>
#include <vector>

#include "scenario/value_text.h"

namespace tecs::scenario {

/// How a port is written when only some of it changes.
enum class Parts : uint8_t {
  Never,   ///< Always whole.
  ToSave,  ///< In parts where that is shorter.
  ToName,  ///< Part by part, so that the reader sees the name of each, unless most of them change.
};

/// The values of some ports as a scenario last gave them.
class Written {
 public:
  using Cells = std::span<const ir::Word>;

  Written(const ir::Types& types, Parts parts) : types_(types), parts_(parts) {}

  /// Takes note that the whole port has been written.
  void remember(const ir::Port& port, Cells now);
  /// These three need a port that has been remembered.
  bool differs(const ir::Port& port, Cells now) const { return differs(port.type, port.address, now); }
  /// What has to be written to bring the port up to date.
  std::vector<PortPart> changes(const ir::Port& port, Cells now) const;
  std::vector<PortPart> update(const ir::Port& port, Cells now);

 private:
  bool differs(ir::TypeId type, ir::Address first, Cells now) const;
  uint64_t collect(const PortPart& part, Cells now, std::vector<PortPart>& parts) const;

  const ir::Types& types_;
  Parts parts_;
  std::vector<ir::Word> values_;
};

}  // namespace tecs::scenario
