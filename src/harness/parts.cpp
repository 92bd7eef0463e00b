#include "harness/parts.h"

#include <fmt/format.h>

namespace tecs::harness {

namespace {

/// A start-up often clears the inputs, which by then hold the first cycle's values.
std::string keepingInputs(const std::vector<Port>& inputs, const std::string& init) {
  std::set<std::string> variables;
  for (const Port& port : inputs) {
    if (!port.variable.starts_with("tecs_") || port.variable.starts_with(kArgumentPrefix))
      variables.insert(port.variable);
  }
  std::string save;
  std::string restore;
  for (const std::string& name : variables) {
    save += fmt::format(
        "  __typeof__({0}) tecs_kept_{0};\n  memcpy((void *) &tecs_kept_{0}, (void *) &{0}, sizeof {0});\n", name);
    restore += fmt::format("  memcpy((void *) &{0}, (void *) &tecs_kept_{0}, sizeof {0});\n", name);
  }
  return save + init + restore;
}

}  // namespace

frontend::Harness Parts::assemble() const {
  std::string text = macros + declarations;
  std::string first;
  if (startsLate) {
    text += fmt::format("static int tecs_started;\n\nstatic void {}(void) {{\n{}}}\n", kLateStart,
                        keepingInputs(inputs, init));
    first = fmt::format("  if (!tecs_started) {}();\n  tecs_started = 1;\n", kLateStart);
  }
  text += fmt::format("\nvoid tecs_init(void) {{\n{}}}\n", startsLate ? "  tecs_started = 0;\n" : init);
  text += fmt::format("\nvoid tecs_cycle(void) {{\n{}{}{}{}}}\n", counters, first, beforeCycle, cycle);
  return {text, inputs, outputs};
}

}  // namespace tecs::harness
