#include "drivers/driver_hooks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "drivers/encoding.h"

namespace tecs::drivers {
namespace {

constexpr std::string_view kKleeSupport =
    R"(extern void klee_make_symbolic(void *address, __SIZE_TYPE__ size, const char *name);
extern void klee_assume(__UINTPTR_TYPE__ condition);

static char *tecs_append(char *at, long number)
{
  if (number >= 10) at = tecs_append(at, number / 10);
  *at = (char) ('0' + number % 10);
  return at + 1;
}

/* A symbol's name: the pattern with an array index for each #, and then the step. */
static const char *tecs_name(const char *pattern, int step)
{
  static char name[TECS_LONGEST_NAME];
  char *at = name;
  for (int depth = 0; *pattern; ++pattern) {
    if (*pattern == '#') at = tecs_append(at, tecs_i[depth++]);
    else *at++ = *pattern;
  }
  *tecs_append(at, step) = 0;
  return name;
}

#define TECS_SYMBOL(type, name) type v; klee_make_symbolic(&v, sizeof v, tecs_name(name, step))
#define TECS_INPUT(place, type, name, legal) do { TECS_SYMBOL(type, name); klee_assume(legal); place = v; } while (0)
#define TECS_OUTPUT(place, type, name) do { TECS_SYMBOL(type, name); klee_assume(v == (type) place); } while (0)

/* KLEE fixes a symbol at one value as soon as it takes part in real arithmetic or a real comparison. So the driver
   speaks only of a real's bits. A real is finite unless all bits of its exponent are set. */
#define TECS_REAL_SYMBOL(type, integer, name) \
  union tecs_bits { type real; integer bits; } v; klee_make_symbolic(&v, sizeof v, tecs_name(name, step))
#define TECS_REAL_INPUT(place, type, integer, name, exponent) \
  do { TECS_REAL_SYMBOL(type, integer, name); klee_assume((v.bits & exponent) != exponent); place = v.real; } while (0)
#define TECS_REAL_OUTPUT(place, type, integer, name) \
  do { TECS_REAL_SYMBOL(type, integer, name); union tecs_bits w; w.real = place; klee_assume(v.bits == w.bits); } while (0)
)";

constexpr std::string_view kCbmcSupport = R"(/* To CBMC, a local without a value may hold any. */
#define TECS_INPUT(place, type, name, legal) \
  do { type v; __CPROVER_assume(legal); __CPROVER_input(name, v); place = v; } while (0)
#define TECS_OUTPUT(place, type, name) __CPROVER_output(name, (type) place)
)";

constexpr std::string_view kAflSupport = R"(extern int getchar(void);
static int tecs_next;

/* The next bytes of the standard input, lowest first, and zeros after its end. */
static unsigned long long tecs_bits(int bytes)
{
  unsigned long long bits = 0;
  for (int i = 0; i < bytes && tecs_next >= 0; ++i, tecs_next = getchar()) bits |= (unsigned long long) tecs_next << 8 * i;
  return bits;
}

#define TECS_INTEGER(place, type) place = (type) tecs_bits(sizeof(type))
#define TECS_BOOLEAN(place) place = tecs_bits(1) & 1
#define TECS_ENUM(place, bytes, ...) \
  do { static const long values[] = {__VA_ARGS__}; place = values[tecs_bits(bytes) % (sizeof values / sizeof *values)]; } while (0)
#define TECS_REAL(place, type, integer) \
  do { union { integer bits; type real; } v = {(integer) tecs_bits(sizeof(type))}; place = v.real - v.real == 0 ? v.real : 0; } while (0)
)";

/// By ir::Scalar.
constexpr std::string_view kCTypes[] = {"signed char", "unsigned char", "short",     "unsigned short",
                                        "int",         "unsigned",      "long long", "unsigned long long",
                                        "float",       "double"};

std::string_view cType(ir::Scalar scalar) { return kCTypes[static_cast<size_t>(scalar)]; }

std::string typeLabel(const ir::Type& type) {
  if (type.kind == ir::TypeKind::Bool) return "boolean";
  if (type.kind == ir::TypeKind::Enum) return "enum " + type.name;
  const std::string bits = std::to_string(ir::bitsOf(type.scalar));
  if (ir::isReal(type.scalar)) return "float" + bits;
  return (ir::isSigned(type.scalar) ? "int" : "uint") + bits;
}

/// A condition on `v` without && and ||, at which KLEE would fork.
std::string legalCondition(const ir::Type& type) {
  if (type.kind == ir::TypeKind::Bool) return "(v == 0) | (v == 1)";
  if (type.kind == ir::TypeKind::Real) return "v - v == 0";
  std::vector<std::string> choices;
  for (const ir::Enumerator& enumerator : type.enumerators) choices.push_back("(v == " + enumerator.name + ")");
  if (!choices.empty()) return fmt::format("{}", fmt::join(choices, " | "));
  if (type.bitField == 0 || type.bitField == ir::bitsOf(type.scalar)) return "1";
  const uint64_t values = uint64_t{1} << type.bitField;
  return ir::isSigned(type.scalar) ? fmt::format("(v >= -{0}) & (v < {0})", values / 2)
                                   : fmt::format("v < {}u", values);
}

