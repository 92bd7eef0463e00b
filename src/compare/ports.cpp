#include "compare/ports.h"

#include <algorithm>
#include <map>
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

/// The name in the model, without the operator's path.
std::string shortModelName(const ir::Port& port) {
  const std::string name = scenario::scenarioName(port);
  return name.substr(name.rfind('/') + 1);
}

class Matcher {
 public:
  Matcher(const Both<const ir::Program*>& programs, bool isInput, std::vector<PortChange>& changes)
      : programs_(programs), isInput_(isInput), changes_(changes) {}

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
      isRetyped_ = false;
      matchParts({PortPart{ports[kNew]->name, ports[kOld]->type, ports[kOld]->address},
                  PortPart{ports[kNew]->name, ports[kNew]->type, ports[kNew]->address}},
                 pair.links);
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
  void noteUnmatched(const std::string& name) {
    note(PortChange::Kind::Went, name);
    note(PortChange::Kind::Came, name);
  }

  void matchParts(const Both<PortPart>& parts, std::vector<Link>& links) {
    const ir::Type& before = programs_[kOld]->types[parts[kOld].type];
    const ir::Type& after = programs_[kNew]->types[parts[kNew].type];
    if (before.isScalar() && after.isScalar()) return matchScalars(parts, {&before, &after}, links);
    if (before.kind != after.kind) return noteUnmatched(parts[kNew].name);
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
        matchParts({child, other.mapped()}, links);
      }
    }
    for (const auto& [name, child] : unmatched) note(PortChange::Kind::Came, name);
  }

  void matchScalars(const Both<PortPart>& parts, const Both<const ir::Type*>& types, std::vector<Link>& links) {
    const auto areBoth = [&](TypeKind kind) { return types[kOld]->kind == kind && types[kNew]->kind == kind; };
    const auto isEither = [&](TypeKind kind) { return types[kOld]->kind == kind || types[kNew]->kind == kind; };
    // An address means nothing in the other version, and no test sets or checks one.
    if (areBoth(TypeKind::Pointer)) return;
    if (isEither(TypeKind::Pointer) || isEither(TypeKind::Real) != areBoth(TypeKind::Real))
      return noteUnmatched(parts[kNew].name);
    Both<Mapping> mappings;
    Both<bool> fits{};
    for (const Side side : kSides) {
      mappings[side] = renumbering(*types[side], *types[otherThan(side)]);
      fits[side] = mappings[side].isPlain() ? fitsIn(*types[side], *types[otherThan(side)])
                                            : mappings[side].table.size() == types[side]->enumerators.size();
    }
    if (isInput_ && !fits[kOld] && !fits[kNew]) return noteUnmatched(parts[kNew].name);
    const Side source = fits[kOld] || !isInput_ ? kOld : kNew;
    // Once for a port is enough, since an array would repeat it for each element.
    if (!(fits[kOld] && fits[kNew]) && !std::exchange(isRetyped_, true))
      note(PortChange::Kind::Retyped, parts[kNew].name, source);
    links.push_back({{parts[kOld].address, parts[kNew].address}, mappings[source], source});
  }

  const Both<const ir::Program*>& programs_;
  bool isInput_;
  std::vector<PortChange>& changes_;
  bool isRetyped_ = false;
};

}  // namespace

Pairing pairPorts(const Both<const ir::Program*>& programs) {
  Pairing pairing;
  pairing.inputs = Matcher(programs, true, pairing.changes).match();
  pairing.outputs = Matcher(programs, false, pairing.changes).match();
  return pairing;
}

}  // namespace tecs::compare
