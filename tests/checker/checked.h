#pragma once

#include <gmock/gmock.h>

#include "testing/program.h"

namespace tecs::testing {

/// Runs `tecs generate --certify` and `tecs check` on the folder `code`.
class Checked : public Program {
 protected:
  using Json = nlohmann::json;

  void certify(const std::string& text, const std::string& flags = "") {
    write("code/step.c", text);
    ASSERT_EQ(tecs("generate code --certify -o out " + flags), 0) << output;
  }
  int check() { return tecs("check code out"); }
  Json json(const std::string& name) const { return Json::parse(read("out/" + name)); }

  void expectAllConfirmed(size_t leastProofs) {
    EXPECT_EQ(check(), 0) << output;
    const Json verdicts = json("check.json")["verdicts"];
    size_t proofs = 0;
    for (const Json& verdict : verdicts) {
      EXPECT_EQ(verdict["result"], "confirmed") << verdict;
      proofs += verdict["status"] == "unreachable" || verdict["status"] == "proved" ? 1 : 0;
    }
    EXPECT_GE(proofs, leastProofs);
  }

  void expectRefuted(const std::string& words) {
    EXPECT_EQ(check(), 1) << output;
    EXPECT_THAT(output, ::testing::HasSubstr(words));
    EXPECT_GT(json("check.json")["summary"]["refuted"], 0);
  }

  void edit(const std::string& name, const std::string& from, const std::string& to) const {
    ASSERT_THAT(read(name), ::testing::HasSubstr(from));
    write(name, replaced(read(name), from, to));
  }
  template <class Change>
  void editJson(const std::string& name, Change change) const {
    Json all = json(name);
    change(all);
    write("out/" + name, all.dump());
  }

  /// The first entry of a list that has this value under `key`.
  static Json& entryOf(Json& list, const std::string& key, const Json& value) {
    for (Json& entry : list) {
      if (entry[key] == value) return entry;
    }
    throw std::runtime_error("no entry has " + value.dump());
  }
  std::string idOf(const std::string& text) const {
    Json report = json("report.json");
    return entryOf(report["objectives"], "text", text)["id"];
  }

  /// Forges a proof, with no facts, of the undecided outcome of a branch whose other outcome is covered.
  void claimTheOtherOutcome(const std::string& covered, const std::string& undecided, const std::string& when) const {
    const std::string id = idOf(undecided);
    editJson("report.json", [&](Json& report) { entryOf(report["objectives"], "id", id)["status"] = "unreachable"; });
    editJson("certificate/certificate.json", [&](Json& certificate) {
      Json claim = entryOf(certificate["claims"], "id", idOf(covered));
      claim.update({{"id", id}, {"verdict", "unreachable"}, {"invariant", certificate["invariants"].size()}});
      claim["sites"][0]["when"] = when;
      certificate["claims"].push_back(claim);
      certificate["invariants"].push_back({{"facts", Json::array()}, {"depth", 0}});
    });
  }
};

}  // namespace tecs::testing
