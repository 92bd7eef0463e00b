#pragma once

#include <fmt/format.h>

#include <span>

#include "ir/test.h"
#include "project/project.h"
#include "support/random.h"

namespace tecs::bench {

/// Calls `measure` on each operator of the command line `CODE [FILE.c...] OPERATOR...`. Gives the exit status.
template <class Measure>
int forEachOperator(std::span<char*> arguments, Measure measure) {
  if (arguments.size() < 3) {
    fmt::print(stderr, "usage: {} CODE [FILE.c...] OPERATOR...\n", arguments[0]);
    return 2;
  }
  sources::Options options{.folder = arguments[1]};
  for (arguments = arguments.subspan(2); !arguments.empty() && std::string_view(arguments[0]).ends_with(".c");
       arguments = arguments.subspan(1))
    options.sources.emplace_back(arguments[0]);
  try {
    project::Project project(options);
    for (const char* name : arguments) {
      measure(project.load(name));
      std::fflush(stdout);
    }
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
  return 0;
}

/// Sets every input: a Boolean or an enum to any of its values, a number to a whole one below 100.
inline ir::Step randomStep(const ir::Program& program, Random& random) {
  ir::Step step;
  for (const ir::Port& port : program.inputs) {
    ir::forEachScalar(program.types, port.type, [&](uint32_t offset, ir::TypeId id) {
      const ir::Type& type = program.types[id];
      ir::Word value = random.below(type.kind == ir::TypeKind::Bool ? 2 : 100);
      if (type.kind == ir::TypeKind::Enum) value = random.pick(type.enumerators).value;
      if (type.kind == ir::TypeKind::Real) value = ir::fromReal(type.scalar, static_cast<double>(value));
      step.changes.push_back({port.address + offset, ir::isLegalInput(type, value) ? value : ir::plainValue(type)});
    });
  }
  return step;
}

}  // namespace tecs::bench
