#include <algorithm>

#include "coverage/instrumenter.h"
#include "generators/mtc/points.h"

namespace tecs::coverage {

void addModelPoints(Instrumenter& in) {
  if (!in.request.criteria.contains(Criterion::Model)) {
    if (generators::mtc::isInstrumented(in.program)) {
      in.result.notes.emplace_back(
          "SCADE has instrumented this code, so its branches and conditions are not all the model's. Give --criterion "
          "model for SCADE's own points.");
    }
    return;
  }
  const generators::mtc::Points points = generators::mtc::findPoints(in.program, in.op.name);
  std::ranges::copy(points.notes, std::back_inserter(in.result.notes));
  for (const generators::mtc::Point& point : points.all) {
    Objective objective{.kind = Criterion::Model, .function = point.function, .text = point.name};
    objective.label = point.name;
    if (point.uses.empty()) {
      objective.location = in.program.functions[point.function].location;
      objective.untraced = "SCADE defines this point, but tecs finds no place in the code that measures it.";
    } else {
      objective.location = point.uses[0].call->location;
    }
    const ir::ProbeId probe = in.add(std::move(objective));
    if (!point.key.empty()) in.result.modelPoints[point.key] = probe;
    for (const auto& [call, condition] : point.uses) {
      in.before(*call).push_back(ir::makeProbe(probe, condition));
      in.result.sites.push_back({probe, Site::When::True, condition});
    }
  }
}

}  // namespace tecs::coverage
