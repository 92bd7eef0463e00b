#pragma once

#include <memory>

#include "generators/generator.h"

namespace tecs::generators {

using Factory = std::unique_ptr<Generator> (*)(sources::Folder& folder, const sources::Options& options);

template <class Kind>
std::unique_ptr<Generator> make(sources::Folder& folder, const sources::Options& options) {
  return std::make_unique<Kind>(folder, options);
}

/// Makes one more generator known to this program. It is asked before the others. Not for use from several threads.
void add(Factory factory);

/// The first generator that recognizes the folder. Plain C recognizes any.
std::unique_ptr<Generator> generatorOf(sources::Folder& folder, const sources::Options& options);

}  // namespace tecs::generators
