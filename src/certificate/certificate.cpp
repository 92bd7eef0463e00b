#include "certificate/certificate.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "certificate/formulas.h"
#include "certificate/obligations.h"
#include "certificate/units.h"
#include "scenario/value_text.h"
#include "support/text.h"

namespace tecs::certificate {

namespace fs = std::filesystem;
using coverage::Site;
using results::Json;

namespace {

constexpr int kFormat = 1;

std::vector<Claim*> allOf(Claims& claims) {
  std::vector<Claim*> all;
  for (Claim& claim : claims.verdicts) all.push_back(&claim);
  for (Claim& claim : claims.assumptions) all.push_back(&claim);
  for (auto& [probe, claim] : claims.hypotheses) all.push_back(&claim);
  return all;
}

std::vector<ir::ExprId> valuesToMark(const results::Results& results, Claims& claims) {
  std::vector<ir::ExprId> values;
  for (const Claim* claim : allOf(claims)) {
    for (const Site& site : claim->sites)
      std::ranges::copy(valuesOf(results.program(), site), std::back_inserter(values));
  }
  for (const coverage::Observer::Record& record : results.instrumented->observer.records)
    values.push_back(record.value);
  return values;
}

/// The types of the ports, with the names that scenarios use. Each comes after its parts.
class TypeTable {
 public:
  explicit TypeTable(const ir::Types& types) : types_(types) {}

  size_t indexOf(ir::TypeId id) {
    if (const auto known = indexes_.find(id); known != indexes_.end()) return known->second;
    const ir::Type& type = types_[id];
    Json entry = Json::object();
    if (type.kind == ir::TypeKind::Bool) entry["boolean"] = true;
    if (type.kind == ir::TypeKind::Array) entry["parts"].push_back({{"name", ""}, {"type", indexOf(type.element)}});
    for (const ir::Field& field : type.fields)
      entry["parts"].push_back({{"name", scenario::scenarioName(field)}, {"type", indexOf(field.type)}});
    for (const ir::Enumerator& each : type.enumerators) entry["enumerators"][scenario::scenarioName(each)] = each.name;
    json.push_back(std::move(entry));
    return indexes_[id] = json.size() - 1;
  }

  Json json = Json::array();

 private:
  const ir::Types& types_;
  std::map<ir::TypeId, size_t> indexes_;
};

class Writer {
 public:
  Writer(const results::Results& results, fs::path code) : results_(results), code_(std::move(code)) {}

  std::map<std::string, std::string> write(NamedCells* cells) {
    addPorts();
    addFreeMemory(cells != nullptr || !results_.instrumented->observer.afterCycle.empty());
    requireMarks();
    addInvariants();
    addClaims();
    std::map<std::string, std::string> files;
    if (cells == nullptr) files = filesForOtherTools(results_, claims_, copy_, places_, invariants_);
    if (cells != nullptr) addNames(*cells);
    files["formulas.c"] = formulasInC(*results_.instrumented, places_);
    files["invariants.c"] = invariants_.text();
    const Units units(op_.build);
    units.write(harness_ + places_.namesInHarness(), files, index_);
    for (const fs::path& file : op_.build.filesRead) {
      files[units.copyOf(file)] = copy_.textOf(file);
      index_["files"][units.copyOf(file)] = file.lexically_relative(code_).string();
    }
    files["certificate.json"] = results::textOf(index_);
    return files;
  }

 private:
  void addPorts() {
    TypeTable types(program_.types);
    const auto listOf = [&](const std::vector<ir::Port>& ports, const std::vector<frontend::Harness::Port>& inC) {
      Json list = Json::array();
      for (size_t i = 0; i < ports.size(); ++i) {
        list.push_back({{"name", scenario::scenarioName(ports[i])},
                        {"variable", inC[i].variable},
                        {"fields", inC[i].fields},
                        {"type", types.indexOf(ports[i].type)}});
      }
      return list;
    };
    index_["inputs"] = listOf(program_.inputs, op_.build.harness.inputs);
    index_["outputs"] = listOf(program_.outputs, op_.build.harness.outputs);
    index_["types"] = std::move(types.json);
  }

