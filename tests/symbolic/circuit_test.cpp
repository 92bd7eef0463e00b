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

}  // namespace
}  // namespace tecs::symbolic
