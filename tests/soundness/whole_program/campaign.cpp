#include "soundness/whole_program/campaign.h"

#include <fmt/format.h>

#include <algorithm>

#include "soundness/whole_program/examination.h"
#include "support/files.h"

namespace tecs::soundness::whole {
namespace {

bool divides(uint64_t divisor, uint64_t seed) { return divisor != 0 && seed % divisor == 0; }

/// Leaves out parts for as long as tecs earns the same complaint about the same part.
Program shrink(const Program& program, const Trial& trial, const Failure& failure) {
  std::set<unsigned> leftOut;
  for (const auto& [number, name] : program.parts) {
    leftOut.insert(number);
    const ScratchFolder work;
    Tally ignored;
    const auto isSame = [&](const Failure& other) {
      return other.complaint.kind == failure.complaint.kind && other.about == failure.about;
    };
    if (std::ranges::none_of(examine(generate(program.seed, leftOut), trial, work.path(), ignored), isSame))
      leftOut.erase(number);
  }
  return generate(program.seed, leftOut);
}

std::string describe(const Program& program, const Failure& failure) {
  std::vector<std::string> parts;
  for (const auto& [number, name] : program.parts) parts.push_back(name);
  return fmt::format("seed {} ({}; {}): {}: {}", program.seed, program.style, fmt::join(parts, "; "),
                     failure.complaint.kind, failure.complaint.detail);
}

/// Gives a description of what it kept.
std::string keepShrunk(const Program& program, const Trial& trial, const Failure& failure,
                       const std::filesystem::path& folder) {
  const Program small = shrink(program, trial, failure);
  Tally ignored;
  std::string text;
  for (const Failure& again : examine(small, trial, folder, ignored)) text += describe(small, again) + "\n";
  writeFile(folder / "failures.txt", text);
  return "\n  shrunk in " + folder.string();
}

}  // namespace

Outcome run(const Campaign& campaign) {
  Outcome outcome;
  for (uint64_t seed = campaign.firstSeed; seed < campaign.firstSeed + campaign.programs; ++seed) {
    const Program program = generate(seed);
    const Trial trial{campaign.tecs, campaign.seconds, divides(campaign.adviceEvery, seed),
                      divides(campaign.certifyEvery, seed)};
    const ScratchFolder scratch;
    const std::filesystem::path work = campaign.keepsAll ? campaign.keep / std::to_string(seed) : scratch.path();
    ++outcome.tally["programs"];
    for (const Failure& failure : examine(program, trial, work, outcome.tally)) {
      const bool isFirst = ++outcome.tally[fmt::format("FAILED: {}: {}", failure.complaint.kind, failure.about)] == 1;
      std::string text = describe(program, failure);
      if (isFirst && !campaign.keep.empty() && !campaign.keepsAll)
        text +=
            keepShrunk(program, trial, failure, campaign.keep / fmt::format("{}-{}", seed, outcome.failures.size()));
      outcome.failures.push_back(text);
    }
  }
  return outcome;
}

}  // namespace tecs::soundness::whole
