#include <gmock/gmock.h>

#include <algorithm>
#include <array>

#include "scenario/pump.h"
#include "scenario/value_text.h"
#include "support/text.h"

namespace tecs::testing {
namespace {

scenario::Replayed replayText(const std::string& text, const std::string& name = "a.sss") {
  return replayPump(folderWith({{name, text}}) / name).at(0);
}
std::string sss(const std::string& text) { return storyOf(replayText(text)); }
std::string csv(const std::string& text) { return storyOf(replayText(text, "a.csv")); }

void expectRefusal(const std::string& story, const std::string& start) {
  EXPECT_EQ(story.substr(0, start.size()), start);
}

TEST(Scenario, ACheckJudgesOnlyTheNextCycle) {
  EXPECT_EQ(sss("SSM::check ticks 1\nSSM::cycle 5\n"), "1 checks in 5 cycles");
  EXPECT_EQ(sss("SSM::cycle\n\nSSM::check step/ticks 1\nSSM::cycle"),
            "a.sss:3: cycle 2: step/ticks: expected 1, actual 2\n1 checks in 2 cycles");
}

TEST(Scenario, AnIntegerPortReadsTrueAndFalse) {
  EXPECT_EQ(sss("SSM::set small true\nSSM::check tiny 1\nSSM::check huge false\nSSM::cycle"), "2 checks in 1 cycles");
}

TEST(Scenario, SustainLastsUntilItEndsOrIsReplaced) {
  const std::string change = "\nSSM::cycle 2\nSSM::set small 1\n";
  const std::string failure = "a.sss:1: cycle 3: step/tiny: expected 0, actual 1\n1 checks in 4 cycles";
  EXPECT_EQ(sss("SSM::check tiny 0 sustain=2" + change + "SSM::cycle 2"), "1 checks in 4 cycles");
  EXPECT_EQ(sss("SSM::check tiny 0 sustain=3" + change + "SSM::cycle 2"), failure);
  EXPECT_EQ(sss("SSM::check tiny 0 sustain=forever" + change + "SSM::cycle 2"), failure);
  EXPECT_EQ(sss("SSM::check tiny 0 sustain=forever" + change + "SSM::uncheck tiny\nSSM::cycle"),
            "1 checks in 3 cycles");
  EXPECT_EQ(sss("SSM::check tiny 0 sustain=forever" + change + "SSM::check tiny 1\nSSM::cycle"),
            "2 checks in 3 cycles");
}

TEST(Scenario, ReadsEverySpellingOfAValue) {
  const std::vector<std::array<std::string, 4>> cases = {
      {"on", "T", "lit", "true"},
      {"on", "{TRUE}", "lit", "true"},
      {"mode", "T", "state", "T"},
      {"mode", "1", "state", "Filling"},
      {"small", "-0x80", "tiny", "-128"},
      {"small", "0b101", "tiny", "5"},
      {"small", "+0o17_i8", "tiny", "15"},
      {"big", "18446744073709551615", "huge", "18446744073709551615"},
      {"rate", "2.", "flow", "2.0"},
      {"rate", "+1E-1_f32", "flow", "0.1"},
      {"rate", "sNaN", "flow", "NaN"},
      {"rate", "-Inf", "flow", "-Inf"},
      {"band", "( 1, 2.5 )", "range", "(1.0,2.5)"},
      {"band", "\\\n  (1, \\\n 2)", "range", "(1.0,2.0)"},
      {"band", "{high : 8.0, low : 1.5}", "range", "(1.5,8.0)"},
      {"band", "(,3)", "range", "(0.0,3.0)"},
      {"band", "Wide", "range", "(-5.0,5.0)"},
      {"band.high", "3 ;# why", "range", "(0.0,3.0)"},
      {"text", R"((''', '"', ',', '\n'))", "label", R"(('\x27','\x22','\x2c','\x0a'))"},
      {"text", R"({"a\x43\""})", "label", R"(('a','C','\x22','\x00'))"},
      {"text", R"({"abcdef"})", "label", "('a','b','c','d')"},
      {"text[1]", "z", "label", R"(('\x00','z','\x00','\x00'))"},
      {"{text[0]}", "'\xe9'", "label", R"(('\xe9','\x00','\x00','\x00'))"}};
  for (const auto& [input, written, output, expected] : cases) {
    EXPECT_EQ(sss("SSM::set " + input + " " + written + "\nSSM::check " + output + " " + expected + "\nSSM::cycle"),
              "1 checks in 1 cycles");
    const ir::Port& port = *std::ranges::find(pump().program.outputs, output, &ir::Port::name);
    EXPECT_EQ(scenario::valueText(pump().program.types, port.type, pumpRunner().memory().subspan(port.address)),
              expected);
  }
}

TEST(Scenario, PartialChecksLeaveTheRestAlone) {
  EXPECT_EQ(sss("SSM::set band (1,2)\nSSM::check range (9,9)\nSSM::check range (?,)\nSSM::cycle"),
            "a.sss:2: cycle 1: step/range.high: expected 9.0, actual 2.0\n1 checks in 1 cycles");
}

TEST(Scenario, AliasesNamePartsAndValues) {
  EXPECT_EQ(sss("SSM::alias b step/band\nSSM::alias top range.high\nSSM::alias_value TWO 2.0\n"
                "SSM::alias_value PAIR (1, TWO)\nSSM::set b PAIR\nSSM::set b.low 7\nSSM::check top TWO\n"
                "SSM::check range.low 1\nSSM::cycle"),
            "a.sss:8: cycle 1: step/range.low: expected 1.0, actual 7.0\n2 checks in 1 cycles");
}

TEST(Scenario, TheNearestToleranceHolds) {
  const auto passes = [](const std::string& before, const std::string& options) {
    return replayText(before + "\nSSM::set rate 101\nSSM::check flow 100 " + options + "\nSSM::cycle").verdict.passed();
  };
  EXPECT_FALSE(passes("", ""));
  EXPECT_TRUE(passes("SSM::set_tolerance real= 1", ""));
  EXPECT_FALSE(passes("SSM::set_tolerance path=flow real=0.5\nSSM::set_tolerance real=1", ""));
  EXPECT_TRUE(passes("SSM::set_tolerance path=flow real=0.5", "real=1"));
  EXPECT_TRUE(passes("", "real=0.02r"));
  EXPECT_FALSE(passes("", "real=0.5%"));
  EXPECT_FALSE(replayText("SSM::check flow +Inf real=1r\nSSM::cycle").verdict.passed());
}

TEST(Scenario, RefusesWhatItCannotReadWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"SSM::set smal 1", "'smal' is no input, sensor or output of the operator; did you mean 'small'?"},
      {"SSM::set small 128", "'128' does not fit; write a signed integer of 8 bits"},
      {"SSM::set big -1", "'-1' does not fit"},
      {"SSM::set rate 1e39", "'1e39' does not fit"},
      {"SSM::set rate 1,5", "',5' has no meaning here; write reals with a point"},
      {"SSM::set mode Dry", "'Dry' is no value for step/mode; write one of Idle, Filling, T"},
      {"SSM::set band (1)", "too few values"},
      {"SSM::set band (1,2,3)", "too many values"},
      {"SSM::set text[4] a", "step/text has no element '[4]'"},
      {"SSM::set lit true", "step/lit is an output"},
      {"SSM::check flow {in [1.0, 2.0]}", "tecs does not read range or lambda checks"},
      {"SSM::check flow 1 sustian=2", "'sustian=2' has no meaning here"},
      {"SSM::cycle -1", "'-1' is no number of cycles"},
      {"SSM::step", "there is no command 'step'"},
      {"SMM::cycle", "there is no command 'SMM::cycle'"}};
  for (const auto& [line, message] : cases)
    expectRefusal(sss("# one\n" + line + "\nSSM::cycle\n"), "a.sss:2: " + message);
  expectRefusal(sss("SSM::alias_value A A\nSSM::set small A"), "a.sss:2: this value nests too deeply");
}

