#include "soundness/whole_program/parts.h"

#include <utility>

namespace tecs::soundness::whole {

void addPorts(Draft& draft) {
  const Dialect& dialect = draft.dialect;
  for (const char* name : {"speed", "heat"})
    draft.numbers.push_back(draft.addInput(dialect.inputs, draft.random.pick(dialect.integers), name));
  // A style with events has made its own.
  if (draft.go.name.empty()) draft.go = draft.addInput(dialect.inputs, dialect.boolean, "go", 1);
  for (const char* name : {"torque", "lamps"})
    draft.results.push_back(draft.addVariable(dialect.outputs, dialect.integers[0], name));
  draft.warning = draft.addVariable(dialect.outputs, dialect.integers[0], "warning");
  for (const Variable& output : {draft.results[0], draft.results[1], draft.warning})
    draft.cycle += fill("  $1 = 0;\n", {output.inCycle});
}

void addParts(Draft& draft, const std::vector<Part>& ownParts) {
  if (draft.numbers.empty()) addPorts(draft);
  Random& random = draft.random;
  std::vector<Part> chosen;
  const auto choose = [&](const std::vector<Part>& parts, uint64_t count) {
    for (; count > 0 && !parts.empty(); --count) chosen.push_back(random.pick(parts));
  };
  choose(logicParts(), 1 + random.below(2));
  choose(ownParts, 1 + random.below(2));
  choose(memoryParts(draft), random.below(2) + (draft.dialect.isHandWritten ? 1 : 0));
  choose(buildParts(draft), draft.dialect.hasCompileDatabase || random.oneIn(4) ? 1 : 0);
  // They are rare since each finding costs a build with a sanitizer.
  choose(errorParts(), random.oneIn(16) ? 1 : 0);
  for (size_t i = 1; i < chosen.size(); ++i) std::swap(chosen[i], chosen[random.below(i + 1)]);
  for (const Part& part : chosen) {
    if (draft.beginPart(part.name)) part.add(draft);
  }
}

}  // namespace tecs::soundness::whole
