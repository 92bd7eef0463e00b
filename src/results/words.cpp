#include "results/words.h"

#include "support/text.h"

namespace tecs::results {

std::string_view objectiveWord(ir::Status status) {
  if (status == ir::Status::Undecided) return "undecided";
  return status == ir::Status::Reached ? "covered" : "unreachable";
}

std::string_view propertyWord(ir::Status status) {
  if (status == ir::Status::Undecided) return "undecided";
  return status == ir::Status::Reached ? "violated" : "proved";
}

std::string_view errorWord(ir::Status status) {
  if (status == ir::Status::Undecided) return "undecided";
  return status == ir::Status::Reached ? "found" : "impossible";
}

std::string_view premiseWord(ir::Premise::Kind kind) {
  if (kind == ir::Premise::Kind::Error) return "error";
  return kind == ir::Premise::Kind::Assumption ? "assumption" : "declaration";
}

std::string assumeFlag(const std::string& formula) { return "--assume '" + replaced(formula, "'", R"('\'')") + "'"; }

}  // namespace tecs::results
