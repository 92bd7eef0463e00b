#pragma once

// For the .cpp files that write reports, and no header: the library is slow to compile.
#include <cmath>
#include <nlohmann/json.hpp>

#include "results/reliance.h"
#include "results/tally.h"

namespace tecs::results {

/// The `format` of every report.json.
constexpr int kReportFormat = 1;

using Json = nlohmann::ordered_json;

inline double toMilliseconds(double seconds) { return std::round(seconds * 1000) / 1000; }

inline Json jsonOf(const Tally& tally) {
  return {{"objectives", tally.objectives},
          {"covered", tally.covered},
          {"unreachable", tally.unreachable},
          {"undecided", tally.undecided}};
}

inline Json jsonOf(const Reliance& reliance) {
  Json guesses = Json::array();
  for (const Reliance::Guess& each : reliance.guesses)
    guesses.push_back({{"guess", each.guess}, {"flag", each.flag}, {"waiting", each.waiting}});
  return {{"guessed_objectives", reliance.guessedObjectives},
          {"guessed_properties", reliance.guessedProperties},
          {"guesses", guesses},
          {"proofs_on_errors", reliance.proofsOnErrors},
          {"errors", reliance.errors}};
}

/// Users' text in another encoding than UTF-8 must not cost the report.
inline std::string textOf(const Json& json) { return json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n"; }

}  // namespace tecs::results
