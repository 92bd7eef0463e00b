#include <gmock/gmock.h>

#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// A decimal digit each for the bytes of int, long, a pointer, an enum and double, then 1 if char is signed.
constexpr const char* kMeasures = R"(
  enum E { A, B };
  long step(void) {
    return sizeof(int) * 100000L + sizeof(long) * 10000L + sizeof(void *) * 1000L + sizeof(enum E) * 100 +
           sizeof(double) * 10 + ((char) 200 < 0);
  })";

int64_t resultOf(const project::Operator& op) {
  testing::expectAgreesWithCompiler(op);
  return testing::resultsOf(op, {{}})[0];
}

TEST(Target, ATripleGivesTheWidthsAndTheReplayChecksThem) {
  for (const auto& [target, measures] : {std::pair{"", 488481},
                                         {"x86_64-linux-gnu", 488481},
                                         {"aarch64-linux-gnu", 488480},
                                         {"arm-none-eabi", 444480},
                                         {"arm-none-eabi+short-enums+signed-char", 444181},
                                         {"+32-bit-long+unsigned-char", 444480},
                                         {"i686-linux-gnu", 444481},
                                         {"x86_64-pc-windows-msvc", 448481},
                                         {"powerpc-none-eabi", 444480},
                                         {"msp430", 242281},
                                         {"avr", 242241}})
    EXPECT_EQ(resultOf(testing::load(kMeasures, "step", {.target = target})), measures) << target;
}

TEST(Target, ArithmeticAgreesWithTheCompilerOnEachTarget) {
  constexpr const char* kCode = R"(
    #include <limits.h>
    #include <math.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    typedef union { struct { char tag; long long wide; } s; unsigned char bytes[16]; } Packet;
    typedef struct { const char *name; long count; } Entry;
    enum { Top = ~0UL >> 28 };
    unsigned long long step(unsigned long a, long b, unsigned c, char d, size_t e, float f) {
      Packet packet = {.bytes = {0}};
      Entry entry = {"x", 5};
      memset(&entry, 0, sizeof entry);
      packet.s.wide = c;
      double third = sin(f) / 3.1;
      unsigned long long sum = (a + 10 < a) + (b < c) + a * 3UL + (e - 5) + (d > 100) + (a == ULONG_MAX) + Top;
      return sum + (sizeof entry - 20) + entry.count + packet.bytes[4] + labs(b / 2) + (long) (third * 1e6) + -1UL;
    })";
  for (const char* target : {"arm-none-eabi", "i686-linux-gnu", "x86_64-pc-windows-msvc", "avr"}) {
    SCOPED_TRACE(target);
    testing::expectAgreesWithCompiler(testing::load(kCode, "step", {.target = target}));
  }
}

TEST(Target, BytesAndBitFieldsLieInTheTargetsOrder) {
  constexpr const char* kCode = R"(
    #include <string.h>
    typedef union { uint32_t word; uint8_t byte[4]; struct { unsigned high : 4, middle : 8; } bits; } Word;
    static const Word kFixed = {.bits = {1, 0x23}};
    long step(uint8_t which) {
      Word w = {0x12345678};
      uint16_t a = 0x0100, b = 0x0001;
      if (which == 4) w.bits.middle = 0xAB;
      return which == 0 ? w.byte[0] : which == 1 ? w.bits.middle : which == 2 ? kFixed.word :
             which == 3 ? memcmp(&a, &b, 2) > 0 : w.word;
    })";
  const project::Operator big = testing::load(kCode, "step", {.target = "powerpc-none-eabi"});
  EXPECT_THAT(testing::resultsOf(big, {{0}, {1}, {2}, {3}, {4}}), ElementsAre(0x12, 0x23, 0x12300000, 1, 0x1AB45678));
  EXPECT_THAT(big.notes, Contains(HasSubstr("not replayed")));
  const project::Operator little = testing::load(kCode, "step", {.target = "arm-none-eabi"});
  EXPECT_THAT(testing::resultsOf(little, {{0}, {1}, {2}, {3}, {4}}), ElementsAre(0x78, 0x67, 0x231, 0, 0x12345AB8));
  testing::expectAgreesWithCompiler(little);
}

