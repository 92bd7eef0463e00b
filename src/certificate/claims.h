#pragma once

#include "coverage/objective.h"
#include "results/results.h"

namespace tecs::certificate {

/// An objective, a property, an assumption, or an arm that an induction is about, with the evidence for its verdict.
struct Claim {
  /// As the report has them. Empty if it is no objective or property.
  std::string id;
  std::string verdict;
  std::string text;
  /// Of a proof.
  const ir::Verdict* proof = nullptr;
  std::vector<coverage::Site> sites;
  /// If it is one of formulas.c, its number there.
  std::optional<size_t> formula;
  std::optional<size_t> invariant;
  /// Why there is no evidence, if there is none.
  std::string uncertified;
  /// It is the condition of an observer, whose mark several claims may share.
  bool isOfObserver = false;
};

struct Claims {
  /// The objectives and the properties that are decided.
  std::vector<Claim> verdicts;
  std::vector<Claim> assumptions;
  /// By probe: what an induction with a depth is about.
  std::map<ir::ProbeId, Claim> hypotheses;
};

Claims claimsOf(const results::Results& results);

/// All the values that a site looks at.
std::vector<ir::ExprId> valuesOf(const ir::Program& program, const coverage::Site& site);
bool isBoundary(const coverage::Site& site);

}  // namespace tecs::certificate
