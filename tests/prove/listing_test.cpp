// The methods that go through states, each alone.

#include <gmock/gmock.h>

#include "prove/counters.h"
#include "prove/enumeration_prover.h"
#include "prove/first_state.h"
#include "prove/mode_analysis.h"

namespace tecs::engine {
namespace {

using ::testing::ElementsAre;

constexpr Ticks kAmple = 5'000'000;

/// States that differ in their only memory.
class Values : public prove::Evidence {
 public:
  explicit Values(std::vector<ir::Word> values) : values_(std::move(values)) {}

  size_t size() override { return values_.size(); }
  ir::Word valueAt(size_t state, ir::Address /*cell*/) override { return values_[state]; }
  std::optional<size_t> advance(size_t /*state*/, logic::Term /*condition*/, const Budget& /*budget*/) override {
    return std::nullopt;
  }

 private:
  std::vector<ir::Word> values_;
};

constexpr const char* kPowers = R"(static int power = 1;
  int step(void) { power = power * 2 % 31; if (power == 3) return 1; if (power == 16) return 2; return 0; })";

bool isRuledOutByList(const std::string& objective, std::vector<ir::Word> values) {
  FirstState first(kPowers);
  const symbolic::Cone cone = symbolic::coneOf(first.circuit, first.goal(objective), 1'000).value();
  prove::EnumerationProver prover(first.program, first.circuit, cone.memories,
                                  std::make_unique<Values>(std::move(values)), 1);
  return prover.ruleOut(first.target(objective), Budget(kAmple)).has_value();
}

TEST(Enumeration, ProvesFromAFullList) { EXPECT_TRUE(isRuledOutByList("power == 3 is true", {1, 2, 4, 8, 16})); }

TEST(Enumeration, DoesNotTrustAListThatLacksStates) {
  EXPECT_FALSE(isRuledOutByList("power == 16 is true", {1, 2, 4}));
  EXPECT_FALSE(isRuledOutByList("power == 16 is true", {2, 4}));
}

/// Each phase keeps `level` in a band of its own, in which it takes far too many values to list.
constexpr const char* kBands = R"(static int phase, level = 7;
  int step(unsigned char key) {
    if (phase == 0 && key == 1) level = (level * 13 + 5) % 100000;
    else if (phase == 0 && key == 2) { level = level / 3 + 500000; phase = 1; }
    else if (phase == 1 && key == 1) level = 500000 + level * 7 % 40000;
    else if (phase == 1 && key == 3) { level = -1 - level % 999; phase = 2; }
    else if (phase == 2 && key == 4) { level = -level; phase = 0; }
    if (level > 200000 && level < 400000) return 1;
    if (level < 0) return 2;
    return 0;
  })";

struct Analysed {
  Analysed(const std::string& code, const std::vector<std::string>& objectives) : first(code) {
    for (const std::string& objective : objectives) goals.push_back(first.goal(objective));
    const symbolic::Cone cone = symbolic::coneOf(first.circuit, first.circuit.terms.anyOf(goals), 10'000).value();
    analysis.emplace(first.program, first.system, cone, goals);
    progress = analysis->run(Budget(kAmple));
  }

  FirstState first;
  std::vector<logic::Term> goals;
  std::optional<prove::ModeAnalysis> analysis;
  prove::ModeAnalysis::Progress progress;
};

TEST(Modes, GiveEachPhaseItsRange) {
  Analysed analysed(kBands, {"level > 200000 && level < 400000 is true", "level < 0 is true"});
  ASSERT_EQ(analysed.progress, prove::ModeAnalysis::Progress::Ended);
  EXPECT_THAT(analysed.analysis->impossibleGoals(), ElementsAre(analysed.goals[0]));
  EXPECT_LT(analysed.analysis->proof().states, 20U);
}

TEST(Modes, HintAtTheWayToWhatIsPossible) {
  Analysed analysed(kBands, {"level > 200000 && level < 400000 is true", "level < 0 is true"});
  const std::vector<ir::Test> hints = analysed.analysis->takeHints();
  ASSERT_EQ(hints.size(), 1U);
  ASSERT_TRUE(concrete::play(analysed.first.runner, hints[0].steps, [](size_t, uint32_t) {}).completed());
  EXPECT_THAT(analysed.first.runner.hits(), ::testing::Contains(analysed.first.decided.probeOf("level < 0 is true")));
}

TEST(Modes, ProveNothingPastAGiveUp) {
  const Analysed analysed(
      "void abort(void); static int n; int step(bool up) { if (n == 3) abort(); n += up; return n > 9 ? 1 : 0; }",
      {"n > 9 is true"});
  EXPECT_EQ(analysed.progress, prove::ModeAnalysis::Progress::Abandoned);
}

TEST(Counters, AreOnlySteppedAndKeepTheirLowBits) {
  FirstState first(R"(static int byFour = 1, byThree, doubled = 1;
    int step(bool a) { byFour += a ? 4 : -8; byThree = a ? byThree + 3 : 0; doubled *= 2; return byFour + byThree == doubled ? 1 : 0; })");
  const symbolic::Cone cone =
      symbolic::coneOf(first.circuit, first.goal("byFour + byThree == doubled is true"), 1'000).value();
  std::map<std::string, bool> hasAGrid;
  for (const prove::Counter& counter : prove::countersAmong(first.system, cone.memories)) {
    hasAGrid[first.program.variableAt(first.circuit.symbolOf(counter.memory).cell).name] =
        counter.isOffGrid.has_value();
    EXPECT_FALSE(first.system.holdsInitially(counter.isOffGrid.value_or(logic::kFalse)));
  }
  EXPECT_THAT(hasAGrid, ElementsAre(std::pair("byFour", true), std::pair("byThree", false)));
}

}  // namespace
}  // namespace tecs::engine