TEST(Target, AnAlignmentThatNoFlagCanCopyIsSaidNotToBeReplayed) {
  const project::Operator op = testing::load(R"(
    typedef union { uint8_t bytes[16]; struct { char tag; _Alignas(8) int16_t value; } s; } Frame;
    int step(int16_t a) { Frame f = {{0}}; f.s.value = a; return f.bytes[8]; })",
                                             "step", {.target = "avr"});
  EXPECT_THAT(testing::resultsOf(op, {{7}}), ElementsAre(7));
  EXPECT_THAT(op.notes, Contains(HasSubstr("not replayed")));
}

TEST(Target, WhatIsNoTargetIsRefused) {
  const auto refusalOf = [](const sources::Options& options) {
    return testing::refusalOf([&] { testing::load(kMeasures, "step", options); });
  };
  EXPECT_THAT(refusalOf({.target = "abacus"}), AllOf(HasSubstr("--target abacus"), HasSubstr("arm-none-eabi")));
  EXPECT_THAT(refusalOf({.target = "arm-none-eabi+tiny"}), HasSubstr("short-enums"));
  EXPECT_THAT(refusalOf({.target = "arm-none-eabi+64-bit-long"}), HasSubstr("its long 32"));
  EXPECT_THAT(refusalOf({.intBits = 16, .target = "arm-none-eabi"}), HasSubstr("its int has 32 bits"));
}

project::Operator loadWithWordSizes(const std::string& types, const sources::Options& options = {}) {
  return testing::loadFiles({{"rtwtypes.h", types}, {"m.h", "#include \"rtwtypes.h\""}, {"m.c", kMeasures}}, "step",
                            options);
}

TEST(Target, TheGeneratorsWordSizesNeedNoFlag) {
  const auto comment = [](const std::string& sizes) {
    return "/* Number of bits: char: 8 short: 16 " + sizes + " */\n/* Host: Number of bits: int: 32 long: 64 */\n";
  };
  for (const auto& [types, measures] :
       {std::pair{comment("int:  32\n * long:  32 long long: 64\n * native word size: 32"), 444481},
        {comment("int: 32 long: 32 native word size: 64"), 448481},
        {comment("int: 32 long: 64 native word size: 64"), 488481},
        {comment("int: 16 long: 32 native word size: 8"), 242281},
        {"typedef int int16_T;", 242281},
        {"typedef long int32_T;", 444481}}) {
    const project::Operator op = loadWithWordSizes(types);
    EXPECT_EQ(resultOf(op), measures) << types;
    EXPECT_THAT(op.target, HasSubstr("from rtwtypes.h"));
  }
  EXPECT_THAT(loadWithWordSizes(comment("int: 16 long: 32 Byte ordering: BigEndian")).target, HasSubstr("high byte"));
  EXPECT_EQ(resultOf(loadWithWordSizes("typedef long int32_T;", {.target = "aarch64-linux-gnu"})), 488480);
  EXPECT_THAT(testing::refusalOf([&] { loadWithWordSizes(comment("int: 32 long: 40")); }), HasSubstr("long of 40"));
}

std::vector<std::string> doubtsAbout(const std::string& code, const std::string& target = "") {
  std::vector<std::string> texts;
  for (const project::OtherTarget& other : testing::load(code, "step", {.target = target}).otherTargets)
    texts.push_back(other.text);
  return texts;
}

