#include "generators/registry.h"

#include "support/error.h"

namespace tecs::generators {

#define TECS_GENERATOR(name) std::unique_ptr<Generator> name(sources::Folder&, const sources::Options&);
#include "generators/known.inc"
#undef TECS_GENERATOR

namespace {

std::vector<Factory>& factories() {
  static std::vector<Factory> all{
#define TECS_GENERATOR(name) name,
#include "generators/known.inc"
#undef TECS_GENERATOR
  };
  return all;
}

}  // namespace

void add(Factory factory) { factories().insert(factories().begin(), factory); }

std::unique_ptr<Generator> generatorOf(sources::Folder& folder, const sources::Options& options) {
  for (const Factory factory : factories()) {
    if (std::unique_ptr<Generator> generator = factory(folder, options); generator->recognize()) return generator;
  }
  throw InternalError("no generator takes the folder");
}

}  // namespace tecs::generators
