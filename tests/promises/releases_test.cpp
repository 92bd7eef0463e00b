// What a release has stored still opens, and what its users' scripts and reviews name is still there.
// scripts/record-release wrote the folders data/tecs-*. They are never edited.

#include <array>
#include <map>
#include <regex>

#include "pipeline/generation.h"
#include "testing/program.h"

namespace tecs::testing {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

fs::path dataFolder() { return sourceFolder() / "tests/promises/data"; }

std::vector<fs::path> foldersIn(const fs::path& folder, const std::string& prefix) {
  std::set<fs::path> folders;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.is_directory() && entry.path().filename().string().starts_with(prefix)) folders.insert(entry);
  }
  return {folders.begin(), folders.end()};
}

/// Such as `tecs-0.1.0/shunting`.
std::vector<std::string> recordings() {
  std::vector<std::string> names;
  for (const fs::path& release : foldersIn(dataFolder(), "tecs-")) {
    for (const fs::path& stored : foldersIn(release, "")) names.push_back(stored.lexically_relative(dataFolder()));
  }
  return names;
}

/// Each command, each flag of a command, and each word that a flag takes.
std::set<std::string> wordsIn(const std::string& completion) {
  static const std::regex kList(R"re(([a-z-]*)\)? words="([^"]+)")re");
  std::set<std::string> words;
  for (std::sregex_iterator list(completion.begin(), completion.end(), kList), end; list != end; ++list) {
    for (const std::string& word : split(list->str(2), ' ')) words.insert(list->str(1) + " " + word);
  }
  return words;
}

/// Such as `/objectives/[]/id: string`. The keys of maps that hold the user's names or times are no promise.
void addShapes(const json& value, const std::string& path, std::set<std::string>& shapes) {
  shapes.insert(path + ": " + value.type_name());
  if (!value.is_structured() || path == "/stages" || path == "/statistics" || path == "/notes") return;
  for (const auto& item : value.items())
    addShapes(item.value(), path + "/" + (value.is_array() ? "[]" : item.key()), shapes);
}

void expectAllKeys(const json& stored, const json& today) {
  std::set<std::string> promised;
  std::set<std::string> found;
  addShapes(stored, "", promised);
  addShapes(today, "", found);
  for (const std::string& shape : promised) EXPECT_TRUE(found.contains(shape)) << shape;
}

TEST_F(Program, HasEveryCommandFlagAndChoiceOfEachRelease) {
  ASSERT_EQ(shell(R"("$0" completion)"), 0);
  const std::set<std::string> today = wordsIn(output);
  ASSERT_FALSE(recordings().empty());
  for (const fs::path& release : foldersIn(dataFolder(), "tecs-")) {
    const std::set<std::string> promised = wordsIn(readFile(release / "completion.bash"));
    for (const char* known : {" merge", "generate --step", "generate--engine paths"})
      ASSERT_TRUE(promised.contains(known)) << known;
    for (const std::string& word : promised) EXPECT_TRUE(today.contains(word)) << word;
  }
}

/// Has what the release stored in `stored`, and a copy of the code that it ran on in `code`.
class Release : public Program, public ::testing::WithParamInterface<std::string> {
 protected:
  Release() {
    const fs::path name = fs::path(GetParam()).filename();
    const fs::path example = sourceFolder() / "examples" / name;
    fs::remove_all(folder / "code");
    fs::copy(fs::exists(example) ? example : dataFolder() / name, folder / "code");
    fs::copy(dataFolder() / GetParam(), folder / "stored", fs::copy_options::recursive);
  }
};

TEST_P(Release, ItsSuitePassesInEachFormatWithTheSameCoverage) {
  ASSERT_EQ(shell("mkdir sss csv && cp stored/suite/tests/*.sss sss && cp stored/suite/tests/*.csv csv"), 0);
  for (const std::string suite : {"sss", "csv", "stored/suite/suite.stp"}) {
    ASSERT_EQ(tecs("replay code " + suite), 0) << output;
    EXPECT_EQ(coveredIn("tecs-out"), coveredIn("stored/suite")) << suite;
    EXPECT_EQ(report("tecs-out")["summary"]["cycles"], report("stored/suite")["summary"]["cycles"]) << suite;
    EXPECT_GT(report("tecs-out")["records"][0]["checks"], 0) << suite;
  }
}

TEST_P(Release, ItsReportsMergeWhole) {
  for (const std::string run : {"stored/suite", "stored/project"}) {
    ASSERT_EQ(shell(R"("$0" merge )" + run), 0) << output;
    for (const char* key : {"objectives", "covered", "unreachable", "undecided", "tests", "cycles"})
      EXPECT_EQ(report("tecs-out")["summary"][key], report(run)["summary"][key]) << run << " " << key;
  }
}

TEST_P(Release, AMergeSaysIfItsProofsHaveToBeMadeAgainAndPrefersTodays) {
  const bool isOutdated = !report("stored/suite").contains("reliance");
  ASSERT_EQ(shell(R"("$0" merge stored/suite -o once && "$0" merge once -o twice > said)"), 0) << output;
  EXPECT_EQ(contains(read("said"), "proofs may rest on guesses"), isOutdated);
  ASSERT_EQ(tecs("generate code --criterion state -o today"), 0) << output;
  ASSERT_EQ(shell(R"("$0" merge stored/suite today)"), 0) << output;
  EXPECT_EQ(report("tecs-out")["summary"]["objectives"],
            report(isOutdated ? "today" : "stored/suite")["summary"]["objectives"]);
}

TEST_P(Release, TodaysReportsHaveAllItsKeys) {
  ASSERT_EQ(tecs("generate code --format csv -o suite"), 0) << output;
  expectAllKeys(report("stored/suite"), report("suite"));
  ASSERT_EQ(tecs("generate code --all --criterion state -o project"), 0) << output;
  expectAllKeys(report("stored/project"), report("project"));
}

TEST_P(Release, ItsSettingsAndItsJustificationStillApply) {
  ASSERT_EQ(shell("cp stored/tecs.toml stored/justifications.toml code && echo SSM::cycle > one.sss"), 0);
  ASSERT_EQ(tecs("replay code one.sss"), 0) << output;
  const json today = report("tecs-out");
  EXPECT_EQ(today["options"]["root"][0], report("stored/suite")["root"]);
  EXPECT_EQ(today["options"]["define"][0], "UNUSED=1");
  EXPECT_EQ(today["criteria"].size(), 1);
  EXPECT_TRUE(says("Reviewers justify 1 undecided objective")) << output;
}

TEST_P(Release, EveryKeyThatItsSettingsOfferIsStillKnown) {
  const std::regex offer(R"(# ([a-z-]+) = .*)");
  size_t offers = 0;
  std::string settings;
  for (const std::string& line : split(read("stored/tecs.toml"), '\n')) {
    if (std::smatch key; std::regex_match(line, key, offer)) {
      settings += key.str(1) + " = []\n";
      ++offers;
    }
  }
  ASSERT_GT(offers, 10);
  write("code/tecs.toml", settings);
  EXPECT_EQ(shell(R"("$0" inspect code)"), 0) << output;
}

TEST_P(Release, ItsObjectivesKeepTheirIdsTextsAndFingerprints) {
  using enum coverage::Criterion;
  const Settings settings{.code = {.folder = folder / "code"},
                          .criteria = {Branch, Mcdc, State, Transition, Boundary, Observable, Mutation},
                          .out = folder / "tecs-out"};
  // With no time to decide them, nearly all objectives get a fingerprint.
  pipeline::generateFor(project::Project(settings.code).load(""), settings, {.deadline = Deadline::after(0)});
  const json written = report("tecs-out");
  std::map<std::string, json> today;
  for (const json& objective : written["objectives"]) today[objective["id"]] = objective;
  size_t fingerprints = 0;
  for (const std::string& line : split(trimmed(read("stored/objectives.jsonl")), '\n')) {
    const auto [id, text, fingerprint] = json::parse(line).get<std::array<std::string, 3>>();
    ASSERT_TRUE(today.contains(id)) << line;
    EXPECT_EQ(today[id]["text"], text);
    // Only an undecided objective has one.
    if (fingerprint.empty() || !today[id].contains("fingerprint")) continue;
    EXPECT_EQ(today[id]["fingerprint"], fingerprint) << id;
    ++fingerprints;
  }
  EXPECT_GT(fingerprints, today.size() / 2);
}

INSTANTIATE_TEST_SUITE_P(Each, Release, ::testing::ValuesIn(recordings()),
                         [](const auto& info) { return std::regex_replace(info.param, std::regex(R"(\W)"), "_"); });

}  // namespace
}  // namespace tecs::testing
