// The C of KCG 5, for SCADE 5. A node takes one context, `_C_<node>`, that holds its inputs, outputs and memories.
#include <algorithm>

#include "generators/conventions.h"
#include "generators/registry.h"
#include "generators/scade.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

using harness::Direction;

/// Of `_I0_Speed` or `_O2_Brake` with that letter: the model's name. Else nothing.
std::string portIn(const std::string& field, char letter) {
  if (!field.starts_with(std::string{'_', letter})) return "";
  const size_t end = field.find_first_not_of("0123456789", 2);
  return end > 2 && end != std::string::npos && field[end] == '_' ? field.substr(end + 1) : "";
}

bool takesAContext(const frontend::FunctionInfo& function) {
  return function.parameters.size() == 1 &&
         function.parameters[0].object.declaration.starts_with("_C_" + function.name);
}

class Kcg5 : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return !folder().find("scade_types.h").empty() && folder().hasHeaderWith("} _C_"); }
  std::string name() const override { return "KCG 5"; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {"bool"}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    return siblingsOf(sources, root, "", {"_init"});
  }
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    if (!parameter.object.declaration.starts_with("_C_")) return addByUse(ports, parameter, variable);
    for (const frontend::Object& field : parameter.object.fields) {
      if (!portIn(field.name, 'I').empty()) ports.addCopiedInput(field, field.name, variable + "." + field.name);
      if (!portIn(field.name, 'O').empty()) ports.add(Direction::Output, field.name, variable, {field.name});
    }
  }
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override {
    addIfUndefined(ports, global);
  }
  Guarantee guaranteeFor(const Subject& subject) const override {
    if (!subject.isArgument || !subject.typeName.starts_with("_C_")) return {};
    return {Guarantee::Level::Exclusive, "only the generated code writes a context, but for its inputs"};
  }
  bool wrote(const Path& file) const override { return contains(folder().text(file).substr(0, 8), "/*$"); }
  bool endsTheRun(const std::string& /*function*/) const override { return false; }
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return true; }
  bool guessesPorts() const override { return false; }

  std::vector<std::string> operators(Sources& sources) const override {
    std::vector<std::string> names = functionsWith(sources, "");
    std::erase_if(names, [&](const std::string& name) { return !takesAContext(*sources.code().function(name)); });
    return names;
  }
  std::vector<std::string> roots(Sources& sources) const override { return outermost(sources, operators(sources)); }
  harness::Root describe(Sources& sources, const std::string& root) const override {
    harness::Root described = Generator::describe(sources, root);
    described.portName = [](const std::string& field) {
      const std::string name = portIn(field, 'I') + portIn(field, 'O');
      return name.empty() ? field : name;
    };
    return described;
  }

  ir::Naming naming() const override { return scadeNaming(); }
  ir::Vocabulary vocabulary() const override { return meaningInKcg5; }
  /// `bool` is usually a macro for `int`, so only the header's text shows which ports have it.
  void addModel(ir::Program& program, const std::string& root) const override {
    std::set<std::string> booleans;
    for (const Path& header : sources::headersAmong(folder().files())) {
      const std::string text = withoutComments(folder().text(header));
      const size_t end = text.find("} _C_" + root + ";");
      const size_t open = end == std::string::npos ? end : text.rfind('{', end);
      if (open == std::string::npos) continue;
      for (const std::string& line : split(text.substr(open + 1, end - open - 1), ';')) {
        if (!trimmed(line).starts_with("bool ")) continue;
        const std::string field(trimmed(trimmed(line).substr(std::string_view("bool ").size())));
        booleans.insert(portIn(field, 'I') + portIn(field, 'O'));
      }
    }
    markAsBoolean(program, booleans);
  }
};

}  // namespace

std::unique_ptr<Generator> kcg5(sources::Folder& folder, const sources::Options& options) {
  return make<Kcg5>(folder, options);
}

}  // namespace tecs::generators
