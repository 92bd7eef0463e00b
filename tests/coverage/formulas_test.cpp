#include <gtest/gtest.h>

#include "coverage/probed.h"
#include "engine/engine.h"
#include "native/build.h"
#include "support/error.h"
#include "support/random.h"
#include "support/text.h"
#include "testing/paths.h"

namespace tecs::coverage {
namespace {

const project::Operator& plant() {
  static const project::Operator kPlant = testing::load(R"(enum Gear { Low, High };
    struct Config { int limit[2]; enum Gear gear; };
    static void use(const struct Config* cfg) { (void)cfg; }
    int step(int speed, int other, const struct Config* cfg) { use(cfg); return speed; })");
  return kPlant;
}

bool holds(const std::string& property, const std::vector<std::vector<int64_t>>& cycles) {
  Probed probed(plant(), {.properties = {property}});
  for (const std::vector<int64_t>& inputs : cycles) EXPECT_TRUE(probed.cycle(inputs).completed()) << property;
  return !probed.hit(probed.code.properties[0].violation);
}

std::string errorOf(const Request& request, const project::Operator& op = plant()) {
  try {
    instrument(op, request);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(Formulas, ComputeAsCDoes) {
  for (const std::string formula :
       {"speed + other * 2 == 1", "speed - other - 1 == 9", "speed / other == -2", "speed % other == 1",
        "(speed & 3 | 8) == 11", "1 << 2 + 1 == 8", "other >> 1 == -2", "-other == 3 && ~speed == -8",
        "(speed > 9 ? 1 : 2) == 2", "abs(other) == 3", "min(speed, other) == other", "max(speed, 7.5) == 7.5",
        "0x10 + 010 + 'a' == 121", "speed / 2.0 == 35e-1", "speed < 0 => other > 0", "cfg.gear == High"}) {
    EXPECT_TRUE(holds(formula, {{7, -3, 0, 0, 1}})) << formula;
    EXPECT_FALSE(holds("!(" + formula + ")", {{7, -3, 0, 0, 1}})) << formula;
  }
}

TEST(Formulas, AnUnsignedNumberIsItsOwnAbsoluteValue) {
  const project::Operator op = testing::load("int step(unsigned long long time) { return time > 0; }");
  Probed probed(op, {.properties = {"abs(time) == 1"}});
  ASSERT_TRUE(probed.cycle({1}).completed());
  EXPECT_FALSE(probed.hit(probed.code.properties[0].violation));
}

TEST(Formulas, TheOtherSideSaysWhichEnumerationAValueIsOf) {
  project::Operator op = testing::load(R"(enum Door { Door_Open, Door_Shut }; enum Valve { Valve_Shut, Valve_Open };
    int step(enum Door door, enum Valve valve) { return door == Door_Open && valve == Valve_Open; })");
  for (ir::Type& type : op.program.types) {
    for (ir::Enumerator& each : type.enumerators) each.modelName = replaced(each.name, "_", "::");
  }
  Probed probed(op, {.properties = {"Open == door && Open == valve"}});
  ASSERT_TRUE(probed.cycle({0, 1}).completed());
  EXPECT_FALSE(probed.hit(probed.code.properties[0].violation));
  EXPECT_TRUE(contains(errorOf({.properties = {"Open == 1"}}, op), "several values are named 'Open'"));
}

TEST(Formulas, AnOrBehindAConditionIsNoPartOfIt) {
  for (const std::string response : {"!other || speed > 1", "speed > 1 || !other"}) {
    Probed probed(plant(), {.properties = {"speed > 5 => " + response}});
    ASSERT_TRUE(probed.cycle({6, 0}).completed());
    EXPECT_TRUE(probed.hit(probed.code.situations[probed.code.properties[0].trigger].probe)) << response;
  }
}

TEST(Formulas, NeverCommitARunTimeError) {
  EXPECT_TRUE(holds("speed * speed > 0 && speed / other == 0 && (1 << 64) == 1", {{INT32_MIN, 0}}));
}

TEST(Formulas, AStarStandsForEveryElement) {
  EXPECT_TRUE(holds("cfg.limit[*] < 90", {{0, 0, 89, 89}}));
  EXPECT_FALSE(holds("cfg.limit[*] < 90", {{0, 0, 89, 90}}));
}

TEST(Formulas, PreWaitsForItsValue) {
  EXPECT_TRUE(holds("speed > pre(speed)", {{-5}}));
  EXPECT_FALSE(holds("speed > pre(speed)", {{-5}, {-5}}));
  EXPECT_FALSE(holds("speed > pre(speed) && speed > 0", {{-5}}));
  EXPECT_TRUE(holds("pre(pre(speed)) == 1", {{1}, {2}, {3}}));
  EXPECT_FALSE(holds("pre(pre(speed)) == 1", {{1}, {2}, {3}, {4}}));
}

TEST(Formulas, ACycleThatBreaksAnAssumptionNamesIt) {
  Probed probed(plant(), {.assumptions = {"other == 0", "speed >= pre(speed)"}});
  EXPECT_TRUE(probed.cycle({5}).completed());
  const concrete::CycleResult result = probed.cycle({4});
  ASSERT_EQ(result.ending, concrete::Ending::BrokenAssumption);
  EXPECT_EQ(probed.code.program.assumptions[result.assumption], "speed >= pre(speed)");
}

TEST(Formulas, AnErrorPointsAtItsColumnAndSaysTheWayOut) {
  EXPECT_EQ(errorOf({.properties = {"1 < sped"}}),
            "--property, column 5: there is no port, state machine or value 'sped' here; did you mean 'speed'?\n"
            "  1 < sped\n      ^");
  const std::vector<std::pair<std::string, std::string>> cases{{"speed = 1", "column 7: '=' does not compare"},
                                                               {"(speed", "column 7: expected ')'"},
                                                               {"cfg.limt[0]", "did you mean 'limit'?"},
                                                               {"cfg.limit[2] > 0", "from 0 to 1"},
                                                               {"cfg > 0", "name a part of it"},
                                                               {"speed % 1.5", "takes integers"},
                                                               {"speed < 1e999", "is no number"},
                                                               {"speed < 99999999999999999999", "is no number"},
                                                               {"min(speed)", "takes 2 arguments"},
                                                               {"", "expected a name or a number"},
                                                               {std::string(5000, '('), "too long"}};
  for (const auto& [formula, message] : cases) {
    const std::string error = errorOf({.assumptions = {formula}});
    EXPECT_TRUE(contains(error, message)) << error.substr(0, 200);
  }
}

TEST(Formulas, RandomTextIsRefusedOrRunsToItsEnd) {
  const std::vector<std::string> operands{"speed", "other",      "cfg.limit[*]",      "High", "0", "-1",
                                          "2.5",   "pre(speed)", "0xffffffffffffffff"};
  const std::vector<std::string> operators{"+", "-", "*", "/", "%", "<<", ">>", "&", "&&", "=>", "<", "=="};
  const std::vector<std::string> noise{"(", ")",  "[",    "]",   ".",  "?",  ":", ",",
                                       "'", "::", "abs(", "cfg", "0x", "1e", "!", "\xff"};
  Random random(3);
  int accepted = 0;
  for (int round = 0; round < 3000; ++round) {
    std::string formula;
    for (size_t i = 0, length = 1 + 2 * random.below(5); i < length; ++i)
      formula += random.pick(random.oneIn(8) ? noise : i % 2 == 0 ? operands : operators);
    if (!errorOf({.properties = {formula}}).empty()) continue;
    ++accepted;
    holds(formula, {{INT32_MIN, -1}, {0, INT32_MAX}});
  }
  EXPECT_GT(accepted, 500);
  EXPECT_LT(accepted, 2500);
}

project::Operator shuntingWith(const std::string& right, const std::string& wrong) {
  testing::Files files;
  for (const auto& entry : std::filesystem::directory_iterator(testing::sourceFolder() / "examples/shunting"))
    files[entry.path().filename()] = replaced(readFile(entry.path()), right, wrong);
  return testing::loadFiles(files);
}

struct Planted {
  std::string right;
  std::string wrong;
  std::string property;
};

const std::vector<Planted> kPlanted{
    {"inC->driverRequest & standstill", "inC->driverRequest", "pre(Mode) == Idle && Mode != Idle => speed == 0"},
    {"(*message).valid & ((*message).key == SESSION_KEY_Shunting)", "(*message).valid",
     "limit != 30 && pre(limit) == 30 => message.key == 1592653589"},
    {"*limit = HIGHEST_LIMIT_Shunting", "*limit = offered", "limit <= 40"},
    {"inC->speed > outC->limit", "inC->speed >= outC->limit",
     "pre(display) == ShuntingMode && display == Overspeed => speed > limit"},
    {"standstill & inC->acknowledge", "standstill | inC->acknowledge", "pre(Speed) == Braking && !brake => speed == 0"},
    {"outC->init1 = kcg_true;\n        /* Mode:Requesting", "/* Mode:Requesting",
     "pre(Mode) == Idle && Mode == Requesting => sendRequest"}};

TEST(PlantedFaults, ThePropertiesAreProvedOfTheExampleItself) {
  Request request;
  for (const Planted& planted : kPlanted) request.properties.push_back(planted.property);
  const Instrumented code = instrument(shuntingWith("kcg_true", "kcg_true"), request);
  engine::Task task{.program = &code.program, .findFaults = false};
  for (const Property& property : code.properties) task.violations.push_back(property.violation);
  const engine::Outcome outcome = engine::runGoalDirected(task);
  for (const Property& property : code.properties)
    EXPECT_EQ(outcome.verdicts[property.violation].status, ir::Status::Unreachable) << property.text;
}

TEST(PlantedFaults, EachViolatesItsPropertyInAWitnessThatReplays) {
  for (const Planted& planted : kPlanted) {
    const project::Operator op = shuntingWith(planted.right, planted.wrong);
    Probed probed(op, {.properties = {planted.property}});
    const ir::ProbeId violation = probed.code.properties[0].violation;
    const engine::Outcome outcome =
        engine::runGoalDirected({.program = &probed.code.program, .violations = {violation}, .findFaults = false});
    ASSERT_EQ(outcome.verdicts[violation].status, ir::Status::Reached) << planted.property;
    EXPECT_NO_THROW(native::Build(op).check(outcome.violationWitnesses.at(violation), probed.runner));
    EXPECT_TRUE(probed.hit(violation)) << planted.property;
  }
}

TEST(Formulas, AMachineIsNamedByAnyEndOfItsPath) {
  const project::Operator op = shuntingWith("kcg_true", "kcg_true");
  EXPECT_EQ(errorOf({.properties = {"Procedure::Mode::Active::Speed != Braking"}}, op), "");
  EXPECT_TRUE(contains(errorOf({.properties = {"Speed != Idle"}}, op), "column 10"));
  EXPECT_TRUE(contains(errorOf({.assumptions = {"Mode != Idle"}}, op), "write pre(Mode)"));
}

}  // namespace
}  // namespace tecs::coverage
