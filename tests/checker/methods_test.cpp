// Each way of proving goes from the folder to a certificate that the checker confirms, and to one that it refutes.

#include "checked.h"

namespace tecs::testing {
namespace {

using ::testing::HasSubstr;

class Methods : public Checked {
 protected:
  std::string reasonFor(const std::string& text) const {
    Json report = json("report.json");
    const Json& objective = entryOf(report["objectives"], "text", text);
    EXPECT_EQ(objective["status"], "unreachable") << objective;
    return objective.value("reason", "");
  }

  /// Changes the program and its marked copy alike, so that the invariants are no longer true of it.
  void changeTheCode(const std::string& from, const std::string& to) {
    const std::string before = sha256(read("code/step.c"));
    edit("code/step.c", from, to);
    edit("out/certificate/code/step.c", from, to);
    for (const char* name : {"out/report.json", "out/certificate/certificate.json"})
      write(name, replaced(read(name), before, sha256(read("code/step.c"))));
    editJson("report.json", [](Json& report) {
      for (Json& objective : report["objectives"]) {
        if (objective["status"] == "covered") objective["status"] = "undecided";
      }
    });
  }

  void expectNotConfirmed(const std::string& text) {
    check();
    Json verdicts = json("check.json")["verdicts"];
    const Json& verdict = entryOf(verdicts, "id", idOf(text));
    EXPECT_NE(verdict["result"], "confirmed");
    EXPECT_THAT(verdict.dump(), ::testing::ContainsRegex("does not keep|not rule it out|after the init"));
  }
};

TEST_F(Methods, ASumThatIsKept) {
  certify(R"(static int tokens, waiting, served, gone;
int step(int arriving, unsigned char event) {
  if (tokens == 0 && arriving > 0) tokens = waiting = arriving;
  else if (event == 0 && waiting > 0) { waiting--; served++; }
  else if (event == 1) { gone += served; served = 0; }
  else if (event == 2) { waiting += gone + served; gone = served = 0; }
  if (gone + waiting + served != tokens) return 1;
  return 0;
}
)",
          "--criterion branch");
  EXPECT_THAT(reasonFor("gone + waiting + served != tokens is true"), HasSubstr("induction"));
  expectAllConfirmed(1);
  changeTheCode("served++", "served--");
  expectNotConfirmed("gone + waiting + served != tokens is true");
}

TEST_F(Methods, AnInequalityWithACoefficient) {
  certify(R"(static int boxes, inBox, items;
int step(_Bool adds, _Bool closes) {
  if (boxes >= 50000) return 0;
  if (closes) { boxes++; inBox = 0; } else if (adds && inBox < 12) { inBox++; items++; }
  if (items > 600000) return 1;
  return 2;
}
)",
          "--criterion branch");
  EXPECT_THAT(reasonFor("items > 600000 is true"), HasSubstr("12"));
  expectAllConfirmed(1);
}

TEST_F(Methods, ADeadlineAgainstAnUnsignedTimer) {
  certify(
      "static unsigned short left = 700;\n_Bool step(_Bool held) {\n  left = !held ? 700 : left > 0 ? left - 1 : 0;\n  "
      "return left == 0;\n}\n",
      "--criterion branch --property 'held => within(699, result || !held)'");
  expectAllConfirmed(1);
}

TEST_F(Methods, AListOfStates) {
  // Only the squares modulo 503 are visited.
  certify(
      "static int slot = 1;\nint step(_Bool far) {\n  slot = slot * (far ? 25 : 4) % 503;\n  return slot == 502 ? 1 : "
      "0;\n}\n",
      "--criterion branch");
  EXPECT_THAT(reasonFor("slot == 502 is true"), HasSubstr("251 states"));
  expectAllConfirmed(1);
  changeTheCode("25", "35");
  expectNotConfirmed("slot == 502 is true");
}

TEST_F(Methods, ModesWithACounterThatSkipsAValue) {
  certify(R"(static int phase, level = 7, marks;
int step(unsigned char key) {
  if (phase == 1 && key == 5 && marks == 42) level = 15000;
  else if (phase == 0 && key == 1) level = (level * level + 5) % 10007;
  else if (phase == 0 && key == 2) { level = level * level % 499 + 20000; phase = 1; marks += 4; }
  else if (phase == 1 && key == 1) level = 20000 + level * level % 4001;
  else if (phase == 1 && key == 3) { level = -1 - level * level % 997; phase = 2; }
  else if (phase == 2 && key == 4) { level = level * level % 9973; phase = 0; }
  if (level > 12000 && level < 18000) return 1;
  if (phase == 2 && marks == 160) return 2;
  return 0;
}
)",
          "--criterion branch");
  EXPECT_THAT(reasonFor("level > 12000 && level < 18000 is true"), HasSubstr("modes"));
  expectAllConfirmed(2);
  changeTheCode("level = 7,", "level = 15000,");
  expectNotConfirmed("level > 12000 && level < 18000 is true");
}

TEST_F(Methods, APointerInTheState) {
  certify(R"(static const short slow[2] = {5, 6}, fast[2] = {50, 60};
static const short *ramp = slow;
int step(_Bool hurry) {
  const int rate = ramp[1];
  ramp = hurry ? fast : slow;
  if (rate == 50) return 1;
  return rate > 10 ? 2 : 3;
}
)",
          "--criterion branch");
  expectAllConfirmed(1);
  changeTheCode("{50, 60}", "{60, 50}");
  expectNotConfirmed("rate == 50 is true");
}

TEST_F(Methods, AStubInALoop) {
  certify(R"(_Bool busy(void);
static int mode;
int step(_Bool go) {
  unsigned polls = 0;
  while (busy()) polls++;
  if (mode == 2) return 1;
  mode = go;
  return polls > 1 ? 2 : 3;
}
)",
          "--criterion branch --stub busy");
  EXPECT_THAT(reasonFor("mode == 2 is true"), HasSubstr("`mode`"));
  expectAllConfirmed(1);
}

TEST_F(Methods, RoundingAndTheRangeOfASine) {
  certify(R"(#include <math.h>
int step(float angle) {
  const float whole = floorf(angle);
  if (whole != whole) return 1;
  if (sinf(angle) > 1.5f) return 2;
  return 0;
}
)",
          "--criterion branch");
  expectAllConfirmed(2);
}

}  // namespace
}  // namespace tecs::testing
