#include <gmock/gmock.h>

#include "support/error.h"
#include "testing/drive.h"
#include "testing/load.h"

namespace tecs {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::UnorderedElementsAre;

/// Each memory as "name role", with a mark for its freedom in proofs: 0 at the start, + each cycle, * each read.
std::vector<std::string> rolesOf(const project::Operator& op) {
  std::vector<std::string> roles;
  for (const environment::Memory& memory : op.environment.memories) {
    const char* mark = std::array{"", "0", "+", "*", "?"}[static_cast<size_t>(memory.freedom)];
    roles.push_back(memory.name + " " + std::string(nameOf(memory.role)) + mark);
  }
  return roles;
}

std::vector<std::string> rolesOf(const std::string& text, sources::Options options = {}) {
  return rolesOf(testing::load(text, "step", std::move(options)));
}

constexpr const char* kUsesMode = "static int mode;\nint step(void) { if (mode == 1) mode = 2; return mode; }\n";

TEST(Roles, EachOfTheFiveHasItsEvidence) {
  EXPECT_THAT(rolesOf(R"(
    int level, gain = 3;
    const int kTop = 9;
    static int table[2] = {1, 2}, count, tripped, scratch;
    const volatile int kTrim = 0;
    void on_trip(void) { tripped = 1; }
    int step(void) {
      scratch = level * gain;
      count = scratch > 0 ? table[count & 1] : *&kTop + kTrim;
      if (tripped) tripped = 0;
      return count;
    })"),
              UnorderedElementsAre("level input", "gain calibration0", "kTop constant", "table constant", "count state",
                                   "tripped shared*", "kTrim calibration0"));
}

TEST(Roles, AnOutputIsReadWhenTheCycleEnds) {
  EXPECT_THAT(rolesOf(R"(
    int lamp, horn;
    void test_horn(void) { horn = 1; }
    void step(_Bool on, int *always, int *sometimes) {
      *always = horn = on;
      if (on) lamp = *sometimes = 1;
    })"),
              UnorderedElementsAre("on input", "lamp state", "horn shared*", "sometimes shared+"));
}

TEST(Roles, AWriteOfTheFirstElementLeavesTheOthersAsTheyWere) {
  EXPECT_THAT(rolesOf(R"(#include <string.h>
    static int part[4], whole[4];
    static void clear(int *p) { *p = 0; }
    int step(int at) { clear(part); memset(&whole, 0, sizeof whole); return part[at & 3] + whole[at & 3]; })"),
              UnorderedElementsAre("at input", "part state"));
}

TEST(Roles, FieldsOfOneStructAreToldApart) {
  EXPECT_THAT(rolesOf(R"(
    static struct { struct { int armed, count; } door[2]; int ticks; } plant;
    void arm(int i) { plant.door[i].armed = 1; }
    int step(void) { plant.door[1].count += plant.door[0].armed; return ++plant.ticks; })"),
              UnorderedElementsAre("plant.door.armed shared*", "plant.door.count state", "plant.ticks state"));
}

class WayToWrite : public ::testing::TestWithParam<const char*> {};

TEST_P(WayToWrite, MakesAMemoryShared) {
  EXPECT_THAT(rolesOf(std::string("#include <string.h>\n") + kUsesMode + GetParam()), ElementsAre("mode shared*"));
}

INSTANTIATE_TEST_SUITE_P(
    Outside, WayToWrite,
    ::testing::Values(
        "void isr(void) { mode++; }", "static void isr(void) { mode = 1; }",
        "static void put(int *p) { *p = 1; } void isr(void) { put(&mode); }",
        "void isr(void) { memset(&mode, 1, sizeof mode); }", "void isr(void) { ((unsigned char *) &mode)[0] = 1; }",
        "int *where(void) { return &mode; }", "void where(int **out) { *out = &mode; }",
        "int *const registry[] = {&mode};", "static struct { int *p; } slot = {&mode}; void isr(void) { *slot.p = 1; }",
        "void dma(void *); void start(void) { dma(&mode); }",
        "void start(void) { *(volatile uintptr_t *) 0x4000 = (uintptr_t) &mode; }",
        "void isr(void) { __asm__(\"\" : \"=r\"(mode)); }",
        "static void set(void) { mode = 1; } static void (*hook)(void) = set; void isr(void) { hook(); }",
        "int main(void) { for (;;) { mode = 1; step(); } }", "void show(const int *); void isr(void) { show(&mode); }",
        "__asm__(\"poke: movl $1, mode\");", "void isr(void) { __atomic_store_n(&mode, 1, 0); }",
        "void isr(void) { *(char *) memchr(&mode, 0, 4) = 1; }", "extern int other __attribute__((alias(\"mode\")));"));

class WayToRead : public ::testing::TestWithParam<const char*> {};

TEST_P(WayToRead, LeavesAMemoryState) {
  EXPECT_THAT(rolesOf(std::string(kUsesMode) + GetParam()), ElementsAre("mode state"));
}

INSTANTIATE_TEST_SUITE_P(Outside, WayToRead,
                         ::testing::Values("int get(void) { return mode; }", "const int *view(void) { return &mode; }",
                                           "#include <stdio.h>\nvoid isr(void) { fwrite(&mode, 4, 1, stdout); }",
                                           "static int other; static void put(int *p) { *p = mode; }\n"
                                           "void isr(void) { put(&other); }",
                                           "int main(void) { for (;;) step(); }"));

TEST(Roles, AHelperOfTheCycleAndOfAHandlerKeepsTheirArgumentsApart) {
  EXPECT_THAT(rolesOf(R"(
    static int mine, theirs;
    static void bump(int *p) { *p = *p + 1; }
    void isr(void) { bump(&theirs); }
    int step(void) { bump(&mine); return mine + theirs; })"),
              Contains("mine state"));
}

TEST(Roles, AnInitThatRunsAgainIsAWriter) {
  const std::string code = "static int a, b;\nvoid init(void) { a = 1; }\nint step(void) { return a++ + b++; }\n";
  EXPECT_THAT(rolesOf(code + "int main(void) { init(); for (;;) step(); }"), Contains("a state"));
  EXPECT_THAT(rolesOf(code + "int main(void) { for (;;) { init(); step(); } }"), Contains("a shared*"));
  EXPECT_THAT(rolesOf(code + "int main(int warm) { if (warm) goto run; init(); run: for (;;) step(); }"),
              Contains("a shared*"));
  EXPECT_THAT(rolesOf(code + "static void boot(int warm) { if (warm) return; init(); }\n"
                             "int main(int warm) { boot(warm); for (;;) step(); }"),
              Contains("a shared*"));
  EXPECT_THAT(rolesOf(code + "int main(int bad) { if (bad) return 1; init(); for (;;) step(); }"), Contains("a state"));
  EXPECT_THAT(rolesOf(code + "void on_brown_out(void) { init(); }"), Contains("a shared*"));
  EXPECT_THAT(rolesOf(code + "int main(void) { for (;;) step(); }"), Contains("a shared*"));
}

TEST(Roles, AMainThatReachesTheInitOnlyThroughTheCycleHasNoStartUp) {
  EXPECT_THAT(rolesOf(R"(
    static int ready;
    void filter_init(void) { ready = 1; }
    int step(int x) { if (!ready) filter_init(); return x; }
    int main(void) { return step(0); })"),
              Contains("ready shared*"));
}

TEST(Roles, ACycleThatBothMainAndAHandlerRunMayInterruptItself) {
  const std::string code = R"(
    static int busy;
    int step(int x) { if (busy) return 1; busy = 1; x++; busy = 0; return 0; }
    int main(void) { for (;;) step(0); }
  )";
  EXPECT_THAT(rolesOf(code), Contains("busy state"));
  EXPECT_THAT(rolesOf(code + "int timer_isr(void) { return step(1); }"), Contains("busy shared*"));
}

