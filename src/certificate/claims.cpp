#include "certificate/claims.h"

#include "ir/builder.h"
#include "ir/fault_text.h"

namespace tecs::certificate {

using coverage::Site;

namespace {

/// A contract that a generator only assigns to a field is read by made-up code, so the mark goes on what is assigned.
void moveToAssignments(const results::Results& results, std::vector<Claim>& claims) {
  const ir::Program& program = results.program();
  for (Claim& claim : claims) {
    const bool isContract = claim.id.empty() || claim.id.starts_with("property ") || claim.isOfObserver;
    if (!isContract || claim.sites.size() != 1 || results.op->spans.of(claim.sites[0].value).file != ir::kNone)
      continue;
    const ir::Expr read = program.exprs[claim.sites[0].value];
    for (const ir::Function& function : program.functions) {
      ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
        if (read.op == ir::Op::Load && stmt.kind == ir::StmtKind::Assign && stmt.place == read.a &&
            program.exprs[read.a].op == ir::Op::Member)
          claim.sites[0].value = stmt.value;
      });
    }
  }
}

std::vector<Claim> assumptionsOf(const coverage::Instrumented& instrumented) {
  const ir::Program& program = instrumented.program;
  std::vector<Claim> claims(program.assumptions.size());
  for (const ir::Stmt& stmt : instrumented.observer.beforeCycle) {
    if (stmt.kind == ir::StmtKind::Assume) claims[stmt.id].formula = stmt.id;
  }
  for (const ir::Function& function : program.functions) {
    ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
      if (stmt.kind != ir::StmtKind::Assume || stmt.id == ir::kNone) return;
      claims[stmt.id].text = program.assumptions[stmt.id];
      if (!claims[stmt.id].formula) claims[stmt.id].sites.push_back({.when = Site::When::False, .value = stmt.value});
    });
  }
  return claims;
}

}  // namespace

Claims claimsOf(const results::Results& results) {
  const coverage::Instrumented& instrumented = *results.instrumented;
  std::map<ir::ProbeId, std::vector<Site>> sites;
  for (const Site& site : instrumented.sites) sites[site.probe].push_back(site);
  Claims claims{.assumptions = assumptionsOf(instrumented)};
  const auto add = [&](Claim claim, const ir::Verdict& verdict, ir::ProbeId probe) {
    if (verdict.status == ir::Status::Undecided) return;
    claim.sites = sites[probe];
    if (verdict.status == ir::Status::Unreachable) claim.proof = &verdict;
    if (probe == ir::kNone) {
      claim.uncertified = "it is about a changed program, which the certificate does not hold";
    } else if (claim.proof != nullptr && !verdict.invariant) {
      claim.uncertified = "the engine that proved it gives no invariant";
    } else if (claim.proof != nullptr && verdict.invariant->depth != 0) {
      claims.hypotheses[verdict.invariant->goal] = {.sites = sites[verdict.invariant->goal]};
    }
    claims.verdicts.push_back(std::move(claim));
  };
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const coverage::Objective& objective = instrumented.objectives[i];
    add({objective.id, std::string(results::objectiveWord(results.objectives[i].status)), objective.text},
        results.objectives[i], objective.probe);
  }
  for (size_t i = 0; i < results.properties.size(); ++i) {
    const coverage::Property& property = instrumented.properties[i];
    Claim claim{"property " + std::to_string(i + 1), std::string(results::propertyWord(results.properties[i].status)),
                property.text};
    if (sites[property.violation].empty()) claim.formula = i;
    add(std::move(claim), results.properties[i], property.violation);
  }
  for (uint32_t i = 0; i < results.situations.size(); ++i) {
    if (!results::isReported(results, i)) continue;
    const coverage::Situation& situation = instrumented.situations[i];
    Claim claim{situation.id, std::string(results::objectiveWord(results.situations[i].status)), situation.text};
    claim.isOfObserver = situation.location.file != ir::kNone;
    if (!claim.isOfObserver) claim.formula = instrumented.properties.size() + i;
    add(std::move(claim), results.situations[i], situation.probe);
  }
  for (size_t i = 0; results.errors && i < results.errors->size(); ++i) {
    const results::ErrorResult& error = (*results.errors)[i];
    const std::string text = describe(instrumented.program, error.fault);
    if (error.status == ir::Status::Unreachable)
      add({text, std::string(results::errorWord(error.status)), text}, error, error.probe);
  }
  moveToAssignments(results, claims.assumptions);
  moveToAssignments(results, claims.verdicts);
  return claims;
}

bool isBoundary(const Site& site) { return site.when >= Site::When::Exactly; }

std::vector<ir::ExprId> valuesOf(const ir::Program& program, const Site& site) {
  std::vector<ir::ExprId> values{site.value, site.decision};
  if (isBoundary(site)) values.insert(values.end(), {program.exprs[site.value].a, program.exprs[site.value].b});
  for (const Site::Mask& mask : site.masks) values.insert(values.end(), {mask.operand, mask.skippedBy});
  for (const Site::Wire& wire : site.wires) values.insert(values.end(), {wire.assigned, wire.read});
  std::erase(values, ir::kNone);
  return values;
}

}  // namespace tecs::certificate
