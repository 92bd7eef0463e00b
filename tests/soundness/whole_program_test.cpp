#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "soundness/whole_program/campaign.h"
#include "soundness/whole_program/examination.h"
#include "support/files.h"
#include "support/text.h"
#include "testing/paths.h"

namespace tecs::soundness::whole {
namespace {

using ::testing::Contains;

const std::filesystem::path kTecs = testing::buildFolder() / "tecs";

/// The first program of that style with such a part, and with no other part.
Program programWith(const std::string& style, const std::string& part) {
  for (uint64_t seed = 1;; ++seed) {
    const Program program = generate(seed);
    std::set<unsigned> others;
    for (const auto& [number, name] : program.parts) {
      if (name != part) others.insert(number);
    }
    if (program.style == style && others.size() + 1 == program.parts.size()) return generate(seed, others);
  }
}

std::vector<std::string> complaintsOf(const Program& program, const std::filesystem::path& tecs = kTecs) {
  const ScratchFolder work;
  Tally tally;
  std::vector<std::string> kinds;
  for (const Failure& failure : examine(program, {.tecs = tecs, .seconds = 60}, work.path(), tally))
    kinds.push_back(failure.complaint.kind);
  return kinds;
}

TEST(WholePrograms, EveryVerdictAndValueAgreesWithTheTrueBuild) {
  auto [failures, tally] = run({.tecs = kTecs, .programs = 45, .seconds = 5, .adviceEvery = 4});
  for (const std::string& failure : failures) ADD_FAILURE() << failure;
  EXPECT_LT(tally["programs refused"], 5);
  EXPECT_GT(tally["proofs judged"], 100);
  EXPECT_LT(tally["proofs without a mark"], 10);
  EXPECT_GT(tally["dead under a guess, and really reached"], 20);
  EXPECT_GT(tally["advice followed to a proof"], 2);
  EXPECT_GT(tally["covered or violated, confirmed"], 500);
  EXPECT_GT(tally["expected values confirmed"], 300);
  EXPECT_GT(tally["tecs check: confirmed"], 50);
}

TEST(WholePrograms, TheSameSeedGivesTheSameProgram) {
  EXPECT_EQ(generate(7).folder, generate(7).folder);
  EXPECT_NE(generate(7).folder, generate(22).folder);
}

// To the tester, a folder that differs from the true program is a fault in tecs.
TEST(WholePrograms, AWriterThatIsOverlookedGivesAFalseProof) {
  Program program = programWith("KCG", "address of a static local");
  ASSERT_EQ(complaintsOf(program), std::vector<std::string>());
  program.folder.erase("main.c");
  for (auto& [name, text] : program.folder) text = replaced(text, "int *address_of_", "static int *address_of_");
  EXPECT_THAT(complaintsOf(program), Contains("false proof"));
}

TEST(WholePrograms, AStartUpThatIsNotRunGivesAWrongValue) {
  Program program = programWith("Heptagon", "interlock");
  ASSERT_EQ(complaintsOf(program), std::vector<std::string>());
  program.folder["plant.c"] = replaced(program.folder["plant.c"], " = 3;", " = 0;");
  EXPECT_THAT(complaintsOf(program), Contains("wrong expected value"));
}

TEST(WholePrograms, AFaultOfTecsItselfIsAFailure) {
  const ScratchFolder folder;
  const std::filesystem::path faulty = folder.path() / "tecs";
  writeFile(faulty, "#!/bin/sh\necho broken\nexit 3\n");
  std::filesystem::permissions(faulty, std::filesystem::perms::owner_all);
  EXPECT_THAT(complaintsOf(generate(1), faulty), Contains("fault of tecs"));
}

}  // namespace
}  // namespace tecs::soundness::whole
