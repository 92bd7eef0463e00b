#include <gmock/gmock.h>

#include "testing/program.h"

namespace tecs::testing {
namespace {

using Json = nlohmann::json;
using ::testing::Contains;
using ::testing::HasSubstr;

constexpr const char* kTimer = R"(static int elapsed;
void step(_Bool start, int level, int *ring, int *high) {
  if (start) elapsed = 0; else if (elapsed < 20) elapsed++;
  *ring = elapsed == 20;
  *high = level > 90;
}
)";

constexpr const char* kCountdown = R"(static int left = 20;
void step(_Bool start, int level, int *ring, int *high) {
  if (start) left = 20; else if (left > 0) left--;
  *ring = left == 0;
  *high = !(level <= 90);
}
)";

class Compared : public Program {
 protected:
  int compare(const std::string& before, const std::string& after, const std::string& flags = "") {
    write("old/step.c", before);
    write("new/step.c", after);
    return tecs("compare old new --root step --certify -o out " + flags);
  }

  Json entryOf(const std::string& name) const {
    const Json outputs = report("out")["outputs"];
    for (const Json& each : outputs) {
      if (each["name"] == name) return each;
    }
    return {{"status", "missing"}};
  }
  std::string statusOf(const std::string& name) const { return entryOf(name)["status"]; }

  void expectConfirmed(int count) {
    EXPECT_EQ(tecs("check old new out"), 0) << output;
    EXPECT_EQ(Json::parse(read("out/check.json"))["summary"],
              Json({{"confirmed", count}, {"unconfirmed", 0}, {"refuted", 0}}))
        << output;
  }
  void expectRefuted(const std::string& words) {
    EXPECT_EQ(tecs("check old new out"), 1) << output;
    EXPECT_THAT(output, HasSubstr(words));
  }

  template <class Change>
  void edit(const std::string& name, Change change) const {
    Json all = Json::parse(read("out/" + name));
    change(all);
    write("out/" + name, all.dump());
  }

  /// In the report and in the certificate alike, as a faulty prover would have it.
  void claimSame(const std::string& name) const {
    edit("report.json", [&](Json& all) {
      for (Json& each : all["outputs"]) {
        if (each["name"] == name) each["status"] = "same";
      }
    });
    edit("certificate/comparison.json", [&](Json& all) {
      const Json none = Json::array();
      all["proofs"].push_back(
          {{"outputs", {{{"name", name}}}}, {"ties", none}, {"new_errors", Json::object()}, {"old_errors", none}});
    });
  }
};

TEST_F(Compared, AMemoryMayBeRenamedAndCountTheOtherWay) {
  ASSERT_EQ(compare(kTimer, kCountdown), 0) << output;
  EXPECT_EQ(statusOf("ring"), "same");
  EXPECT_EQ(statusOf("high"), "same");
  EXPECT_THAT(report("out")["relation"], Contains("left is 20 minus the old elapsed"));
  expectConfirmed(2);
  EXPECT_EQ(tecs("check new out"), 0) << output;

  edit("certificate/comparison.json", [](Json& all) {
    for (Json& proof : all["proofs"]) {
      for (Json& tie : proof["ties"]) tie["offset"] = 21;
    }
  });
  expectRefuted("of a tie between memories");
}

TEST_F(Compared, ADifferenceHasAShortTestThatOnlyOneVersionPasses) {
  ASSERT_EQ(compare(kTimer, replaced(kCountdown, "left == 0", "left <= 1")), 1) << output;
  EXPECT_EQ(statusOf("high"), "same");
  const Json ring = entryOf("ring");
  ASSERT_EQ(ring["status"], "differs");
  EXPECT_EQ(ring["cycle"], 19);
  EXPECT_EQ(ring["confirmed"], true);
  const std::string witness = "out/" + ring["witness"].get<std::string>();
  EXPECT_EQ(tecs("replay old " + witness + " --root step -o passed"), 0) << output;
  EXPECT_EQ(tecs("replay new " + witness + " --root step -o failed"), 1) << output;
  expectConfirmed(2);

  claimSame("ring");
  expectRefuted("do not rule it out");
}

TEST_F(Compared, WitnessesWithOtherInputsShowNoDifference) {
  ASSERT_EQ(compare(kTimer, replaced(kTimer, "level > 90", "level > 80")), 1) << output;
  const std::string witness = "out/" + entryOf("high")["new_witness"].get<std::string>();
  write(witness, "SSM::set step/level 1000\nSSM::check step/high 1\nSSM::cycle\n");
  expectRefuted("different inputs");
}

TEST_F(Compared, AChangedFileVoidsTheCertificate) {
  ASSERT_EQ(compare(kTimer, kTimer), 0) << output;
  write("old/step.c", kCountdown);
  expectRefuted("old/step.c has changed");
}

