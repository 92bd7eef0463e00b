#include <gmock/gmock.h>

#include "symbolic/subject.h"

namespace tecs::symbolic {
namespace {

using ::testing::UnorderedElementsAre;

TEST(Circuit, KeepsOnlyTheMemoriesThatAProbeDependsOn) {
  Subject subject(R"(
    static unsigned first, second, unread;
    int step(unsigned x) { int r = 0; if (second == 5) r = 1; second = first; first = x; unread += x; return r; })");
  subject.build();
  EXPECT_THAT(subject.namesOf(Role::State), UnorderedElementsAre("first", "second"));
}

TEST(Circuit, KeepsAnEnumInsideItsTypeOnlyIfEveryStoreDoes) {
  const auto reachesDefault = [](const std::string& stored) {
    Subject subject(
        "typedef enum { A, B } E; static E e; int step(int x) { int r; switch (e) { case A: r = 1; break; "
        "case B: r = 2; break; default: r = 3; } e = " +
        stored + "; return r; }");
    subject.build();
    return subject.isPossible("e is none of the cases (default)");
  };
  EXPECT_FALSE(reachesDefault("x > 0 ? A : B"));
  EXPECT_TRUE(reachesDefault("(E)x"));
}

TEST(Circuit, GivesUpOnlyOnALoopThatItDoesNotUnrollToItsEnd) {
  Subject bounded("int step(unsigned char n) { int t = 0; while (n > 0) { n /= 2; t++; } return t; }");
  EXPECT_FALSE(bounded.isPossible(bounded.build().givesUp));
  Subject open("int step(unsigned short n) { int t = 0; while (t != n) t++; return t; }");
  EXPECT_TRUE(open.isPossible(open.build().givesUp));
}

TEST(Circuit, HasAFaultExactlyWhereItsGuardAllowsIt) {
  Subject subject("unsigned step(unsigned a, unsigned b) {\n  if (b > 3) return a / b;\n  return a % b; }");
  std::vector<uint32_t> lines;
  for (const FaultSite& site : subject.build().faults) {
    if (subject.isPossible(site.occurs)) lines.push_back(site.fault.line);
  }
  EXPECT_THAT(lines, UnorderedElementsAre(3));
}

TEST(Circuit, HasNoFaultForAnIndexThatIsGuardedByTheLimitsOfItsArray) {
  Subject subject(R"(static int table[50];
    int step(int i, int j, int k) { int r = 0;
      if ((0 <= i) & (i < 50)) r = table[i];
      if ((0 <= j) & (j < 51)) r = table[j];
      if (k < 50) table[k] = r;
      return r; })");
  std::vector<uint32_t> lines;
  for (const FaultSite& site : subject.build().faults) lines.push_back(site.fault.line);
  EXPECT_THAT(lines, UnorderedElementsAre(4, 5));
}

TEST(Circuit, LeavesOpenWhetherOneArrayFollowsAnother) {
  Subject subject(R"(static int a[4], b[4]; static struct { char tag[3]; int values[2]; } s;
    int step(void) { int r = 0;
      if (a + 4 == b) r = 1;
      if (b + 4 == a) r = 2;
      if ((void *)(s.tag + 3) == (void *)s.values) r = 3;
      if (a + 4 == a) r = 4;
      return r; })");
  subject.build();
  for (const coverage::Objective& objective : subject.instrumented.objectives) {
    const bool isDead = objective.location.line == 6 && objective.text.ends_with("true");
    EXPECT_EQ(subject.isPossible(subject.circuit.probes[objective.probe]), !isDead) << objective.text;
  }
  EXPECT_EQ(subject.instrumented.objectives.size(), 8U);
}

TEST(Circuit, CutsALongLoopWithoutLosingABehaviour) {
  const std::string code = R"(
    int step(unsigned x) { int r = 0; unsigned sum = 0; bool odd = false;
      for (int i = 29; i >= 0; --i) { sum += 2 * (x >> i & 1); odd = odd != (x >> i & 1); }
      if (sum == 60) r = 1;
      if (sum == 7) r = 2;
      if (odd + odd > 2) r = 3;
      return r; })";
  Subject whole(code);
  Subject cut(code);
  EXPECT_GT(whole.build().terms.size(),
            2 * cut.build({.thresholds = {.mostTermsOfALoop = 20, .loopHeadTerms = 10}}).terms.size());
  for (const coverage::Objective& objective : whole.instrumented.objectives)
    EXPECT_TRUE(cut.isPossible(objective.text) || !whole.isPossible(objective.text)) << objective.text;
  EXPECT_FALSE(whole.isPossible("sum == 7 is true"));
  EXPECT_TRUE(cut.isPossible("sum == 7 is true"));
  EXPECT_FALSE(cut.isPossible("odd + odd > 2 is true"));
}

TEST(Circuit, ReadsASharedCellAnewAndAtItsFullWidth) {
  const std::string code = R"(
    typedef enum { A, B } E;
    typedef struct { E e; int n; } Box;
    static Box box; static int own[3], other[3];
    int step(bool b, unsigned char i) { int r = 0;
      box.n = 1; box.e = A;
      if (box.n != box.n) r = 1;
      if (box.e == 200) r = 2;
      const Box copy = box;
      if (copy.n == 5) r = 3;
      const int *p = b ? own : other;
      if (b & (p[i % 3] == 7)) r = 4;
      if (!b & (p[i % 3] == 8)) r = 5;
      return r; })";
  Subject subject(code);
  subject.share("box");
  subject.share("other");
  std::ranges::sort(subject.program().sharedCells);
  subject.build();
  Subject plain(code);
  plain.build();
  for (const char* text : {"box.n != box.n is true", "box.e == 200 is true", "copy.n == 5 is true"}) {
    EXPECT_TRUE(subject.isPossible(text)) << text;
    EXPECT_FALSE(plain.isPossible(text)) << text;
  }
  EXPECT_TRUE(subject.isPossible("!b & (p[i % 3] == 8) is true"));
  EXPECT_EQ(std::ranges::count(subject.namesOf(Role::State), "other"), 0);
  EXPECT_EQ(std::ranges::count(subject.namesOf(Role::State), "own"), 3);
}

TEST(Circuit, GivesUpWhereASharedPointerIsFollowed) {
  Subject subject("static int x, *p = &x; int step(bool b) { if (b) return *p; return 0; }");
  subject.share("p");
  subject.build();
  EXPECT_EQ(subject.circuit.givesUp, subject.goal("b is true"));
}

TEST(Circuit, LetsAnUnassignedEnumHoldAnything) {
  const auto reachesDefault = [](const std::string& body) {
    Subject subject(
        "typedef enum { A, B } E; typedef struct { E e; } Box;\n"
        "static int use(E e) { switch (e) { case A: return 1; case B: return 2; default: return 3; } }\n"
        "static E pick(int x) { if (x > 0) return B; }\n"
        "int step(int x) { E e; Box a, b; " +
        body + " }");
    subject.build();
    return subject.isPossible("e is none of the cases (default)");
  };
  EXPECT_TRUE(reachesDefault("if (x > 0) e = B; return use(e);"));
  EXPECT_TRUE(reachesDefault("if (x > 0) a.e = B; b = a; return use(b.e);"));
  EXPECT_TRUE(reachesDefault("return use(pick(x));"));
  EXPECT_FALSE(reachesDefault("if (x > 0) e = B; return x > 5 ? use(e) : 0;"));
  EXPECT_FALSE(reachesDefault("if (x > 0) a.e = B; b = a; return x > 5 ? use(b.e) : 0;"));
}

}  // namespace
}  // namespace tecs::symbolic
