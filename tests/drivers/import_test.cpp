#include "drivers/import.h"

#include "subject.h"
#include "support/error.h"
#include "support/files.h"

namespace tecs::drivers {
namespace {

using namespace std::string_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Objects = std::vector<std::pair<std::string, std::string>>;

std::string number(size_t value) { return {'\0', '\0', static_cast<char>(value >> 8), static_cast<char>(value)}; }

std::string ktestOf(const Objects& objects) {
  std::string file =
      "KTEST" + number(3) + number(1) + number(9) + "driver.bc" + number(0) + number(0) + number(objects.size());
  for (const auto& [name, bytes] : objects)
    file.append(number(name.size())).append(name).append(number(bytes.size())).append(bytes);
  return file;
}

std::string unlockThenLock() {
  return ktestOf({{"model_version", "\1\0\0\0"s},
                  {"field: inC.ctrl, type: enum Lock, sequence: 1", "\0\0\0\0"s},
                  {"field: outC.carState, type: enum Lock, sequence: 1", "\0\0\0\0"s},
                  {"field: inC.ctrl, type: enum Lock, sequence: 2", "\1\0\0\0"s},
                  {"field: inC.wingMirrorData.automaticControl, type: boolean, sequence: 2", "\1"},
                  {"field: inC.wingMirrorData.mirrorState[1], type: enum MirrorState, sequence: 2", "\1\0\0\0"s}});
}

TEST(Ktest, GivesOneStepForEachSequenceNumber) {
  EXPECT_EQ(testFromKtest(Subject(kWingMirror).op.program, unlockThenLock()),
            (ir::Test{{{}, {{{0, 1}, {1, 1}, {3, 1}}}}}));
}

TEST(Ktest, IsRefusedIfCutAnywhere) {
  const Subject subject(kWingMirror);
  const std::string file = unlockThenLock();
  for (size_t size = 0; size < file.size(); ++size) {
    EXPECT_THROW(testFromKtest(subject.op.program, file.substr(0, size)), InputError) << size;
  }
}

TEST(Import, NamesAndSkipsEachDamagedFile) {
  const Subject subject(kWingMirror);
  const ScratchFolder results;
  const std::vector<std::string> files = {
      unlockThenLock(),
      "not a test",
      ktestOf({{"field: inC.ctrl, type: enum Lock, sequence: 1", "\7\0\0\0"s}}),
      ktestOf({{"field: inC.ctrl, type: enum Lock, sequence: 1", "\1"}}),
      ktestOf({{"field: inC.ctrl, type: enum Lock, sequence: 4000000000", "\1\0\0\0"s}}),
      ktestOf({{"field: inC.speed, type: int32, sequence: 1", "\1\0\0\0"s}}),
  };
  for (size_t i = 0; i < files.size(); ++i)
    writeFile(results.path() / ("test" + std::to_string(i) + ".ktest"), files[i]);
  std::vector<std::string> warnings;
  const engine::Outcome outcome = importResults(subject.task, findResultFiles(results.path()),
                                                [&](const std::string& text) { warnings.push_back(text); });
  EXPECT_EQ(outcome.tests.size(), 1);
  EXPECT_THAT(subject.missed(outcome, coverage::Criterion::Transition), ElementsAre());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("test1.ktest: skipped, since it is not a KLEE test"),
                                    HasSubstr("outside the type"), HasSubstr("wrong size"),
                                    HasSubstr("out of sequence"), HasSubstr("no input of this operator")));
}

TEST(Import, CutsATestBeforeARunTimeErrorAndKeepsTheWitness) {
  const Subject subject(kPlain, "share");
  const ScratchFolder results;
  writeFile(results.path() / "default/queue/id:000001", "\2\0\0\0\0\0\0\0\11"s);
  writeFile(results.path() / "default/queue/.state/redundant_edges/id:000001", "");
  const auto files = findResultFiles(results.path());
  ASSERT_EQ(files.size(), 1);
  const engine::Outcome outcome = importResults(subject.task, files, [](const std::string&) {});
  EXPECT_THAT(outcome.tests, ElementsAre(ir::Test{{{{{0, 2}}}}}));
  ASSERT_EQ(outcome.faultWitnesses.size(), 1);
  EXPECT_EQ(outcome.faultWitnesses.begin()->first.kind, ir::FaultKind::DivisionByZero);
  EXPECT_EQ(outcome.faultWitnesses.begin()->second, (ir::Test{{{{{0, 2}}}, {{{0, 0}}}}}));
}

TEST(Import, RefusesAFolderWithoutResults) {
  const ScratchFolder results;
  EXPECT_THROW(findResultFiles(results.path()), InputError);
  EXPECT_THROW(findResultFiles(results.path() / "missing"), InputError);
}

}  // namespace
}  // namespace tecs::drivers
