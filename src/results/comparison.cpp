#include "results/comparison.h"

#include <algorithm>

namespace tecs::results {

size_t Comparison::count(ir::Status status) const {
  return std::ranges::count_if(outputs, [&](const Output& output) { return output.verdict.status == status; });
}

std::string_view outputWord(ir::Status status) {
  if (status == ir::Status::Undecided) return "undecided";
  return status == ir::Status::Reached ? "differs" : "same";
}

}  // namespace tecs::results
