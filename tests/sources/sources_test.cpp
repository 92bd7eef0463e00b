#include <gmock/gmock.h>

#include "support/text.h"
#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using testing::Files;
using ::testing::HasSubstr;
using ::testing::Not;

/// KCG's code for `count` operators, of which each calls the one before it.
Files chainOfOperators(int count, const std::string& userMacros = "") {
  const std::string banner = "/* $**** KCG Version 6.4 ****$ */\n";
  Files files{{"kcg_types.h", banner + "#include \"user_macros.h\""}, {"user_macros.h", userMacros}};
  for (int i = 0; i < count; ++i) {
    const std::string name = "Op" + std::to_string(i);
    const std::string before = "Op" + std::to_string(i - 1);
    files[name + ".h"] = banner + "#include \"kcg_types.h\"\nextern int " + name + "(short x);\n";
    files[name + ".c"] = banner + "#include \"" + name + ".h\"\n" + (i == 0 ? "" : "#include \"" + before + ".h\"\n") +
                         "int " + name + "(short x) { return " + (i == 0 ? "x" : before + "(x)") + " + 1; }";
  }
  return files;
}

TEST(Sources, AnAbsoluteIncludeOfAnotherMachineLeadsToTheFoldersFile) {
  for (const std::string path : {"/srv/elsewhere/gain.h", "D:\\work\\gain.h"}) {
    const project::Operator op = testing::loadFiles(
        {{"m.c", "#include \"" + path + "\"\nint step(short x) { return x * GAIN; }"}, {"gain.h", "#define GAIN 3"}});
    EXPECT_THAT(testing::resultsOf(op, {{2}}), ElementsAre(6));
    testing::expectAgreesWithCompiler(op);
  }
}

TEST(Sources, AHeaderWithTwoDifferentCopiesIsRefusedUnlessSomethingTellsThemApart) {
  const auto folderIncluding = [](const std::string& name) {
    return testing::folderWith({{"src/m.c", "\n#include \"" + name + "\"\nint step(int x) { return LIMIT; }"},
                                {"inc/tram/limits_of.h", "#define LIMIT 1"},
                                {"inc/metro/limits_of.h", "#define LIMIT 5"}});
  };
  const auto limitWith = [](sources::Options options) {
    return testing::resultsOf(project::Project(std::move(options)).load("step"), {{0}});
  };
  const std::filesystem::path folder = folderIncluding("limits_of.h");
  EXPECT_THAT([&] { limitWith({.folder = folder}); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("m.c:2: 'limits_of.h' may be")));
  EXPECT_THAT(limitWith({.folder = folder, .includes = {folder / "inc/tram"}}), ::testing::ElementsAre(1));
  EXPECT_THAT(limitWith({.folder = folderIncluding("tram/limits_of.h")}), ::testing::ElementsAre(1));
  EXPECT_THAT(limitWith({.folder = folderIncluding("metro/limits_of.h")}), ::testing::ElementsAre(5));
}

TEST(Sources, AHeaderThatWasTakenToBeEmptyIsNamedInTheErrorThatFollows) {
  Files files = chainOfOperators(1, "#include \"board.h\"");
  files["Op0.c"] += "\nstatic Pin led;";
  const auto refusal = [&] { return testing::refusalOf([&] { testing::loadFiles(files, "Op0"); }); };
  EXPECT_THAT(refusal(), AllOf(HasSubstr("'Pin'"), HasSubstr("board.h")));
  Files calling = chainOfOperators(1, "#include \"board.h\"\nint pin(void);");
  calling["Op0.c"] = replaced(calling["Op0.c"], "+ 1", "+ pin()");
  EXPECT_THAT(testing::refusalOf([&] { testing::loadFiles(calling, "Op0"); }),
              AllOf(HasSubstr("--stub pin"), HasSubstr("board.h")));
  files["user_macros.h"] = "";
  EXPECT_THAT(refusal(), AllOf(HasSubstr("'Pin'"), Not(HasSubstr("empty"))));
}

TEST(Sources, BadFilesStopOnlyTheOperatorsThatNeedThem) {
  Files files = chainOfOperators(16);
  for (int i = 5; i < 16; ++i) files["Op" + std::to_string(i) + ".c"] += "\nbroken";
  project::Project project({.folder = testing::folderWith(files)});
  project.prepare(project.operators());
  const project::Operator op = project.load("Op4");
  EXPECT_THAT(testing::resultsOf(op, {{1}}), ElementsAre(6));
  testing::expectAgreesWithCompiler(op);
  EXPECT_THAT(testing::refusalOf([&] { project.load("Op5"); }), HasSubstr("Op5.c:5"));
}

}  // namespace
}  // namespace tecs
