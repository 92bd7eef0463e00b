// The C of Heptagon. A node's memory is its parameter `self`, and its outputs are the fields of `_out`.
#include <algorithm>

#include "generators/conventions.h"
#include "generators/registry.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

/// From `node name(a, b: bool; c: int) returns (d: bool)`.
std::set<std::string> booleansOf(const std::string& source, const std::string& node) {
  std::string text;
  for (const char c : source)
    text += isWordCharacter(c) || contains("():;,^", std::string(1, c)) ? std::string(1, c) : "";
  size_t start = std::string::npos;
  for (const char* keyword : {"fun", "node"}) start = std::min(start, text.find(keyword + node + "("));
  const size_t returns = text.find(")returns(", start);
  if (returns == std::string::npos) return {};
  start = text.find('(', start) + 1;
  const std::string ports = replaced(text.substr(start, text.find(')', returns + 1) - start), ")returns(", ";");
  std::set<std::string> names;
  for (const std::string& group : split(ports, ';')) {
    if (!group.ends_with(":bool")) continue;
    for (const std::string& name : split(group.substr(0, group.find(':')), ',')) names.insert(name);
  }
  return names;
}

/// Heptagon writes `bool` as `int`. Gives ports their Boolean type back, if the node's source is in the folder.
void markBooleanPorts(sources::Folder& folder, ir::Program& program, const std::string& root) {
  const size_t separator = root.find("__");
  if (separator == std::string::npos || !root.ends_with("_step")) return;
  std::filesystem::path source = folder.find(root.substr(0, separator) + ".mls");
  if (source.empty()) source = folder.find(root.substr(0, separator) + ".ept");
  if (source.empty()) return;
  const std::string node = root.substr(0, root.rfind('_')).substr(separator + 2);
  markAsBoolean(program, booleansOf(folder.text(source), node));
}

class Heptagon : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return folder().hasHeaderWith("\"pervasives.h\""); }
  std::string name() const override { return "Heptagon"; }
  ir::Vocabulary vocabulary() const override { return meaningInHeptagon; }
  bool copiesOperators() const override { return true; }
  sources::Folder::StandIn standInFor(const sources::Folder::MissingHeader& header) const override {
    if (lowered(header.name) == "pervasives.h") return std::string();
    return {};
  }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    return initBesideStep(sources, root);
  }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    if (parameter.object.name == "_out") {
      ports.addFields(harness::Direction::Output, parameter.object, variable);
    } else if (parameter.object.name != "self") {
      addByUse(ports, parameter, variable);
    }
  }
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    addIfUndefined(ports, global);
  }
  Guarantee guaranteeFor(const Subject& subject) const override {
    const bool isGenerated = subject.isArgument || (!subject.file.empty() && wrote(subject.file));
    if (!isGenerated) return {};
    return {subject.isArgument ? Guarantee::Level::Exclusive : Guarantee::Level::Private,
            "only Heptagon's own code writes a node's memory"};
  }
  bool wrote(const Path& file) const override { return includesByItsHeader(folder(), file, "\"pervasives.h\""); }
  bool endsTheRun(const std::string& /*function*/) const override { return false; }
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return true; }
  bool guessesPorts() const override { return false; }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }

  /// Heptagon's own main loop calls the node that was compiled as the root.
  std::vector<std::string> roots(Sources& sources) const override {
    const std::vector<std::string> all = Generator::roots(sources);
    const frontend::FunctionInfo* main = sources.code().function("main");
    std::vector<std::string> called;
    std::ranges::copy_if(all, std::back_inserter(called),
                         [&](const std::string& name) { return main != nullptr && main->calls.contains(name); });
    return called.empty() ? all : called;
  }
  void addModel(ir::Program& program, const std::string& root) const override {
    markBooleanPorts(folder(), program, root);
  }
};

}  // namespace

std::unique_ptr<Generator> heptagon(sources::Folder& folder, const sources::Options& options) {
  return make<Heptagon>(folder, options);
}

}  // namespace tecs::generators
