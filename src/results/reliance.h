#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace tecs::results {

/// What a run leaves for the user to settle: guesses that would decide more, and errors that proofs take to be absent.
struct Reliance {
  struct Guess {
    std::string guess;
    /// The flag that would confirm it. Empty if there is none.
    std::string flag;
    /// The objectives and properties that wait for it.
    size_t waiting = 0;
  };

  /// The undecided objectives that are unreachable under a guess, and the properties that hold under one.
  size_t guessedObjectives = 0;
  size_t guessedProperties = 0;
  /// Those that most wait for come first.
  std::vector<Guess> guesses;
  /// The proofs that rest on the absence of a run-time error, and the number of such errors.
  size_t proofsOnErrors = 0;
  size_t errors = 0;

  /// Adds that of another operator.
  void add(const Reliance& other);
  /// For the terminal and the pages. The first needs a guess, and the second an error.
  std::string sentenceOnGuesses() const;
  std::string sentenceOnErrors() const;
};

}  // namespace tecs::results
