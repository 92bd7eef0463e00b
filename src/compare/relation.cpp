#include "compare/relation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "ir/spelling.h"
#include "prove/names.h"
#include "support/random.h"

namespace tecs::compare {

using ir::TypeKind;
using ir::Word;
using Trace = RelationGuesser::Trace;

namespace {

// More states rule out more wrong ties before the engine has to, and make each guess slower.
constexpr size_t kEnoughStates = 3'000;
constexpr size_t kEnoughWords = 8'000'000;
// A memory with more values than this is a number, which follows a rule and no table.
constexpr size_t kLongestTable = 64;
// Only the low bits of a step are hashed, since two counters of different widths wrap around differently.
constexpr Word kStepBits = 0xff;

bool hasListedValues(const ir::Type& type) { return type.kind == TypeKind::Bool || type.kind == TypeKind::Enum; }

bool isConstant(const Trace& trace) {
  return std::ranges::adjacent_find(trace.values, std::not_equal_to()) == trace.values.end();
}

/// Whether `to` can take each value of `from` as it is, without leaving its type.
bool takesAsItIs(const ir::Type& from, const ir::Type& to) {
  if (from.kind == TypeKind::Real || to.kind == TypeKind::Real) return from.scalar == to.scalar;
  if (!hasListedValues(to)) return true;
  return from.kind == to.kind && std::ranges::all_of(from.enumerators, [&](const ir::Enumerator& each) {
           return std::ranges::count(to.enumerators, each.value, &ir::Enumerator::value) != 0;
         });
}

bool agree(const Trace& to, Word a, Word b) {
  const ir::Scalar scalar = to.type->scalar;
  return a == b || (ir::isReal(scalar) && std::isnan(ir::toReal(scalar, a)) && std::isnan(ir::toReal(scalar, b)));
}

bool holds(const Trace& from, const Trace& to, const Mapping& mapping) {
  for (size_t i = 0; i < to.values.size(); ++i) {
    if (!agree(to, mapped(mapping, from.type->scalar, to.type->scalar, from.values[i]), to.values[i])) return false;
  }
  return true;
}

std::optional<Mapping> tableBetween(const Trace& from, const Trace& to) {
  std::map<Word, Word> entries;
  for (size_t i = 0; i < to.values.size(); ++i) {
    if (entries.try_emplace(from.values[i], to.values[i]).first->second != to.values[i]) return std::nullopt;
    if (entries.size() > kLongestTable) return std::nullopt;
  }
  // What no state has shown yet is guessed: an enumerator keeps its name, and a Boolean has one other value.
  for (const ir::Enumerator& each : from.type->enumerators) {
    const auto other = std::ranges::find(to.type->enumerators, each.name, &ir::Enumerator::name);
    if (other != to.type->enumerators.end())
      entries.try_emplace(ir::normalize(from.type->scalar, each.value), ir::normalize(to.type->scalar, other->value));
  }
  if (from.type->kind == TypeKind::Bool && to.type->kind == TypeKind::Bool)
    entries.try_emplace(from.values[0] == 0 ? 1 : 0, to.values[0] == 0 ? 1 : 0);
  return Mapping{.table = {entries.begin(), entries.end()}};
}

/// The simplest mapping that all states keep.
std::optional<Mapping> mappingBetween(const Trace& from, const Trace& to) {
  if (takesAsItIs(*from.type, *to.type) && holds(from, to, {})) return Mapping();
  if (from.type->kind == TypeKind::Real || to.type->kind == TypeKind::Real) return std::nullopt;
  if (hasListedValues(*to.type) || hasListedValues(*from.type)) return tableBetween(from, to);
  const Word first = from.values[0];
  for (const Mapping& mapping :
       {Mapping{.offset = to.values[0] - first}, Mapping{.negates = true, .offset = to.values[0] + first}}) {
    if (holds(from, to, mapping)) return mapping;
  }
  return std::nullopt;
}

/// Hashes that two memories have in common if one follows from the other, the likeliest kind of mapping first.
std::vector<uint64_t> signaturesOf(const Trace& trace, bool isOfTarget) {
  const auto hashOf = [&](uint64_t kind, auto part) {
    for (const Word value : trace.values) kind = hashCombine(kind, part(value));
    return kind;
  };
  const bool isReal = trace.type->kind == TypeKind::Real;
  const auto isNaN = [&](Word value) { return isReal && std::isnan(ir::toReal(trace.type->scalar, value)); };
  std::vector<uint64_t> signatures{hashOf(isReal ? 0 : 1, [&](Word value) { return isNaN(value) ? 1 : value; })};
  if (isReal || isConstant(trace)) return signatures;
  const Word first = trace.values[0];
  signatures.push_back(hashOf(2, [&](Word value) { return (value - first) & kStepBits; }));
  if (isOfTarget) signatures.push_back(hashOf(2, [&](Word value) { return (first - value) & kStepBits; }));
  std::unordered_map<Word, Word> order;
  signatures.push_back(hashOf(3, [&](Word value) { return order.try_emplace(value, order.size()).first->second; }));
  return signatures;
}

/// One guess at all ties. A memory is first sought under its name, and then by how it behaves.
class Guess {
 public:
  explicit Guess(const std::vector<Trace>& sources) : sources_(sources), isTaken_(sources.size()) {
    for (size_t i = 0; i < sources.size(); ++i) {
      byName_.emplace(sources[i].name, i);
      byLastName_[sources[i].lastName].push_back(i);
    }
  }

