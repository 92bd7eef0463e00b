#include "generators/vocabularies.h"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <vector>

#include "generators/scade.h"
#include "ir/naming.h"
#include "support/text.h"

namespace tecs::generators {
namespace {

using ir::Meaning;
using Kind = Meaning::Kind;
using Stems = std::initializer_list<std::string_view>;

constexpr std::string_view kDigits = "0123456789";

/// Such as `tmp`, `tmp2` or `tmp_2_1`.
bool isNumbered(std::string_view name, Stems stems) {
  return std::ranges::any_of(stems, [&](std::string_view stem) {
    return name.starts_with(stem) && name.find_first_not_of("0123456789_", stem.size()) == std::string_view::npos;
  });
}

/// Whether `stem` starts the name, and a digit follows.
bool startsNumbered(std::string_view name, std::string_view stem) {
  return name.starts_with(stem) && name.find_first_of(kDigits) == stem.size();
}

/// A flow of the model that a variable holds, such as `Pkg::Op::speed` or `Mode:Run:speed/`.
struct Flow {
  std::string name;
  /// KCG 6.6 ends the path of a variable with a slash, and that of a machine or a block with a colon.
  bool isVariable = false;
  /// It lies in an operator that has been expanded into this one.
  bool isInner = false;
};

std::vector<Flow> flowsIn(std::string_view comment) {
  std::vector<Flow> flows;
  for (const std::string& item : split(comment, ',')) {
    std::string_view path = trimmed(item);
    Flow flow{.isVariable = path.ends_with('/'), .isInner = path.starts_with('@')};
    if (path.ends_with('/') || path.ends_with(':')) path.remove_suffix(1);
    flow.name = path.substr(path.find_last_of(":/") + 1);
    if (!flow.name.empty() && !contains(path, " ") && std::ranges::all_of(flow.name, isWordCharacter))
      flows.push_back(std::move(flow));
  }
  return flows;
}

std::optional<Meaning> partOfAMachine(const std::string& name, const std::vector<Flow>& flows) {
  constexpr std::pair<std::string_view, std::string_view> kParts[] = {
      {"state_sel", "selected state of "},  {"state_act", "active state of "},
      {"state_nxt", "next state of "},      {"reset_sel", "weak restart of "},
      {"reset_nxt", "pending restart of "}, {"reset_prv", "earlier restart of "},
      {"reset_act", "restart of "},         {"fired_strong", "strong transition of "},
      {"fired", "transition of "}};
  for (const auto& [mark, words] : kParts) {
    const size_t at = ("_" + name + "_").find("_" + std::string(mark) + "_");
    if (at == std::string::npos || name == mark) continue;
    std::string machine = at > 0 ? name.substr(0, at - 1) : name.substr(mark.size() + 1);
    // A variable of the model may have such a word in its own name.
    if (!flows.empty() && contains(flows[0].name, mark)) return std::nullopt;
    if (at > 0 && !flows.empty() && flows[0].isVariable) return std::nullopt;
    if (at == 0 && !flows.empty()) machine = flows[0].name;
    return Meaning{Kind::Named, std::string(words) + machine};
  }
  return std::nullopt;
}

/// Of a name that no flow of the model has.
std::optional<Meaning> madeUpByScade(const std::string& name, const ir::Declared& declared, const std::string& owner) {
  const bool hasOwner = !owner.empty() && !startsNumbered(owner, "_L");
  const auto of = [&](const char* what) { return hasOwner ? what + (" of " + owner) : std::string(what); };
  if (name == "inC" || name == "outC" || name.starts_with("Ctxt_")) return Meaning{Kind::Bundle};
  if (contains(name, "SSM_TR_no_trans")) return Meaning{Kind::Named, "none"};
  for (const ir::Mark mark : {ir::Mark{"SSM_st_"}, ir::Mark{"SSM_TR_"}}) {
    if (mark.isIn(name)) return Meaning{Kind::Named, mark.after(name)};
  }
  if (!declared.isLocal && isNumbered(name, {"init"})) return Meaning{Kind::FirstCycle};
  if (contains(name, "_guard_") || name.ends_with("_guard")) return Meaning{Kind::Wire, of("a guard")};
  if (contains(name, "_clock_") || name.ends_with("_clock")) return Meaning{Kind::Wire, of("a condition")};
  if (name.starts_with("fby_") || contains(name, "_fby")) return Meaning{Kind::Delay};
  if (name.starts_with("Context_") || name.starts_with("rem_") || name.starts_with("mem_")) return Meaning{Kind::Wire};
  if (!declared.isLocal) return std::nullopt;
  if (isNumbered(name, {"i", "idx"})) return Meaning{Kind::Named, "iteration"};
  if (isNumbered(name, {"acc"})) return Meaning{Kind::Wire, "accumulator"};
  if (name.starts_with("cond_iterw")) return Meaning{Kind::Wire, "the iteration goes on"};
  const bool isTemporary = isNumbered(name, {"tmp", "noname", "op_call"}) || name.starts_with("tmp_") ||
                           (startsNumbered(name, "x") && isNumbered(name, {"x"}));
  return isTemporary ? std::optional(Meaning{Kind::Wire}) : std::nullopt;
}

}  // namespace

Meaning meaningInScade(const ir::Declared& declared) {
  const std::string name = withoutClashPrefix(std::string(declared.name));
  const std::vector<Flow> flows = flowsIn(declared.comment);
  const auto isModellers = [](const Flow& flow) { return !startsNumbered(flow.name, "_L") && !flow.isInner; };
  for (const Flow& flow : flows) {
    if (flow.name == name && isModellers(flow)) return {Kind::Named, name};
  }
  if (std::optional<Meaning> part = partOfAMachine(name, flows)) return std::move(*part);
  std::optional<Meaning> madeUp = madeUpByScade(name, declared, flows.empty() ? "" : flows[0].name);
  if (startsNumbered(name, "_L")) madeUp = Meaning{Kind::Wire};
  // A memory holds the flow's value of the cycle before, so it cannot go by the flow's name.
  const bool isMemory = madeUp && !declared.isLocal;
  for (const Flow& flow : flows) {
    const bool hasScopeAdded = !madeUp && name.starts_with(flow.name + "_");
    if (isModellers(flow) && !isMemory && (flow.isVariable || hasScopeAdded)) return {Kind::Named, flow.name};
  }
  if (madeUp) return std::move(*madeUp);
  if (!flows.empty() && std::ranges::all_of(flows, &Flow::isInner)) {
    // KCG adds the instance of the expanded operator to the name.
    const std::string& own = flows[0].name;
    return {Kind::Wire, name.starts_with(own + "_") ? own + " of " + name.substr(own.size() + 1) : name};
  }
  // KCG computes a variable in a local of its own in each state.
  constexpr std::string_view kPart = "_partial";
  const bool isPart = declared.isLocal && name.ends_with(kPart);
  return {Kind::Named, isPart ? name.substr(0, name.size() - kPart.size()) : name};
}

Meaning meaningInKcg5(const ir::Declared& declared) {
  const std::string_view name = declared.name;
  if (name == "_C_") return {Kind::Bundle};
  if (name.starts_with("_M_init")) return {Kind::FirstCycle};
  if (startsNumbered(name, "_I") || startsNumbered(name, "_O"))
    return {Kind::Named, std::string(name.substr(name.find('_', 1) + 1))};
  if (name.starts_with("_L") || name.starts_with("_M_") || startsNumbered(name, "_C")) return {Kind::Wire};
  return {Kind::Named, std::string(name)};
}

Meaning meaningInSimulink(const ir::Declared& declared) {
  const std::string name(declared.name);
  for (const std::string bundle : {"U", "Y", "B", "P", "DW", "DWork", "X", "ConstB", "ConstP"}) {
    const bool isBundle = name == "rt" + bundle || name == "local" + bundle || name.ends_with("_" + bundle);
    if (isBundle && !declared.isLocal) return {Kind::Bundle};
  }
  if (name.starts_with("is_active_")) return {Kind::Named, name.substr(10) + " has started"};
  if (name.starts_with("is_") && !declared.isLocal) return {Kind::Named, "active state of " + name.substr(3)};
  if (name.starts_with("rtb_")) return {Kind::Wire, name.substr(4)};
  if (name.starts_with("rtu_") || name.starts_with("rty_") || name.starts_with("rtp_"))
    return {Kind::Named, name.substr(4)};
  if (contains(name, "_DSTATE")) return {Kind::Named, "state of " + replaced(name, "_DSTATE", "")};
  const bool isTemporary =
      isNumbered(name, {"tmp", "guard", "u", "y"}) || name.starts_with("tmp_") || contains(name, "_tmp");
  return {declared.isLocal && isTemporary ? Kind::Wire : Kind::Verbatim, name};
}

Meaning meaningInHeptagon(const ir::Declared& declared) {
  const std::string_view name = declared.name;
  if (name == "self" || name == "_out") return {Kind::Bundle};
  const size_t mark = name.rfind("_v_");
  const bool isTemporary =
      isNumbered(name, {"v", "sub"}) || (mark != std::string_view::npos && isNumbered(name.substr(mark), {"_v_"}));
  if (isTemporary || name.ends_with("_out_st")) return {Kind::Wire};
  return {Kind::Named, std::string(name)};
}

Meaning meaningInLustre(const ir::Declared& declared) {
  if (declared.name == "ctx") return {Kind::Bundle};
  if (declared.name.starts_with("_split_")) return {Kind::Wire};
  if (declared.name.ends_with("_ctx_tab")) return {Kind::Named, "memory"};
  return {Kind::Named, std::string(declared.name)};
}

}  // namespace tecs::generators
