#include "checked.h"

namespace tecs::testing {
namespace {

using ::testing::HasSubstr;

class ErrorPlaces : public Checked {
 protected:
  void prove(const std::string& text, const std::string& flags = "") { certify(text, "--prove-errors " + flags); }

  Json placeAt(int line, const std::string& kind) const {
    const Json places = json("report.json")["errors"];
    for (const Json& place : places) {
      if (place["line"] == line && place["kind"] == kind) return place;
    }
    return {{"status", "missing"}};
  }
  std::string statusAt(int line, const std::string& kind) const { return placeAt(line, kind)["status"]; }

  /// With no facts, as a faulty prover would have it.
  void claimImpossible(int line, const std::string& kind) const {
    editJson("report.json", [&](Json& report) {
      for (Json& place : report["errors"]) {
        if (place["line"] == line && place["kind"] == kind) place["status"] = "impossible";
      }
    });
    editJson("certificate/certificate.json", [&](Json& certificate) {
      certificate["claims"].push_back({{"id", kind + " at step.c:" + std::to_string(line)},
                                       {"verdict", "impossible"},
                                       {"invariant", certificate["invariants"].size()}});
      certificate["invariants"].push_back({{"facts", Json::array()}, {"depth", 0}});
    });
  }
};

TEST_F(ErrorPlaces, WhatIsOnlyPrintedOrAssertedHasItsErrorsAndNoObjectives) {
  prove(R"(#include <assert.h>
#include <stdio.h>
static const int kTable[4] = {1, 2, 3, 4};
int step(unsigned char at, unsigned char parts) {
  printf("%d\n", 100 / parts > 3);
  printf("%d\n", kTable[at]);
  assert(kTable[at & 3] != 0 && "no gap");
  return at;
}
)");
  EXPECT_EQ(statusAt(5, "division-by-zero"), "found");
  EXPECT_EQ(statusAt(6, "out-of-bounds"), "found");
  EXPECT_EQ(statusAt(7, "out-of-bounds"), "impossible");
  EXPECT_EQ(json("report.json")["objectives"].size(), 0U);
  EXPECT_EQ(json("report.json")["properties"][0]["text"], "kTable[at & 3] != 0");
  expectAllConfirmed(1);
}

TEST_F(ErrorPlaces, AStubsErrorHasThePlaceOfItsCall) {
  prove(R"(void get(int *value), get_pair(int pair[2]);
static int row[4];
static void pass(int *value) { get(value); }
int step(unsigned char at, unsigned char way) {
  if (way == 1) get(&row[at & 3]);
  if (way == 2) get(&row[at % 5]);
  if (way == 3) get_pair(&row[at % 3]);
  if (way == 4) get_pair(&row[at & 3]);
  if (way == 5) pass(at ? row : 0);
  return row[0];
}
)",
        "--stub get,get_pair");
  for (const int line : {3, 5, 7}) EXPECT_NE(statusAt(line, "out-of-bounds"), "found") << line;
  for (const int line : {6, 8}) EXPECT_EQ(statusAt(line, "out-of-bounds"), "found") << line;
  EXPECT_EQ(statusAt(0, "out-of-bounds"), "missing");
  claimImpossible(6, "out-of-bounds");
  check();
  Json verdicts = json("check.json")["verdicts"];
  EXPECT_NE(entryOf(verdicts, "id", "out-of-bounds at step.c:6")["result"], "confirmed");
}

TEST_F(ErrorPlaces, WhatTecsDoesNotCheckIsNotImpossible) {
  prove(R"(#include <assert.h>
static int left[2], right[2], parts = 1;
static int *gone(void) { int local = 1, *p = &local; return p; }
static int first(const int *row) { return row[0]; }
void init(void) { assert(4 / parts); }
int step(unsigned x) {
  int own[2] = {1, 2};
  if (x * x == 2) return *gone();
  if (x * x == 3) return (int) (left - (x & 1 ? left : right));
  return first(own);
}
)",
        "--root step");
  EXPECT_EQ(statusAt(4, "out-of-bounds"), "impossible");
  EXPECT_EQ(statusAt(5, "division-by-zero"), "undecided");
  EXPECT_EQ(statusAt(8, "out-of-bounds"), "undecided");
  EXPECT_EQ(statusAt(9, "out-of-bounds"), "undecided");
}

