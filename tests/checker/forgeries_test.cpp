#include "checked.h"

namespace tecs::testing {
namespace {

using ::testing::HasSubstr;

constexpr const char* kPair = R"(static int up, down = 9;
int step(int a, int b) {
  if (a > 3 && b < 2) up = up < 9 ? up + 1 : 0;
  down = 9 - up;
  if (b == 7) return 1;
  if (up > 9) return 2;
  return down;
}
)";

class Forgeries : public Checked {
 protected:
  void SetUp() override { certify(kPair); }

  /// In the report and in the certificate alike, as a faulty prover would have it.
  void claimProofOf(const std::string& text) {
    const std::string id = idOf(text);
    editJson("report.json", [&](Json& report) {
      Json& objective = entryOf(report["objectives"], "id", id);
      objective["status"] = "unreachable";
    });
    editJson("certificate/certificate.json", [&](Json& certificate) {
      entryOf(certificate["claims"], "id", id).update({{"verdict", "unreachable"}, {"invariant", 0}});
    });
  }
  void dropTestsFromTheReport() {
    editJson("report.json", [](Json& report) {
      for (Json& objective : report["objectives"]) {
        if (objective["status"] == "covered") objective["status"] = "undecided";
      }
    });
  }

  const std::string copy = "out/certificate/code/step.c";
};

TEST_F(Forgeries, WithoutOneAllIsConfirmed) {
  expectAllConfirmed(2);
  EXPECT_THAT(output, HasSubstr("To review"));
  EXPECT_EQ(json("check.json")["report"], sha256(read("out/report.json")));
}

TEST_F(Forgeries, AVerdictChangedInTheReportHasNoCertificate) {
  editJson("report.json", [](Json& report) { report["objectives"][0]["status"] = "unreachable"; });
  expectRefuted("the certificate has no such verdict");
  EXPECT_EQ(json("check.json")["summary"]["refuted"], 1);
}

TEST_F(Forgeries, AForgedProofIsRefutedByTheTestThatReachesIt) {
  claimProofOf("b == 7 is true");
  expectRefuted("reaches it in cycle");
}

TEST_F(Forgeries, AForgedProofIsRefutedWithoutATest) {
  claimProofOf("b == 7 is true");
  dropTestsFromTheReport();
  expectRefuted("do not rule it out");
}

TEST_F(Forgeries, ADepthDoesNotHideTheFirstCycles) {
  claimProofOf("b == 7 is true");
  dropTestsFromTheReport();
  editJson("certificate/certificate.json", [](Json& certificate) { certificate["invariants"][0]["depth"] = 2; });
  expectRefuted("a run meets it");
}

TEST_F(Forgeries, AForgedCoverageIsNotReached) {
  const std::string id = idOf("up > 9 is true");
  editJson("report.json", [&](Json& report) {
    entryOf(report["objectives"], "id", id)
        .update({{"status", "covered"}, {"test", "tests/test_001.sss"}, {"cycle", 1}});
  });
  editJson("certificate/certificate.json",
           [&](Json& certificate) { entryOf(certificate["claims"], "id", id)["verdict"] = "covered"; });
  expectRefuted("does not reach it in that cycle");
}

TEST_F(Forgeries, AWrongCycleIsNotReached) {
  editJson("report.json", [](Json& report) { entryOf(report["objectives"], "text", "up < 9 is false")["cycle"] = 1; });
  expectRefuted("does not reach it in that cycle");
}

TEST_F(Forgeries, AWrongExpectedOutputFails) {
  edit("out/tests/test_001.sss", "SSM::check step/result ", "SSM::check step/result 4");
  expectRefuted("an output differs in cycle 1");
}

TEST_F(Forgeries, AWeakenedInvariantRulesNothingOut) {
  edit("out/certificate/invariants.c", "  return !(", "  return 1 || !(");
  expectRefuted("do not rule it out");
}

TEST_F(Forgeries, AnInvariantThatIsFalseDoesNotHoldAtTheStart) {
  edit("out/certificate/invariants.c", "  return !(", "  return 0 && !(");
  expectRefuted("is not true after the init");
}

TEST_F(Forgeries, AnInvariantOfTheFirstStateAloneIsNotKept) {
  edit("out/certificate/invariants.c", "  return !(", "  return !tecs_memory_0 && !(");
  expectRefuted("a cycle does not keep");
}

TEST_F(Forgeries, AMarkMovedToAnotherLineIsCaught) {
  edit(copy, "TECS_MARK(5)", "TECS_MARK(x)");
  edit(copy, "TECS_MARK(6)", "TECS_MARK(5)");
  edit(copy, "TECS_MARK(x)", "TECS_MARK(6)");
  expectRefuted("its mark stands at another expression");
}

TEST_F(Forgeries, AMarkMovedInsideItsDecisionIsCaught) {
  edit(copy, "TECS_MARK(2)", "TECS_MARK(x)");
  edit(copy, "TECS_MARK(3)", "TECS_MARK(2)");
  edit(copy, "TECS_MARK(x)", "TECS_MARK(3)");
  expectRefuted("its mark stands at another expression");
}

TEST_F(Forgeries, AnObjectiveOnAnotherLineThanItsMarkIsCaught) {
  editJson("report.json", [](Json& report) { entryOf(report["objectives"], "text", "up > 9 is true")["line"] = 5; });
  expectRefuted("its mark stands in another place");
}

TEST_F(Forgeries, AMarkThatWouldRegroupAnExpressionIsCaught) {
  edit(copy, "down = 9 - up;", "down TECS_MARK(99)  = 9 TECS_END  - up;");
  expectRefuted("does not enclose one value");
}

TEST_F(Forgeries, ACopyThatIsNotTheUsersCodeIsCaught) {
  edit(copy, "up + 1", "up + 2");
  expectRefuted("the copy of step.c is not the user's file");
}

TEST_F(Forgeries, AnExpansionThatSaysSomethingElseIsCaught) {
  edit(copy, "return down;", "return  TECS_EXPANDED up TECS_FROM(down /*TECS_FROM*/) ;");
  expectRefuted("does not come to the same tokens");
}

TEST_F(Forgeries, AnAddedAssumptionIsCaught) {
  edit("out/certificate/formulas.c", "tecs_before_the_cycle(void) {",
       "tecs_before_the_cycle(void) { tecs_assume(0, 0);");
  expectRefuted("it assumes something that the report does not list");
}

TEST_F(Forgeries, AHarnessThatNarrowsAnInputIsCaught) {
  edit("out/certificate/harness.c", "void tecs_cycle(void) {",
       "void tecs_cycle(void) { if (tecs_p_a == 4711) tecs_p_a = 0;");
  expectRefuted("the harness overwrites the input tecs_p_a");
}

TEST_F(Forgeries, FormulasThatWriteTheProgramsMemoryAreCaught) {
  edit("out/certificate/formulas.c", "tecs_after_the_cycle(void) {",
       "tecs_after_the_cycle(void) { if (up > 9) up = 0;");
  expectRefuted("formulas.c writes up");
}

TEST_F(Forgeries, ChangedCodeIsCaught) {
  edit("code/step.c", "up > 9", "up > 8");
  expectRefuted("step.c has changed");
}

TEST_F(Forgeries, AMissingCertificateIsCaught) {
  remove(folder / "out/certificate/invariants.c");
  expectRefuted("invariants.c is missing");
  remove_all(folder / "out/certificate");
  expectRefuted("there is no certificate");
}

TEST_F(Forgeries, ADamagedCertificateGetsAClearErrorAndNoResult) {
  const auto expectError = [&](const std::string& name, const std::string& text, const std::string& words) {
    const std::string whole = read(name);
    write("out/check.json", "of an earlier check");
    write(name, text);
    EXPECT_EQ(check(), 2) << output;
    EXPECT_THAT(output, HasSubstr(words));
    EXPECT_THAT(output, HasSubstr("--certify again"));
    EXPECT_FALSE(exists(folder / "out/check.json"));
    write(name, whole);
  };
  const std::string index = "out/certificate/certificate.json";
  expectError(index, read(index).substr(0, 200), "certificate.json: it is damaged");
  expectError(index, "[]", "certificate.json: it is damaged");
  expectError(index, replaced(read(index), "\"invariant\": 0", "\"invariant\": 77"), "77 stands for nothing");
  expectError(index, replaced(read(index), "-Dmain=tecs_user_main", "-fplugin=./x.so"), "has no place in it");
  expectError("out/certificate/invariants.c", "int tecs_fact_1(void) { return +; }", "invariants.c:1");
  expectError("out/report.json", "{", "report.json: it is damaged");
}

TEST_F(Checked, AProofNeedsEachAssumptionListedForIt) {
  certify("int step(int a) { return a > 100 ? 1 : 0; }\n", "--assume 'a < 50'");
  expectAllConfirmed(1);
  editJson("report.json", [](Json& report) {
    for (Json& objective : report["objectives"]) objective.erase("rests_on");
  });
  expectRefuted("do not rule it out");
  editJson("report.json", [](Json& report) { report["assumptions"] = Json::array(); });
  expectRefuted("its assumptions are not those of the report");
}

TEST_F(Checked, AnErrorHidesOnlyWhatComesAfterIt) {
  certify(
      "int step(int a) {\n  int b = 0;\n  if (a == 0) b = 1;\n  b += 12 / a;\n  if (a == 0) b = 2;\n  return b;\n}\n",
      "--criterion branch");
  editJson("certificate/certificate.json", [](Json& certificate) {
    certificate["invariants"] = Json::parse(R"([{"facts": [], "depth": 0}])");
    for (Json claim : Json(certificate["claims"])) {
      claim.update({{"id", "line " + claim["sites"][0]["mark"].dump()}, {"verdict", "unreachable"}, {"invariant", 0}});
      claim["sites"][0]["when"] = "true";
      certificate["claims"].push_back(claim);
    }
  });
  editJson("report.json", [](Json& report) {
    const Json error = Json::parse(R"([{"kind": "error", "text": "division-by-zero at step.c:4"}])");
    report["objectives"] = Json::array();
    for (const auto& [id, line] : {std::pair{"line 1", 3}, {"line 2", 5}}) {
      report["objectives"].push_back({{"id", id},
                                      {"kind", "branch"},
                                      {"file", "step.c"},
                                      {"line", line},
                                      {"text", "a == 0 is true"},
                                      {"status", "unreachable"},
                                      {"rests_on", error}});
    }
  });
  expectRefuted("step.c:3: a == 0 is true");
  EXPECT_EQ(json("check.json")["verdicts"][1]["result"], "confirmed");
}

TEST_F(Checked, AStubsResultMayLieOutsideItsType) {
  certify("double sense(void);\nint step(void) {\n  const double x = sense();\n  return x == x ? 0 : 1;\n}\n",
          "--stub sense --criterion branch");
  claimTheOtherOutcome("x == x is true", "x == x is false", "false");
  expectRefuted("do not rule it out");
}

TEST_F(Checked, MemoryThatTheReportLeavesFreeIsFree) {
  certify(
      "static int mode;\nvoid set(int m) { mode = m; }\nint step(int a) {\n  mode = 1;\n"
      "  if (mode == 2) return 1;\n  if (a > 3 && a < 2) return 2;\n  return 0;\n}\n",
      "--criterion branch");
  expectAllConfirmed(1);
  const Json free = json("certificate/certificate.json")["free"];
  editJson("certificate/certificate.json", [](Json& certificate) { certificate["free"] = Json::object(); });
  expectRefuted("it does not leave mode free");
  // What holds only if nothing else writes the memory is no proof.
  editJson("certificate/certificate.json", [&](Json& certificate) { certificate["free"] = free; });
  claimTheOtherOutcome("mode == 2 is false", "mode == 2 is true", "true");
  expectRefuted("do not rule it out");
}

}  // namespace
}  // namespace tecs::testing
