#include "symbolic/path.h"

#include <algorithm>

namespace tecs::symbolic {

using logic::kFalse;
using logic::kNoTerm;
using logic::kTrue;
using logic::Op;
using logic::Term;

namespace {

// How deep a condition is searched for known facts, and how many facts one condition gives. More make smaller terms,
// and slow every load.
constexpr unsigned kLookupDepth = 2;
constexpr size_t kMostFactsAtOnce = 32;

}  // namespace

Path::Path(Circuit& circuit, const CircuitOptions& options)
    : circuit_(circuit), options_(options), terms_(circuit.terms), scopes_{{kTrue, kTrue, kTrue, 0}} {}

void Path::push(Term condition) {
  scopes_.push_back({condition, kTrue, terms_.both(guard(), condition), learnt_.size()});
  learn(condition, true);
}

Term Path::pop() {
  const Scope scope = scopes_.back();
  scopes_.pop_back();
  for (; learnt_.size() > scope.factsBefore; learnt_.pop_back()) facts_.set(learnt_.back(), kNoTerm);
  return scope.guard == kFalse ? kFalse : scope.alive;
}

void Path::narrow(Term condition) {
  Scope& scope = scopes_.back();
  scope.alive = terms_.both(scope.alive, condition);
  scope.guard = terms_.both(scope.guard, condition);
  learn(condition, true);
}

Term Path::guardFrom(size_t depth) {
  Term result = kTrue;
  for (size_t i = depth; i < scopes_.size(); ++i)
    result = terms_.both(result, terms_.both(scopes_[i].condition, scopes_[i].alive));
  return result;
}

void Path::learn(Term fact, bool truth) {
  if (terms_.isConstant(fact)) return;
  const size_t limit = learnt_.size() + kMostFactsAtOnce;
  std::vector<std::pair<Term, bool>> pending{{fact, truth}};
  while (!pending.empty() && learnt_.size() < limit) {
    const auto [t, holds] = pending.back();
    pending.pop_back();
    if (truthOf(t, 0) != kNoTerm) continue;
    facts_.set(t, holds ? kTrue : kFalse);
    learnt_.push_back(t);
    const logic::Node n = terms_.node(t);
    if (n.op == Op::Not) pending.emplace_back(n.at[0], !holds);
    if (n.op == (holds ? Op::And : Op::Or)) pending.insert(pending.end(), {{n.at[0], holds}, {n.at[1], holds}});
  }
}

Term Path::truthOf(Term t, unsigned depth) const {
  if (const Term* fact = facts_.find(t); fact != nullptr && *fact != kNoTerm) return *fact;
  if (depth == 0) return kNoTerm;
  const logic::Node n = terms_.node(t);
  if (n.op == Op::Not) {
    const Term inner = truthOf(n.at[0], depth);
    if (inner == kNoTerm) return kNoTerm;
    return inner == kTrue ? kFalse : kTrue;
  }
  if (n.op != Op::And && n.op != Op::Or) return kNoTerm;
  const Term absorbing = n.op == Op::And ? kFalse : kTrue;
  const Term a = truthOf(n.at[0], depth - 1);
  const Term b = truthOf(n.at[1], depth - 1);
  if (a == absorbing || b == absorbing) return absorbing;
  return a == b ? a : kNoTerm;
}

Term Path::simplified(Term t) const {
  while (!terms_.isConstant(t) && !learnt_.empty()) {
    const logic::Node n = terms_.node(t);
    if (n.width == 1) {
      if (const Term truth = truthOf(t, kLookupDepth); truth != kNoTerm) return truth;
    }
    if (n.op == Op::Ite) {
      const Term truth = truthOf(n.at[0], kLookupDepth);
      if (truth == kNoTerm) break;
      t = n.at[truth == kTrue ? 1 : 2];
    } else if (n.width == 1 && (n.op == Op::And || n.op == Op::Or)) {
      // Neither side can be absorbing, or the whole would have been known.
      const bool firstKnown = truthOf(n.at[0], kLookupDepth - 1) != kNoTerm;
      if (!firstKnown && truthOf(n.at[1], kLookupDepth - 1) == kNoTerm) break;
      t = n.at[firstKnown ? 1 : 0];
    } else {
      break;
    }
  }
  return t;
}

void Path::probe(ir::ProbeId id, Term condition) {
  const Term hit = terms_.both(guard(), condition);
  std::vector<Term>& instances = circuit_.instances[id];
  if (hit == kFalse || (!instances.empty() && instances.back() == hit)) return;
  instances.push_back(hit);
  circuit_.moments[id].push_back(now_);
}

/// Past a give-up the terms mean nothing, and must not rule the run out as faulty.
Term Path::whileModelled(Term condition) {
  return terms_.both(terms_.both(guard(), condition), terms_.negation(circuit_.givesUp));
}

Damage Path::fault(ir::FaultKind kind, const ir::Location& location, Term condition) {
  if (condition == kFalse) return {};
  condition = simplified(condition);
  const Term occurs = whileModelled(condition);
  if (occurs == kFalse) return {};
  const ir::Fault fault{kind, location.file, location.line};
  FaultSite& site = faults_[fault];
  site.instances.push_back(occurs);
  site.moments.push_back(now_++);
  if (!hasUnknownResult(fault) || !options_.yieldsHavoc || !options_.yieldsHavoc(fault)) return {};
  const auto [index, isNew] = havocIndexes_.try_emplace(fault, circuit_.havocFaults.size());
  if (isNew) circuit_.havocFaults.push_back(fault);
  return {condition, index->second};
}

Term Path::damaged(Term result, const Damage& damage) {
  if (!damage.isPossible()) return result;
  const Term havoc = terms_.variable(terms_.width(result), static_cast<uint32_t>(circuit_.symbols.size()));
  circuit_.symbols.push_back({.role = Role::Havoc, .variable = havoc, .fault = damage.fault});
  return terms_.ite(damage.condition, havoc, result);
}

void Path::assume(uint32_t assumption, Term condition) {
  circuit_.broken[assumption] = terms_.either(circuit_.broken[assumption], whileModelled(terms_.negation(condition)));
}

void Path::giveUp(GiveUp::Kind kind, Term condition) {
  const Term occurs = terms_.both(guard(), condition);
  if (occurs == kFalse) return;
  circuit_.givesUp = terms_.either(circuit_.givesUp, occurs);
  const auto isHere = [&](const GiveUp& known) { return known.kind == kind && known.location == statement_; };
  if (const auto known = std::ranges::find_if(circuit_.giveUps, isHere); known != circuit_.giveUps.end()) {
    known->occurs = terms_.either(known->occurs, occurs);
  } else {
    circuit_.giveUps.push_back({kind, statement_, occurs});
  }
}

void Path::finish() {
  for (const std::vector<Term>& instances : circuit_.instances) circuit_.probes.push_back(terms_.anyOf(instances));
  for (auto& [fault, site] : faults_) {
    site.fault = fault;
    site.occurs = terms_.anyOf(site.instances);
    circuit_.faults.push_back(std::move(site));
  }
}

}  // namespace tecs::symbolic
