#include "certificate/obligations.h"

#include <fmt/format.h>

#include <algorithm>

#include "certificate/formulas.h"

namespace tecs::certificate {

using coverage::Site;

namespace {

constexpr std::string_view kMarksHeader =
    R"(/* Goes before every unit. Each mark gives back the value that it encloses. */
#define TECS_MARK(n) tecs_mark_##n((
#define TECS_END ))
#define TECS_EXPANDED
#define TECS_FROM(...)
/* The linker makes __start_tecs_name_N of the section, which is how other files reach a static. */
#define TECS_NAME(n, place) static void *const tecs_place_##n[2] __attribute__((used, section("tecs_name_" #n))) = \
  {(void *) &(place), (char *) &(place) + sizeof(place)};
void tecs_assume(int formula, int holds), tecs_assert(int formula, int holds);
)";

constexpr std::string_view kObligationsHead =
    R"(/* What has to be shown, for a verifier of C. Build it with marks.c and the unit_N.c, but without harness.c, with the
   flags in certificate.json and -include marks.h.

   main() runs for ever, and asserts each proof's claim. It needs no invariant.
   tecs_starts() and each tecs_step_N() have no loop over cycles, and together show the same by induction.

   Unlike tecs check, this file frees shared memory only between cycles, and leaves the variables tecs_any_* at zero.
   It does not cut a run at an error that a proof lists, so a tool may find such a run. */

#include "harness.c"
#include "formulas.c"
#include "invariants.c"

#ifdef __FRAMAC__
#include <__fc_builtin.h>
#define __VERIFIER_assume(condition) do { while (!(condition)) {} } while (0)
/*@ check requires claim: holds != 0; assigns \nothing; */
void TECS_ASSERT(int holds);
#define TECS_BETWEEN(low, high) Frama_C_long_long_interval(low, high)
#define TECS_REAL(most) Frama_C_double_interval(-most, most)
#define tecs_free(at, size) Frama_C_make_unknown((char *) at, size)
#else
void __VERIFIER_assume(int), __assert_fail(const char *, const char *, unsigned, const char *);
unsigned char __VERIFIER_nondet_uchar(void);
long long __VERIFIER_nondet_longlong(void);
double __VERIFIER_nondet_double(void);
#define TECS_ASSERT(condition) ((condition) ? (void) 0 : __assert_fail(#condition, __FILE__, __LINE__, __func__))
static long long TECS_BETWEEN(long long low, long long high) {
  const long long value = __VERIFIER_nondet_longlong();
  __VERIFIER_assume(value >= low && value <= high);
  return value;
}
static double TECS_REAL(double most) {
  const double value = __VERIFIER_nondet_double();
  __VERIFIER_assume(value >= -most && value <= most);
  return value;
}
static void tecs_free(void *at, long size) {
  while (size-- > 0) ((unsigned char *) at)[size] = __VERIFIER_nondet_uchar();
}
#endif
)";

/// Writes what each mark does for the proofs.
class MarkWriter {
 public:
  MarkWriter(const ir::Program& program, const MarkedCopy& copy) : program_(program), copy_(copy) {}

  void add(const Claim& claim, const std::string& flag) {
    for (const Site& site : claim.sites) {
      const int mark = copy_.markOf(site.decision != ir::kNone ? site.decision : site.value);
      bodies_[mark] += fmt::format("  if ({}) {} = 1;\n", conditionOf(site), flag);
    }
  }
  void addRecord(ir::ExprId value, const std::string& variable) {
    bodies_[copy_.markOf(value)] += fmt::format("  extern long long {0};\n  {0} = value;\n", variable);
  }

  std::string header() const {
    std::string text(kMarksHeader);
    for (const auto& [mark, type] : copy_.types()) {
      text += bodies_.contains(mark) ? fmt::format("{0} tecs_mark_{1}({0});\n", typeOf(mark), mark)
                                     : fmt::format("#define tecs_mark_{}\n", mark);
    }
    return text;
  }

  std::string functions() const {
    std::string text;
    for (const auto& [mark, body] : bodies_) text += fmt::format("static {} tecs_value_{};\n", typeOf(mark), mark);
    for (const auto& [mark, body] : bodies_) {
      text += fmt::format("\n{0} tecs_mark_{1}({0} value) {{\n  tecs_value_{1} = value;\n{2}  return value;\n}}\n",
                          typeOf(mark), mark, body);
    }
    return text;
  }

