#include "glue.h"

#include <fmt/format.h>

namespace checker {
namespace {

constexpr const char* kMacros = R"(#define TECS_MARK(n) tecs_mark_##n((
#define TECS_END ))
#define TECS_EXPANDED
#define TECS_FROM(...)
#define TECS_NAME(n, place) static void *const tecs_place_##n[2] __attribute__((used, section("tecs_name_" #n))) = \
  {(void *) &(place), (char *) &(place) + sizeof(place)};
#define __builtin_expect(value, marker) ((long) (value))
void tecs_observe(int, int), tecs_assume(int, int), tecs_assert(int, int);
)";

// What the executor has no rule of its own for.
constexpr const char* kLibrary = R"(#define WEAK __attribute__((weak))
typedef unsigned char byte;
WEAK int abs(int a) { return a < 0 ? -a : a; }
WEAK long labs(long a) { return a < 0 ? -a : a; }
WEAK long long llabs(long long a) { return a < 0 ? -a : a; }
WEAK int memcmp(byte *a, byte *b, __SIZE_TYPE__ n) {
  int result = 0;
  while (n--) if (a[n] != b[n]) result = a[n] - b[n];
  return result;
}
void *tecs_memset(byte *a, int b, __SIZE_TYPE__ n) { for (__SIZE_TYPE__ i = 0; i < n; i++) a[i] = b; return a; }
void *tecs_memcpy(byte *a, byte *b, __SIZE_TYPE__ n) { for (__SIZE_TYPE__ i = 0; i < n; i++) a[i] = b[i]; return a; }
void *tecs_memmove(byte *a, byte *b, __SIZE_TYPE__ n) {
  if (a < b) return tecs_memcpy(a, b, n);
  while (n--) a[n] = b[n];
  return a;
}
)";

}  // namespace

void Glue::write(const Certificate& certificate, bool forProofs, const fs::path& folder) const {
  std::map<int, std::string> bodies;
  std::set<int> kept;
  for (const Step& step : steps) {
    if (forProofs && step.event && !certificate.events[*step.event].test.empty()) continue;
    bodies[step.mark] += "  " + step.statement + ";\n";
    kept.insert(step.reads.begin(), step.reads.end());
  }
  std::string header = kMacros, functions;
  std::string text = "void tecs_observe(int, int);\n";
  for (const auto& [mark, variable] : certificate.records) text += fmt::format("extern long long {};\n", variable);
  for (const auto& [mark, type] : types) {
    if (kept.contains(mark)) {
      text += fmt::format("static {} tecs_value_{};\n", type, mark);
      bodies[mark] += fmt::format("  tecs_value_{} = value;\n", mark);
    }
    header += bodies.contains(mark) ? fmt::format("{0} tecs_mark_{1}({0});\n", type, mark)
                                    : fmt::format("#define tecs_mark_{}\n", mark);
    if (bodies.contains(mark))
      functions += fmt::format("{0} tecs_mark_{1}({0} value) {{\n{2}  return value;\n}}\n", type, mark, bodies[mark]);
  }
  for (const auto& [function, kind] : {std::pair{"assume", "assumption"}, {"assert", "property"}}) {
    functions += fmt::format("void tecs_{}(int formula, int holds) {{\n", function);
    for (size_t i = 0; i < certificate.events.size(); ++i) {
      if (const Event& event = certificate.events[i]; event.formula && event.kind == kind)
        functions += fmt::format("  if (formula == {}) tecs_observe({}, !holds);\n", *event.formula, i);
    }
    functions += "}\n";
  }
  fs::create_directories(folder);
  writeFile(folder / "marks.h", header);
  writeFile(folder / "marks.c", text + functions + (forProofs ? kLibrary : ""));
}

}  // namespace checker