TEST(Roles, AnInitThatFitsTwoContextsIsTrustedForNeither) {
  EXPECT_THAT(rolesOf(R"(
    typedef struct { int n; } Axis;
    void init(Axis *a) { a->n = 1; }
    int step(Axis *x, Axis *y) { return x->n++ + y->n++; })"),
              UnorderedElementsAre("x.n shared*", "y.n shared*"));
}

TEST(Roles, AResetIsNoFreshStartIfItLeavesStateBehind) {
  const std::string step = "static int a, b;\nint step(void) { return a++ + b++; }\n";
  EXPECT_THAT(rolesOf(step + "void reset(void) { a = 0; }"), Contains("a shared*"));
  EXPECT_THAT(rolesOf(step + "void reset(void) { a = b = 0; }"), Contains("a state"));
}

TEST(Roles, ASetterStaysOneIfTheInitCallsItToo) {
  EXPECT_THAT(rolesOf(std::string(kUsesMode) + "void choose(int m) { mode = m; }\nvoid init(void) { choose(0); }"),
              ElementsAre("mode shared*"));
}

TEST(Roles, TheCallersContextIsStateOnlyWhereTheInitSetsIt) {
  EXPECT_THAT(
      rolesOf(R"(
    typedef struct { int count, armed, mode, history[3], half[2]; } Gate;
    void init(Gate *g) { g->count = g->mode = g->half[0] = 0; for (int i = 0; i < 3; i++) g->history[i] = 1; }
    void open_up(void *self) { ((Gate *) self)->mode = 1; }
    int step(Gate *g) { return g->count++ + g->armed++ + g->mode++ + g->history[1]++ + g->half[1]++; })"),
      UnorderedElementsAre("g.count state", "g.armed shared+", "g.mode shared*", "g.history state", "g.half shared+"));
}

