#include "soundness/common/options.h"
#include "soundness/single_file/campaign.h"

int main(int argc, char** argv) {
  using namespace tecs::soundness;
  Campaign campaign;
  const std::vector<Option> options{number("--programs", "how many to generate", campaign.programs),
                                    number("--seed", "that of the first", campaign.firstSeed),
                                    number("--seconds", "the time limit for each", campaign.seconds)};
  return readOptions({argv, argv + argc}, options) ? print(run(campaign)) : 2;
}
