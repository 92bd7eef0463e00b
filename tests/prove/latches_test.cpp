#include "prove/latches.h"

#include <gmock/gmock.h>

#include "prove/first_state.h"
#include "prove/reason.h"

namespace tecs::prove {
namespace {

/// The states after each of some cycles.
class Visited : public Evidence {
 public:
  Visited(concrete::Runner& runner, const std::vector<std::vector<ir::Change>>& cycles) {
    for (const std::vector<ir::Change>& changes : cycles) {
      runner.set(changes);
      EXPECT_TRUE(runner.cycle().completed());
      states_.emplace_back(runner.memory().begin(), runner.memory().end());
    }
  }

  size_t size() override { return states_.size(); }
  ir::Word valueAt(size_t state, ir::Address cell) override { return states_[state][cell]; }
  std::optional<size_t> advance(size_t /*state*/, logic::Term /*condition*/, const Budget& /*budget*/) override {
    return std::nullopt;
  }

 private:
  std::vector<std::vector<ir::Word>> states_;
};

TEST(Latches, AreGuessedForWhatIsStoredWithTheFlag) {
  engine::FirstState first(R"(static bool valid; static int low, high, apart;
    int step(int x) {
      const int r = !valid && low + high + apart != 0 ? 1 : 0;
      if (x > 5) { valid = true; low = x; high = x ^ 1; }
      if (x > 7) apart = x;
      return r;
    })");
  Visited visited(first.runner, {{{0, 1}}, {{0, 8}}, {{0, 12}}});
  Samples samples(first.circuit, visited);
  std::vector<std::string> facts;
  for (const Cube& cube : guessLatches(first.system, samples, first.goal("!valid && low + high + apart != 0 is true")))
    facts.push_back(describeFact(first.program, first.system, cube));
  EXPECT_THAT(facts, ::testing::UnorderedElementsAre(::testing::HasSubstr("`low`"), ::testing::HasSubstr("`high`")));
}

}  // namespace
}  // namespace tecs::prove