  /// In the root's call, which is the last that the harness makes. A tecs_any_ is zero in tests, and free in proofs.
  void allowNull(const std::string& argument) {
    size_t at = std::string::npos;
    for (const char* next : {",", ")"}) {
      const size_t found = harness_.rfind(argument + next);
      if (found != std::string::npos && (at == std::string::npos || found > at)) at = found;
    }
    const std::string flag = "tecs_any_null_" + argument;
    harness_.insert(harness_.at(at - 1) == '&' ? at - 1 : at, flag + " ? 0 : ");
    harness_.insert(0, "static int " + flag + ";\n");
  }

  void addFreeMemory(bool readsOutputs) {
    index_["scratch"] = Json::array();
    for (const ir::Variable& variable : program_.variables) {
      if (variable.storage != ir::Storage::Scratch || variable.function == ir::kNone) continue;
      if (!variable.madeUp || program_.functions[variable.function].isStub)
        index_["scratch"].push_back(program_.functions[variable.function].name + "." + variable.name);
    }
    index_["free"] = Json::object();
    for (const environment::Memory* memory : op_.environment.guesses()) {
      const ir::Variable& variable = program_.variables[memory->variable];
      Json& names = index_["free"][memory->name];
      if (names.is_null()) names = Json::array();
      if (memory->freedom == environment::Freedom::MayBeNull) allowNull(variable.name);
      const auto isItsCell = [&](ir::Address cell) { return std::ranges::binary_search(memory->cells, cell); };
      for (const Place& part : places_.partsOf(variable, isItsCell)) {
        const std::optional<int> name = places_.nameOf(part);
        if (name) names.push_back(*name);
        if (!name && (readsOutputs || !memory->isOnlyAnOutput)) unnamedMemory_ = memory->name;
      }
    }
  }

  void addNames(NamedCells& cells) {
    cells.namesFreeMemory = unnamedMemory_.empty();
    for (auto& [cell, name] : cells.names) name = places_.nameOf(places_.placeOf(cell));
    for (auto& [cell, reader] : cells.readers) {
      const std::string function = cells.prefix + std::to_string(cell);
      const std::optional<std::string> declaration = invariants_.addReader(cell, function);
      if (!declaration) continue;
      reader = function + "()";
      cells.declarations += *declaration + ";\n";
    }
  }

  Json jsonOf(const Site& site) const {
    static constexpr std::array kWords{"true",      "false",   "evaluated",  "among",
                                       "not among", "exactly", "just below", "just above"};
    Json json{{"mark", copy_.markOf(site.value)}, {"when", kWords[static_cast<size_t>(site.when)]}};
    if (site.when == Site::When::Among || site.when == Site::When::NotAmong) json["cases"] = site.cases;
    if (site.decision != ir::kNone) json["decision"] = copy_.markOf(site.decision);
    return json;
  }

  /// Says of each claim that cannot be marked why that is.
  void requireMarks() {
    for (Claim* claim : allOf(claims_)) {
      for (const Site& site : claim->sites) {
        for (const ir::ExprId value : valuesOf(program_, site)) {
          if (copy_.markOf(value) == 0 || (isBoundary(site) && !copy_.isWritten(value)))
            claim->uncertified = "one of its values is no expression of the source, as in x |= y, so it has no mark";
        }
      }
    }
    // A static function of a header has objectives for each file that includes it, and only one text.
    std::map<std::string, Claim*> owners;
    for (Claim& claim : claims_.verdicts) {
      const bool isOfMachine = contains(claim.id, ":state:") || contains(claim.id, ":transition:");
      if (!claim.uncertified.empty() || claim.sites.empty() || isOfMachine || claim.isOfObserver) continue;
      const auto [owner, isNew] = owners.try_emplace(jsonOf(claim.sites[0]).dump(), &claim);
      if (!isNew)
        claim.uncertified = owner->second->uncertified = "two copies of a function share its text and its mark";
    }
  }

