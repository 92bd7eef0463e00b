#include "soundness/whole_program/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "soundness/common/outcome.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::soundness::whole {
namespace {

using nlohmann::json;

bool hasInOrder(const std::string& text, const std::vector<std::string>& words) {
  size_t at = 0;
  for (const std::string& word : words) {
    at = text.find(word, at);
    if (at == std::string::npos) return false;
  }
  return true;
}

/// Gives each mark to one claim at most. Those on one line come in the same order in the program and in the report.
class Matcher {
 public:
  explicit Matcher(const Program& program) : program_(program), isTaken_(program.marks.size()) {}

  std::optional<size_t> take(const std::string& kind, const std::string& file, unsigned line, const std::string& text) {
    for (size_t i = 0; i < program_.marks.size(); ++i) {
      const Mark& mark = program_.marks[i];
      if (isTaken_[i] || mark.kind != kind) continue;
      const bool hasPlace = !mark.file.empty();
      if (hasPlace ? mark.line != line || !file.ends_with(mark.file) : !hasInOrder(text, split(mark.label, ' ')))
        continue;
      if (hasPlace && !contains(text, mark.label))
        throw Complaint{"wrong label", fmt::format("{}:{}: {}", file, line, text)};
      isTaken_[i] = true;
      return i;
    }
    return std::nullopt;
  }

 private:
  const Program& program_;
  std::vector<bool> isTaken_;
};

Claim claimOf(const json& item, const std::string& kind, Matcher& matcher) {
  const std::string file = item.value("file", "");
  const unsigned line = item.value("line", 0U);
  const std::string text = item.at("text");
  Claim claim{.text = fmt::format("{}:{}: {} {}", file, line, kind, text),
              .status = item.at("status"),
              .mark = matcher.take(kind, file, line, text),
              .scenario = item.value("test", item.value("witness", "")),
              .cycle = kind == "property" ? 0 : item.value("cycle", 0U)};
  for (const json& premise : item.value("rests_on", json::array()))
    claim.restsOnAnError |= premise.at("kind") == "error";
  for (const json& guess : item.value("unreachable_if", json::array())) claim.advice.push_back(guess.value("flag", ""));
  return claim;
}

}  // namespace

Report readReport(const Program& program, const std::filesystem::path& file) {
  const json document = json::parse(readFile(file));
  Matcher matcher(program);
  Report report{.notes = document.at("notes"), .findings = document.at("findings").size()};
  for (const json& objective : document.at("objectives"))
    report.claims.push_back(claimOf(objective, objective.at("kind"), matcher));
  for (const json& property : document.at("properties"))
    report.claims.push_back(claimOf(property, "property", matcher));
  for (const json& test : document.at("tests")) report.tests.push_back(test.at("file"));
  return report;
}

std::map<std::string, size_t> readCheckSummary(const std::filesystem::path& file) {
  const json summary = json::parse(readFile(file)).at("summary");
  std::map<std::string, size_t> counts;
  for (const char* name : {"confirmed", "unconfirmed", "refuted"}) counts[name] = summary.at(name);
  return counts;
}

}  // namespace tecs::soundness::whole
