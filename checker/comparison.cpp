#include "comparison.h"

#include <algorithm>

#include "json.h"

namespace checker {
namespace {

constexpr int kFormat = 1;
constexpr unsigned kMostDepth = 1000;

Invariant invariantIn(const Json& claim) {
  return {claim.value("facts", Invariant().facts), std::min(claim.value("depth", 0U), kMostDepth)};
}

Comparison::Tie tieIn(const Json& json) {
  Comparison::Tie tie{{json.at("old"), json.at("new")},
                      json.value("negates", false),
                      json.value("offset", uint64_t{0}),
                      json.value("table", Comparison::Tie().table)};
  if (json.contains("while")) tie.guard.emplace(json.at("while").at("old"), json.at("while").at("is"));
  tie.invariant = invariantIn(json);
  return tie;
}

bool holdsFilesOf(const fs::path& code, const Json& version) {
  const std::map<std::string, std::string> hashes = version.at("inputs");
  return std::ranges::all_of(hashes, [&](const auto& file) {
    return fs::exists(code / file.first) && sha256(readFile(code / file.first)) == file.second;
  });
}

void readOutputs(Comparison& into, const Json& report) {
  std::vector<Event>& events = into.results.events;
  for (const Json& output : report.at("outputs")) {
    Event event{.kind = "output", .id = output.at("name"), .text = output.at("name"), .verdict = output.at("status")};
    if (event.verdict == "undecided") continue;
    if (event.verdict == "differs") {
      into.witnesses[events.size()] = {output.at("witness"), output.at("new_witness")};
      event.cycle = output.at("cycle");
    }
    for (const Json& premise : output.value("rests_on", Json::array())) {
      const std::string kind = premise.at("kind"), text = premise.at("text");
      if (kind == "assumption") into.assumptions[events.size()].insert(text);
      if (kind == "error") event.premises.errors.insert(errorNamed(text));
      into.results
          .review[kind == "error" ? "Run-time errors that proofs take not to happen" : "Premises that proofs list"]
          .insert(text);
    }
    events.push_back(event);
  }
}

std::string withoutOperator(const std::string& port) { return port.substr(port.rfind('/') + 1); }

void readPorts(Comparison& into, const Json& json) {
  for (const std::string list : {"inputs", "outputs"}) {
    for (const Json& port : json.at(list)) {
      const std::string name = port.at("name");
      const Both<std::string> names{port.at("old"), port.at("new")};
      if (list == "inputs") into.inputs.push_back(names);
      if (list == "outputs") into.outputs[name] = names;
      if (withoutOperator(names[kOld]) != name || withoutOperator(names[kNew]) != name)
        into.results.review["Ports that are taken to be one"].insert(name + ": " + names[kOld] + " and " + names[kNew]);
    }
  }
}

void readProofs(Comparison& into, const Json& json) {
  std::vector<Event>& events = into.results.events;
  std::vector<bool> isClaimed(events.size());
  for (const Json& entry : json.at("proofs")) {
    Comparison::Proof proof{.newErrors = invariantIn(entry.at("new_errors"))};
    for (const Json& claim : entry.at("outputs")) {
      for (size_t i = 1; i < events.size(); ++i) {
        if (events[i].verdict != "same" || events[i].id != claim.at("name").get<std::string>()) continue;
        isClaimed[i] = true;
        if (entry.contains("uncertified")) events[i].settle("unconfirmed", entry.at("uncertified"));
        if (!entry.contains("uncertified")) proof.outputs[i] = invariantIn(claim);
      }
    }
    for (const Json& tie : entry.at("ties")) proof.ties.push_back(tieIn(tie));
    for (const std::string text : entry.at("old_errors")) {
      if (!proof.oldErrors.insert(errorNamed(text)).first->file.starts_with("old/"))
        throw Refuted("it takes " + text + " for an error of the old version");
    }
    if (!proof.outputs.empty()) into.proofs.push_back(std::move(proof));
  }
  for (size_t i = 1; i < events.size(); ++i) {
    if ((!isClaimed[i] && events[i].verdict != "differs") || !into.outputs.contains(events[i].id))
      events[i].settle("refuted", "the certificate has no such verdict");
  }
}

}  // namespace

bool Comparison::isIn(const fs::path& out) {
  bool isComparison = false;
  if (fs::exists(out / "report.json"))
    readJson(out / "report.json", [&](const Json& report) { isComparison = report.contains("old"); });
  return isComparison;
}

void Comparison::read(const std::vector<fs::path>& code, const fs::path& out) {
  results.events = {{"hypothesis"}};
  readJson(out / "report.json", [&](const Json& report) {
    readOutputs(*this, report);
    tolerance = report.at("tolerance");
    folders = {report.at("old").at("folder").get<std::string>(), report.at("new").at("folder").get<std::string>()};
    if (code.size() == 2) folders = {code[kOld], code[kNew]};
    if (code.size() != 1) return;
    const bool isOld = code[0] != folders[kNew] &&
                       (code[0] == folders[kOld] ||
                        (holdsFilesOf(code[0], report.at("old")) && !holdsFilesOf(code[0], report.at("new"))));
    folders[isOld ? kOld : kNew] = code[0];
  });
  for (const size_t version : {kOld, kNew}) {
    if (!fs::is_directory(folders[version]))
      throw Damaged(folders[version].string() + ": there is no such folder; run tecs check OLD NEW OUT");
    results.review["The two versions"].insert(std::string(kVersionNames[version]) + ": " + folders[version].string());
    versions[version].read(folders[version], out, kVersionNames[version]);
  }
  readJson(out / "certificate/comparison.json", [&](const Json& json) {
    if (json.at("format") != kFormat) throw std::invalid_argument("it is of another version of tecs");
    readPorts(*this, json);
    for (const Json& pair : json.at("calibrations")) calibrations.push_back({{pair.at("old"), pair.at("new")}});
    for (const Json& pair : json.value("preset_outputs", Json::array()))
      presetOutputs.push_back({{pair.at("old"), pair.at("new")}});
    readProofs(*this, json);
  });
}

}  // namespace checker
