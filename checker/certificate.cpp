#include "certificate.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

#include "json.h"

namespace checker {
namespace {

using Words = std::vector<std::string>;

constexpr int kFormat = 1;

size_t below(size_t index, size_t count) {
  if (index >= count) throw std::out_of_range("the number " + std::to_string(index) + " stands for nothing");
  return index;
}

std::vector<Site> sitesIn(const Json& entry) {
  std::vector<Site> sites;
  for (const Json& site : entry.value("sites", Json::array()))
    sites.push_back({site.at("mark"), site.at("when"), site.value("cases", Site().cases), site.value("decision", 0)});
  return sites;
}

/// Only those that say what the C means. Others could load a plug-in, or write a file.
Words flagsIn(const Json& list) {
  Words flags = list;
  for (const std::string& flag : flags) {
    const Words known{"-I", "-D", "-U", "-i", "-f", "-m", "-std=", "--target=", "-nostd"};
    if (std::ranges::none_of(known, [&](const std::string& start) { return flag.starts_with(start); }) ||
        (flag.starts_with("-f") && flag.find_first_of("/.") != std::string::npos))
      throw std::invalid_argument("the flag " + flag + " has no place in it");
  }
  return flags;
}

void readPremises(Certificate& into, const Json& entry, const Words& assumptions, Event& event) {
  for (const Json& premise : entry.value("rests_on", Json::array())) {
    const std::string kind = premise.at("kind"), text = premise.at("text");
    for (size_t i = 0; kind == "assumption" && i < assumptions.size(); ++i) {
      if (assumptions[i] == text) event.premises.assumptions.insert(i + 1);
    }
    if (kind == "error") event.premises.errors.insert(errorNamed(text));
    into.review[kind == "error" ? "Run-time errors that proofs take not to happen" : "Premises that proofs list"]
        .insert(text);
  }
}

/// A place that is found or undecided claims nothing, and is only kept to tell whether the list is whole.
void readErrors(Certificate& into, const Json& report, const Words& assumptions) {
  for (const Json& entry : report.value("errors", Json::array())) {
    const Error error{entry.at("kind"), entry.at("file"), entry.at("line")};
    into.errorPlaces[error] = kUnmodelled;
    if (entry.at("status") != "impossible") continue;
    Event event{.kind = "error", .text = error.kind, .file = error.file, .verdict = "impossible", .line = error.line};
    event.id = error.kind + " at " + error.file + ":" + std::to_string(error.line);
    readPremises(into, entry, assumptions, event);
    into.errorPlaces[error] = into.events.size();
    into.events.push_back(event);
  }
}

void readReport(Certificate& into, const Json& report, bool isVersion) {
  into.events = {{"hypothesis"}};
  const Words assumptions = report.at("assumptions");
  for (const std::string& text : assumptions) into.events.push_back({.kind = "assumption", .text = text});
  for (const char* list : {"objectives", "properties", "situations", "goals"}) {
    size_t number = 0;
    // A run with no requirement and no goal may lack their lists, and a version in a comparison has none.
    if (!report.contains(list) && (isVersion || llvm::is_contained(Words{"situations", "goals"}, list))) continue;
    for (const Json& entry : report.at(list)) {
      Event event{entry.value("kind", "property"),
                  entry.value("id", "property " + std::to_string(++number)),
                  entry.at("text"),
                  entry.value("function", ""),
                  entry.value("file", ""),
                  entry.at("status"),
                  entry.value("line", 0U)};
      if (event.verdict == "covered" || event.verdict == "violated")
        event.test = entry.value("test", entry.value("witness", "no test"));
      event.cycle = entry.value("cycle", event.verdict == "covered" ? UINT64_MAX : 0);
      if (entry.contains("suite") && !entry.contains("kept"))
        event.settle("unconfirmed", "its test is one of the user's own");
      readPremises(into, entry, assumptions, event);
      if (event.verdict != "undecided") into.events.push_back(event);
    }
  }
  readErrors(into, report, assumptions);
}

void readClaim(Event& event, const Json& entry, size_t invariants) {
  if (entry.is_null() || entry.value("verdict", "") != event.verdict)
    return event.settle("refuted", "the certificate has no such verdict");
  if (entry.contains("uncertified")) return event.settle("unconfirmed", entry.at("uncertified"));
  event.sites = sitesIn(entry);
  if (entry.contains("formula")) event.formula = entry.at("formula");
  const bool isFormula = event.file.empty() && (event.kind == "property" || event.kind == "assumption");
  if (event.kind == "error" && !event.sites.empty()) return event.settle("refuted", "an error has no mark");
  if (event.kind != "error" && event.sites.empty() && !(event.formula && isFormula))
    return event.settle("refuted", "it has no mark");
  if (event.formula && (!isFormula || !event.sites.empty())) return event.settle("refuted", "it is no formula");
  if (!event.test.empty() || event.kind == "assumption") return;
  if (!entry.contains("invariant")) return event.settle("refuted", "the certificate has no invariant for it");
  event.invariant = below(entry.at("invariant"), invariants);
}

void findOutputsWithoutRole(Certificate& into, const Json& environment) {
  std::set<std::string> known{"tecs_result"};
  for (const Json& memory : environment) {
    std::string name = memory.at("name");
    name.erase(0, name.rfind(':') + 1);
    name = name.substr(0, name.find('.'));
    known.insert({name, "tecs_p_" + name});
  }
  // The inputs come first.
  for (const Port& port : into.ports) {
    if (port.isInput) known.insert(port.variable);
    if (!known.contains(port.variable)) into.outputsWithoutRole.insert(port.variable);
  }
}

void readCertificate(Certificate& into, const Json& json, const Json& environment) {
  if (json.at("format") != kFormat) throw std::invalid_argument("it is of another version of tecs");
  into.files = json.at("files");
  into.scratch = json.at("scratch");
  for (const Json& unit : json.at("units")) into.units.push_back({unit.at("file"), flagsIn(unit.at("flags"))});
  into.clangFlags = flagsIn(json.at("clang_flags"));
  below(0, into.units.size());
  // A type follows its parts, so none can hold itself.
  for (const Json& type : json.at("types")) {
    Spelling spelling{type.value("boolean", false), {}, type.value("enumerators", Spelling().enumerators)};
    for (const Json& part : type.value("parts", Json::array()))
      spelling.parts.emplace_back(part.at("name"), below(part.at("type"), into.spellings.size()));
    into.spellings.push_back(spelling);
  }
  for (const std::string side : {"inputs", "outputs"}) {
    for (const Json& port : json.at(side))
      into.ports.push_back({port.at("name"), port.at("variable"), port.at("fields"),
                            below(port.at("type"), into.spellings.size()), side == "inputs"});
  }
  for (const Json& memory : environment) {
    const std::string name = memory.at("name"), when = memory.at("in_proofs");
    if (when == "as in tests") continue;
    if (!json.at("free").contains(name)) throw Refuted("it does not leave " + name + " free, as the report does");
    const Freedom atStart = memory.at("role") == "calibration" ? Freedom::Calibration : Freedom::Start;
    for (const int number : json.at("free").at(name))
      into.free[number] = when.ends_with("start") ? atStart : when.ends_with("cycle") ? Freedom::Cycle : Freedom::Read;
    into.review["Memory that proofs leave free"].insert(name + ": " + when);
  }
  findOutputsWithoutRole(into, environment);
  for (const Unit& unit : into.units) into.review["The compiler's flags"].insert(unit.flags.begin(), unit.flags.end());
  for (const Json& wire : json.at("wires")) into.wires[wire.at("assigned")] = wire.at("read");
  for (const Json& record : json.at("records")) into.records.emplace(record.at("mark"), record.at("variable"));
  const size_t assumptions = std::ranges::count(into.events, "assumption", &Event::kind);
  if (json.at("assumptions").size() != assumptions) throw Refuted("its assumptions are not those of the report");
  std::map<std::string, Json> claims;
  for (const Json& claim : json.at("claims")) claims[claim.at("id")] = claim;
  for (size_t i = 1; i < into.events.size(); ++i) {
    Event& event = into.events[i];
    readClaim(event, i <= assumptions ? json.at("assumptions").at(i - 1) : claims[event.id],
              json.at("invariants").size());
    if (event.kind == "observer") into.review["That the marks say what these conditions say"].insert(event.text);
    if (event.formula) into.review["That formulas.c says what these formulas say"].insert(event.text);
  }
  for (const Json& invariant : json.at("invariants")) {
    const bool isAboutMore = invariant.contains("sites");
    into.invariants.push_back({invariant.at("facts"), static_cast<unsigned>(below(invariant.at("depth"), 1000)),
                               isAboutMore ? into.events.size() : kUnmodelled});
    if (isAboutMore) into.events.push_back({.kind = "hypothesis", .sites = sitesIn(invariant)});
  }
}

}  // namespace

Error errorNamed(const std::string& text) {
  const size_t at = text.find(" at "), colon = text.rfind(':');
  if (at == std::string::npos) return {text};
  return {text.substr(0, at), text.substr(at + 4, colon - at - 4),
          static_cast<unsigned>(std::stoul(text.substr(colon + 1)))};
}

void attempt(Certificate& certificate, bool (*concerns)(const Event&), const std::function<void()>& work) {
  const auto leave = [&](const std::exception& limit) {
    for (Event& event : certificate.events) {
      if (concerns(event)) event.settle("unconfirmed", limit.what());
    }
  };
  try {
    work();
  } catch (const Beyond& limit) {
    leave(limit);
  } catch (const std::length_error& limit) {
    leave(limit);
  } catch (const std::bad_alloc& limit) {
    leave(limit);
  }
}

void Event::settle(const std::string& word, const std::string& why) {
  if (!result.empty() && (word != "refuted" || result == word)) return;
  result = word;
  reason = why;
}

void Certificate::read(const fs::path& code, const fs::path& out, const std::string& version) {
  if (!fs::exists(out / "report.json"))
    throw Damaged((out / "report.json").string() + ": there is none; name the folder that tecs generate wrote");
  std::map<std::string, std::string> hashes;
  Json environment;
  readJson(out / "report.json", [&](const Json& whole) {
    const Json& report = version.empty() ? whole : whole.at(version);
    if (report.contains("operators"))
      throw Damaged(out.string() + ": it holds the results of several operators; check the folder of each in turn");
    readReport(*this, report, !version.empty());
    hashes = report.at("inputs");
    environment = report.at("environment");
  });
  for (const auto& [name, hash] : hashes) {
    if (sha256(readFile(code / name)) != hash)
      throw Refuted((fs::path(version) / name).string() + " has changed since the report was written");
  }
  const fs::path folder = out / "certificate" / version;
  if (!fs::is_directory(folder))
    throw Refuted(std::string("there is no certificate; run tecs ") + (version.empty() ? "generate" : "compare") +
                  " with --certify");
  fs::current_path(folder);
  readJson(folder / "certificate.json", [&](const Json& json) { readCertificate(*this, json, environment); });
}

bool Certificate::isNamed(const std::string& copy, const std::string& name) const {
  const auto found = files.find(fs::path(copy).lexically_normal().string());
  if (found == files.end()) return false;
  return name == (found->second.starts_with("..") ? fs::path(copy).filename().string() : found->second);
}

size_t Certificate::count(const std::string& result) const {
  return std::ranges::count_if(events, [&](const Event& e) { return !e.verdict.empty() && e.result == result; });
}

void Certificate::writeResults(const fs::path& out, const std::string& problem) const {
  nlohmann::ordered_json json{{"format", kFormat}, {"report", sha256(readFile(out / "report.json"))}};
  for (const char* result : {"confirmed", "unconfirmed", "refuted"}) json["summary"][result] = count(result);
  if (!problem.empty()) json["problem"] = problem;
  json["review"] = review;
  json["verdicts"] = Json::array();
  for (const Event& event : events) {
    if (event.verdict.empty()) continue;
    json["verdicts"].push_back({{"id", event.id}, {"status", event.verdict}, {"result", event.result}});
    if (!event.reason.empty()) json["verdicts"].back()["reason"] = event.reason;
  }
  writeFile(out / "check.json", json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

}  // namespace checker
