// The C of CIF, the language of the Eclipse ESCET toolkit. An engine performs events, and lets time pass between them.
#include <algorithm>

#include "generators/conventions.h"
#include "generators/plain_c.h"
#include "generators/registry.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

class Cif : public PlainC {
 public:
  using PlainC::PlainC;

  bool recognize() override { return folder().hasHeaderWith("_EngineTimeStep("); }
  std::string name() const override { return "CIF"; }

  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    return siblingsOf(sources, root, kTimeStep, {"_EngineFirstStep"});
  }
  Guarantee guaranteeFor(const Subject& subject) const override {
    if (subject.file.empty() || !wrote(subject.file)) return {};
    return {Guarantee::Level::Private, "only the engine writes the model's variables, but for its inputs"};
  }
  bool wrote(const Path& file) const override { return contains(folder().text(file), "CIF to C translation"); }

  std::vector<std::string> roots(Sources& sources) const override { return functionsWith(sources, kTimeStep); }
  /// A cycle offers the engine one event, or else lets time pass.
  harness::Root describe(Sources& sources, const std::string& root) const override {
    harness::Root described = PlainC::describe(sources, root);
    for (const std::string& name : siblingsOf(sources, root, kTimeStep, {"_EnginePerformEvent"}))
      described.events.push_back({name, "event"});
    return described;
  }
  /// The input variables are ports, so the callback that assigns them has nothing left to do.
  bool isService(const std::string& function) const override {
    const auto endsIt = [&](const char* suffix) { return function.ends_with(suffix); };
    return std::ranges::any_of(std::array{"_AssignInputVariables", "_InfoEvent", "_PrintOutput"}, endsIt);
  }

 private:
  static constexpr std::string_view kTimeStep = "_EngineTimeStep";
};

}  // namespace

std::unique_ptr<Generator> cif(sources::Folder& folder, const sources::Options& options) {
  return make<Cif>(folder, options);
}

}  // namespace tecs::generators
