#include "certificate/comparison.h"

#include <fmt/format.h>

#include <algorithm>

#include "certificate/certificate.h"
#include "certificate/invariants.h"
#include "ir/fault_text.h"
#include "prove/formula.h"
#include "results/json.h"
#include "scenario/value_text.h"

namespace tecs::certificate {

using compare::Both;
using compare::kNew;
using compare::kOld;
using compare::kSides;
using compare::Proof;
using compare::Side;
using results::Json;

namespace {

constexpr int kFormat = 1;
constexpr Both<const char*> kSideNames{"old", "new"};

/// The probes of which a proof speaks, other than the outputs.
std::vector<ir::ProbeId> supportsOf(const Proof& proof) {
  std::vector<ir::ProbeId> probes;
  if (proof.verdicts[proof.product->newErrors()].invariant) probes.push_back(proof.product->newErrors());
  for (size_t i = 0; i < proof.product->ties().size(); ++i) probes.push_back(proof.product->breaks(i));
  return probes;
}

class Writer {
 public:
  Writer(const Both<results::Results>& versions, const compare::Subject& subject,
         const std::vector<std::shared_ptr<const Proof>>& proofs)
      : versions_(versions), subject_(subject) {
    for (size_t output = 0; output < proofs.size(); ++output) {
      if (!proofs[output]) continue;
      auto group = std::ranges::find(groups_, proofs[output].get(), &Group::proof);
      if (group == groups_.end()) group = groups_.insert(group, {proofs[output].get()});
      group->outputs.push_back(output);
    }
  }

  std::map<std::string, std::string> write(const Both<std::filesystem::path>& folders) {
    for (const compare::Link& link : subject_.calibrations) wantNames(link);
    for (const compare::Link& link : subject_.presetOutputs) wantNames(link);
    for (const Group& group : groups_) wantCellsOf(group);
    std::map<std::string, std::string> files;
    for (const Side side : kSides) {
      cells_[side].prefix = fmt::format("tecs_{}_", kSideNames[side]);
      for (auto& [name, text] : certificateFor(versions_[side], folders[side], &cells_[side]))
        files[fmt::format("{}/{}", kSideNames[side], name)] = std::move(text);
    }
    Json index{{"format", kFormat},
               {"inputs", namesOf(subject_.pairing.inputs, &ir::Program::inputs)},
               {"outputs", namesOf(subject_.pairing.outputs, &ir::Program::outputs)},
               {"calibrations", Json::array()},
               {"proofs", Json::array()}};
    for (const compare::Link& link : subject_.calibrations) index["calibrations"].push_back(jsonOf(link));
    for (const compare::Link& link : subject_.presetOutputs) index["preset_outputs"].push_back(jsonOf(link));
    const bool namesFreeMemory =
        !std::exchange(lacksAName_, false) && cells_[kOld].namesFreeMemory && cells_[kNew].namesFreeMemory;
    for (const Group& group : groups_) {
      index["proofs"].push_back(jsonOf(group));
      if (std::exchange(lacksAName_, false) || !namesFreeMemory)
        index["proofs"].back()["uncertified"] =
            "it speaks of a pointer's bits, or of memory for which the copy has no name";
    }
    files["invariants.c"] = fmt::format(
        "/* Facts about both versions that hold after the init and after every cycle. Each version's own\n"
        "   invariants.c defines the functions that read its memory. */\n\n#include <math.h>\n\n{}\n{}{}\n{}",
        prove::helpersInC(), cells_[kOld].declarations, cells_[kNew].declarations, facts_);
    files["comparison.json"] = results::textOf(index);
    return files;
  }

 private:
  struct Group {
    const Proof* proof = nullptr;
    std::vector<size_t> outputs;
  };

  /// The proof program's own flag says only that a cycle has run, which is true of both versions at once.
  bool isOfTheCode(const compare::Link& tie) const {
    return tie.cells[kNew] < versions_[kNew].program().initialMemory.size();
  }

  static std::pair<Side, ir::Address> ownCellOf(const Proof& proof, ir::Address cell) {
    if (const std::optional<ir::Address> own = proof.product->placement(kOld).ownCell(cell)) return {kOld, *own};
    return {kNew, proof.product->placement(kNew).ownCell(cell).value()};
  }

  void wantNames(const compare::Link& link) {
    for (const Side side : kSides) cells_[side].names.try_emplace(link.cells[side]);
    if (link.guard) cells_[kOld].names.try_emplace(link.guard->first);
  }

  /// A checker can tell the range of the user's memories from their types, but the formulas' have plain ones.
  std::vector<ir::Lemma> lemmasOf(const Proof& proof, const ir::Invariant& invariant) const {
    std::vector<ir::Lemma> lemmas;
    for (const std::shared_ptr<const ir::Lemma>& lemma : invariant.lemmas) lemmas.push_back(*lemma);
    const auto [ranges, isNew] = rangesOfFormulas_.try_emplace(invariant.base.get());
    for (size_t i = 0; isNew && i < invariant.base->ranges.size(); ++i) {
      const auto [cell, values] = invariant.base->ranges[i];
      const auto [side, own] = ownCellOf(proof, cell);
      if (own < versions_[side].op->program.initialMemory.size() ||
          own >= versions_[side].program().initialMemory.size())
        continue;
      ranges->second.push_back(
          {"What a formula remembers stays inside its type", rangeFormula(fmt::format("${}", cell), values), {cell}});
    }
    lemmas.insert(lemmas.end(), ranges->second.begin(), ranges->second.end());
    return lemmas;
  }

