#pragma once

#include <set>

#include "compare/merger.h"
#include "compare/ports.h"
#include "ir/fault.h"
#include "ir/test.h"

namespace tecs::compare {

/// What is to be compared.
struct Subject {
  /// Instrumented, so that their probes guide the search. They must outlive whatever is made of this.
  Both<const ir::Program*> programs{};
  Pairing pairing;
  /// Calibrations that a proof leaves free, and that have one value in both versions.
  std::vector<Link> calibrations;
  /// Scalars of outputs that no code reads, and that the caller may set. It gives both versions the same value.
  std::vector<Link> presetOutputs;
  /// Indexes into Pairing::inputs: those that each version gets on its own.
  std::set<size_t> unsharedInputs;
  /// The probe that each assert hits when it fails.
  Both<std::vector<ir::ProbeId>> asserts;
  /// The cells that no tie may speak of.
  Both<std::set<ir::Address>> untied;
  /// Two reals count as the same if they differ by at most this part of the old one.
  double tolerance = 0;
};

/// A program that runs the old version and then the new one on the same inputs, and compares their outputs.
///
/// A *tie* is a guess at how a memory of the new version follows from one of the old. Before each cycle, the new memory
/// is overwritten with what the tie says, so that all that the two versions do alike becomes one term of the circuit.
/// After the cycle, a probe is hit if the tie is broken. If the ties hold after the init and no such probe is ever
/// hit, the overwriting has changed nothing, and what is proved of this program is true of the two versions.
class Product {
 public:
  Product(const Subject& subject, std::vector<Link> ties);

  const ir::Program& program() const { return merged_.program; }
  const Subject& subject() const { return subject_; }
  const Placement& placement(Side side) const { return merged_.sides[side]; }
  const std::vector<Link>& ties() const { return ties_; }

  /// The probes below this one are the versions' own. It and the next stand around the new version's cycle, and are
  /// only there to be found in the circuit: the terms between theirs are the new version's alone.
  ir::ProbeId beforeNew() const { return beforeNew_; }
  ir::ProbeId afterNew() const { return beforeNew_ + 1; }
  /// No run hits these two. In the circuit they stand for the errors that only the new version commits.
  ir::ProbeId newErrors() const { return beforeNew_ + 2; }
  ir::ProbeId newOverflows() const { return beforeNew_ + 3; }
  /// By index into the new version's asserts: it fails in a cycle in which none of the old version's does.
  ir::ProbeId failsAlone(size_t index) const { return static_cast<ir::ProbeId>(beforeNew_ + 4 + index); }
  /// By index into Pairing::outputs, and into ties().
  ir::ProbeId differs(size_t output) const { return failsAlone(subject_.asserts[kNew].size() + output); }
  ir::ProbeId breaks(size_t tie) const { return differs(subject_.pairing.outputs.size() + tie); }

  Side sideOf(const ir::Fault& fault) const;
  /// As that version's own program numbers the file.
  ir::Fault ownFault(ir::Fault fault) const;
  /// What one version is given in a test of this program.
  ir::Test ownTest(Side side, const ir::Test& test) const;

 private:
  Merged merged_;
  const Subject& subject_;
  std::vector<Link> ties_;
  ir::ProbeId beforeNew_ = merged_.program.probeCount;
};

/// Whether a check tells the two values of a link between outputs apart.
bool differVisibly(const Link& link, const Both<const ir::Type*>& types, const Both<ir::Word>& values,
                   double tolerance);

}  // namespace tecs::compare
