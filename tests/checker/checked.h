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
};

}  // namespace tecs::testing