TEST(Roles, AContextWhoseOwnerIsMissingMayBeAnyObjectOfItsType) {
  const std::string code = R"(#include <string.h>
    typedef struct { int count, mode; } Gate;
    typedef struct { int id; Gate gate; } App;
    void init(Gate *g) { g->count = g->mode = 1; }
    int step(Gate *g) { return g->count++ + g->mode++; }
  )";
  for (const char* writer : {"Gate gate; void isr(void) { gate.mode = 5; }", "void poke(App *a) { a->gate.mode = 5; }",
                             "extern Gate *current; void isr(void) { current->mode = 5; }"})
    EXPECT_THAT(rolesOf(code + writer), UnorderedElementsAre("g.count state", "g.mode shared*")) << writer;
  for (const char* writer : {"void load(void *to, const void *from) { memcpy(to, from, 8); }",
                             "App app; void wipe(void) { memset(&app, 0, sizeof app); }"})
    EXPECT_THAT(rolesOf(code + writer), ElementsAre("g shared*")) << writer;
}

TEST(Roles, ACallerThatPassesOtherObjectsThanTheHarnessIsNoticed) {
  const std::string code = R"(
    typedef struct { int n; } Axis;
    static int turns;
    void init(Axis *a) { a->n = 1; }
    int step(Axis *a) { return a->n++ + turns++; }
    static Axis x, y;
    int main(void) )";
  EXPECT_THAT(rolesOf(code + "{ init(&x); for (;;) step(&x); }"), UnorderedElementsAre("a.n state", "turns state"));
  EXPECT_THAT(rolesOf(code + "{ init(&x); init(&y); for (;;) { step(&x); step(&y); } }"), Contains("turns shared*"));
  EXPECT_THAT(rolesOf(code + "{ static Axis all[2]; init(&all[0]); for (;;) step(&all[1]); }"),
              Contains("a.n shared*"));
  EXPECT_THAT(rolesOf(code + "{ init(&y); for (;;) step(&x); }"), Contains("a.n shared*"));
  EXPECT_THAT(rolesOf(code + "{ if (y.n) init(&x); for (;;) step(&x); }"), Contains("a.n shared*"));
}

TEST(Roles, APointerInAnotherTypeOfStructIsNotTheContexts) {
  const std::string code = R"(
    typedef struct { int n, slots[2], *next; } Queue;
    typedef struct { int *level; } Lamp;
    void init(Queue *q) { q->n = q->slots[0] = q->slots[1] = 0; q->next = q->slots; }
    int step(Queue *q) { return (*q->next)++ + q->n++; }
  )";
  EXPECT_THAT(rolesOf(code + "void dim(Lamp *l) { *l->level = 1; }"), Not(Contains(HasSubstr("shared"))));
  EXPECT_THAT(rolesOf(code + "void put(Queue *q) { *q->next = 1; }"), Contains("q.slots shared*"));
}