TEST_F(Compared, StatesAreMatchedByNameAndRealsBehindAnEditAreShared) {
  const std::string before = R"(typedef enum {Off, Slow, Fast} Mode;
static Mode mode; static double speed;
void step(Mode wish, double gain, Mode *now, double *force) {
  *now = mode;
  if (wish != Off && gain > 1) { mode = wish; speed = speed * 0.9 + gain; }
  *force = speed * speed / gain;
}
)";
  const std::string after = replaced(replaced(before, "Off, Slow, Fast", "Fast, Off, Slow"), "wish != Off && gain > 1",
                                     "!(wish == Off || !(1 < gain))");
  ASSERT_EQ(compare(before, replaced(after, "Mode mode;", "Mode mode = Off;")), 0) << output;
  EXPECT_EQ(report("out")["summary"]["same"], 2) << output;
  expectConfirmed(2);
}

TEST_F(Compared, ANewInputTakesAnyValueUnlessItIsAssumed) {
  const std::string after = replaced(replaced(kTimer, "int *ring", "_Bool mute, int *spare, int *ring"),
                                     "elapsed == 20;", "elapsed == 20 && !mute; *spare = 1;");
  EXPECT_EQ(compare(kTimer, after), 1) << output;
  EXPECT_TRUE(says("The input mute is new")) << output;
  EXPECT_TRUE(says("The output spare is new")) << output;
  ASSERT_EQ(compare(kTimer, after, "--assume '!mute'"), 0) << output;
  EXPECT_EQ(entryOf("ring")["rests_on"][0]["text"], "!mute");
  expectConfirmed(2);

  edit("report.json", [](Json& all) {
    for (Json& each : all["outputs"]) each["rests_on"] = Json::array();
  });
  expectRefuted("do not rule it out");
}

TEST_F(Compared, TheToleranceAppliesToReals) {
  const std::string before = "void step(_Bool on, double *y) { *y = on ? 1000.0 : 0; }\n";
  const std::string after = replaced(before, "1000.0", "1000.5");
  EXPECT_EQ(compare(before, after, "--tolerance 1e-4"), 1) << output;
  expectConfirmed(1);
  EXPECT_EQ(compare(before, after, "--tolerance 1e-3"), 0) << output;
  EXPECT_EQ(statusOf("y"), "same");
  expectConfirmed(1);
}

TEST_F(Compared, AnErrorOfBothVersionsEndsTheRunAndANewOneIsAFinding) {
  const std::string plain = "void step(int a, int b, int *q, int *r) {\n  *r = a;\n  *q = 100 / b;\n}\n";
  ASSERT_EQ(compare(plain, "\n" + plain), 0) << output;
  EXPECT_EQ(statusOf("q"), "same");
  expectConfirmed(2);

  ASSERT_EQ(compare(replaced(plain, "100 / b", "b == 0 ? -1 : 100 / b"), plain, "--time-limit 5"), 1) << output;
  EXPECT_EQ(report("out")["findings"][0]["kind"], "division-by-zero");
  EXPECT_EQ(statusOf("r"), "undecided");
  EXPECT_EQ(entryOf("r")["same_if"][0]["guess"], "no run commits division-by-zero at new/step.c:3");
  claimSame("r");
  expectRefuted("the new version's errors");
}

TEST_F(Compared, NoProofRestsOnTheValueOfACalibration) {
  const std::string before = "const volatile int limit = 5;\nvoid step(int a, int *over) { *over = a > limit; }\n";
  ASSERT_EQ(compare(before, replaced(before, "a > limit", "limit < a")), 0) << output;
  EXPECT_EQ(statusOf("over"), "same");
  expectConfirmed(1);

  const std::string folded = replaced(before, "a > limit", "a > 5 + 0 * limit");
  ASSERT_EQ(compare(before, folded), 0) << output;
  EXPECT_EQ(statusOf("over"), "undecided");
  EXPECT_EQ(entryOf("over")["same_if"][0]["flag"], "--fixed limit");
  ASSERT_EQ(compare(before, folded, "--fixed limit"), 0) << output;
  EXPECT_EQ(entryOf("over")["rests_on"][0]["text"], "--fixed limit");
}

TEST_F(Compared, AnOutputThatIsNotWrittenHoldsWhatTheCallerLeftThere) {
  const std::string always = "void step(_Bool on, int *y) { *y = 0; }\n";
  const std::string sometimes = replaced(always, "*y = 0", "if (on) *y = 0");
  ASSERT_EQ(compare(always, sometimes), 0) << output;
  EXPECT_EQ(entryOf("y")["same_if"][0]["flag"], "--fixed y");
  // The checker sees it too, even if the report forgets that memory.
  edit("report.json", [](Json& all) { all["new"]["environment"] = Json::array(); });
  claimSame("y");
  expectRefuted("do not rule it out");

  const std::string partly = R"(typedef struct { int held, spare, row[3]; } Out;
void step(_Bool on, int x, Out *y) {
  if (on) y->held = x;
  for (int i = 0; i < 3; i++) y->row[i] = x;
}
)";
  ASSERT_EQ(compare(partly, replaced(partly, "if (on)", "if (!on) {} else")), 0) << output;
  EXPECT_EQ(statusOf("y"), "same");
  expectConfirmed(1);
}