TEST(UnknownTarget, CodeThatMayDependOnTheWidthOfLongIsNoticed) {
  for (const char* code :
       {"typedef unsigned long u32; int step(u32 a) { return a + 10 < a; }",
        "int step(uint32_t a) { return a + 10UL < a; }", "int step(int a) { return (unsigned long) a > 0xFFFFFFFFu; }",
        "#include <stddef.h>\nint step(size_t a) { return a > 1; }", "int step(int a) { return a > sizeof(void *); }",
        "static struct { long n; } s; int step(void) { return ++s.n; }",
        "enum { N = sizeof(long) }; int step(int a) { return a > N; }",
        "static uint8_t t[sizeof(long)]; int step(int a) { return t[a]; }",
        "static const int k = -1L < 1U; int step(void) { return k; }",
        "#include <limits.h>\nint step(void) {\n#if LONG_MAX > INT_MAX\nreturn 1;\n#else\nreturn 2;\n#endif\n}"})
    EXPECT_THAT(doubtsAbout(code), ElementsAre("long has 32 bits")) << code;
}

TEST(UnknownTarget, CodeThatMayDependOnTheSignOfCharIsNoticed) {
  for (const char* code : {"int step(char c) { return c > 127; }", "int step(char c) { return c == -1; }",
                           "int step(int a) { return a == '\\xff'; }", "char step(char c) { c >>= 1; return c; }",
                           "int step(char c) { switch (c) { case 200: return 1; } return 0; }",
                           "#include <limits.h>\nint step(int a) { return a < CHAR_MIN; }"})
    EXPECT_THAT(doubtsAbout(code), ElementsAre("char is unsigned")) << code;
}

TEST(UnknownTarget, PortableCodeIsLoadedOnce) {
  EXPECT_THAT(doubtsAbout(R"(
    #include <string.h>
    typedef enum { Off, On } Mode;
    static struct { int64_t sum; uint64_t all[2]; char last; Mode mode; } s, before;
    long unused(long a) { return a; }
    int step(char c, signed char d, uint32_t e) {
      memcpy(&before, &s, sizeof s);
      s.sum += e == 4294967295 ? -2147483648 : d;
      s.mode = c == s.last || c != 'a' ? On : Off;
      switch (c) { case 'b': s.last = c; }
      return !c;
    })"),
              IsEmpty());
}

TEST(UnknownTarget, EachOtherTargetIsLoadedAndTheFlagSettlesIt) {
  constexpr const char* kCode = "int step(void) { return 10 * sizeof(long) + ((char) 200 < 0); }";
  const project::Operator op = testing::load(kCode);
  EXPECT_THAT(op.target, HasSubstr("nothing names the target"));
  std::vector<int64_t> results;
  for (const project::OtherTarget& other : op.otherTargets) {
    results.push_back(testing::resultsOf(*other.op, {{}})[0]);
    const project::Operator settled =
        testing::load(kCode, "step", {.target = other.flag.substr(other.flag.find(' ') + 1)});
    EXPECT_THAT(settled.otherTargets, IsEmpty());
    EXPECT_EQ(testing::resultsOf(settled, {{}})[0], 81);
  }
  EXPECT_THAT(results, ElementsAre(41, 80, 40));
}

TEST(UnknownTarget, OnABareArmTheWidthOfAnEnumDependsOnTheCompiler) {
  constexpr const char* kCode = "enum E { A }; int step(int a) { enum E e = a; return e > 255; }";
  EXPECT_THAT(doubtsAbout(kCode, "arm-none-eabi"), ElementsAre(HasSubstr("enums are as small")));
  EXPECT_THAT(doubtsAbout(kCode, "arm-none-eabi+int-enums"), IsEmpty());
  EXPECT_THAT(doubtsAbout(kCode, "arm-linux-gnueabihf"), IsEmpty());
}

TEST(UnknownTarget, ATargetThatTheCodeRulesOutSaysWhy) {
  const project::Operator op =
      testing::load("_Static_assert(sizeof(long) == 8, \"wide\"); long step(long a) { return a; }");
  ASSERT_EQ(op.otherTargets.size(), 1U);
  EXPECT_EQ(op.otherTargets[0].op, nullptr);
  EXPECT_THAT(op.otherTargets[0].failure, HasSubstr("step.c:1"));
}

}  // namespace
}  // namespace tecs
