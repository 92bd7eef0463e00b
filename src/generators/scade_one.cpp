// The C of Scade One's code generator for the Swan language. scade.h has what it shares with KCG.
#include <fmt/format.h>

#include "generators/conventions.h"
#include "generators/registry.h"
#include "generators/scade.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

std::string swanConfig() {
  std::string text = R"(#ifndef TECS_SWAN_CONFIG_H
#define TECS_SWAN_CONFIG_H
#include <stddef.h>
#include <stdint.h>
#include <string.h>
typedef unsigned char swan_bool;
#define swan_false ((swan_bool) 0)
#define swan_true ((swan_bool) 1)
)";
  for (const char* copy : {"", "_struct", "_array", "_union"})
    text += fmt::format("#define swan_assign{}(to, from, size) memcpy((to), (from), (size))\n", copy);
  const auto define = [&](const std::string& name, const std::string& type) {
    text += fmt::format("typedef {1} swan_{0};\n#define swan_lit_{0}(value) ((swan_{0}) (value))\n", name, type);
  };
  for (const int bits : {8, 16, 32, 64}) {
    define(fmt::format("int{}", bits), fmt::format("int{}_t", bits));
    define(fmt::format("uint{}", bits), fmt::format("uint{}_t", bits));
    text += fmt::format(
        "#define swan_lsl_uint{0}(a, b) ((swan_uint{0}) ((a) << (b)))\n#define swan_lnot_uint{0}(a) ((swan_uint{0}) "
        "~(a))\n",
        bits);
  }
  for (const auto& [name, type] : {std::pair{"float32", "float"},
                                   {"float64", "double"},
                                   {"size", "ptrdiff_t"},
                                   {"char", "char"},
                                   {"char16", "uint16_t"},
                                   {"char32", "uint32_t"}})
    define(name, type);
  return text + "#endif\n";
}

/// The members of a union that holds a variant. Each is called like the tag that selects it. None for any other type.
std::set<std::string> casesOf(std::string_view typesHeader, const std::string& type) {
  const size_t end = typesHeader.find("} " + type + ";");
  const size_t open = end == std::string_view::npos ? end : typesHeader.rfind("typedef ", end);
  if (open == std::string_view::npos || !typesHeader.substr(open).starts_with("typedef union")) return {};
  const std::string_view members = typesHeader.substr(open, end - open);
  return contains(members, "variant_") ? declaredIn(members) : std::set<std::string>();
}

/// Whether the struct for one case of a variant has a value beside its tag.
bool hasValue(std::string_view typesHeader, const std::string& member) {
  const size_t end = typesHeader.find("} variant_" + member + ";");
  const size_t open = end == std::string_view::npos ? end : typesHeader.rfind('{', end);
  return open != std::string_view::npos && declaredIn(typesHeader.substr(open, end - open)).contains("swan_value");
}

class ScadeOne : public Scade {
 public:
  using Scade::Scade;

  bool recognize() override { return recognizeBy("swan_types.h", "swan_sensors.h"); }
  std::string name() const override { return "Scade One"; }

  sources::Folder::StandIn standInFor(const sources::Folder::MissingHeader& header) const override {
    if (lowered(header.name) == "swan_config.h") return swanConfig();
    return Scade::standInFor(header);
  }

  /// A variant is an input for its tag, and one for the value of each case, of which the tag picks one.
  using Scade::addPorts;
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    const frontend::Object& object = parameter.object;
    const std::string& types = folder().text(typesHeader());
    const std::set<std::string> cases = casesOf(types, std::string(trimmed(object.declare(""))));
    if (cases.empty() || (parameter.byPointer && !object.isConst)) return Scade::addPorts(ports, parameter, variable);
    const auto typeOf = [](const std::string& lvalue) {
      return frontend::Object{"", "__typeof__(" + lvalue + ") @", false, true};
    };
    const std::string tag = fmt::format("{}.{}.swan_tag", variable, *cases.begin());
    ports.addCopiedInput(typeOf(tag), object.name, tag);
    for (const std::string& each : cases) {
      const std::string value = fmt::format("{}.{}.swan_value", variable, each);
      if (hasValue(types, each))
        ports.addCopiedInputIf(tag + " == " + each, typeOf(value), object.name + "_" + each, value);
    }
  }

  std::vector<std::string> elaboration(Sources& sources) const override {
    const Path file = folder().find(elaborationFile(), home());
    std::vector<std::string> names = sources.code().functions();
    std::erase_if(names, [&](const std::string& name) {
      const frontend::FunctionInfo& function = *sources.code().function(name);
      return !name.ends_with("elaboration") || function.file != file || function.isStatic;
    });
    return names;
  }

 private:
  /// Its name may have the model's prefix.
  std::string elaborationFile() const override {
    for (const Path& file : folder().files()) {
      if (file.parent_path() == home() && file.filename().string().ends_with("swan_elaboration.c"))
        return file.filename();
    }
    return "";
  }
  bool isOutput(const std::string& root, const std::string& field) const override {
    const bool isMemory = field.starts_with("mem") || field.starts_with("init") || field.starts_with("Context");
    return isMappedOutput(root, field).value_or(!isMemory);
  }
};

}  // namespace

std::unique_ptr<Generator> scadeOne(sources::Folder& folder, const sources::Options& options) {
  return make<ScadeOne>(folder, options);
}

}  // namespace tecs::generators