std::string fuzzedInput(const std::string& place, const ir::Type& type) {
  if (type.kind == ir::TypeKind::Bool) return "TECS_BOOLEAN(" + place + ");";
  if (type.kind == ir::TypeKind::Real) {
    return fmt::format("TECS_REAL({}, {}, {});", place, cType(type.scalar),
                       cType(type.scalar == ir::Scalar::F32 ? ir::Scalar::U32 : ir::Scalar::U64));
  }
  if (type.kind != ir::TypeKind::Enum) return fmt::format("TECS_INTEGER({}, {});", place, cType(type.scalar));
  std::string code = fmt::format("TECS_ENUM({}, {}", place, ir::bitsOf(fuzzedAs(type)) / 8);
  for (const ir::Enumerator& enumerator : type.enumerators) code += ", " + enumerator.name;
  return code + ");";
}

/// A statement for each scalar of each port, with a loop for each array.
class HookWriter {
 public:
  HookWriter(const ir::Types& types, Tool tool) : types_(types), tool_(tool) {}

  std::string hook(std::string_view name, const std::vector<ir::Port>& ports,
                   const std::vector<frontend::Harness::Port>& places, bool inputs) {
    inputs_ = inputs;
    code_ = fmt::format("static void {}(int step)\n{{\n{}", name,
                        tool_ != Tool::Klee || ports.empty() ? "  (void) step;\n" : "");
    for (size_t i = 0; i < ports.size(); ++i) unfold(places[i].lvalue(), ports[i].name, types_[ports[i].type], 0);
    return code_ + "}\n\n";
  }

  /// For the hooks written so far.
  std::string declarations() const {
    constexpr size_t kMostDigits = 10;
    return (depth_ > 0 || tool_ == Tool::Klee
                ? fmt::format("/* The index at each depth of arrays. */\nstatic long tecs_i[{}];\n",
                              std::max(depth_, 1U))
                : "") +
           (tool_ == Tool::Klee
                ? fmt::format("#define TECS_LONGEST_NAME {}\n", longestName_ + kMostDigits * (depth_ + 2))
                : "");
  }

 private:
  void unfold(const std::string& place, const std::string& path, const ir::Type& type, unsigned depth) {
    const std::string indent(2 * depth + 2, ' ');
    if (type.kind == ir::TypeKind::Array) {
      depth_ = std::max(depth_, depth + 1);
      const std::string index = fmt::format("tecs_i[{}]", depth);
      code_ += fmt::format("{0}for ({1} = 0; {1} < {2}; ++{1}) {{\n", indent, index, type.count);
      unfold(fmt::format("{}[{}]", place, index), path + "[#]", types_[type.element], depth + 1);
      code_ += indent + "}\n";
    } else if (type.kind == ir::TypeKind::Struct) {
      for (const ir::Field& field : type.fields) {
        const std::string selector = field.name.empty() ? "" : "." + field.name;
        unfold(place + selector, path + selector, types_[field.type], depth);
      }
    } else if (type.kind != ir::TypeKind::Pointer) {
      code_ += indent + (tool_ == Tool::Afl ? fuzzedInput(place, type) : symbolic(place, path, type)) + "\n";
    }
  }

  std::string symbolic(const std::string& place, const std::string& path, const ir::Type& type) {
    const std::string name = fmt::format("{}{}{}{}{}", inputs_ ? kInputPrefix : kOutputPrefix, path, kTypeLabel,
                                         typeLabel(type), tool_ == Tool::Klee ? kSequenceLabel : "");
    longestName_ = std::max(longestName_, name.size());
    if (tool_ == Tool::Klee && type.kind == ir::TypeKind::Real) return symbolicReal(place, name, type.scalar);
    return inputs_ ? fmt::format("TECS_INPUT({}, {}, {:?}, {});", place, cType(type.scalar), name, legalCondition(type))
                   : fmt::format("TECS_OUTPUT({}, {}, {:?});", place, cType(type.scalar), name);
  }

  std::string symbolicReal(const std::string& place, const std::string& name, ir::Scalar scalar) const {
    const bool isFloat = scalar == ir::Scalar::F32;
    const std::string start =
        fmt::format("{}, {}, {}, {:?}", place, cType(scalar), cType(isFloat ? ir::Scalar::U32 : ir::Scalar::U64), name);
    if (!inputs_) return "TECS_REAL_OUTPUT(" + start + ");";
    return fmt::format("TECS_REAL_INPUT({}, {});", start, isFloat ? "0x7f800000u" : "0x7ff0000000000000ull");
  }

  const ir::Types& types_;
  Tool tool_;
  bool inputs_ = true;
  std::string code_;
  unsigned depth_ = 0;
  size_t longestName_ = 0;
};

}  // namespace

std::string portHooks(const project::Operator& op, Tool tool) {
  HookWriter writer(op.program.types, tool);
  std::string hooks = writer.hook("tecs_fresh_symbols", op.program.inputs, op.build.harness.inputs, true);
  if (tool != Tool::Afl)
    hooks += writer.hook("tecs_save_symbolic_expressions", op.program.outputs, op.build.harness.outputs, false);
  std::string_view support = kCbmcSupport;
  if (tool == Tool::Klee) support = kKleeSupport;
  if (tool == Tool::Afl) support = kAflSupport;
  return fmt::format("{}\n{}\n{}", writer.declarations(), support, hooks);
}

std::string constantText(const ir::Type& type, ir::Word value) {
  const auto enumerator = std::ranges::find(type.enumerators, static_cast<int64_t>(value), &ir::Enumerator::value);
  return enumerator != type.enumerators.end() ? enumerator->name : std::to_string(static_cast<int64_t>(value));
}

}  // namespace tecs::drivers