TEST(Scenario, ARunTimeErrorEndsTheTest) {
  const scenario::Replayed test = replayText("SSM::cycle 2\nSSM::set parts -1\nSSM::cycle 3\nSSM::cycle");
  EXPECT_EQ(storyOf(test), "a.sss:3: cycle 3: run-time error: division-by-zero at step.c:12\n0 checks in 2 cycles");
  EXPECT_EQ(test.test.cycles(), 2);
  EXPECT_EQ(test.whole.cycles(), 3);
}

TEST(Scenario, InputsOutsideTheirTypeCountForNoCoverage) {
  const scenario::Replayed test = replayText("SSM::cycle 2\nSSM::set rate NaN\nSSM::cycle 3");
  EXPECT_EQ(test.verdict.cycles, 5);
  EXPECT_EQ(test.test.cycles(), 2);
}

TEST(Scenario, WarnsOfChecksThatAreNotJudged) {
  const scenario::Replayed test =
      replayText("SSM::check image {\"a\\b.bmp\"} filter={\"c.png\"}\nSSM::cycle\nSSM::check ticks 7");
  ASSERT_EQ(test.notes.size(), 2);
  EXPECT_TRUE(test.notes[0].ends_with("a.sss:1: checks of images are skipped."));
  EXPECT_TRUE(test.notes[1].ends_with("a.sss:3: no cycle follows this check, so it is never judged."));
}

