#include "engine/nesting.h"

#include <algorithm>
#include <span>

#include "ir/builder.h"

namespace tecs::engine {
namespace {

void listCalleesFirst(const ir::Program& program, ir::FunctionId function, std::vector<bool>& seen,
                      std::vector<ir::FunctionId>& list) {
  seen[function] = true;
  ir::forEachStmt(program.functions[function].body, [&](const ir::Stmt& stmt) {
    if (stmt.kind == ir::StmtKind::Call && !seen[stmt.id]) listCalleesFirst(program, stmt.id, seen, list);
  });
  list.push_back(function);
}

Nesting::Barrier commonTo(std::span<const uint32_t> ways, std::span<const Nesting::Barrier> byRegion) {
  Nesting::Barrier common = ways.empty() ? Nesting::Barrier() : byRegion[ways[0]];
  for (const uint32_t way : ways) {
    if (byRegion[way].arm == ir::kNone) return {};
    common.isOnly = common.isOnly && byRegion[way].isOnly && byRegion[way].arm == common.arm;
  }
  return common;
}

}  // namespace

Nesting::Nesting(const ir::Program& program) : places_(program.probeCount), callers_(program.functions.size()) {
  std::vector<bool> seen(program.functions.size());
  std::vector<ir::FunctionId> functions;
  listCalleesFirst(program, program.cycle, seen, functions);
  for (auto function = functions.rbegin(); function != functions.rend(); ++function) {
    regions_.push_back({.outer = callers_[*function]});
    walk(program.functions[*function].body, static_cast<uint32_t>(regions_.size() - 1));
  }
}

void Nesting::walk(const ir::Body& body, uint32_t region) {
  for (const ir::Stmt& stmt : body) {
    if (stmt.kind == ir::StmtKind::Call) callers_[stmt.id].push_back(region);
    if (stmt.kind == ir::StmtKind::Probe) {
      const bool opensRegion = stmt.id == regions_[region].probe;
      places_[stmt.id].push_back(opensRegion ? regions_[region].outer[0] : region);
    }
    for (const ir::Arm& arm : stmt.arms) {
      const bool isNamed =
          !arm.body.empty() && arm.body[0].kind == ir::StmtKind::Probe && arm.body[0].value == ir::kNone;
      if (isNamed) regions_.push_back({arm.body[0].id, {region}});
      walk(arm.body, isNamed ? static_cast<uint32_t>(regions_.size() - 1) : region);
    }
  }
}

std::vector<Nesting::Barrier> Nesting::barriers(const std::function<bool(ir::ProbeId)>& isShut) const {
  std::vector<Barrier> byRegion;
  for (const Region& region : regions_) {
    Barrier barrier = commonTo(region.outer, byRegion);
    const bool ownCounts = barrier.arm == ir::kNone || !barrier.isOnly;
    if (ownCounts && region.probe != ir::kNone && isShut(region.probe)) barrier = {region.probe};
    byRegion.push_back(barrier);
  }
  std::vector<Barrier> byProbe;
  for (const std::vector<uint32_t>& places : places_) byProbe.push_back(commonTo(places, byRegion));
  return byProbe;
}

}  // namespace tecs::engine
