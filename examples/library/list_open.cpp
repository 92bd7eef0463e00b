// list_open CODE OUT: generates a suite, and lists each objective that has no test.
#include <tecs/tecs.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) throw tecs::InputError("usage: list_open CODE OUT");
  tecs::Settings settings;
  settings.code.folder = argv[1];
  settings.out = argv[2];
  const tecs::Result result = tecs::generate(settings);
  for (const tecs::Result::Objective& objective : result.objectives) {
    if (objective.test) continue;
    std::cout << objective.place.text() << ": " << objective.text << ": " << objective.verdict.reason << '\n';
  }
  std::cout << result.tally.covered << " of " << result.tally.objectives << " objectives are covered.\n";
} catch (const tecs::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
