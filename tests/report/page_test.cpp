#include <gmock/gmock.h>
#include <unistd.h>

#include "project/project.h"
#include "report/html/operator_page.h"
#include "report/html/project_page.h"
#include "report/html/timeline.h"
#include "results/mcdc.h"
#include "support/process.h"
#include "support/text.h"
#include "testing/load.h"
#include "testing/paths.h"

namespace tecs::report {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

constexpr const char* kHostile = R"(</script><img src=x onerror="document.title='run'">\N&amp;)";

/// The results of running one test.
struct Example {
  Example(project::Operator loaded, const ir::Test& test)
      : op(std::move(loaded)), instrumented(coverage::instrument(op, {})) {
    results.objectives.resize(instrumented.objectives.size(), {{.reason = "not tried"}});
    results.tests = {{"tests/test_001.sss", test}};
    concrete::Runner runner(results.executable);
    uint64_t cycle = 0;
    concrete::play(runner, test.steps, [&](size_t, uint32_t) {
      ++cycle;
      for (size_t i = 0; i < results.objectives.size(); ++i) {
        if (results.objectives[i].cycle != 0 ||
            std::ranges::count(runner.hits(), instrumented.objectives[i].probe) == 0)
          continue;
        results.objectives[i] = {{ir::Status::Reached}, 0, cycle};
      }
    });
  }

  project::Operator op;
  coverage::Instrumented instrumented;
  results::Results results{
      .op = &op, .instrumented = &instrumented, .executable = concrete::compile(instrumented.program)};
};

project::Operator wingMirror() { return project::Project({testing::sourceFolder() / "examples/wing-mirror"}).load(""); }
ir::Test unlocking() { return {{{{{0, 1}}}, {{{0, 0}}, 3}}}; }

constexpr const char* kUntil = R"js(
  async function until(holds) {
    while (!holds()) await new Promise((done) => new MutationObserver(done).observe(document, {subtree: true, childList: true, attributes: true}));
  })js";

/// Opens the page in Chromium, and gives what the body of an asynchronous function returns there.
std::string inBrowser(const std::string& page, const std::string& script) {
  const ScratchFolder folder;
  writeFile(folder.path() / "report.html",
            page + "<script>" + kUntil + "(async () => {" + script +
                "})().then((r) => { document.body.textContent = `[[${r}]]`; })</script>");
  std::vector<std::string> command{"chromium",
                                   "--headless",
                                   "--disable-gpu",
                                   "--disable-quic",
                                   "--no-first-run",
                                   "--disable-background-networking",
                                   "--disable-component-update",
                                   "--disable-sync",
                                   "--user-data-dir=" + (folder.path() / "profile").string(),
                                   "--virtual-time-budget=5000",
                                   "--dump-dom",
                                   "file://" + (folder.path() / "report.html").string()};
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  const std::string output = runProcess(command, 120).output;
  const size_t start = output.find("<body>[[");
  return start == std::string::npos ? output : output.substr(start + 8, output.find("]]", start) - start - 8);
}

TEST(Page, LinksDrawsFiltersAndKeepsTextAsTextInABrowser) {
  Example example(wingMirror(), unlocking());
  example.op.machines[0].states[1].name = example.op.modelName = example.results.tests[0].file = kHostile;
  example.instrumented.objectives[0].text = example.instrumented.objectives[0].label = kHostile;
  example.instrumented.decisions[0].label = kHostile;
  example.results.decisionTables = results::decisionTablesOf(example.results);
  example.results.causes = {{.id = kHostile,
                             .text = kHostile,
                             .effects = {kHostile},
                             .function = example.instrumented.objectives[0].function,
                             .location = example.instrumented.objectives[0].location,
                             .objectives = {0}}};
  example.results.notes = {kHostile};
  example.results.options["assume"] = {kHostile};
  example.results.records = {{.name = kHostile, .failures = {{kHostile, 1, 1, kHostile, kHostile, kHostile}}}};
  example.results.justifications = {{kHostile, kHostile, kHostile}};
  const std::string seen = inBrowser(operatorPage(example.results), R"js(
    const all = (selector) => [...document.querySelectorAll(selector)];
    const targets = all("a").map((a) => a.getAttribute("href") ?? a.getAttribute("xlink:href")).filter((to) => to?.[0] == "#");
    const seen = ["broken " + targets.filter((to) => to != "#top" && !document.getElementById(to.slice(1))).length];
    seen.push("images " + all("img").length);
    seen.push("named " + all("figure text").filter((text) => text.textContent == all("h1")[0].textContent).length);
    seen.push("edges " + all(".edge.covered").length + " " + all(".edge.undecided").length);
    search.value = "TRANSITION strong";
    verdict.value = "undecided";
    search.dispatchEvent(new Event("input", {bubbles: true}));
    seen.push("rows " + all(".row:not([hidden])").length);
    for (const id of [all(".row[hidden]")[0].id, all(".source p[id]")[0].id]) {
      location.hash = id;
      await until(() => document.getElementById(id).classList.contains("target"));
      seen.push("visible " + document.getElementById(id).checkVisibility());
    }
    return seen.join(", ");)js");
  EXPECT_EQ(seen, "broken 0, images 0, named 1, edges 1 1, rows 1, visible true, visible true");
}

