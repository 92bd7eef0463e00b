#include "coverage/criterion.h"

#include <algorithm>

namespace tecs::coverage {

const std::vector<std::string>& criterionNames() {
  static const std::vector<std::string> kNames{"branch",   "mcdc",       "state",    "transition",
                                               "boundary", "observable", "mutation", "model"};
  return kNames;
}

std::string_view nameOf(Criterion criterion) { return criterionNames().at(static_cast<size_t>(criterion)); }

std::optional<Criterion> criterionNamed(std::string_view name) {
  const std::vector<std::string>& names = criterionNames();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Criterion>(found - names.begin());
}

std::set<Criterion> defaultCriteria() {
  return {Criterion::Branch, Criterion::Mcdc, Criterion::State, Criterion::Transition};
}

bool isAboutMutants(Criterion criterion) {
  return criterion == Criterion::Observable || criterion == Criterion::Mutation;
}

}  // namespace tecs::coverage
