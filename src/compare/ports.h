#pragma once

#include <functional>
#include <string>

#include "compare/link.h"

namespace tecs::compare {

/// A port that both versions have.
struct PortPair {
  /// Indexes into each version's inputs, or its outputs.
  Both<size_t> ports{};
  /// One for each scalar that both have.
  std::vector<Link> links;
  /// If the links do not say all: what must also be true for it to be the same in both versions.
  std::string proviso;
};

/// A port, or a part of one, that is not the same in both versions.
struct PortChange {
  enum class Kind : uint8_t {
    Came,
    Went,
    Retyped,
    Renamed,     ///< The values of an enumeration have other names, and are matched by number.
    Rearranged,  ///< A union has other members, and is matched by its bytes.
  };

  Kind kind = Kind::Came;
  bool isInput = false;
  std::string name;
  /// Of a Retyped input: the version whose type has fewer values. Only those are compared.
  Side narrower = kOld;
};

/// The ports of two versions, matched by name down to the scalar. Enumerators are matched by name too.
struct Pairing {
  std::vector<PortPair> inputs;
  std::vector<PortPair> outputs;
  std::vector<PortChange> changes;
};

/// Whether each member of the old version's union is in the new one's, with the same type and place.
using KeepsMembers = std::function<bool(const Both<ir::TypeId>&)>;

Pairing pairPorts(const Both<const ir::Program*>& programs, const KeepsMembers& keepsMembers);

}  // namespace tecs::compare