TEST(Page, PacksALargeOneAndUnpacksWhatIsAskedFor) {
  std::string code = "int first(int a) { return a > 3 ? 1 : 2; }\nint step(int a) { return a == 77 ? first(a) : 0; }\n";
  for (int line = 0; line < 40'000; ++line) code += "// " + std::string(70, 'x') + "\n";
  const Example example(testing::load(code), {{{}}});
  const std::string page = operatorPage(example.results);
  EXPECT_LT(page.size(), 400'000);
  const std::string seen = inBrowser(page, R"js(
    const count = (selector) => document.querySelectorAll(selector).length;
    const seen = ["rows " + count(".row")];
    search.value = "first TRUE";
    await filter();
    seen.push("found " + [...document.querySelectorAll(".row")].filter((row) => !row.closest("[hidden]")).length);
    seen.push("open " + count(".operator[open]"), "lines " + count(".source p"));
    location.hash = document.querySelector(".row a[href^='#f']").hash;
    await reveal();
    seen.push("lines " + count(".source p"), "visible " + document.querySelector(".source .target").checkVisibility());
    return seen.join(", ");)js");
  EXPECT_EQ(seen, "rows 0, found 2, open 1, lines 0, lines 40002, visible true");
}

TEST(ProjectPage, OpensWithTheLargestCausesAndGivesEachOnce) {
  using State = results::OperatorSummary::State;
  const std::string page =
      projectPage({{{.root = "inner", .state = State::Done, .causes = {{"`a` is stuck.", "a.c:1", 5}}},
                    {.root = "outer",
                     .state = State::Done,
                     .causes = {{"`a` is stuck.", "a.c:1", 9}, {"<b> is stuck.", "b.c:2", 7}}}}});
  EXPECT_EQ(countOf(page, "<code>a</code> is stuck."), 1);
  EXPECT_THAT(page, HasSubstr("<td>9<td><code>a</code> is stuck."));
  EXPECT_THAT(page, HasSubstr("<td>7<td>&#60;b&#62; is stuck."));
}

TEST(ProjectPage, PutsFailuresFirstAndLinksToTheOthers) {
  using State = results::OperatorSummary::State;
  const std::string page = projectPage({{{.root = "a b", .state = State::Done, .tally = {3, 2, 0, 1}},
                                         {.root = "second", .state = State::Refused, .error = "<no body>"}}});
  EXPECT_THAT(page, HasSubstr("66.6%"));
  EXPECT_THAT(page, HasSubstr("The totals lack 1 operator"));
  ASSERT_THAT(page, HasSubstr("./a%20b/report.html"));
  EXPECT_LT(page.find("&#60;no body&#62;"), page.find("./a%20b/report.html"));
}

TEST(Page, ListsAMachineWithoutGraphviz) {
  const Example example(wingMirror(), unlocking());
  const char* const found = std::getenv("PATH");
  const std::string path = found != nullptr ? found : "";
  setenv("PATH", "/nonexistent", 1);
  const std::string page = operatorPage(example.results);
  setenv("PATH", path.c_str(), 1);
  EXPECT_THAT(page, HasSubstr("Not drawn"));
  EXPECT_THAT(page, HasSubstr("<td>CAR_IS_LOCKED<td>CAR_IS_UNLOCKED<td>strong 1"));
}

project::Operator counter() { return testing::load("static int n; int step(bool run) { if (run) n++; return n; }"); }

TEST(Timeline, ShowsALongCountInAFewStretches) {
  const project::Operator op = counter();
  concrete::Runner runner(concrete::compile(op.program));
  const std::vector<Stretch> timeline = timelineOf(runner, {{{{{0, 1}}, 9000}, {{{0, 0}}, 50}}}, {4000}, 100);
  std::vector<std::string> seen;
  for (const Stretch& stretch : timeline) {
    seen.push_back(std::to_string(stretch.first) + "-" + std::to_string(stretch.last) + (stretch.drifts ? "~" : ""));
    for (const ir::Change& output : stretch.outputs) EXPECT_EQ(output.value, stretch.first);
  }
  EXPECT_THAT(seen,
              ElementsAre("1-1", "2-2", "3-3", "4-4", "5-5", "6-6", "7-3999~", "4000-8999~", "9000-9000", "9001-9050"));
  EXPECT_THAT(timeline.back().outputs, IsEmpty());
}

TEST(Page, StaysSmallForManyInputsAndSteps) {
  ir::Test test{std::vector<ir::Step>(3000)};
  for (ir::Address input = 0; input < 50'000; ++input) test.steps[1].changes.push_back({input, 7});
  const Example example(
      testing::load("typedef struct { int a[50000]; } M; int step(const M *m) { return m->a[9] > 3 ? 1 : 2; }"), test);
  const std::string page = operatorPage(example.results);
  EXPECT_LT(page.size(), 200'000);
  EXPECT_THAT(page, HasSubstr("and 49988 more"));
  EXPECT_THAT(page, HasSubstr("Cycles from 501 on are only in the scenario."));
  EXPECT_THAT(page, Not(HasSubstr("State machines")));
}

}  // namespace
}  // namespace tecs::report
