#pragma once

#include <map>
#include <set>

#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// For each part of a circuit, the faults whose havoc lies in its cone of influence, in this cycle or an earlier one.
/// A part with none has the same value in every run, whatever the results of faulty operations are. The sets may be
/// too large, and are never too small.
struct FaultInfluence {
  using Faults = std::set<ir::Fault>;

  std::vector<Faults> onProbes;
  std::map<ir::Fault, Faults> onFaults;
  std::vector<Faults> onAssumptions;
  Faults onGivingUp;
};

/// No loop of the circuit may have been cut, since that hides what lies behind it. Gives nothing if the deadline
/// passes.
std::optional<FaultInfluence> faultInfluenceOf(const Circuit& circuit, const Deadline& deadline);

}  // namespace tecs::symbolic
