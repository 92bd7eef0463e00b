#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace tecs::coverage {

enum class Criterion : uint8_t { Branch, Mcdc, State, Transition, Boundary, Observable, Mutation, Model };

std::string_view nameOf(Criterion criterion);
std::optional<Criterion> criterionNamed(std::string_view name);
/// In the order of the enum.
const std::vector<std::string>& criterionNames();

std::set<Criterion> defaultCriteria();
/// Whether its objectives are changed copies of the code, which a test must tell from the original. The others are
/// probes in the code.
bool isAboutMutants(Criterion criterion);

}  // namespace tecs::coverage