TEST(Scenario, EveryEncodingReadsAlike) {
  const std::string text = "# caf\xe9\r\nSSM::check ticks 2\r\nSSM::cycle\r\n";
  std::string wide = "\xff\xfe";
  for (const char c : text) wide += {c, '\0'};
  for (const std::string& bytes :
       {text, wide, "\xef\xbb\xbf" + replaced(text, "\xe9", "\xc3\xa9"), replaced(text, "\n", "")})
    EXPECT_EQ(sss(bytes), "a.sss:2: cycle 1: step/ticks: expected 2, actual 1\n1 checks in 1 cycles");
  expectRefusal(csv("PK\3\4"), "a.csv: this is a spreadsheet");
}

TEST(Csv, AnEmptyCellKeepsItsCheckRunning) {
  const std::string start = "#$CsvFormat=0\n*SCRIPT*;band;range\nRepeat 2;(1,2);(1,2)\n";
  EXPECT_EQ(csv(start + "Last;(,3);\n"),
            "a.csv:3: cycle 3: step/range.high: expected 2.0, actual 3.0\n1 checks in 3 cycles");
  EXPECT_EQ(csv(start + "Last, Repeat 3;(,3);(,?)\n"), "1 checks in 5 cycles");
  EXPECT_EQ(csv(start + "Tol;;1.0\nLast;(,3);\n"), "1 checks in 3 cycles");
}

TEST(Csv, ReadsWhatASpreadsheetSaves) {
  for (const char* text :
       {"#$CsvFormat=0,,,\n*SCRIPT*,on,band,range\n\"# a, b\",,,\n\"Last, Repeat 2\",TRUE,\"(1,2)\",\"(1,3)\",\n,,,\n",
        "sep=;\n\"*SCRIPT*\";\"on\";\"band\";\"range\"\n\nLast, Repeat 2;\"true\";(1,2);(1,3)",
        "#\n*SCRIPT*\ton\tband\trange\n#\nLast, Repeat 2\tt\t(1,2)\t(1,3)\n"})
    EXPECT_EQ(csv(text), "a.csv:4: cycle 1: step/range.high: expected 3.0, actual 2.0\n1 checks in 2 cycles");
}

TEST(Csv, RefusesWhatIsAmbiguous) {
  expectRefusal(csv("*SCRIPT*;rate\n;1,5\n"),
                "a.csv:2: '1,5' is no value for step/rate; write numbers with a decimal point");
  expectRefusal(csv("#$CsvFormat=1\n"), "a.csv:1: tecs reads only CsvFormat=0");
  expectRefusal(csv("STEP;rate\n1;1.0\n"), "a.csv:1: this is a simulator's log");
  expectRefusal(csv("*SCRIPT*;rate\n;1;2\n"), "a.csv:2: '2' stands past the last column");
  expectRefusal(csv("*SCRIPT*;rate\nLast;1\n;2\n"), "a.csv:3: this row follows the one marked Last");
}

TEST(Tcl, RunsLoopsAndLibrariesAndKnowsTheLine) {
  const std::filesystem::path folder = folderWith(
      {{"lib/Helpers.tcl", "proc feed {n} {\n SSM::set band ($n, [expr {$n * 2}])\n SSM::set text[0] a\n}\n"},
       {"cases/a.sss",
        "source [file join [file dirname [info script]] .. lib helpers.tcl]\nfor {set i 1} {$i <= 3} {incr i} {\n"
        "  feed $i\n  SSM::check range.high [expr {min($i * 2, 5)}]\n  SSM::cycle\n}\n"
        "SSM::check ticks [expr {[SSM::get ticks] + 1}]\nSSM::cycle\n"}});
  EXPECT_EQ(storyOf(replayPump(folder).at(0)),
            "a.sss:4: cycle 3: step/range.high: expected 5.0, actual 6.0\n4 checks in 4 cycles");
  EXPECT_TRUE(contains(storyOf(replayPump(folder / "cases/a.sss").at(0)), "lies outside"));
}