  std::vector<Link> tie(std::vector<const Trace*> targets) {
    std::erase_if(targets, [&](const Trace* target) { return tieByName(*target); });
    std::erase_if(targets, [&](const Trace* target) { return tieByLastName(*target); });
    if (!targets.empty()) {
      for (size_t i = 0; i < sources_.size(); ++i) {
        for (const uint64_t signature : signaturesOf(sources_[i], false)) bySignature_[signature].push_back(i);
      }
    }
    for (const bool mayShare : {false, true})
      std::erase_if(targets, [&](const Trace* target) { return tieByBehaviour(*target, mayShare); });
    for (const Trace* target : targets) tieOnceStarted(*target);
    std::ranges::sort(ties_, {}, [](const Link& tie) { return tie.cells[kNew]; });
    return std::move(ties_);
  }

 private:
  bool tryToTie(size_t source, const Trace& target) {
    std::optional<Mapping> mapping = mappingBetween(sources_[source], target);
    if (!mapping) return false;
    ties_.push_back({{sources_[source].cell, target.cell}, std::move(*mapping)});
    isTaken_[source] = true;
    return true;
  }

  bool tieByName(const Trace& target) {
    const auto source = byName_.find(target.name);
    return source != byName_.end() && tryToTie(source->second, target);
  }

  /// The instance or the struct around a memory may have been renamed.
  bool tieByLastName(const Trace& target) {
    return std::ranges::any_of(byLastName_[target.lastName], [&](size_t source) {
      const Trace& from = sources_[source];
      return !isTaken_[source] && takesAsItIs(*from.type, *target.type) && holds(from, target, {}) &&
             tryToTie(source, target);
    });
  }

  bool tieByBehaviour(const Trace& target, bool mayShare) {
    // A memory that has never moved would match any other that has not.
    if (mayShare && isConstant(target)) return false;
    for (const uint64_t signature : signaturesOf(target, true)) {
      for (const size_t source : bySignature_[signature]) {
        const bool isOfItsKind = sources_[source].type->kind == target.type->kind || !isConstant(target);
        if ((mayShare || !isTaken_[source]) && isOfItsKind && tryToTie(source, target)) return true;
      }
    }
    return false;
  }

  /// Two memories may start differently, where a flag keeps the first cycle from reading them.
  void tieOnceStarted(const Trace& target) {
    const auto named = byName_.find(target.name);
    if (named == byName_.end()) return;
    const Trace& source = sources_[named->second];
    if (source.type->scalar != target.type->scalar || !takesAsItIs(*source.type, *target.type)) return;
    if (agree(target, source.values[0], target.values[0])) return;
    const auto guards = [&](const Trace& flag) {
      if (flag.type->kind != TypeKind::Bool || &flag == &source || isConstant(flag)) return false;
      for (size_t i = 0; i < target.values.size(); ++i) {
        if (flag.values[i] != flag.values[0] && !agree(target, source.values[i], target.values[i])) return false;
      }
      return true;
    };
    const auto distance = [&](const Trace& flag) { return std::abs(int64_t{flag.cell} - source.cell); };
    const Trace* nearest = nullptr;
    for (const Trace& flag : sources_) {
      if ((nearest == nullptr || distance(flag) < distance(*nearest)) && guards(flag)) nearest = &flag;
    }
    if (nearest == nullptr) return;
    ties_.push_back({.cells = {source.cell, target.cell},
                     .guard = std::pair(nearest->cell, Word{nearest->values[0] == 0 ? 1U : 0U})});
  }

