#include "soundness/common/outcome.h"

#include <fmt/format.h>
#include <sys/resource.h>

namespace tecs::soundness {
namespace {

double cpuSeconds() {
  double seconds = 0;
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (const timeval& time : {usage.ru_utime, usage.ru_stime})
      seconds += static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  }
  return seconds;
}

}  // namespace

Stages::Stages(Tally& tally) : tally_(tally), start_(cpuSeconds()) {}

void Stages::end(const std::string& name) {
  const double now = cpuSeconds();
  tally_["seconds: " + name] += now - start_;
  start_ = now;
}

int print(const Outcome& outcome) {
  for (const std::string& failure : outcome.failures) fmt::print("{}\n", failure);
  for (const auto& [name, figure] : outcome.tally)
    fmt::print("{:>12.{}f}  {}\n", figure, name.starts_with("seconds") ? 1 : 0, name);
  fmt::print("{:>12}  failures\n", outcome.failures.size());
  return outcome.failures.empty() ? 0 : 1;
}

}  // namespace tecs::soundness
