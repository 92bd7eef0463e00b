#include "compare/ports.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "scenario/value_text.h"

namespace tecs::compare {

using ir::TypeKind;
using scenario::PortPart;

namespace {

/// The values of a Boolean or of an enum. Empty for other types.
std::vector<int64_t> listedValues(const ir::Type& type) {
  if (type.kind == TypeKind::Bool) return {0, 1};
  std::vector<int64_t> values;
  for (const ir::Enumerator& enumerator : type.enumerators) values.push_back(enumerator.value);
  return values;
}

std::pair<__int128, __int128> rangeOf(const ir::Type& type) {
  if (const std::vector<int64_t> values = listedValues(type); !values.empty())
    return {std::ranges::min(values), std::ranges::max(values)};
  const __int128 count = __int128{1} << (type.bitField != 0 ? type.bitField : ir::bitsOf(type.scalar));
  return ir::isSigned(type.scalar) ? std::pair(-count / 2, count / 2 - 1) : std::pair(__int128{0}, count - 1);
}

/// Whether each value of `narrow` is one of `wide`, by number.
bool fitsIn(const ir::Type& narrow, const ir::Type& wide) {
  if (narrow.kind == TypeKind::Real) return ir::bitsOf(narrow.scalar) <= ir::bitsOf(wide.scalar);
  const std::vector<int64_t> allowed = listedValues(wide);
  if (allowed.empty())
    return rangeOf(narrow).first >= rangeOf(wide).first && rangeOf(narrow).second <= rangeOf(wide).second;
  const std::vector<int64_t> values = listedValues(narrow);
  return !values.empty() &&
         std::ranges::all_of(values, [&](int64_t value) { return std::ranges::count(allowed, value) != 0; });
}

/// The enumerators of one name in both types, if any of them has another value. Else nothing.
Mapping renumbering(const ir::Type& from, const ir::Type& to) {
  Mapping mapping;
  for (const ir::Enumerator& each : from.enumerators) {
    const auto other = std::ranges::find(to.enumerators, each.name, &ir::Enumerator::name);
    if (other != to.enumerators.end())
      mapping.table.emplace_back(ir::normalize(from.scalar, each.value), ir::normalize(to.scalar, other->value));
  }
  const bool keepsValues =
      std::ranges::all_of(mapping.table, [](const auto& entry) { return entry.first == entry.second; });
  return keepsValues ? Mapping() : mapping;
}

/// False where two names share a value in only one version.
bool isOneToOne(const Mapping& mapping) {
  std::map<ir::Word, ir::Word> forth;
  std::map<ir::Word, ir::Word> back;
  return std::ranges::all_of(mapping.table, [&](const std::pair<ir::Word, ir::Word>& entry) {
    return forth.insert(entry).first->second == entry.second &&
           back.emplace(entry.second, entry.first).first->second == entry.first;
  });
}

/// Whether each value of `from` has a name that stands for the same number in `to`.
bool keepsANameOfEachValue(const ir::Type& from, const ir::Type& to) {
  std::set<int64_t> kept;
  for (const ir::Enumerator& each : from.enumerators) {
    const auto other = std::ranges::find(to.enumerators, each.name, &ir::Enumerator::name);
    if (other != to.enumerators.end() && other->value == each.value) kept.insert(each.value);
  }
  return std::ranges::all_of(from.enumerators, [&](const ir::Enumerator& each) { return kept.contains(each.value); });
}

/// Whether a name of `from` is gone, while `to` still has its number.
bool renamesAValue(const ir::Type& from, const ir::Type& to) {
  return std::ranges::any_of(from.enumerators, [&](const ir::Enumerator& each) {
    return std::ranges::count(to.enumerators, each.name, &ir::Enumerator::name) == 0 &&
           std::ranges::count(to.enumerators, each.value, &ir::Enumerator::value) != 0;
  });
}

/// The name in the model, without the operator's path.
std::string shortModelName(const ir::Port& port) {
  const std::string name = scenario::scenarioName(port);
  return name.substr(name.rfind('/') + 1);
}

class Matcher {
 public:
  Matcher(const Both<const ir::Program*>& programs, const KeepsMembers& keepsMembers, bool isInput,
          std::vector<PortChange>& changes)
      : programs_(programs), keepsMembers_(keepsMembers), isInput_(isInput), changes_(changes) {}

  std::vector<PortPair> match() {
    std::vector<size_t> partners(portsOf(kOld).size(), SIZE_MAX);
    std::vector<bool> isTaken(portsOf(kNew).size());
    // Another version of a generator may spell a port otherwise in C, and keep its name in the model.
    for (const auto key : {+[](const ir::Port& port) { return port.name; }, &shortModelName}) {
      std::map<std::string, size_t> free;
      for (size_t i = 0; i < isTaken.size(); ++i) {
        if (!isTaken[i]) free.try_emplace(key(portsOf(kNew)[i]), i);
      }
      for (size_t i = 0; i < partners.size(); ++i) {
        const auto found = free.find(key(portsOf(kOld)[i]));
        if (partners[i] != SIZE_MAX || found == free.end()) continue;
        partners[i] = found->second;
        isTaken[found->second] = true;
        free.erase(found);
      }
    }
    std::vector<PortPair> pairs;
    for (size_t i = 0; i < partners.size(); ++i) {
      if (partners[i] == SIZE_MAX) {
        note(PortChange::Kind::Went, portsOf(kOld)[i].name);
        continue;
      }
      PortPair pair{{i, partners[i]}};
      const Both<const ir::Port*> ports{&portsOf(kOld)[i], &portsOf(kNew)[partners[i]]};
      noted_.clear();
      matchParts({PortPart{ports[kNew]->name, ports[kOld]->type, ports[kOld]->address},
                  PortPart{ports[kNew]->name, ports[kNew]->type, ports[kNew]->address}},
                 pair);
      if (!pair.links.empty()) pairs.push_back(std::move(pair));
    }
    for (size_t i = 0; i < isTaken.size(); ++i) {
      if (!isTaken[i]) note(PortChange::Kind::Came, portsOf(kNew)[i].name);
    }
    return pairs;
  }