  const std::vector<Trace>& sources_;
  std::vector<bool> isTaken_;
  std::unordered_map<std::string, size_t> byName_;
  std::unordered_map<std::string, std::vector<size_t>> byLastName_;
  std::unordered_map<uint64_t, std::vector<size_t>> bySignature_;
  std::vector<Link> ties_;
};

/// Such as `outC.pump.level`, or `step.count` for a static inside a function.
std::string nameOfCell(const ir::Program& program, ir::Address cell) {
  const ir::Variable& variable = program.variableAt(cell);
  const std::string owner = variable.function == ir::kNone ? "" : program.functions[variable.function].name + ".";
  return owner + variable.name + ir::scalarAt(program.types, variable.type, cell - variable.address).inC;
}

}  // namespace

RelationGuesser::RelationGuesser(const Both<const ir::Program*>& programs,
                                 const Both<std::vector<ir::Address>>& memories) {
  for (const Side side : kSides) {
    for (const ir::Address cell : memories[side]) {
      const std::string name = nameOfCell(*programs[side], cell);
      traces_[side].push_back({cell, &typeOfCell(*programs[side], cell), name, name.substr(name.rfind('.') + 1)});
    }
  }
}

void RelationGuesser::add(const Product& product, std::span<const Word> memory) {
  const auto valueOf = [&](Side side, const Trace& trace) { return memory[product.placement(side).cell(trace.cell)]; };
  uint64_t hash = 0;
  for (const Side side : kSides) {
    for (const Trace& trace : traces_[side]) hash = hashCombine(hash, valueOf(side, trace));
  }
  if (!states_.insert(hash).second) return;
  for (const Side side : kSides) {
    for (Trace& trace : traces_[side]) trace.values.push_back(valueOf(side, trace));
  }
}

bool RelationGuesser::isSated() const {
  return states_.size() >= kEnoughStates ||
         states_.size() * (traces_[kOld].size() + traces_[kNew].size()) >= kEnoughWords;
}

std::vector<Link> RelationGuesser::guess(const std::unordered_set<ir::Address>& wanted) const {
  std::vector<const Trace*> targets;
  for (const Trace& trace : traces_[kNew]) {
    if (wanted.contains(trace.cell)) targets.push_back(&trace);
  }
  return Guess(traces_[kOld]).tie(std::move(targets));
}

std::string describe(const Both<const ir::Program*>& programs, const Link& tie) {
  const ir::Type& from = typeOfCell(*programs[kOld], tie.cells[kOld]);
  const ir::Type& to = typeOfCell(*programs[kNew], tie.cells[kNew]);
  const Mapping& mapping = tie.mapping;
  std::string text = "the old " + prove::modelNameOf(*programs[kOld], tie.cells[kOld]);
  const auto offset = static_cast<int64_t>(mapping.offset);
  if (mapping.negates) text = fmt::format("{} minus {}", offset, text);
  if (!mapping.negates && offset != 0)
    text += offset > 0 ? fmt::format(" plus {}", offset) : fmt::format(" minus {}", 0 - mapping.offset);
  std::vector<std::string> entries;
  for (const auto& [before, after] : mapping.table)
    entries.push_back(ir::spellValue(to, after) + " for " + ir::spellValue(from, before));
  if (!entries.empty()) text += fmt::format(", with {}", fmt::join(entries, ", "));
  if (tie.guard) {
    text += fmt::format(", while the old {} is {}", prove::modelNameOf(*programs[kOld], tie.guard->first),
                        tie.guard->second != 0);
  }
  return prove::modelNameOf(*programs[kNew], tie.cells[kNew]) + " is " + text;
}

}  // namespace tecs::compare
