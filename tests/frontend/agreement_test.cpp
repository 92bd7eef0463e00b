// Each program must give the same outputs in tecs as it does from the system's compiler.

#include "testing/drive.h"

namespace tecs {
namespace {

struct Sample {
  const char* name;
  const char* code;
  unsigned intBits = 32;
};

constexpr Sample kSamples[] = {
    {"Conversions", R"(
      int64_t step(int8_t a, uint8_t b, int16_t c, uint32_t d, uint64_t e, float f, double g) {
        uint8_t wrapped = (uint8_t)(a * b);
        wrapped += c; wrapped >>= 1; wrapped /= -3; wrapped++;
        int64_t sum = wrapped + (a < d) + (d >> 3) + (c / 7) + (c % 7) + (int64_t)(e % 1000) + ~b + -a;
        sum += (int16_t)(f * 3) + (int64_t)(g / 0.3) + (f < g) + !g + (bool)f + (int64_t)((float)e / 1e15f);
        c -= 2.5;
        return sum + c + sizeof(long) + 'a' + (uint8_t)-1 + (int)2.9;
      })"},
    {"BooleanByNameOnly", R"(
      typedef unsigned char boolean;
      int step(uint8_t x) { boolean flags = x & 6; bool any = flags; return any + flags * 2; })"},
    {"SideEffectsInLogic", R"(
      static unsigned calls;
      static bool seen(unsigned x) { calls += x; return x & 1; }
      unsigned step(unsigned a, unsigned b, bool c) {
        unsigned r = 0;
        if (c && seen(a)) r += 1;
        if (seen(b) || (a++ > 3 && seen(a))) r += 2;
        r += c ? (b += 2, b) : a--;
        c || seen(7);
        return r * 31 + calls + a + b;
      })"},
    {"FallThroughAndLoops", R"(
      unsigned step(int k, uint8_t n) {
        unsigned r = 0;
        for (int i = 0; i < 6; i++) {
          switch (k + i) {
            case 0: r += 1;
            case 1: case 2: r += 10; if (n & 1) break; r += 5;
            default: r += 100; break;
            case 5: continue;
            case 6 ... 8: r *= 3;
            case 9: if (n > 200) return r;
          }
          r += i;
        }
        do { if (n & 2) continue; r++; } while (n /= 2);
        while (1) if (++r % 4 == 0) break;
        return r;
      })"},
    {"QuietComparisons", R"(
      #include <math.h>
      int step(float a, double b, bool odd) {
        if (odd) a = NAN;
        return isless(a, b) + 2 * islessequal(a, a) + 4 * isgreater(a, b) + 8 * isgreaterequal(b, a) +
               16 * islessgreater(a, b) + 32 * isunordered(b, a);
      })"},
    {"HandlersOfOneTypeThatCallEachOther", R"(
      typedef struct Lamp Lamp;
      typedef void (*Handler)(Lamp *);
      struct Lamp { Handler on[2]; Handler leave; unsigned count; };
      static void leaveDark(Lamp *l) { l->count += 1; }
      static void leaveLit(Lamp *l) { l->count *= 3; }
      static void enter(Lamp *l, Handler press, Handler leave) { l->leave(l); l->on[1] = press; l->leave = leave; }
      static Handler leaverOf(bool lit) { return lit ? leaveLit : leaveDark; }
      static void pressDark(Lamp *l);
      static void pressLit(Lamp *l) { enter(l, pressDark, leaverOf(false)); }
      static void pressDark(Lamp *l) { enter(l, pressLit, leaverOf(true)); }
      static Lamp lamp = {{0, pressDark}, leaveDark};
      unsigned step(bool event) { Handler handler = lamp.on[event]; if (handler) handler(&lamp); return lamp.count; })"},
    {"PackedAndAlignedMembersOfAUnion", R"(
      typedef int Half __attribute__((mode(HI)));
      typedef union {
        uint8_t bytes[16];
        struct __attribute__((packed)) { char tag; uint32_t value; } tight;
        struct { char tag; Half value __attribute__((aligned(8))); } loose;
      } Frame;
      unsigned step(uint32_t a, int b) {
        Frame f = {{0}};
        f.tight.value = a;
        f.loose.value = b;
        return f.bytes[1] + 3u * f.bytes[4] + 5u * f.bytes[9] + 7u * f.bytes[10];
      })"},
    {"BitFieldsOnWhichCompilersAgree", R"(
      static struct { unsigned small : 3; uint64_t wide : 40; } s;
      int64_t step(uint64_t a, int8_t b) {
        s.wide = s.wide - 1;
        s.wide += a;
        int64_t sum = s.small++ > 3;
        sum += (int) s.small-- - 7;
        sum += (s.small += b) - 7;
        sum += ++s.small - 7;
        sum += s.small++ % 3;
        sum += s.wide >> 3;
        sum += s.wide & 0xff;
        return sum + (s.wide > 5) + (s.wide + a) % 11;
      })"},
    {"Gotos", R"(
      int step(uint8_t n, bool skip) {
        int r = 0;
        if (skip) goto again;
        r = 50;
      again:
        for (int i = 0; i < 3; i++) { if (n % 7 == i + 4) goto done; r++; }
        if (n > 3) { n /= 2; goto again; }
        r += 1000;
      done:
        return r;
      })"},
    {"StructsByValue", R"(
      typedef struct { int16_t x; int16_t y[3]; struct { uint8_t z; }; } P;
      static P shift(P p, int by) { p.x += by; p.y[1] = p.x; return p; }
      static P last = {1, {2, 3}};
      void step(const P *in, bool keep, P *out) {
        P fresh = {.y = {[2] = in->x}, .z = 7};
        last = keep ? shift(last, in->z) : fresh;
        *out = shift(shift(*in, last.y[2]), shift(last, 1).y[1]);
        out->z = (P){.z = last.z}.z;
      })"},
    {"BitFields", R"(
      static struct { unsigned a : 3; int b : 4; unsigned : 2; bool c : 1; uint64_t d : 40; } s = {9, -9};
      int64_t step(int8_t x) {
        s.a += x; s.b--; s.c = x; s.d = s.d * 5 + x;
        int stored = (s.b = s.b + x);
        return s.a - 8 + stored * 10 + s.c * 1000 + (int64_t)s.d;
      })"},
    {"Unions", R"(
      typedef union { uint32_t all; float real; uint8_t bytes[4]; struct { unsigned low : 5; int mid : 9; } bits; } U;
      static const U preset = {.bits = {21, -3}};
      static const struct { int tag; U u; } table[] = {{1, {0x01020304}}, {2, {.real = 1.5f}}, {3, {.bytes = "ab"}}};
      uint32_t step(float f, uint8_t i, int16_t m) {
        U u, flags;
        u.real = f; u.bytes[i % 4] ^= i; u.bits.mid = m;
        flags.bits.low = i;
        return u.all + u.bits.mid + flags.bits.low + preset.bits.mid + table[i % 3].u.all;
      })"},
    {"Pointers", R"(
      static int16_t ring[5], *head = &ring[1];
      static const char *const words[] = {"one", "three"};
      static void bump(void *context) { int16_t *cell = context; ++*cell; }
      int step(int8_t x, bool which) {
        int sum = 0;
        *head++ = x;
        if (head == ring + 5) head = ring;
        bump(head);
        for (const int16_t *p = ring; p < ring + 5; ++p) sum += *p * (p - ring);
        for (const char *c = words[which]; *c; c++) sum += *c;
        return sum + 2[ring];
      })"},
    {"FunctionTables", R"(
      static unsigned twice(unsigned x) { return 2 * x; }
      static unsigned next(unsigned x) { return x + 1; }
      static const struct { unsigned (*apply)(unsigned); } table[] = {{twice}, {&next}, {0}};
      static unsigned (*chosen)(unsigned) = next;
      unsigned step(uint8_t i, unsigned x) {
        const unsigned before = (*chosen)(x);
        if (table[i % 3].apply) chosen = table[i % 3].apply;
        return before + table[i % 2].apply(x);
      })"},
    {"MemoryFunctions", R"(
      #include <string.h>
      static uint8_t line[8]; static int16_t a[3], b[3];
      unsigned step(const uint8_t in[8], uint8_t n, float f) {
        uint32_t bits;
        memcpy(line, in, n % 9);
        memmove(line + 1, line, n % 7);
        memmove(line, &line[2], n % 5);
        memset(&line[6], n, n % 3);
        memset(a, n & 3, sizeof a);
        memset(b, 1, (n % 4) * sizeof b[0]);
        memcpy(&bits, &f, sizeof bits);
        unsigned sum = bits + (memcmp(&a, &b, sizeof a) < 0) + 2 * (memcmp(line, in, n % 4) == 0);
        for (int i = 0; i < 8; i++) sum = sum * 7 + line[i];
        return sum;
      })"},
    {"Math", R"(
      #include <math.h>
      #include <stdlib.h>
      double step(double x, float y, int16_t n) {
        const double root = sqrt(x);
        return (isnan(root) ? -1 : root) + fabsf(y) + atan2(x, y) + floor(x) + abs(n) + !!isinf(1 / floor(fabs(x)));
      })"},
    {"SixteenBitInt", R"(
      #include <string.h>
      static unsigned count = 65530u; static struct { int a; unsigned b; } kept;
      long step(unsigned a, int b, unsigned char c, unsigned long d) {
        count++; count += a;
        if (c == 3) memset(&kept, 0, sizeof kept);
        kept.b ^= a << 3;
        return (long)(a + 40000u) + (b < a) + (a * 3u) / 7 + (~a > 100u) + (b == 0xFFFF) + count + kept.b + (d * 3 >> 20);
      })",
     16},
};

class Agreement : public ::testing::TestWithParam<Sample> {};

TEST_P(Agreement, WithTheCompiler) {
  testing::expectAgreesWithCompiler(testing::load(GetParam().code, "step", {.intBits = GetParam().intBits}));
}

INSTANTIATE_TEST_SUITE_P(Lowering, Agreement, ::testing::ValuesIn(kSamples),
                         [](const auto& sample) { return sample.param.name; });

}  // namespace
}  // namespace tecs
