// The C of lv6, Verimag's compiler for Lustre v6. A node's memory is its parameter `ctx`.
#include <algorithm>

#include "generators/conventions.h"
#include "generators/registry.h"

namespace tecs::generators {

namespace {

class Lustre : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return folder().hasHeaderWith("\"lustre_"); }
  std::string name() const override { return "Lustre v6"; }
  ir::Vocabulary vocabulary() const override { return meaningInLustre; }
  bool copiesOperators() const override { return true; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {"_boolean"}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    return initBesideStep(sources, root);
  }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    if (parameter.object.name != "ctx") addByUse(ports, parameter, variable);
  }
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    addIfUndefined(ports, global);
  }
  Guarantee guaranteeFor(const Subject& subject) const override {
    const bool isGenerated = subject.isArgument || (!subject.file.empty() && wrote(subject.file));
    if (!isGenerated) return {};
    return {subject.isArgument ? Guarantee::Level::Exclusive : Guarantee::Level::Private,
            "only Lustre's own code writes a node's memory"};
  }
  bool wrote(const Path& file) const override { return includesByItsHeader(folder(), file, "\"lustre_"); }
  bool endsTheRun(const std::string& /*function*/) const override { return false; }
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return true; }
  bool guessesPorts() const override { return false; }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }

  std::vector<std::string> operators(Sources& sources) const override {
    std::vector<std::string> names = Generator::operators(sources);
    // The language's own operators, such as `pre`, are step functions too.
    std::erase_if(names, [](const std::string& name) { return name.starts_with("Lustre_"); });
    return names;
  }
};

}  // namespace

std::unique_ptr<Generator> lustre(sources::Folder& folder, const sources::Options& options) {
  return make<Lustre>(folder, options);
}

}  // namespace tecs::generators
