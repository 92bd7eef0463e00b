#include "soundness/common/options.h"
#include "soundness/whole_program/campaign.h"
#include "testing/paths.h"

int main(int argc, char** argv) {
  using namespace tecs::soundness;
  whole::Campaign campaign{.tecs = tecs::testing::buildFolder() / "tecs"};
  const auto keepAll = [&](const std::string& folder) {
    campaign.keep = folder;
    campaign.keepsAll = true;
  };
  const std::vector<Option> options{
      number("--programs", "how many to generate", campaign.programs),
      number("--seed", "that of the first", campaign.firstSeed),
      number("--seconds", "the time limit for each", campaign.seconds),
      number("--advice-every", "follow `unreachable_if` in every Nth program; 0 is none", campaign.adviceEvery),
      number("--certify-every", "certify and check every Nth program; 0 is none", campaign.certifyEvery),
      {"--tecs", "the program to test", [&](const std::string& file) { campaign.tecs = file; }},
      {"--keep", "a folder for one shrunk program of each kind of failure",
       [&](const std::string& folder) { campaign.keep = folder; }},
      {"--keep-all", "a folder for every program, as it is", keepAll}};
  return readOptions({argv, argv + argc}, options) ? print(whole::run(campaign)) : 2;
}