TEST_F(Compared, NoProofTakesAStubToGiveBothVersionsTheSame) {
  const std::string before = "int table(int);\nvoid step(int x, int *y, int *odd) { *y = table(x); *odd = x & 1; }\n";
  ASSERT_EQ(compare(before, replaced(before, "table(x)", "table(x / 2)"), "--stub table"), 0) << output;
  EXPECT_EQ(entryOf("y")["same_if"][0]["guess"], "a stub gives both versions the same `table`");
  EXPECT_EQ(statusOf("odd"), "same");
  expectConfirmed(1);
  claimSame("y");
  expectRefuted("do not rule it out");
}

TEST_F(Compared, AVersionThatMayLoopForEverIsNotTheSame) {
  const std::string before = "int step(unsigned x) { return x & 1; }\n";
  const std::string hangs =
      replaced(before, "return", "for (unsigned n = 1; n != 0 && x * 2654435761u == 12345u; n += 2) {} return");
  const int status = compare(before, hangs, "--time-limit 3");
  EXPECT_TRUE(status == 2 ? says("does not end") : statusOf("result") != "same") << output;
}

TEST_F(Compared, AnAliasOfAnEnumeratorHidesNoDifference) {
  const std::string before = "enum Gear { Low, High, Top = High };\nenum Gear step(int x) { return x ? High : Low; }\n";
  const std::string longer = replaced(before, "Top = High", "Over, Top = Over");
  ASSERT_EQ(compare(before, longer), 0) << output;
  EXPECT_EQ(statusOf("result"), "same");
  EXPECT_TRUE(says("other names for its values")) << output;
  ASSERT_EQ(compare(before, replaced(longer, "x ? High", "x ? Over")), 1) << output;
  expectConfirmed(1);
  claimSame("result");
  expectRefuted("do not rule it out");
}

TEST_F(Compared, APortWhosePartsCannotBeMatchedIsNotTheSame) {
  const std::string before = R"(typedef union { unsigned short all; struct { unsigned char on, level; } part; } Frame;
typedef struct { int count, sum; } Totals;
void step(Frame in, int x, int *first, int *other, Totals *totals) {
  *first = in.part.on; *other = x; totals->count = totals->sum = 1;
}
)";
  const std::string swapped = replaced(replaced(before, "on, level", "level, on"), "part.on", "part.level");
  ASSERT_EQ(compare(before, replaced(swapped, "int count, sum", "int count; float sum")), 0) << output;
  EXPECT_EQ(entryOf("first")["same_if"][0]["guess"], "the caller uses `in` only by its bytes");
  EXPECT_EQ(statusOf("other"), "same");
  EXPECT_THAT(entryOf("totals")["same_if"][0]["guess"].get<std::string>(), HasSubstr("totals.sum"));
  ASSERT_EQ(compare(before, replaced(before, "short all;", "short all; short more;")), 0) << output;
  EXPECT_EQ(statusOf("first"), "same");
}

TEST_F(Compared, AnAssertThatFailsOnlyInTheNewVersionIsAFinding) {
  const std::string checked =
      "#include <assert.h>\n" + replaced(kTimer, "*high =", "assert(elapsed < 12 && \"in time\"); *high =");
  ASSERT_EQ(compare(kTimer, checked), 1) << output;
  const Json finding = report("out")["findings"][0];
  EXPECT_EQ(finding["kind"], "failed-assert");
  EXPECT_EQ(finding["cycle"], 12);
  EXPECT_THAT(read("out/" + finding["witness"].get<std::string>()), HasSubstr("an assert: elapsed < 12\n"));
  EXPECT_EQ(compare(checked, replaced(checked, "< 12", "<= 12")), 0) << output;
  EXPECT_FALSE(says("undecided whether")) << output;
}

TEST_F(Compared, EachVersionHasItsOwnSettings) {
  const std::string code = "void step(int a, int *over) { *over = a > LIMIT; }\n";
  write("old/tecs.toml", "define = ['LIMIT=5']\n");
  write("new/tecs.toml", "define = ['LIMIT=6']\n");
  EXPECT_EQ(compare(code, code), 1) << output;
}

TEST_F(Compared, BadInputNamesTheVersion) {
  EXPECT_EQ(compare("void step(int a {", kTimer), 2);
  EXPECT_THAT(output, HasSubstr("in the old version"));
  EXPECT_EQ(compare("void step(int a, int *other) { *other = a; }\n", kTimer), 2);
  EXPECT_THAT(output, HasSubstr("nothing to compare"));
  EXPECT_EQ(tecs("compare absent new"), 2);
  EXPECT_THAT(output, HasSubstr("absent: there is no such folder"));
}

}  // namespace
}  // namespace tecs::testing