 private:
  const std::vector<ir::Port>& portsOf(Side side) const {
    return isInput_ ? programs_[side]->inputs : programs_[side]->outputs;
  }
  void note(PortChange::Kind kind, const std::string& name, Side narrower = kOld) {
    changes_.push_back({kind, isInput_, name, narrower});
  }
  /// Once for a port is enough, since an array would repeat it for each element.
  void noteOnce(PortChange::Kind kind, const std::string& name, Side narrower = kOld) {
    if (noted_.insert(kind).second) note(kind, name, narrower);
  }
  /// An input is then free in each version, which needs no proviso.
  void noteUnmatched(const std::string& name, PortPair& pair) {
    note(PortChange::Kind::Went, name);
    note(PortChange::Kind::Came, name);
    if (!isInput_) pair.proviso = "`" + name + "`, whose two types tecs cannot compare, has not changed";
  }

  void matchParts(const Both<PortPart>& parts, PortPair& pair) {
    const ir::Type& before = programs_[kOld]->types[parts[kOld].type];
    const ir::Type& after = programs_[kNew]->types[parts[kNew].type];
    if (before.isScalar() && after.isScalar()) return matchScalars(parts, {&before, &after}, pair);
    if (before.kind != after.kind) return noteUnmatched(parts[kNew].name, pair);
    if (before.isUnion && !keepsMembers_({parts[kOld].type, parts[kNew].type})) {
      noteOnce(PortChange::Kind::Rearranged, parts[kNew].name);
      pair.proviso = "the caller uses `" + parts[kNew].name + "` only by its bytes";
    }
    std::map<std::string, PortPart> unmatched;
    for (uint32_t i = 0; i < scenario::childCount(after); ++i) {
      const PortPart child = scenario::childOf(programs_[kNew]->types, parts[kNew], i);
      unmatched.emplace(child.name, child);
    }
    for (uint32_t i = 0; i < scenario::childCount(before); ++i) {
      const PortPart child = scenario::childOf(programs_[kOld]->types, parts[kOld], i);
      if (const auto other = unmatched.extract(child.name); other.empty()) {
        note(PortChange::Kind::Went, child.name);
      } else {
        matchParts({child, other.mapped()}, pair);
      }
    }
    for (const auto& [name, child] : unmatched) note(PortChange::Kind::Came, name);
  }

  void matchScalars(const Both<PortPart>& parts, const Both<const ir::Type*>& types, PortPair& pair) {
    const auto areBoth = [&](TypeKind kind) { return types[kOld]->kind == kind && types[kNew]->kind == kind; };
    const auto isEither = [&](TypeKind kind) { return types[kOld]->kind == kind || types[kNew]->kind == kind; };
    // An address means nothing in the other version, and no test sets or checks one.
    if (areBoth(TypeKind::Pointer)) return;
    if (isEither(TypeKind::Pointer) || isEither(TypeKind::Real) != areBoth(TypeKind::Real))
      return noteUnmatched(parts[kNew].name, pair);
    Both<Mapping> mappings{renumbering(*types[kOld], *types[kNew]), renumbering(*types[kNew], *types[kOld])};
    // An alias such as LAST may move to another value. Then names alone do not say which values belong together.
    const bool movesAnAlias = !isOneToOne(mappings[kOld]);
    if (movesAnAlias && !keepsANameOfEachValue(*types[kOld], *types[kNew]))
      return noteUnmatched(parts[kNew].name, pair);
    if (movesAnAlias) mappings = {};
    if (movesAnAlias || (mappings[kOld].isPlain() && renamesAValue(*types[kOld], *types[kNew])))
      noteOnce(PortChange::Kind::Renamed, parts[kNew].name);
    Both<bool> fits{};
    for (const Side side : kSides) {
      fits[side] = mappings[side].isPlain() ? fitsIn(*types[side], *types[otherThan(side)])
                                            : mappings[side].table.size() == types[side]->enumerators.size();
    }
    if (isInput_ && !fits[kOld] && !fits[kNew]) return noteUnmatched(parts[kNew].name, pair);
    const Side source = fits[kOld] || !isInput_ ? kOld : kNew;
    if (!fits[kOld] || !fits[kNew]) noteOnce(PortChange::Kind::Retyped, parts[kNew].name, source);
    pair.links.push_back({{parts[kOld].address, parts[kNew].address}, mappings[source], source});
  }

  const Both<const ir::Program*>& programs_;
  const KeepsMembers& keepsMembers_;
  bool isInput_;
  std::vector<PortChange>& changes_;
  /// Of the port that is being matched.
  std::set<PortChange::Kind> noted_;
};

}  // namespace

Pairing pairPorts(const Both<const ir::Program*>& programs, const KeepsMembers& keepsMembers) {
  Pairing pairing;
  pairing.inputs = Matcher(programs, keepsMembers, true, pairing.changes).match();
  pairing.outputs = Matcher(programs, keepsMembers, false, pairing.changes).match();
  return pairing;
}

}  // namespace tecs::compare