  void wantCellsOf(const Group& group) {
    const Proof& proof = *group.proof;
    for (const compare::Link& tie : proof.product->ties()) {
      if (isOfTheCode(tie)) wantNames(tie);
    }
    std::vector<ir::ProbeId> probes = supportsOf(proof);
    for (const size_t output : group.outputs) probes.push_back(proof.product->differs(output));
    for (const ir::ProbeId probe : probes) {
      for (const ir::Lemma& lemma : lemmasOf(proof, *proof.verdicts[probe].invariant)) {
        for (const ir::Address cell : lemma.cells) {
          const auto [side, own] = ownCellOf(proof, cell);
          cells_[side].readers.try_emplace(own);
        }
      }
    }
  }

  Json namesOf(const std::vector<compare::PortPair>& pairs, std::vector<ir::Port> ir::Program::* ports) const {
    Json list = Json::array();
    for (const compare::PortPair& pair : pairs) {
      const auto portOf = [&](Side side) -> const ir::Port& {
        return (subject_.programs[side]->*ports)[pair.ports[side]];
      };
      list.push_back({{"name", portOf(kNew).name},
                      {"old", scenario::scenarioName(portOf(kOld))},
                      {"new", scenario::scenarioName(portOf(kNew))}});
    }
    return list;
  }

  int nameOf(Side side, ir::Address cell) {
    const std::optional<int> name = cells_[side].names.at(cell);
    lacksAName_ = lacksAName_ || !name;
    return name.value_or(0);
  }

  Json jsonOf(const compare::Link& link) {
    Json json{{"old", nameOf(kOld, link.cells[kOld])}, {"new", nameOf(kNew, link.cells[kNew])}};
    if (link.mapping.negates) json["negates"] = true;
    if (link.mapping.offset != 0) json["offset"] = link.mapping.offset;
    if (!link.mapping.table.empty()) json["table"] = link.mapping.table;
    if (link.guard) json["while"] = {{"old", nameOf(kOld, link.guard->first)}, {"is", link.guard->second}};
    return json;
  }

  std::string factOf(const Proof& proof, const ir::Lemma& lemma) {
    const std::optional<std::string> formula = withCells(lemma, [&](ir::Address cell) {
      const auto [side, own] = ownCellOf(proof, cell);
      return cells_[side].readers.at(own);
    });
    lacksAName_ = lacksAName_ || !formula;
    const auto [entry, isNew] =
        factsByFormula_.try_emplace(formula.value_or("1"), fmt::format("tecs_fact_{}", factsByFormula_.size() + 1));
    if (isNew)
      facts_ +=
          fmt::format("{}\nint {}(void) {{\n  return {};\n}}\n\n", commentInC(lemma.text), entry->second, entry->first);
    return entry->second;
  }

  /// Adds the invariant of one goal to `claim`, and notes the old version's errors that it takes to be absent.
  Json withInvariant(Json claim, const Proof& proof, ir::ProbeId probe, std::set<std::string>& oldErrors) {
    const ir::Verdict& verdict = proof.verdicts[probe];
    for (const ir::Lemma& lemma : lemmasOf(proof, *verdict.invariant)) claim["facts"].push_back(factOf(proof, lemma));
    if (verdict.invariant->depth != 0) claim["depth"] = verdict.invariant->depth;
    for (const ir::Premise& premise : verdict.restsOn) {
      if (premise.kind == ir::Premise::Kind::Error) oldErrors.insert(premise.text);
    }
    return claim;
  }

  Json jsonOf(const Group& group) {
    const Proof& proof = *group.proof;
    const compare::Product& product = *proof.product;
    std::set<std::string> oldErrors;
    Json json{{"outputs", Json::array()}, {"ties", Json::array()}, {"new_errors", Json::object()}};
    for (const size_t output : group.outputs) {
      const std::string& name = subject_.programs[kNew]->outputs[subject_.pairing.outputs[output].ports[kNew]].name;
      json["outputs"].push_back(withInvariant({{"name", name}}, proof, product.differs(output), oldErrors));
    }
    for (size_t i = 0; i < product.ties().size(); ++i) {
      if (isOfTheCode(product.ties()[i]))
        json["ties"].push_back(withInvariant(jsonOf(product.ties()[i]), proof, product.breaks(i), oldErrors));
    }
    if (proof.verdicts[product.newErrors()].invariant)
      json["new_errors"] = withInvariant(Json::object(), proof, product.newErrors(), oldErrors);
    json["old_errors"] = oldErrors;
    return json;
  }

  const Both<results::Results>& versions_;
  const compare::Subject& subject_;
  std::vector<Group> groups_;
  Both<NamedCells> cells_;
  mutable std::map<const ir::BaseFacts*, std::vector<ir::Lemma>> rangesOfFormulas_;
  std::map<std::string, std::string> factsByFormula_;
  std::string facts_;
  bool lacksAName_ = false;
};

}  // namespace

std::map<std::string, std::string> certificateFor(const Both<results::Results>& versions,
                                                  const Both<std::filesystem::path>& folders,
                                                  const compare::Subject& subject,
                                                  const std::vector<std::shared_ptr<const Proof>>& proofs) {
  return Writer(versions, subject, proofs).write(folders);
}

}  // namespace tecs::certificate
