// Whatever a result file holds, reading it gives legal inputs or an InputError.

#include <cstdlib>

#include "drivers/import.h"
#include "support/error.h"

namespace {

using namespace tecs;

ir::Program programWithInputs() {
  ir::Program program;
  program.types = {{.kind = ir::TypeKind::Bool, .scalar = ir::Scalar::U8},
                   {.kind = ir::TypeKind::Enum, .enumerators = {{"LOW", "", 1}, {"HIGH", "", 5}}},
                   {.kind = ir::TypeKind::Real, .scalar = ir::Scalar::F32}};
  program.inputs = {{"a", "", 0, 0}, {"b", "", 1, 1}, {"c", "", 2, 2}};
  program.inputCells = 3;
  return program;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const ir::Program program = programWithInputs();
  for (const auto read : {drivers::testFromKtest, drivers::testFromFuzzerInput}) {
    try {
      for (const ir::Step& step : read(program, {reinterpret_cast<const char*>(data), size}).steps) {
        for (const ir::Change& change : step.changes) {
          if (!ir::isLegalInput(program.types.at(change.input), change.value)) std::abort();
        }
      }
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