  void addInvariants() {
    for (Claim& claim : claims_.verdicts) {
      if (claim.proof == nullptr || !claim.uncertified.empty()) continue;
      const ir::Invariant& invariant = *claim.proof->invariant;
      if (!unnamedMemory_.empty()) {
        claim.uncertified = "the marked copy has no name for the free memory " + unnamedMemory_;
      } else if (invariant.depth != 0 && !claims_.hypotheses.at(invariant.goal).uncertified.empty()) {
        claim.uncertified = "the branch that its induction is about has no mark";
      } else if (claim.invariant = invariants_.add(invariant); !claim.invariant) {
        claim.uncertified = "its invariant speaks of a pointer's bits, or of memory for which the copy has no name";
      }
    }
    index_["invariants"] = Json::array();
    for (const Invariants::Entry& entry : invariants_.entries()) {
      Json json = entry.depth != 0 ? jsonOf(claims_.hypotheses.at(entry.goal)) : Json::object();
      json["facts"] = entry.facts;
      json["depth"] = entry.depth;
      index_["invariants"].push_back(std::move(json));
    }
  }

  Json jsonOf(const Claim& claim) {
    Json json = Json::object();
    if (!claim.verdict.empty()) json["verdict"] = claim.verdict;
    if (!claim.uncertified.empty()) {
      json["uncertified"] = claim.uncertified;
      return json;
    }
    for (const Site& site : claim.sites) {
      // The copies into which a recursive function is unfolded have one text.
      Json& sites = json["sites"];
      if (std::find(sites.begin(), sites.end(), jsonOf(site)) == sites.end()) sites.push_back(jsonOf(site));
      for (const Site::Wire& wire : site.wires) {
        // A temporary of tecs's own is read where it is assigned.
        if (copy_.markOf(wire.assigned) != copy_.markOf(wire.read))
          wires_[copy_.markOf(wire.assigned)] = copy_.markOf(wire.read);
      }
    }
    if (claim.formula) json["formula"] = *claim.formula;
    if (claim.invariant) json["invariant"] = *claim.invariant;
    return json;
  }

  void addClaims() {
    // Looking a key up in an ordered object takes as long as the object is, so the claims are a list.
    for (const char* list : {"claims", "assumptions", "wires", "records"}) index_[list] = Json::array();
    for (const Claim& claim : claims_.verdicts) {
      index_["claims"].push_back({{"id", claim.id}});
      index_["claims"].back().update(jsonOf(claim));
    }
    for (const Claim& claim : claims_.assumptions) index_["assumptions"].push_back(jsonOf(claim));
    for (const auto& [assigned, read] : wires_) index_["wires"].push_back({{"assigned", assigned}, {"read", read}});
    for (const coverage::Observer::Record& record : results_.instrumented->observer.records) {
      index_["records"].push_back(
          {{"mark", copy_.markOf(record.value)}, {"variable", *places_.cell(addressOf(program_, record.place))}});
    }
  }

  const results::Results& results_;
  const fs::path code_;
  const project::Operator& op_ = *results_.op;
  const ir::Program& program_ = results_.program();
  Claims claims_ = claimsOf(results_);
  MarkedCopy copy_{op_, program_, valuesToMark(results_, claims_)};
  Places places_{op_, program_, copy_};
  Invariants invariants_{results_, places_};
  std::string harness_ = op_.build.harness.text;
  std::string unnamedMemory_;
  std::map<int, int> wires_;
  Json index_{{"format", kFormat}, {"root", op_.name}};
};

}  // namespace

std::map<std::string, std::string> certificateFor(const results::Results& results, const fs::path& code,
                                                  NamedCells* cells) {
  return Writer(results, fs::weakly_canonical(code)).write(cells);
}

}  // namespace tecs::certificate
