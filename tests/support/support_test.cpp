#include <gtest/gtest.h>

#include <csignal>

#include "support/budget.h"
#include "support/error.h"
#include "support/files.h"
#include "support/process.h"
#include "support/random.h"
#include "support/text.h"

namespace tecs {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

TEST(Text, EveryEncodingAndLineEndReadsTheSame) {
  for (const std::string& bytes : {"a\xc3\xa9\nb"s,
                                   "\xef\xbb\xbf"
                                   "a\xc3\xa9\r\nb"s,
                                   "a\xe9\rb\x1a"s,
                                   "\xff\xfe"
                                   "a\0\xe9\0\r\0\n\0b\0"s,
                                   "\0a\0\xe9\0\n\0b"s})
    EXPECT_EQ(decoded(bytes), "a\xc3\xa9\nb");
  EXPECT_EQ(decoded(""), "");
}

TEST(Text, SplitsReplacesAndCounts) {
  EXPECT_EQ(split("a,,b,", ','), (std::vector<std::string>{"a", "", "b", ""}));
  EXPECT_EQ(replaced("aXaa", "a", "aa"), "aaXaaaa");
  EXPECT_EQ(trimmed(" \t a b\r\n"), "a b");
  EXPECT_EQ(counted(1, "test") + ", " + counted(0, "cycle"), "1 test, 0 cycles");
}

TEST(Text, SuggestsOnlyANearName) {
  const std::vector<std::string> names{"speed", "pressure"};
  EXPECT_EQ(suggestion("Sped", names), "; did you mean 'speed'?");
  EXPECT_EQ(suggestion("altitude", names), "");
  EXPECT_EQ(suggestion("speed", {}), "");
}

TEST(Text, HashesAsTheStandardSays) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_EQ(shortHash("abc"), "ba7816bf8f01cfea");
}

TEST(Files, AreReplacedWholeAndLeaveNothingBehind) {
  fs::path folder;
  {
    const ScratchFolder scratch;
    folder = scratch.path() / "new/deeper";
    writeFile(folder / "file", "longer at first");
    writeFile(folder / "file", "a\0\r\n"s);
    EXPECT_EQ(readFile(folder / "file"), "a\0\r\n"s);
    EXPECT_THROW(writeFile(folder, "over a folder"), InputError);
    EXPECT_THROW(writeFile(folder / "file/below", ""), InputError);
    EXPECT_THROW(readFile(folder), InputError);
    EXPECT_THROW(readFile(folder / "missing"), InputError);
    EXPECT_EQ(std::distance(fs::recursive_directory_iterator(scratch.path()), {}), 3);
  }
  EXPECT_FALSE(fs::exists(folder));
}

TEST(Process, GetsItsArgumentsAsTextAndItsEnvironment) {
  const ProcessResult result =
      runProcess({"sh", "-c", R"(printf %s "$1"; printf %s "$HOME" >&2; exit 5)", "sh", "$(a); b"}, 60, {"HOME=!"});
  EXPECT_EQ(result.output, "$(a); b!");
  EXPECT_EQ(result.status, 5);
}

TEST(Process, ThatCannotStartOrDoesNotEndSaysSo) {
  EXPECT_EQ(runProcess({"no-such-program"}, 60).status, 127);
  const ProcessResult endless = runProcess({"sleep", "infinity"}, 0);
  EXPECT_TRUE(endless.timedOut);
  EXPECT_EQ(endless.status, 128 + SIGKILL);
}

TEST(Deadline, IsTheEarliestOfItsLimits) {
  std::atomic<bool> off{false};
  const Deadline late = Deadline::after(1e30).cancelledBy(off);
  EXPECT_FALSE(late.expired());
  EXPECT_TRUE(late.capped(-1).capped(1000).expired());
  off = true;
  EXPECT_TRUE(late.expired());
}

TEST(Budget, APartNeverOutlastsTheWhole) {
  const Budget whole(100);
  Work::spend(70);
  const Budget part = whole.part(50);
  EXPECT_EQ(part.left(), 30);
  Work::spend(31);
  EXPECT_TRUE(part.exhausted());
  EXPECT_TRUE(Budget(100, Deadline::after(0)).exhausted());
}

TEST(Random, IsSplitMix64) {
  Random random(0);
  EXPECT_EQ(random.next(), 0xe220a8397b1dcdafULL);
  EXPECT_EQ(random.next(), 0x6e789e6aa1b965f4ULL);
}

}  // namespace
}  // namespace tecs
