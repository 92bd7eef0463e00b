#include "sources/standard_headers.h"

#include <fmt/format.h>

#include "frontend/build_plan.h"
#include "ir/math.h"
#include "support/text.h"

namespace tecs::sources {

std::string assertHeader() {
  constexpr std::string_view kAssert = R"(#undef assert
#ifdef NDEBUG
#define assert(condition) ((void) 0)
#else
#define assert(condition) ((void) __builtin_expect(!!(condition), {}))
#endif
#define static_assert _Static_assert
)";
  return fmt::format(kAssert, int{frontend::kAssertMarker});
}

std::map<std::string, std::string> libraryAdapters() {
  return {{"bits/wordsize.h",
           "#define __WORDSIZE __LONG_WIDTH__\n#define __WORDSIZE_TIME64_COMPAT32 0\n"
           "#define __WORDSIZE32_SIZE_ULONG 0\n#define __WORDSIZE32_PTRDIFF_LONG 0\n"},
          {"bits/endianness.h", "#define __BYTE_ORDER __BYTE_ORDER__\n"},
          {"gnu/stubs.h", ""}};
}

std::map<std::string, std::string> smallLibrary() {
  std::string math = R"(#define HUGE_VAL __builtin_huge_val()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf(x)
#define isfinite(x) __builtin_isfinite(x)
)";
  for (const char* name : {"less", "lessequal", "greater", "greaterequal", "lessgreater", "unordered"})
    math += fmt::format("#define is{0}(x, y) __builtin_is{0}(x, y)\n", name);
  for (const std::string& name :
       split("sqrt fabs floor ceil trunc round sin cos tan asin acos atan sinh cosh tanh exp log "
             "log10 atan2 pow fmod hypot fmin fmax",
             ' ')) {
    const bool binary = ir::mathArity(*ir::findMathFunction(name)) == 2;
    math += fmt::format("double {0}(double{1});\nfloat {0}f(float{2});\n", name, binary ? ", double" : "",
                        binary ? ", float" : "");
  }
  return {{"math.h", math},
          {"stdio.h", "#include <stddef.h>\n"},
          {"stdlib.h", "#include <stddef.h>\nint abs(int);\nlong labs(long);\nvoid abort(void);\nvoid exit(int);\n"},
          {"string.h",
           "#include <stddef.h>\nvoid *memcpy(void *, const void *, size_t);\nvoid *memset(void *, int, size_t);\n"
           "void *memmove(void *, const void *, size_t);\nint memcmp(const void *, const void *, size_t);\n"}};
}

}  // namespace tecs::sources