TEST_F(ErrorPlaces, TheStartUpMayReadAnyValueOfAnInput) {
  const std::string code = R"(unsigned char level;
static int scale;
void init(void) { scale = 100 / (level ^ 7); }
int step(void) { return level > scale; }
)";
  prove(code, "--root step");
  EXPECT_EQ(placeAt(3, "division-by-zero")["unreachable_if"][0]["flag"], "--fixed level");
  prove(code, "--root step --fixed level");
  EXPECT_EQ(statusAt(3, "division-by-zero"), "impossible");
}

TEST_F(ErrorPlaces, EachKindIsProvedImpossible) {
  prove(R"(static int at, ring[8];
int step(short a, unsigned char b, float x) {
  at = at == 7 ? 0 : at + 1;
  ring[at] = a;
  const int share = a / (b + 1);
  const int bit = 1 << (b & 15);
  const int whole = x > -5 && x < 5 ? (int) x : 0;
  return share ^ bit ^ whole ^ ring[0];
}
)");
  EXPECT_EQ(statusAt(3, "signed-overflow"), "impossible");
  EXPECT_EQ(statusAt(4, "out-of-bounds"), "impossible");
  EXPECT_EQ(statusAt(5, "division-by-zero"), "impossible");
  EXPECT_EQ(statusAt(6, "bad-shift"), "impossible");
  EXPECT_EQ(statusAt(7, "bad-conversion"), "impossible");
  EXPECT_EQ(statusAt(8, "out-of-bounds"), "missing");
  EXPECT_THAT(output, HasSubstr("6 impossible, 0 found, 0 undecided"));
  EXPECT_THAT(read("out/report.html"), HasSubstr("out-of-bounds is impossible"));
  expectAllConfirmed(0);

  editJson("certificate/certificate.json", [](Json& certificate) {
    for (Json& invariant : certificate["invariants"]) invariant["facts"] = Json::array();
  });
  expectRefuted("step.c:4: out-of-bounds (impossible)");
}

TEST_F(ErrorPlaces, TheCheckerSeesAShiftThatOverflows) {
  prove("int step(unsigned char a) {\n  return a << 24;\n}\n");
  ASSERT_EQ(statusAt(2, "bad-shift"), "found");
  EXPECT_EQ(placeAt(2, "bad-shift")["witness"], json("report.json")["findings"][0]["witness"]);
  claimImpossible(2, "bad-shift");
  expectRefuted("step.c:2: bad-shift (impossible)");
}

TEST_F(ErrorPlaces, WhatAnotherErrorCanBringAboutIsNotImpossible) {
  prove(R"(static const int table[2] = {1, 2};
int step(int i, unsigned char a) {
  const int divisor = table[i];
  const int quotient = 100 / divisor;
  return quotient ^ (a + 1);
}
)");
  EXPECT_EQ(statusAt(3, "out-of-bounds"), "found");
  EXPECT_EQ(statusAt(4, "division-by-zero"), "undecided");
  EXPECT_EQ(statusAt(5, "signed-overflow"), "impossible");
  expectAllConfirmed(0);
}

TEST_F(ErrorPlaces, AWriteOutsideAnArraySpoilsEveryProof) {
  prove(
      "static int table[2], n;\nint step(int i) {\n  table[i] = 1;\n  n = n < 3 ? n + 1 : 0;\n  return 9 / (n + "
      "1);\n}\n");
  EXPECT_EQ(statusAt(3, "out-of-bounds"), "found");
  EXPECT_EQ(statusAt(5, "division-by-zero"), "undecided");
}

TEST_F(ErrorPlaces, AProofListsItsAssumptionAndRestsOnNoGuess) {
  const std::string code =
      "const volatile int parts = 4;\nint step(unsigned char a, int b) {\n  const int share = a / parts;\n  return "
      "share % b;\n}\n";
  prove(code, "--assume 'b > 0'");
  EXPECT_EQ(placeAt(3, "division-by-zero")["unreachable_if"][0]["flag"], "--fixed parts");
  ASSERT_EQ(statusAt(4, "division-by-zero"), "impossible");
  EXPECT_EQ(placeAt(4, "division-by-zero")["rests_on"][0]["text"], "b > 0");
  prove(code, "--assume 'b > 0' --fixed parts");
  EXPECT_EQ(placeAt(3, "division-by-zero")["rests_on"][0]["text"], "--fixed parts");
  expectAllConfirmed(0);
}

TEST_F(ErrorPlaces, OnlyTheDefaultEngineProvesThem) {
  EXPECT_EQ(tecs("generate code --prove-errors --engine fuzz"), 2);
  EXPECT_THAT(output, HasSubstr("leave out --engine"));
}

}  // namespace
}  // namespace tecs::testing