TEST(Roles, AWriteUnderOtherFieldNamesMayBeToAnyField) {
  const project::Operator op =
      testing::loadFiles({{"m.c", "struct S { int a, b; } s = {1, 1};\nint step(int x) { return s.b += x; }"},
                          {"isr.c", "extern struct S { int first, second; } s;\nvoid isr(void) { s.second = 5; }"}},
                         "step");
  EXPECT_THAT(rolesOf(op), Contains("s.b shared*"));
}

TEST(Roles, AHelperThatAHandlerCallsTooIsNamedInANote) {
  const project::Operator op = testing::load(R"(
    static int clamp(int v) { return v > 100 ? 100 : v; }
    int seen;
    void isr(int v) { seen = clamp(v); }
    int step(_Bool x) { return clamp(x); })",
                                             "step");
  EXPECT_THAT(op.notes, Contains(HasSubstr("also called from outside the cycle: clamp (by isr)")));
}

TEST(Roles, AHandlerStaysOneIfTheCycleCallsItToo) {
  const std::string step = " { n += 2; }\nint step(void) { timer_isr(); return n; }";
  EXPECT_THAT(rolesOf("static int n;\nvoid timer_isr(void)" + step), ElementsAre("n shared*"));
  EXPECT_THAT(rolesOf("static int n;\n__attribute__((used)) static void timer_isr(void)" + step),
              ElementsAre("n shared*"));
  EXPECT_THAT(rolesOf("static int n;\nstatic void timer_isr(void)" + step), ElementsAre("n state"));
}

TEST(Roles, AnObjectWithoutANameIsRefusedUnlessItIsConst) {
  const std::string step = "int step(int high) { return gains[high != 0]; }";
  EXPECT_THAT([&] { rolesOf("static int *gains = (int[]) {1, 2};\n" + step); },
              ::testing::ThrowsMessage<InputError>(HasSubstr("give the object a name")));
  const project::Operator op = testing::load("static const int *gains = (const int[]) {1, 2};\n" + step, "step");
  EXPECT_THAT(testing::resultsOf(op, {{0}, {1}}), ElementsAre(1, 2));
}

TEST(Roles, AnAccessorThatTheCycleUsesGivesOthersTheAddressToo) {
  const std::string code = "int *level(void) { static int n = 6; return &n; }\nint step(void) { return *level(); }";
  EXPECT_THAT(rolesOf(code), ElementsAre("n shared*"));
  EXPECT_THAT(rolesOf("static " + code), ElementsAre("n constant"));
}

TEST(Roles, AnExportedSetterThatMainCallsMayStillRunDuringACycle) {
  const std::string rest =
      "void set_level(int v) { level = v; }\nint main(int n) { for (;;) { set_level(n); step(); } }";
  const std::string step = "int level;\nint step(void) { return level; }\n";
  EXPECT_THAT(rolesOf(step + rest), ElementsAre("level input*"));
  EXPECT_THAT(rolesOf(step + "static " + rest), ElementsAre("level input"));
}

TEST(Roles, AnAddressThatIsLeftInTheContextIsTheCallersToUse) {
  EXPECT_THAT(rolesOf(R"(
    typedef struct { int *tune; } Loop;
    static int gain = 2;
    void init(Loop *l) { l->tune = &gain; }
    int step(Loop *l) { l->tune = &gain; return gain; })"),
              Contains("gain shared*"));
}

TEST(Roles, AnExportedHelperOfTheCycleIsNoSetter) {
  EXPECT_THAT(
      rolesOf("static int at;\nint table_offset(void) { return at++; }\nint step(void) { return table_offset(); }"),
      ElementsAre("at state"));
}

