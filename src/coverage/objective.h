#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "coverage/criterion.h"
#include "coverage/probed_decision.h"
#include "coverage/site.h"
#include "coverage/situation.h"
#include "ir/fault.h"
#include "project/operator.h"

namespace tecs::coverage {

struct Objective {
  /// Survives edits elsewhere in the code.
  std::string id;
  Criterion kind = Criterion::Branch;
  ir::FunctionId function = ir::kNone;
  ir::Location location;
  std::string text;
  /// The objective is met in a cycle that hits this probe and completes.
  ir::ProbeId probe = ir::kNone;
  /// Of a state or a transition: its machine, and its index there.
  uint32_t machine = ir::kNone;
  uint32_t element = ir::kNone;
  /// If the code does not show this state or transition: why. Its probe is then nowhere, so no engine may be asked
  /// about it.
  std::string untraced;
  /// It in the model's words. No other objective of its function has the same.
  std::string label;
};

struct Property {
  std::string text;
  /// Of one that stands in the code.
  ir::Location location;
  /// Hit in a cycle that violates it.
  ir::ProbeId violation = ir::kNone;
  /// If it has a condition: the index of the situation in which that arises.
  uint32_t trigger = ir::kNone;
  /// The id of the requirement that it states, if any. An observer may serve several.
  std::string requirement;
};

struct Request {
  std::set<Criterion> criteria = defaultCriteria();
  std::vector<std::string> assumptions;
  std::vector<std::string> properties;
  std::vector<Requirement> requirements;
  std::vector<std::string> goals;
  bool listsErrorPlaces = false;
};

struct Instrumented {
  /// The operator's program with probes and assumptions. Branches and conditions have probes even
  /// where they are no objectives, since those guide the search.
  ir::Program program;
  std::vector<Objective> objectives;
  std::vector<Property> properties;
  std::vector<CheckedRequirement> requirements;
  std::vector<Situation> situations;
  /// One for each outcome of each of the user's branches.
  std::vector<ir::ProbeId> branchProbes;
  /// Of the probes in the user's functions. A state or a transition may have several.
  std::vector<Site> sites;
  Observer observer;
  /// The probes of Criterion::Model, by the keys under which SCADE's records know them.
  std::map<std::string, ir::ProbeId> modelPoints;
  /// For the user to read.
  std::vector<std::string> notes;
  std::vector<ProbedDecision> decisions;
  /// The places of run-time errors, each with a probe that stands nowhere: see engine::Task::faultOfGoal.
  std::map<ir::ProbeId, ir::Fault> errorPlaces;
};

/// Makes ids from the function and the text, which unlike line numbers survive edits elsewhere.
void assignIds(const ir::Program& program, std::vector<Objective>& objectives);

/// Observable and Mutation have no probes; they are the mutation module's.
Instrumented instrument(const project::Operator& op, const Request& request);

}  // namespace tecs::coverage
