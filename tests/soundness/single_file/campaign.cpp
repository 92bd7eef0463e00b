#include "soundness/single_file/campaign.h"

#include <fmt/format.h>

#include "soundness/single_file/examination.h"

namespace tecs::soundness {
namespace {

constexpr size_t kBatch = 50;
constexpr size_t kMostFailures = 3;

std::string describeFailure(const Specimen& specimen, Complaint complaint, double seconds) {
  const Specimen small = shrink(specimen, complaint, seconds);
  return fmt::format("seed {}: {}: {}\nassumptions: {}\nproperties: {}\n\n{}\n{}", small.seed, complaint.kind,
                     complaint.detail, fmt::join(small.assumptions, "; "), fmt::join(small.properties, "; "),
                     small.header, small.plainText());
}

}  // namespace

Specimen shrink(Specimen specimen, Complaint& complaint, double seconds) {
  Tally ignored;
  for (size_t first = 0; first < specimen.lines.size(); ++first) {
    if (specimen.lines[first].span == 0 || specimen.lines[first].dropped) continue;
    Specimen smaller = specimen;
    for (Line& line : std::span(smaller.lines).subspan(first, specimen.lines[first].span)) line.dropped = true;
    const std::optional<Complaint> again = examine(smaller, Oracle({&smaller, 1}).twin(0), seconds, ignored);
    if (!again || again->kind != complaint.kind) continue;
    complaint = *again;
    specimen = std::move(smaller);
  }
  return specimen;
}

Outcome run(const Campaign& campaign) {
  Outcome outcome;
  auto& [failures, tally] = outcome;
  for (uint64_t made = 0; made < campaign.programs;) {
    std::vector<Specimen> batch;
    while (batch.size() < kBatch && made < campaign.programs) batch.push_back(generate(campaign.firstSeed + made++));
    const Oracle oracle(batch);
    for (size_t i = 0; i < batch.size(); ++i) {
      ++tally["programs"];
      if (const std::optional<Complaint> complaint = examine(batch[i], oracle.twin(i), campaign.seconds, tally))
        failures.push_back(describeFailure(batch[i], *complaint, campaign.seconds));
      if (failures.size() == kMostFailures) return outcome;
    }
  }
  return outcome;
}

}  // namespace tecs::soundness