TEST(Tcl, ReachesNothingOutsideTheSuite) {
  const std::filesystem::path outside = folderWith({{"lib.tcl", "SSM::cycle"}});
  const std::filesystem::path made = outside / "made";
  expectRefusal(sss("open " + made.string() + " w"), "a.sss:1: there is no command 'open'");
  expectRefusal(sss("exec touch " + made.string()), "a.sss:1: there is no command 'exec'");
  expectRefusal(sss("file mkdir " + made.string()), "a.sss:1: a scenario may use 'file' only on names");
  EXPECT_FALSE(exists(made));
  EXPECT_EQ(sss("if {[info commands socket] eq {} && [info commands load] eq {}} SSM::cycle"), "0 checks in 1 cycles");
  const std::filesystem::path suite = folderWith({{"a.sss", "source link.tcl"}});
  create_symlink(outside / "lib.tcl", suite / "link.tcl");
  expectRefusal(storyOf(replayPump(suite).at(0)), "a.sss:1: 'link.tcl' lies outside");
  expectRefusal(sss("source a.sss"), "a.sss:1: scripts source each other");
}

TEST(Tcl, CatchHidesNoBadCheck) {
  expectRefusal(sss("SSM::cycle\ncatch {SSM::check nothing 1}\nSSM::cycle"), "a.sss:2: 'nothing' is no input");
}

TEST(Tcl, StopsAtTheTimeLimit) {
  pumpRunner();
  for (const char* script :
       {"while 1 {catch {while 1 {}}}", "after 100000000", "expr {3 ** 20000000 % 7}", "SSM::cycle 99999999999999"}) {
    const std::filesystem::path folder = folderWith({{"a.sss", script}});
    EXPECT_TRUE(contains(storyOf(replayPump(folder, Deadline::after(0.1)).at(0)), "did not end in time")) << script;
  }
}

TEST(Scenario, ReadsTheSameFormsWithAndWithoutTcl) {
  const char* const forms[] = {"SSM::set band {low : 1, high : 2}\nSSM::check range {high : 2, low : 1} sustain=2",
                               "SSM::alias s step/small/\nSSM::set s 5\nSSM::check step/tiny/ 5",
                               "SSM::alias b step/band/\nSSM::set b.low 5\nSSM::check range (5,0)",
                               "SSM::alias_value FIVE 5 ;# five\nSSM::set small FIVE\nSSM::check tiny 5",
                               "SSM::alias_value MARKS {\"#;\"} ;# two\nSSM::set text MARKS\nSSM::check {label[1]} 59",
                               "SSM::check lit false sustain=FOREVER",
                               "SSM::set small \"5\"\nSSM::set band \"(1, 2)\"\nSSM::check range.high \"2\""};
  for (const std::string form : forms) {
    EXPECT_EQ(sss(form + "\nSSM::cycle 2"), "1 checks in 2 cycles") << form;
    EXPECT_EQ(sss("set n 2\n" + form + "\nSSM::cycle $n"), "1 checks in 2 cycles") << form;
  }
  expectRefusal(sss("SSM::set small \"5 6\"\nSSM::cycle"), "a.sss:1: the value of step/small needs a '\"'");
}

TEST(Tcl, AScriptThatTakesTooMuchMemoryStopsNoOther) {
  const std::vector<scenario::Replayed> tests = replayPump(folderWith({{"a.sss", "set rows [lrepeat 400000000 0]"},
                                                                       {"b.sss", "string repeat x 2000000000"},
                                                                       {"c.sss", "set n 2\nSSM::cycle $n"}}));
  ASSERT_EQ(tests.size(), 3);
  expectRefusal(storyOf(tests[0]), "a.sss: the script ran out of memory");
  EXPECT_THAT(storyOf(tests[1]), ::testing::ContainsRegex("^b.sss.*memory"));
  EXPECT_EQ(storyOf(tests[2]), "0 checks in 2 cycles");
}

}  // namespace
}  // namespace tecs::testing
