#include "generators/registry.h"

#include <gmock/gmock.h>

#include "generators/conventions.h"
#include "testing/verdicts.h"

namespace tecs::generators {
namespace {

/// Writes `NAME_scan` and `NAME_cold_boot`, and keeps its memory in a parameter called `plc`.
class LadderLogic : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return folder().hasHeaderWith("LADDER_LOGIC_VERSION"); }
  std::string name() const override { return "Ladder Logic"; }
  std::string_view stepSuffix() const override { return "_scan"; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    return siblingsOf(sources, root, "_scan", {"_cold_boot"});
  }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    if (parameter.object.name != "plc") addByUse(ports, parameter, variable);
  }
  void addPorts(harness::Ports& /*ports*/, const frontend::GlobalInfo& /*global*/) const override {}
  Guarantee guaranteeFor(const Subject& subject) const override {
    return subject.isArgument ? Guarantee{Guarantee::Level::Exclusive, "only a scan writes it"} : Guarantee{};
  }
  bool wrote(const Path& /*file*/) const override { return true; }
  bool endsTheRun(const std::string& /*function*/) const override { return false; }
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return true; }
  bool guessesPorts() const override { return false; }
};

TEST(Registry, ANewGeneratorIsOneClassAndOneLine) {
  const testing::Files files{{"pump.h", "#define LADDER_LOGIC_VERSION 2\ntypedef struct { int rung, spare; } Pump;\n"},
                             {"pump.c", R"(#include "pump.h"
    void pump_cold_boot(Pump *plc) { plc->rung = 1; }
    int pump_scan(Pump *plc, _Bool go) { if (plc->rung == 0) return -1; plc->rung = go + 1; return plc->spare++ & 1; })"}};
  EXPECT_FALSE(testing::Verdicts(files, {.root = "pump_scan"}).proves("plc.rung == 0 is true"));

  add(make<LadderLogic>);

  EXPECT_EQ(project::Project({.folder = testing::folderWith(files)}).generator(), "Ladder Logic");
  EXPECT_TRUE(testing::Verdicts(files).proves("plc.rung == 0 is true"));
}

}  // namespace
}  // namespace tecs::generators
