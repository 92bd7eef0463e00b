#include "native/port_code.h"

#include <fmt/format.h>

#include <cmath>

namespace tecs::native {
namespace {

constexpr std::string_view kHelpers = R"(
#undef main
#include <string.h>

typedef unsigned long long tecs_word;
static tecs_word tecs_get(void);
static void tecs_put(tecs_word word);
/* Whether the word that tecs_put() is given holds the bits of a double. */
static int tecs_is_real;

static inline float tecs_get_float(void) {
  union { uint_least32_t bits; float value; } u;
  u.bits = (uint_least32_t) tecs_get();
  return u.value;
}
static inline double tecs_get_double(void) {
  union { tecs_word bits; double value; } u;
  u.bits = tecs_get();
  return u.value;
}
static inline void tecs_put_real(double value) {
  union { tecs_word bits; double value; } u;
  u.value = value;
  tecs_is_real = 1;
  tecs_put(value != value ? ~0ULL : u.bits);
  tecs_is_real = 0;
}
)";

void walk(const ir::Types& types, ir::TypeId id, const std::string& lvalue, unsigned depth, bool isInput,
          std::string& out) {
  const ir::Type& type = types[id];
  const std::string indent(2 * depth + 2, ' ');
  if (type.kind == ir::TypeKind::Array) {
    out += fmt::format("{0}{{ long tecs_{1}; for (tecs_{1} = 0; tecs_{1} < {2}; tecs_{1}++) {{\n", indent, depth,
                       type.count);
    walk(types, type.element,
         fmt::format("{}[tecs_{}]", type.isUnion ? "((unsigned char *) &" + lvalue + ")" : lvalue, depth), depth + 1,
         isInput, out);
    out += indent + "} }\n";
  } else if (type.kind == ir::TypeKind::Struct) {
    for (const ir::Field& field : type.fields)
      walk(types, field.type, field.name.empty() ? lvalue : lvalue + "." + field.name, depth, isInput, out);
  } else if (isInput) {
    out += fmt::format("{}{} = tecs_get{}();\n", indent, lvalue,
                       type.scalar == ir::Scalar::F32   ? "_float"
                       : type.scalar == ir::Scalar::F64 ? "_double"
                                                        : "");
  } else {
    out += fmt::format("{}tecs_put{}({});\n", indent, ir::isReal(type.scalar) ? "_real" : "", lvalue);
  }
}

std::string walker(const ir::Program& program, const char* name, const std::vector<ir::Port>& ports,
                   const std::vector<frontend::Harness::Port>& named, bool isInput) {
  std::string text = fmt::format("\nstatic void {}(void) {{\n", name);
  for (size_t i = 0; i < ports.size(); ++i) walk(program.types, ports[i].type, named[i].lvalue(), 0, isInput, text);
  return text + "}\n";
}

}  // namespace

std::string portCode(const project::Operator& op) {
  return "#include <stdint.h>" + std::string(kHelpers) +
         walker(op.program, "tecs_set_inputs", op.program.inputs, op.build.harness.inputs, true) +
         walker(op.program, "tecs_get_outputs", op.program.outputs, op.build.harness.outputs, false);
}

ir::Word portWord(ir::Scalar scalar, ir::Word value) {
  if (!ir::isReal(scalar)) return value;
  return std::isnan(ir::toReal(scalar, value)) ? ~ir::Word{0}
                                               : ir::fromReal(ir::Scalar::F64, ir::toReal(scalar, value));
}

void forEachOutputWord(const ir::Program& program, std::span<const ir::Word> memory,
                       const std::function<void(ir::Word)>& visit) {
  for (const ir::Port& port : program.outputs) {
    ir::forEachScalar(program.types, port.type, [&](uint32_t offset, ir::TypeId type) {
      visit(portWord(program.types[type].scalar, memory[port.address + offset]));
    });
  }
}

}  // namespace tecs::native
