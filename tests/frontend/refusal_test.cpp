#include <gmock/gmock.h>

#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

struct Refused {
  const char* name;
  /// The fault is on its second line.
  const char* code;
  const char* message;
};

constexpr Refused kRefused[] = {
    {"SyntaxError", "int step(int a) {\nreturn a +; }", "expected expression"},
    {"Cpp", "\n#include <iostream>\nint step(int a) { return a; }", "this is C++"},
    {"MissingHeader", "\n#include \"board.h\"\nint step(int a) { return a; }", "-I"},
    {"VariableArguments",
     "#include <stdarg.h>\nint first(int n, ...) { va_list all; va_start(all, n); return va_arg(all, int); }\n"
     "int step(int a) { return first(1, a); }",
     "VAArgExpr"},
    {"SignOfASteppedBitField", "static struct { unsigned n : 5; } s; int step(void) {\nreturn s.n-- - 7 < 0; }",
     "bit-field 'n'"},
    {"WidthOfAWideBitField", "static struct { uint64_t n : 40; } s; int step(void) {\nreturn s.n - 1 > 1ULL << 50; }",
     "bit-field 'n'"},
    {"Heap", "#include <stdlib.h>\nint step(int a) { return malloc(4) != 0; }", "heap"},
    {"Assembly", "int step(int a) {\n__asm__(\"nop\"); return a; }", "assembly"},
    {"NoBody", "\nint sensor(void);\nint step(void) { return sensor(); }", "--stub sensor"},
    {"NoPrototype", "int step(void) {\nreturn sensor(); }", "'sensor'"},
    {"LongDouble", "int step(int a) {\nlong double x = a; return x > 1; }", "long double"},
    {"FixedAddress", "int step(int a) {\nreturn *(int *)0x4000 + a; }", "fixed address"},
    {"PointerCast", "int step(float f) {\nreturn *(int *)&f; }", "a cast from"},
    {"VoidPointerOfAnotherType", "int step(float f) { void *p = &f;\nint *q = p; return *q; }", "another type"},
    {"OrderOfStaticState",
     "static int next(void) { static int n; return ++n; }\nint step(void) { return next() - next(); }", "order"},
    {"OrderThroughAPointer",
     "static int take(int *p) { return --*p; }\nint step(int a) { int *q = &a; return *q + take(q); }", "order"},
    {"OrderOfAnAssignment",
     "static int i, t[2]; static int flip(void) { return i ^= 1; }\nint step(void) { t[i] = flip(); return t[0]; }",
     "order"},
    {"ArrayOfUnknownLength", "\nint step(const int *values) { return values[0] + values[1]; }", "values[length]"},
    {"WrongWidth", "\ntypedef long int32_T;\nint step(int32_T a) { return a > 0; }", "64 bits"},
    {"Cleanup",
     "static void done(int *p) { *p = 0; } int step(int a) {\nint b __attribute__((cleanup(done))) = a; return b; }",
     "cleanup attribute of 'b'"},
    {"Constructor",
     "static int gain; static void set(void) { gain = 3; }\n__attribute__((constructor)) static void "
     "boot(void) { set(); }\nint step(short a) { return a * gain; }",
     "--init"},
    {"AssemblyLabel",
     "int twice(int a) { return a; }\nint half(int) __asm__(\"twice\");\nint step(int a) { return half(a); }",
     "assembly label of 'half'"},
    {"WeakReference",
     "int real(void) { return 1; }\nstatic int near(void) __attribute__((weakref(\"real\")));\n"
     "int step(void) { return near(); }",
     "weakref"},
    {"AddressOfAMissingWeakFunction", "\nvoid hook(void) __attribute__((weak));\nint step(void) { return hook != 0; }",
     "may or may not be null"},
    {"StorageOrderAttribute",
     "\nunion __attribute__((scalar_storage_order(\"big-endian\"))) W { short w; char b[2]; };\n"
     "int step(short a) { union W u = {a}; return u.b[0]; }",
     "scalar_storage_order"},
    {"StorageOrderPragma",
     "\n#pragma scalar_storage_order big-endian\nunion W { short w; char b[2]; };\n"
     "int step(short a) { union W u = {a}; return u.b[0]; }",
     "scalar_storage_order"},
    {"CastToAUnion", "union W { int i; float f; }; int step(int a) {\nunion W u = (union W) a; return u.i; }",
     "cast to a union"},
    {"HugeArray", "\nstatic int big[100000][100000]; int step(int a) { return big[a][a]; }", "at most"},
};

class Refusal : public ::testing::TestWithParam<Refused> {};

TEST_P(Refusal, NamesTheLineAndTheCause) {
  EXPECT_THAT(testing::refusalOf([] { testing::load(GetParam().code); }),
              AllOf(HasSubstr("step.c:2: "), HasSubstr(GetParam().message)));
}

INSTANTIATE_TEST_SUITE_P(Lowering, Refusal, ::testing::ValuesIn(kRefused),
                         [](const auto& refused) { return refused.param.name; });

/// Functions f0 to f<count>, of which each calls the one before it `calls` times.
std::string chain(int count, int calls) {
  std::string code = "static void f0(void) {}\n";
  for (int i = 1; i <= count; ++i) {
    code += "static void f" + std::to_string(i) + "(void) {";
    for (int k = 0; k < calls; ++k) code += " f" + std::to_string(i - 1) + "();";
    code += " }\n";
  }
  return code + "void step(void) { f" + std::to_string(count) + "(); }";
}

TEST(Limits, CallsThatNestTooDeeplyOrMultiplyAreRefused) {
  EXPECT_EQ(testing::refusalOf([] { testing::load(chain(190, 1)); }), "");
  EXPECT_THAT(testing::refusalOf([] { testing::load(chain(210, 1)); }), HasSubstr("limit of 200"));
  EXPECT_THAT(testing::refusalOf([] { testing::load(chain(60, 2)); }), HasSubstr("limit of 10000000"));
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

TEST(Limits, NestingThatWouldOverflowAStackIsReadOrRefused) {
  const auto refusalOf = [](const std::string& body) {
    return testing::refusalOf([&] { testing::load("int step(int a) {" + body + "}"); });
  };
  const auto inBrackets = [](int depth) { return "return " + repeated("(", depth) + "a" + repeated(")", depth) + ";"; };
  EXPECT_EQ(refusalOf(inBrackets(990)), "");
  EXPECT_THAT(refusalOf(inBrackets(1001)), AllOf(HasSubstr("step.c:1"), HasSubstr("limit for nesting")));
  EXPECT_THAT(refusalOf("return a" + repeated("^a", 100'000) + ";"), HasSubstr("step.c:1: code nests deeper"));
  EXPECT_THAT(refusalOf(repeated("if (a) return 1; else ", 8000) + "return 0;"),
              HasSubstr("step.c:1: code nests deeper"));
}

TEST(Limits, AnExpressionThatNestsTooDeeplyIsRefused) {
  std::string code = "unsigned step(unsigned a) { return a";
  for (int i = 0; i < 5000; ++i) code += " + a";
  EXPECT_THAT(testing::refusalOf([&] { testing::load(code + "; }"); }), HasSubstr("nests deeper than the limit"));
}

}  // namespace
}  // namespace tecs