 private:
  std::string_view typeOf(int mark) const { return typeInC(copy_.types().at(mark)); }

  std::string valueOf(ir::ExprId value) {
    return fmt::format("tecs_value_{}", bodies_.try_emplace(copy_.markOf(value)).first->first);
  }
  std::string is(ir::ExprId value, bool truth) { return (truth ? "" : "!") + valueOf(value); }

  std::string boundary(const Site& site) {
    const ir::Expr& comparison = program_.exprs[site.value];
    std::string high = valueOf(comparison.a);
    std::string low = valueOf(comparison.b);
    const std::string limit = low;
    if (site.when == Site::When::Exactly) return high + " == " + low;
    if (site.when == Site::When::JustBelow) std::swap(high, low);
    if (!ir::isReal(program_.exprs[comparison.a].scalar)) return fmt::format("{0} > {1} && {0} - 1 == {1}", high, low);
    return fmt::format("{0} > {1} && ({0} - {1} <= 0x1p-20f || {0} - {1} <= ({2} < 0 ? -{2} : {2}) * 0x1p-20f)", high,
                       low, limit);
  }

  std::string conditionOf(const Site& site) {
    if (isBoundary(site)) return boundary(site);
    if (site.when == Site::When::Evaluated) return "1";
    if (site.when == Site::When::Among || site.when == Site::When::NotAmong) {
      std::string any = "0";
      for (const ir::Word value : site.cases)
        any += " || value == " + literalInC(program_.exprs[site.value].scalar, value);
      return site.when == Site::When::Among ? any : "!(" + any + ")";
    }
    std::string all = is(site.value, site.when == Site::When::True);
    for (const Site::Mask& mask : site.masks) {
      const std::string open = is(mask.operand, mask.open);
      all += " && " + (mask.skippedBy == ir::kNone ? open : "(" + is(mask.skippedBy, !mask.open) + " || " + open + ")");
    }
    return all;
  }

  const ir::Program& program_;
  const MarkedCopy& copy_;
  std::map<int, std::string> bodies_;
};

std::string anyScalar(const ir::Type& type, const std::string& place) {
  if (type.kind == ir::TypeKind::Bool) return place + " = TECS_BETWEEN(0, 1);";
  if (type.kind == ir::TypeKind::Real)
    return fmt::format("{} = TECS_REAL({});", place, type.scalar == ir::Scalar::F32 ? "__FLT_MAX__" : "__DBL_MAX__");
  if (type.kind != ir::TypeKind::Enum) return place + " = TECS_BETWEEN(-__LONG_LONG_MAX__ - 1, __LONG_LONG_MAX__);";
  std::string any;
  for (const ir::Enumerator& each : type.enumerators) any += fmt::format(" || tecs_v == {}", each.value);
  const auto [least, most] = std::ranges::minmax(type.enumerators, {}, &ir::Enumerator::value);
  return fmt::format("{{ long long tecs_v = TECS_BETWEEN({}, {}); __VERIFIER_assume({}); {} = tecs_v; }}", least.value,
                     most.value, any.substr(4), place);
}

/// Arrays become loops, so that 50,000 inputs are a few lines.
std::string anyInput(const ir::Types& types, ir::TypeId id, const std::string& place, unsigned depth) {
  const ir::Type& type = types[id];
  const std::string indent(2 * depth + 2, ' ');
  if (type.isScalar()) return indent + anyScalar(type, place) + "\n";
  if (type.isUnion) return fmt::format("{0}tecs_free(&{1}, sizeof {1});\n", indent, place);
  if (type.kind == ir::TypeKind::Array) {
    return fmt::format("{0}for (long tecs_{1} = 0; tecs_{1} < {2}; tecs_{1}++) {{\n{3}{0}}}\n", indent, depth,
                       type.count, anyInput(types, type.element, fmt::format("{}[tecs_{}]", place, depth), depth + 1));
  }
  std::string text;
  for (const ir::Field& field : type.fields)
    text += anyInput(types, field.type, field.name.empty() ? place : place + "." + field.name, depth);
  return text;
}

class ObligationWriter {
 public:
  ObligationWriter(const results::Results& results, const Claims& claims, const MarkedCopy& copy, Places& places,
                   Invariants& invariants)
      : results_(results),
        program_(results.program()),
        claims_(claims),
        places_(places),
        invariants_(invariants),
        marks_(program_, copy) {}

