#include <gmock/gmock.h>

#include "support/error.h"
#include "testing/verdicts.h"

namespace tecs {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::UnorderedElementsAre;
using testing::Verdicts;

/// A branch that the real program takes, though no test of tecs can.
struct Guessed {
  const char* name;
  testing::Files files;
  const char* objective;
  const char* memory;
  sources::Options options;
};

void PrintTo(const Guessed& guessed, std::ostream* out) { *out << guessed.name; }  // NOLINT: GoogleTest's name

class DeadUnderAGuess : public ::testing::TestWithParam<Guessed> {};

TEST_P(DeadUnderAGuess, IsUndecidedAndItsFlagConfirmsIt) {
  const Guessed& given = GetParam();
  Settings settings{.code = given.options, .root = "step"};
  const Verdicts open(given.files, settings);
  EXPECT_EQ(open.of(given.objective).status, ir::Status::Undecided);
  EXPECT_THAT(open.flagsFor(given.objective), ElementsAre(HasSubstr(given.memory)));
  settings.code.fixed = {given.memory};
  const Verdicts fixed(given.files, settings);
  EXPECT_TRUE(fixed.proves(given.objective));
  EXPECT_THAT(fixed.premisesOf(given.objective), Contains(std::string("--fixed ") + given.memory));
}

const Guessed kGuessed[] = {
    {"ConstVolatile",
     {{"m.c", "const volatile int kFloor = 0;\nint step(unsigned char rpm) { if (rpm < kFloor) return 1; return 0; }"}},
     "rpm < kFloor is true",
     "kFloor"},
    {"CalibrationThatTheInitCopies",
     {{"m.c",
       "int preset = 4; static int limit;\nvoid init(void) { limit = preset; }\n"
       "int step(void) { if (limit > 4) return 1; return 0; }"}},
     "limit > 4 is true",
     "preset"},
    {"ContextThatTheInitForgets",
     {{"m.c",
       "typedef struct { int held, n; } Latch;\nvoid init(Latch *l) { l->n = 0; }\n"
       "int step(Latch *l, _Bool drop) { if (drop) l->held = 0; if (l->held) return 1; return l->n = 1; }"}},
     "l.held is true",
     "l.held"},
    {"InputThatTheCycleClamps",
     {{"m.c", "typedef struct { int load; } Io;\nvoid step(Io *io) { if (io->load > 99) io->load = 99; }"}},
     "io.load > 99 is true",
     "io.load"},
    {"SetterOfAContext",
     {{"m.c",
       "typedef struct { int on; } Fan;\nvoid init(Fan *f) { f->on = 0; }\nvoid fan_boost(Fan *f) { f->on = 1; }\n"
       "int step(Fan *f, _Bool off) { if (off) f->on = 0; if (f->on == 1) return 1; return 0; }"}},
     "f.on == 1 is true",
     "f.on"},
    {"StaticOfAnotherFile",
     {{"m.c", "int latest(void);\nint step(void) { int v = latest(); if (v > 70) return 1; return 0; }"},
      {"adc.c", "static int raw;\nvoid adc_isr(int v) { raw = v; }\nint latest(void) { return raw; }"}},
     "v > 70 is true",
     "raw"},
    {"HandlerInAFileThatDoesNotParse",
     {{"m.c", "int trip = 2;\nint step(_Bool b) { if (b) trip = 3; if (trip == 1) return 1; return 0; }"},
      {"irq.c", "#include \"chip.h\"\nextern int trip;\nvoid isr(void) { trip = 1; }"}},
     "trip == 1 is true",
     "trip"},
    {"HandlerBesideANamedInput",
     {{"m.c",
       "int speed, trip;\nvoid isr(void) { trip = 1; }\nint step(void) { if (trip) return trip = 0; return speed; }"}},
     "trip is true",
     "trip",
     {.inputs = {"speed"}}},
    {"VolatileWithinACycle",
     {{"m.c", "volatile int late;\nint step(void) { late = 0; if (late) return 1; return 0; }"}},
     "late is true",
     "late"},
    {"VolatileInputReadTwice",
     {{"m.c", "volatile _Bool pin;\nint step(void) { _Bool first = pin; if (first != pin) return 1; return 0; }"}},
     "first != pin is true",
     "pin"},
    {"BufferThatAStubKeeps",
     {{"m.c",
       "typedef struct { short v; } Adc;\nvoid dma(Adc *);\nstatic Adc adc;\nvoid init(void) { dma(&adc); }\n"
       "int step(void) { short a = adc.v; if (a != adc.v) return 1; return 0; }"}},
     "a != adc.v is true",
     "adc.v",
     {.stubs = {"dma"}}},
    {"CheckForNull",
     {{"m.c", "int step(const short *level) { if (level == 0) return -1; return *level; }"}},
     "level == NULL is true",
     "&level"}};

INSTANTIATE_TEST_SUITE_P(Kinds, DeadUnderAGuess, ::testing::ValuesIn(kGuessed),
                         [](const auto& info) { return info.param.name; });

TEST(Guesses, AProofThatNeedsNoneStandsAndEachGoalNamesOnlyItsOwn) {
  const Verdicts verdicts({{"m.c", R"(
    int low = 1, high = 9; static unsigned char n;
    int step(_Bool up) {
      if (up && n < 3) n++;
      if (n > 3) return 1;
      if (low > 5) return 2;
      if (high < 5) return 3;
      if (low == high) return 4;
      return 0;
    })"}});
  EXPECT_TRUE(verdicts.proves("n > 3 is true"));
  EXPECT_THAT(verdicts.premisesOf("n > 3 is true"), IsEmpty());
  EXPECT_THAT(verdicts.flagsFor("low > 5 is true"), ElementsAre("--fixed low"));
  EXPECT_THAT(verdicts.flagsFor("high < 5 is true"), ElementsAre("--fixed high"));
  EXPECT_THAT(verdicts.flagsFor("low == high is true"), UnorderedElementsAre("--fixed low", "--fixed high"));
}

TEST(StartUp, WhatOnlyItReachesInAFunctionOfTheCycleIsCovered) {
  const Verdicts verdicts({{"m.c", R"(
    static int mode;
    static void choose(int isFirst) { if (isFirst) mode = 1; else if (mode > 2) mode = 3; else mode = 2; }
    void init(void) { choose(1); }
    int step(void) { choose(0); return mode; })"}});
  EXPECT_TRUE(verdicts.covers("isFirst is true"));
  EXPECT_TRUE(verdicts.proves("mode > 2 is true"));
}

TEST(Guesses, AStubMayGiveANanOrAnUndeclaredValue) {
  const testing::Files files{{"m.c", R"(
    typedef enum { Low, High } Level;
    float sense(void);
    Level level(void);
    int step(void) { const float t = sense(); const Level l = level(); if (t != t) return 1; if (l > High) return 2; return 0; })"}};
  Settings settings;
  settings.code.stubs = {"sense", "level"};
  const Verdicts open(files, settings);
  EXPECT_THAT(open.flagsFor("t != t is true"), ElementsAre("--fixed sense"));
  EXPECT_THAT(open.flagsFor("l > High is true"), ElementsAre("--fixed level"));
  settings.code.fixed = {"sense"};
  EXPECT_THAT(Verdicts(files, settings).premisesOf("t != t is true"), ElementsAre("--fixed sense"));
}

TEST(Guesses, ACalibrationIsFixedForARun) {
  const Verdicts verdicts({{"m.c", R"(
    int gain = 2; static _Bool was;
    int step(void) { _Bool is = gain > 0; int flipped = was && !is; was = is; if (flipped) return 1; return 0; })"}});
  EXPECT_TRUE(verdicts.proves("flipped is true"));
}

TEST(Guesses, NoPropertyAndNoEquivalenceRestsOnOne) {
  const testing::Files files{{"m.c", "int boost = 0;\nint step(unsigned char x) { return boost ? x + 1 : 0; }"}};
  const Verdicts verdicts(files, {.criteria = {coverage::Criterion::Mutation}, .properties = {"result == 0"}});
  EXPECT_EQ(verdicts.result.properties.at(0).verdict.status, ir::Status::Undecided);
  EXPECT_EQ(verdicts.result.properties.at(0).verdict.unreachableIf.at(0).flag, "--fixed boost");
  EXPECT_EQ(verdicts.result.tally.unreachable, 0);
  EXPECT_GT(Verdicts(files, {.code = {.fixed = {"boost"}}, .criteria = {coverage::Criterion::Mutation}})
                .result.tally.unreachable,
            0);
}

TEST(Guesses, NestedFieldsThatAreOnlyReadAreInputs) {
  const Verdicts verdicts({{"m.c", R"(
    typedef struct { struct { const int temp; int heat; } zone[2]; } Plant;
    void step(Plant *p) { if (p->zone[1].temp < -5) p->zone[1].heat = 1; })"}});
  EXPECT_TRUE(verdicts.covers("p.zone[1].temp < -5 is true"));
}

TEST(Guesses, AStartUpThatWasNotRunIsNamedAndItsAdviceWorks) {
  const testing::Files files{
      {"m.c", "int armed(void);\nint step(void) { int a = armed(); if (a) return 1; return 0; }"},
      {"lock.c", "static int on;\nvoid lock_setup(void) { on = 1; }\nint armed(void) { return on; }"}};
  const Verdicts guessed(files, {.root = "step"});
  EXPECT_EQ(guessed.result.tally.unreachable, 0);
  EXPECT_THAT(guessed.result.notes, Contains(HasSubstr("--init lock_setup")));
  const Verdicts told(files, {.code = {.inits = {"lock_setup"}}, .root = "step"});
  EXPECT_TRUE(told.covers("a is true"));
  EXPECT_THAT(told.premisesOf("a is false"), ElementsAre("--init lock_setup"));
}

TEST(Guesses, AnInitThatTheCycleCallsItselfNeedNotRunFirst) {
  const testing::Files files{{"m.c", R"(static int ready;
    void filter_init(void) { ready = 1; }
    int step(void) { if (ready == 0) filter_init(); return ready; })"}};
  EXPECT_THAT(Verdicts(files).flagsFor("ready == 0 is true"), ElementsAre("--init filter_init"));
  EXPECT_TRUE(Verdicts(files, {.code = {.inits = {"filter_init"}}}).proves("ready == 0 is true"));
}

TEST(Guesses, WhatUndoesAStartUpIsNone) {
  const Verdicts verdicts({{"m.c", R"(static int on = 1;
    void ctl_deinit(void) { on = 0; }
    void load_preset(void) { on = 0; }
    int step(_Bool off) { if (on == 1) on = !off; return on; })"}},
                          {.root = "step"});
  EXPECT_TRUE(verdicts.covers("on == 1 is true"));
}

TEST(Calibrate, ItMayBeDefinedInAnotherFileOrBeABitField) {
  const Verdicts verdicts({{"m.c", R"(extern const volatile int kTop; struct { unsigned fast : 1; } options = {1};
    int step(void) { if (kTop == 5) return 1; if (options.fast) return 2; return 0; })"},
                           {"cal.c", "const volatile int kTop = 9;"}},
                          {.code = {.calibrated = {"kTop", "options"}}});
  EXPECT_EQ(verdicts.result.tally.covered, 4);
}

TEST(Calibrate, ATestChangesItOnceAndBeforeTheInit) {
  const Verdicts verdicts({{"m.c", R"(
    const volatile struct { int floor, unused; } kCal = {7, 1}; int level; static int copy;
    void init(void) { copy = kCal.floor; level = 0; }
    int step(void) { if (copy == 7) return 1; if (copy != kCal.floor) return 2; if (copy == 99) return 3; return 0; })"}},
                          {.code = {.calibrated = {"kCal"}}});
  EXPECT_TRUE(verdicts.covers("copy == 7 is true"));
  EXPECT_TRUE(verdicts.covers("copy == 99 is true"));
  EXPECT_TRUE(verdicts.proves("copy != kCal.floor is true"));
}

TEST(Calibrate, WhatIsNoCalibrationIsRefused) {
  const testing::Files files{{"m.c", "const int kTop = 3; int n = 1, in;\nint step(void) { return n += in > kTop; }"}};
  for (const char* name : {"kTop", "n", "in", "nothing"})
    EXPECT_THROW(Verdicts(files, {.code = {.calibrated = {name}}}), InputError) << name;
}

}  // namespace
}  // namespace tecs
