#include "results/words.h"

namespace tecs::results {

std::string_view objectiveWord(ir::Status status) {
  if (status == ir::Status::Undecided) return "undecided";
  return status == ir::Status::Reached ? "covered" : "unreachable";
}

std::string_view propertyWord(ir::Status status) {
  if (status == ir::Status::Undecided) return "undecided";
  return status == ir::Status::Reached ? "violated" : "proved";
}

}  // namespace tecs::results