  std::map<std::string, std::string> write() {
    addEvents();
    const std::string flags = fmt::format("unsigned char tecs_met[{}]", events_ + 1);
    std::string text = fmt::format("{}\n/* What this cycle has done. */\nextern {};\n", kObligationsHead, flags);
    text += environment();
    text += state();
    text += obligations();
    return {{"marks.h", marks_.header()},
            {"marks.c", fmt::format("/* What the marks mean, as far as proofs need them. */\n\n{};\n{}\n"
                                    "void tecs_assume(int formula, int holds) {{\n{}}}\n\n"
                                    "void tecs_assert(int formula, int holds) {{\n{}}}\n",
                                    flags, marks_.functions(), assumeBody_, assertBody_)},
            {"obligations.c", text}};
  }

 private:
  std::string addEvent(const Claim& claim, std::string& formulas) {
    std::string flag = fmt::format("tecs_met[{}]", events_++);
    marks_.add(claim, flag);
    if (claim.formula) formulas += fmt::format("  if (formula == {} && !holds) {} = 1;\n", *claim.formula, flag);
    return flag;
  }

  void addEvents() {
    for (const coverage::Observer::Record& record : results_.instrumented->observer.records)
      marks_.addRecord(record.value, *places_.cell(addressOf(program_, record.place)));
    for (const Claim& claim : claims_.assumptions) {
      if (!claim.uncertified.empty()) continue;
      assumed_ += fmt::format("  __VERIFIER_assume(!{}); {}\n", addEvent(claim, assumeBody_), commentInC(claim.text));
    }
    for (const auto& [probe, claim] : claims_.hypotheses) {
      if (claim.uncertified.empty() && !claim.sites.empty()) flagsOfGoals_[probe] = addEvent(claim, assertBody_);
    }
    for (const Claim& claim : claims_.verdicts) {
      // The place of a run-time error has no mark, and other tools look for such errors by themselves.
      if (claim.invariant && (claim.formula || !claim.sites.empty()))
        proofs_[*claim.invariant].emplace_back(&claim, addEvent(claim, assertBody_));
    }
  }

  std::string freeing(const ir::Variable& variable, const std::function<bool(ir::Address)>& isPicked) {
    std::string text;
    for (const Place& part : places_.partsOf(variable, isPicked)) {
      const std::optional<std::string> bytes = places_.bytesOf(part);
      text += bytes ? "  tecs_free(" + *bytes + ");\n"
                    : "  " + commentInC("C cannot name a part of " + variable.name) + "\n";
    }
    return text;
  }

  std::string environment() {
    std::string atStart;
    std::string eachCycle;
    for (const environment::Memory* memory : results_.op->environment.guesses()) {
      const auto isItsCell = [&](ir::Address cell) { return std::ranges::binary_search(memory->cells, cell); };
      const std::string text = fmt::format("  {}\n{}", commentInC(memory->name + ": " + memory->evidence),
                                           freeing(program_.variables[memory->variable], isItsCell));
      atStart += text;
      if (memory->freedom != environment::Freedom::AtStart) eachCycle += text;
    }
    for (size_t i = 0; i < events_; ++i) eachCycle += fmt::format("  tecs_met[{}] = 0;\n", i);
    for (size_t i = 0; i < program_.inputs.size(); ++i)
      eachCycle += anyInput(program_.types, program_.inputs[i].type, results_.op->build.harness.inputs[i].lvalue(), 0);
    return fmt::format(
        "\nstatic void tecs_start_anyhow(void) {{\n{}  tecs_init();\n}}\n\nstatic void tecs_cycle_anyhow(void) {{\n{}"
        "  tecs_before_the_cycle();\n  tecs_cycle();\n  tecs_after_the_cycle();\n{}}}\n",
        atStart, eachCycle, assumed_);
  }

