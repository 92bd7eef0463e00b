#include <fmt/format.h>

#include "soundness/tester/examination.h"

namespace {

void setOption(tecs::soundness::Campaign& campaign, const std::string& name, const char* value) {
  if (value == nullptr) throw std::invalid_argument(name);
  if (name == "--programs") {
    campaign.programs = std::stoull(value);
  } else if (name == "--seed") {
    campaign.firstSeed = std::stoull(value);
  } else if (name == "--seconds") {
    campaign.seconds = std::stod(value);
  } else {
    throw std::invalid_argument(name);
  }
}

}  // namespace

int main(int argc, char** argv) {
  tecs::soundness::Campaign campaign;
  try {
    for (int i = 1; i < argc; i += 2) setOption(campaign, argv[i], argv[i + 1]);
  } catch (const std::logic_error&) {
    fmt::print(stderr, "usage: soundness [--programs N] [--seed FIRST] [--seconds FOR_EACH_SEARCH]\n");
    return 2;
  }
  tecs::soundness::Tally tally;
  const std::vector<std::string> failures = run(campaign, tally);
  for (const std::string& failure : failures) fmt::print("{}\n", failure);
  for (const auto& [name, figure] : tally)
    fmt::print("{:>12.{}f}  {}\n", figure, name.starts_with("seconds") ? 1 : 0, name);
  fmt::print("{:>12}  failures\n", failures.size());
  return failures.empty() ? 0 : 1;
}
