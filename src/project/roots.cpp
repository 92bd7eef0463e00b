#include "project/roots.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace tecs::project {

namespace {

using generators::Generator;
using sources::Sources;

constexpr size_t kMostNamesShown = 12;

std::string listed(std::vector<std::string> names) {
  const size_t more = names.size() - std::min(names.size(), kMostNamesShown);
  names.resize(names.size() - more);
  return fmt::format("{}{}", fmt::join(names, ", "), more != 0 ? fmt::format(" and {} more", more) : "");
}

std::string operatorFor(Sources& sources, const Generator& generator, const std::string& name) {
  const std::string folder = sources.options.folder.string();
  const std::vector<std::string> operators = generator.operators(sources);
  const std::vector<std::string> found = name.empty() ? generator.roots(sources) : generator.namedBy(operators, name);
  if (found.size() == 1) return found[0];
  if (found.size() > 1)
    throw InputError(
        folder, 0,
        "there are several roots: " + listed(found) + "; choose one with --root, or test every operator with --all");
  const auto exists = [&](const std::string& file) { return !sources.folder.find(file, generator.home()).empty(); };
  const bool hasOwnFiles = generator.hasFilesByOperator() && exists(name + ".c") && exists(name + ".h");
  if (hasOwnFiles || sources.hasBody(name)) return name;
  sources.blameUnparsed(name);
  if (name.empty() && sources.code().function("main") != nullptr) return "main";
  if (name.empty())
    throw InputError(
        folder, 0,
        "found no root operator; name the folder that holds the generated C, or its step function with --root");
  const std::string near = suggestion(name, operators);
  throw InputError(
      folder, 0,
      "there is no operator '" + name + "'" + (near.empty() ? "; give --root one of " + listed(operators) : near));
}

}  // namespace

harness::Root findRoot(Sources& sources, const Generator& generator, const std::string& name) {
  const std::string chosen = operatorFor(sources, generator, name);
  const std::string function = generator.functionOf(sources, chosen);
  sources.prepare({function});
  if (!sources.hasBody(function)) {
    throw InputError(sources.folder.find(function + ".c", generator.home()).string(), 0,
                     "it does not define the function '" + function + "'; generate the code again");
  }
  sources.code().chooseRoot(function, generator.copiesOperators());
  harness::Root root = generator.describe(sources, chosen);
  const std::vector<std::string> elaboration = generator.elaboration(sources);
  for (const std::string& init : sources.options.inits) {
    if (!sources.hasBody(init) && !sources.seek(init))
      throw InputError("--init " + init + ": there is no such function" + suggestion(init, sources.code().functions()));
  }
  root.inits = sources.options.inits.empty() ? generator.initsOf(sources, function) : sources.options.inits;
  std::erase_if(root.inits, [&](const std::string& init) { return std::ranges::count(elaboration, init) != 0; });
  root.inits.insert(root.inits.begin(), elaboration.begin(), elaboration.end());
  return root;
}

}  // namespace tecs::project