TEST(Roles, WhatMainWritesInItsOwnContextCountsForTheRoots) {
  EXPECT_THAT(rolesOf(R"(
    typedef struct { int count, mode; } Gate;
    void init(Gate *g) { g->count = g->mode = 0; }
    int step(Gate *g) { return g->count++ + g->mode++; }
    int main(void) { struct { int pad; Gate gate; } all; init(&all.gate); for (;;) { all.gate.mode = 4; step(&all.gate); } })"),
              UnorderedElementsAre("g.count state", "g.mode shared*"));
}

TEST(Roles, AnExportedVariableThatNothingFeedsIsTheCallers) {
  EXPECT_THAT(rolesOf(R"(
    int speed, request, mode;
    int step(bool go) { if (speed > 200) speed = 200; if (go && request) request = 0; if (go) mode = !mode; return speed; })"),
              UnorderedElementsAre("go input", "speed shared+", "request shared+", "mode state"));
}

TEST(Roles, AFileThatCannotBeReadMayWriteWhatItCanReach) {
  for (const char* name : {"irq.c", "irq.cpp", "a/b/c/d/irq.c"}) {
    const project::Operator op = testing::loadFiles(
        {{"m.c", "int open = 1; static int hidden;\nint step(_Bool b) { open += b; return hidden += b; }"},
         {name, "#include \"vendor.h\"\nISR(timer) { FLAG = 1; }"}},
        "step");
    EXPECT_THAT(rolesOf(op), UnorderedElementsAre("b input", "open shared*", "hidden state"));
    EXPECT_THAT(op.environment.unreadFiles, ElementsAre(name));
    EXPECT_THAT(op.notes, Contains(HasSubstr(name)));
  }
}

TEST(Roles, AStubMayKeepAPointerCallBackAndNameWhatIsExported) {
  EXPECT_THAT(rolesOf(R"(
    typedef struct { int sample; } Buffer;
    void start(Buffer *into, void (*done)(void));
    static Buffer buffer; static int finished, ticks; int total = 1;
    static void finish(void) { finished = 1; }
    void init(void) { start(&buffer, finish); }
    int step(void) { if (ticks++ > 9) finish(); return total += buffer.sample + finished; })",
                      {.stubs = {"start"}}),
              UnorderedElementsAre("buffer.sample shared*", "finished shared*", "ticks state", "total shared*",
                                   "start_into input"));
}

TEST(Roles, AStubMayFillAStructThroughItsFirstMember) {
  EXPECT_THAT(rolesOf(R"(
    typedef struct { int id; int value; } Frame;
    void receive(void *into, unsigned bytes);
    static Frame first, second;
    int step(void) { receive(&first.id, sizeof first); receive(&second.value, 4); return first.value + second.id; })",
                      {.stubs = {"receive"}}),
              ::testing::AllOf(::testing::Contains(::testing::MatchesRegex("first.* shared.*")),
                               ::testing::Not(::testing::Contains(::testing::MatchesRegex("second(.id)? shared.*")))));
}

TEST(Roles, StaticsOfOneNameGoByTheirFile) {
  const project::Operator op =
      testing::loadFiles({{"a.c", "static int n; int other(void); int step(void) { return n++ + other(); }"},
                          {"b.c", "static int n; void isr(void) { n = 4; } int other(void) { return n; }"}},
                         "step");
  EXPECT_THAT(rolesOf(op), UnorderedElementsAre("a.c:n state", "b.c:n shared*"));
}

TEST(Roles, FixedTakesNamesAndPrefixesAndSaysWhenOneIsIdle) {
  const project::Operator op = testing::load(
      "struct { int low, high; } limits = {1, 2}; int gain_p = 3, gain_i = 4;\n"
      "int step(void) { return limits.low + limits.high + gain_p + gain_i; }",
      "step", {.fixed = {"limits.low", "gain*", "gian"}});
  EXPECT_THAT(rolesOf(op), UnorderedElementsAre("limits.low calibration", "limits.high calibration0",
                                                "gain_p calibration", "gain_i calibration"));
  EXPECT_THAT(op.notes, Contains(HasSubstr("--fixed gian names no memory")));
}

}  // namespace
}  // namespace tecs
