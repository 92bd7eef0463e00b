// A stored file that has been damaged is read or refused, and never does anything else.

#include <gmock/gmock.h>

#include "results/justifications.h"
#include "results/project_results.h"
#include "results/text_file.h"
#include "scenario/procedure.h"
#include "support/error.h"
#include "support/files.h"
#include "support/random.h"
#include "testing/paths.h"

namespace tecs::results {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::string damaged(std::string text, Random& random) {
  static const std::vector<std::string> kPieces{"[",    "{",    "}",  "\"", "<",    "/>", "-1",
                                                "1e99", "null", "[]", ".",  "\xff", "\n"};
  for (uint64_t edits = 1 + random.below(3); edits > 0 && !text.empty(); --edits) {
    const size_t at = random.below(text.size());
    const std::string copied = text.substr(random.below(text.size()), random.below(40));
    text.replace(at, random.below(random.oneIn(4) ? 200 : 4), random.oneIn(3) ? copied : random.pick(kPieces));
  }
  return text;
}

class DamagedFiles : public ::testing::Test {
 protected:
  /// Any exception but an InputError fails the test.
  void expectReadOrRefused(const fs::path& stored, const std::function<void(const fs::path&)>& read) {
    const std::string whole = readFile(testing::sourceFolder() / "tests/promises/data/tecs-0.1.0/valve" / stored);
    const fs::path file = scratch.path() / stored.filename();
    Random random(1);
    std::set<bool> outcomes;
    for (int i = 0; i < 200; ++i) {
      writeFile(file, damaged(whole, random));
      try {
        read(file);
        outcomes.insert(true);
      } catch (const InputError& error) {
        EXPECT_THAT(error.what(), HasSubstr(file.string()));
        outcomes.insert(false);
      }
    }
    EXPECT_EQ(outcomes.size(), 2);
  }

  const ScratchFolder scratch;
  const project::Operator op{.name = "step"};
};

TEST_F(DamagedFiles, Reports) {
  for (const char* stored : {"suite/report.json", "project/report.json"})
    expectReadOrRefused(stored, [](const fs::path& file) { projectJson(readReport(file.parent_path())); });
}

TEST_F(DamagedFiles, Justifications) {
  expectReadOrRefused("justifications.toml", [&](const fs::path& file) { readJustifications(file, op); });
}

TEST_F(DamagedFiles, Procedures) {
  expectReadOrRefused("suite/suite.stp",
                      [](const fs::path& file) { scenario::readProcedure(file, file.parent_path()); });
}

TEST_F(DamagedFiles, ThatNestWithoutEndAreRefused) {
  writeFile(scratch.path() / "report.json",
            R"({"format":1,"operators":)" + std::string(300'000, '[') + std::string(300'000, ']') + "}");
  EXPECT_THAT([&] { readReport(scratch.path()); }, ThrowsMessage<InputError>(HasSubstr("nests too deeply")));
  std::string key = "\na";
  for (int i = 0; i < 200'000; ++i) key += ".a";
  writeFile(scratch.path() / "j.toml", key + " = 1\n");
  EXPECT_THAT([&] { readJustifications(scratch.path() / "j.toml", op); },
              ThrowsMessage<InputError>(HasSubstr("j.toml:2: this line has too many dots")));
}

TEST_F(DamagedFiles, OnlyAnUnknownCodePageGetsANote) {
  const auto noteOn = [&](const std::string& bytes) {
    writeFile(scratch.path() / "a", bytes);
    return noteOnEncoding(scratch.path() / "a");
  };
  EXPECT_THAT(noteOn("caf\xc3\xa9\n\xce\xf2\xe4"), HasSubstr("a:2 is not UTF-8"));
  EXPECT_EQ(noteOn("caf\xc3\xa9"), "");
  EXPECT_EQ(noteOn({"\xff\xfe\xe9\0", 4}), "");
}

}  // namespace
}  // namespace tecs::results
