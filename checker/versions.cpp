// Reads both marked copies, replays the differences on them, and hands each proof to product.cpp.

#include "versions.h"

#include <algorithm>

#include "product.h"
#include "replay.h"
#include "source.h"

namespace checker {
namespace {

/// One marked copy, read.
struct Version {
  Version(const fs::path& code, Certificate& certificate)
      : shapes(readMarkedCopy(code, certificate, glue)), ports(certificate, shapes) {}

  Glue glue;
  Shapes shapes;
  Scalars ports;
};

class ComparisonCheck {
 public:
  ComparisonCheck(Comparison& comparison, const fs::path& out, const Effort& effort)
      : comparison_(comparison), out_(out), effort_(effort) {}

  void run() {
    for (const size_t version : {kOld, kNew}) {
      enter(version);
      versions_[version].emplace(comparison_.folders[version], comparison_.versions[version]);
      ports_[version] = &versions_[version]->ports;
    }
    attempt(results_, [](const Event& event) { return event.verdict == "differs"; }, [&] { checkDifferences(); });
    attempt(results_, [](const Event& event) { return event.verdict == "same"; }, [&] { checkProofs(); });
    for (const Certificate& version : comparison_.versions) {
      for (const auto& [topic, items] : version.review) results_.review[topic].insert(items.begin(), items.end());
    }
  }

 private:
  /// A certificate names its files from its own folder.
  void enter(size_t version) const { fs::current_path(out_ / "certificate" / kVersionNames[version]); }
  fs::path scratchOf(size_t version) const { return scratch_.path / kVersionNames[version]; }

  void checkDifferences() {
    if (comparison_.witnesses.empty()) return;
    for (const size_t version : {kOld, kNew}) {
      Certificate own = comparison_.versions[version];
      if (!own.clangFlags.empty()) throw Beyond("this machine is not the target");
      const size_t first = own.events.size();
      for (const auto& [output, files] : comparison_.witnesses)
        own.events.push_back({.kind = "output", .test = files[version]});
      enter(version);
      checkTests(versions_[version]->glue, *ports_[version], out_, scratchOf(version), own, effort_);
      auto played = own.events.begin() + static_cast<ptrdiff_t>(first);
      for (const auto& [output, files] : comparison_.witnesses) {
        if (played->result != "confirmed") results_.events[output].settle(played->result, played->reason);
        ++played;
      }
    }
    for (const auto& [output, files] : comparison_.witnesses) {
      Event& event = results_.events[output];
      if (!event.result.empty()) continue;
      const std::string problem = problemWith(event, files);
      event.settle(problem.empty() ? "confirmed" : "refuted", problem);
    }
  }

  /// Each version has given what its own scenario expects. So it is enough to compare the two scenarios.
  std::string problemWith(const Event& event, const Both<std::string>& files) const {
    const Both<Scenario> scenarios{readScenario(out_ / files[kOld], *ports_[kOld]),
                                   readScenario(out_ / files[kNew], *ports_[kNew])};
    if (scenarios[kOld].cycles != event.cycle || scenarios[kNew].cycles != event.cycle)
      return "its witnesses do not end in that cycle";
    std::set<uint64_t> changes{1};
    for (const Scenario& scenario : scenarios) {
      for (const auto& [cycle, values] : scenario.inputs) changes.insert(cycle);
    }
    std::vector<Pair> inputs;
    for (const Both<std::string>& names : comparison_.inputs) llvm::append_range(inputs, pairsOf(ports_, true, names));
    Both<std::map<size_t, uint64_t>> now;
    for (const uint64_t cycle : changes) {
      for (const size_t version : {kOld, kNew}) {
        const auto step = scenarios[version].inputs.find(cycle);
        if (step == scenarios[version].inputs.end()) continue;
        for (const auto& [scalar, word] : step->second) now[version][scalar] = word;
      }
      for (const Pair& pair : inputs) {
        const Both<uint64_t> words{now[kOld][pair.scalars[kOld]], now[kNew][pair.scalars[kNew]]};
        const auto isNegativeZero = [&](size_t version) {
          const Shape& shape = *ports_[version]->all[pair.scalars[version]].shape;
          return shape.kind == Shape::Kind::Real && words[version] == uint64_t{1} << (shape.bits - 1);
        };
        if (!agree(ports_, pair, words, 0) || isNegativeZero(kOld) != isNegativeZero(kNew))
          return "its witnesses give the two versions different inputs";
      }
    }
    const auto differs = [&](const Pair& pair) {
      const auto before = scenarios[kOld].lastOutputs.find(pair.scalars[kOld]);
      const auto after = scenarios[kNew].lastOutputs.find(pair.scalars[kNew]);
      return before != scenarios[kOld].lastOutputs.end() && after != scenarios[kNew].lastOutputs.end() &&
             !agree(ports_, pair, {before->second, after->second}, comparison_.tolerance);
    };
    return std::ranges::any_of(pairsOf(ports_, false, comparison_.outputs.at(event.id)), differs)
               ? ""
               : "its witnesses expect the same value of both versions";
  }

  void checkProofs() {
    if (comparison_.proofs.empty()) return;
    showProgress("Compiling the marked copies to LLVM");
    llvm::LLVMContext context;
    Both<Compiled> compiled;
    for (const size_t version : {kOld, kNew}) {
      enter(version);
      const Version& own = *versions_[version];
      Certificate& certificate = comparison_.versions[version];
      compiled[version] = {
          &own.shapes, &own.ports,
          compileProgram(certificate, unitsToBuild(certificate, own.glue, own.ports, true, scratchOf(version)),
                         context)};
      results_.review["The target"].insert(compiled[version].module->getTargetTriple());
    }
    fs::current_path(out_ / "certificate");
    readFile("invariants.c");
    for (const Comparison::Proof& proof : comparison_.proofs)
      checkSameOutputs(comparison_, proof, compiled, scratch_.path, effort_);
  }

  Comparison& comparison_;
  Certificate& results_ = comparison_.results;
  const fs::path& out_;
  const Effort& effort_;
  const Scratch scratch_;
  Both<std::optional<Version>> versions_;
  Both<const Scalars*> ports_{};
};

}  // namespace

void checkComparison(Comparison& comparison, const fs::path& out, const Effort& effort) {
  ComparisonCheck(comparison, out, effort).run();
}

}  // namespace checker