  std::string state() {
    std::string ranges;
    std::string anyState;
    std::set<ir::Address> constants;
    if (const ir::BaseFacts* base = invariants_.base()) {
      for (const ir::BaseFacts::Range& range : base->ranges) {
        if (const auto text = invariants_.rangeInC(range)) ranges += fmt::format("  if (!({})) return 0;\n", *text);
      }
      for (const ir::BaseFacts::Constant& constant : base->constants) constants.insert(constant.cell);
    }
    const auto changes = [&](ir::Address cell) {
      return !constants.contains(cell) && places_.typeOf(cell).kind != ir::TypeKind::Pointer;
    };
    for (const ir::Variable& variable : program_.variables) {
      if (variable.storage != ir::Storage::Persistent || proofs_.empty()) continue;
      if (!places_.isOfFormulas(variable.address)) anyState += freeing(variable, changes);
      for (uint32_t i = 0; places_.isOfFormulas(variable.address) && i < program_.types[variable.type].cells; ++i)
        anyState += fmt::format("  tecs_free(&{0}, sizeof {0});\n", *places_.cell(variable.address + i));
    }
    return fmt::format(
        "\n/* Booleans and enums stay inside their types. */\nstatic int tecs_in_range(void) {{\n{}  return 1;\n}}\n\n"
        "/* Pointers, and what the cycle never writes, keep the values that the init gave them. */\n"
        "static void tecs_any_state(void) {{\n  tecs_start_anyhow();\n{}  {} = TECS_BETWEEN(0, 1);\n"
        "  __VERIFIER_assume(tecs_in_range());\n}}\n",
        ranges, anyState, kStarted);
  }

  static std::string assertionsOf(const std::vector<std::pair<const Claim*, std::string>>& proofs) {
    std::string text;
    for (const auto& [claim, flag] : proofs) {
      std::string words = claim->id + ": " + claim->text;
      for (const ir::Premise& premise : claim->proof->restsOn) words += "; rests on " + premise.text;
      text += fmt::format("  TECS_ASSERT(!{}); {}\n", flag, commentInC(words));
    }
    return text;
  }

  std::string obligations() const {
    std::string text;
    std::string starts;
    std::string claims;
    unsigned deepest = 0;
    for (const auto& [index, proofs] : proofs_) {
      const Invariants::Entry& entry = invariants_.entries()[index];
      std::string unmet = flagsOfGoals_.contains(entry.goal) ? "!" + flagsOfGoals_.at(entry.goal) : "1";
      for (const auto& [claim, flag] : proofs) unmet += " && !" + flag;
      deepest = std::max(deepest, entry.depth);
      starts += fmt::format("  TECS_ASSERT(tecs_invariant_{}());\n", index);
      claims += fmt::format("  tecs_claims_{}();\n", index);
      text += fmt::format(
          "\nstatic void tecs_claims_{}(void) {{\n{}{}}}\n", index, assertionsOf(proofs),
          flagsOfGoals_.contains(entry.goal) ? "  TECS_ASSERT(!" + flagsOfGoals_.at(entry.goal) + ");\n" : "");
      text += fmt::format(
          "\nvoid tecs_step_{0}(void) {{\n  tecs_any_state();\n  __VERIFIER_assume(tecs_invariant_{0}());\n"
          "  tecs_cycle_anyhow();\n  TECS_ASSERT(tecs_in_range() && tecs_invariant_{0}());\n",
          index);
      for (unsigned i = 0; i < entry.depth; ++i)
        text += fmt::format("  __VERIFIER_assume({});\n  tecs_cycle_anyhow();\n", unmet);
      text += fmt::format("  tecs_claims_{}();\n}}\n", index);
    }
    for (unsigned i = 0; i < deepest; ++i) starts += "  tecs_cycle_anyhow();\n  tecs_claims();\n";
    return text + fmt::format(
                      "\nstatic void tecs_claims(void) {{\n{}}}\n\n"
                      "void tecs_starts(void) {{\n  tecs_start_anyhow();\n  TECS_ASSERT(tecs_in_range());\n{}}}\n\n"
                      "#undef main\nint main(void) {{\n  tecs_start_anyhow();\n  for (;;) {{\n"
                      "    tecs_cycle_anyhow();\n    tecs_claims();\n  }}\n}}\n",
                      claims, starts);
  }

  const results::Results& results_;
  const ir::Program& program_;
  const Claims& claims_;
  Places& places_;
  Invariants& invariants_;
  MarkWriter marks_;
  size_t events_ = 0;
  std::string assumeBody_;
  std::string assertBody_;
  std::string assumed_;
  std::map<ir::ProbeId, std::string> flagsOfGoals_;
  /// By invariant: each of its proofs, with the flag of its event.
  std::map<size_t, std::vector<std::pair<const Claim*, std::string>>> proofs_;
};

}  // namespace

std::map<std::string, std::string> filesForOtherTools(const results::Results& results, const Claims& claims,
                                                      const MarkedCopy& copy, Places& places, Invariants& invariants) {
  return ObligationWriter(results, claims, copy, places, invariants).write();
}

}  // namespace tecs::certificate
