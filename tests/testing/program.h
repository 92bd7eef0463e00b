#pragma once

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <set>

#include "support/process.h"
#include "support/text.h"
#include "testing/load.h"
#include "testing/paths.h"

/// The program as a user runs it. A test that includes this depends on the target `tecs`.
namespace tecs::testing {

constexpr const char* kGate = R"(int count;
int step(int level, int parts) {
  if (level > 90) count = count < 3 ? count + 1 : 3;
  return count + 12 / parts;
}
)";

/// Each test works in a folder of its own, with the gate's code in `code` and the wing mirror's in `mirror`.
class Program : public ::testing::Test {
 protected:
  Program() { create_directory_symlink(sourceFolder() / "examples/wing-mirror", folder / "mirror"); }

  int shell(const std::string& script) {
    const ProcessResult result =
        runProcess({"sh", "-c", "cd \"$1\" && " + script, buildFolder() / "tecs", folder}, 500);
    output = result.output;
    return result.status;
  }
  int tecs(const std::string& arguments) { return shell("\"$0\" " + arguments + " --jobs 1"); }
  bool says(const std::string& text) const { return contains(output, text); }
  void write(const std::string& name, const std::string& text) const { writeFile(folder / name, text); }
  std::string read(const std::string& name) const { return readFile(folder / name); }
  nlohmann::json report(const std::string& out) const { return nlohmann::json::parse(read(out + "/report.json")); }

  std::set<std::string> coveredIn(const std::string& out) const {
    std::set<std::string> ids;
    const nlohmann::json all = report(out);
    for (const nlohmann::json& objective : all["objectives"]) {
      if (objective["status"] == "covered") ids.insert(objective["id"].get<std::string>());
    }
    return ids;
  }

  const std::filesystem::path folder = folderWith({{"code/step.c", kGate}, {"code/tecs.toml", "root = 'step'\n"}});
  std::string output;
};

}  // namespace tecs::testing
