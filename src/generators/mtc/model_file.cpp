#include "generators/mtc/model_file.h"

#include <fmt/format.h>

#include <algorithm>

#include "generators/mapping/xml.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::generators::mtc {
namespace {

std::string beforeAny(const std::string& text, const char* marks) { return text.substr(0, text.find_first_of(marks)); }

std::string withoutPackage(const std::string& name) { return name.substr(name.rfind(':') + 1); }

}  // namespace

std::string keyOfPoint(const Entity& entity, size_t position) { return fmt::format("{}\n{}", entity.key, position); }

std::string scopeOfTransition(const std::string& outer, std::string_view priority) {
  if (priority.starts_with('<') && priority.ends_with('>')) priority = priority.substr(1, priority.size() - 2);
  if (!outer.ends_with(">:")) return fmt::format("{}<{}>:", outer, priority);
  return fmt::format("{}.{}>:", outer.substr(0, outer.size() - 2), priority);
}

ModelFile::ModelFile(const std::filesystem::path& file, const char* kind) : text_(decoded(readFile(file))) {
  const pugi::xml_parse_result result =
      document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    throw InputError(file, lineAt(result.offset),
                     fmt::format("this is not well-formed XML ({}); let SCADE write it again", result.description()));
  }
  if (!isA(root(), kind))
    throw InputError(file, 0, fmt::format("it holds no <{}>; name a file that SCADE's model coverage wrote", kind));
  const pugi::xml_node operators = root().child("model").child("Model").child("operators");
  for (const pugi::xml_node& each : operators.children("Operator"))
    operators_[attribute(each, "index")] = attribute(each, "name");
  for (const pugi::xml_node& each : operators.children("Operator")) readEntities(each, attribute(each, "name"), "");
}

unsigned ModelFile::lineAt(ptrdiff_t offset) const {
  return 1 + std::ranges::count(std::string_view(text_).substr(0, std::max<ptrdiff_t>(offset, 0)), '\n');
}

void ModelFile::readEntities(const pugi::xml_node& parent, const std::string& owner, const std::string& scope) {
  constexpr size_t kLongestScope = 4096;
  for (const pugi::xml_node& node : parent.children()) {
    if (isA(node, "rootPaths")) continue;
    Entity entity{.owner = owner, .name = scope + attribute(node, "name")};
    if (isA(node, "Call")) {
      entity.kind = Entity::Kind::Call;
      entity.instance = attribute(node, "instance");
      entity.name = scope + beforeAny(operators_[attribute(node, "operator")], "#") + "#" + entity.instance;
    } else if (!isA(node, "Path")) {
      entity.kind = Entity::Kind::Control;
      if (!node.attribute("name").empty()) entity.name += ':';
      if (isA(node, "Transition")) entity.name = scopeOfTransition(scope, attribute(node, "name"));
      // An element that only groups others holds no such element itself, which bounds the depth.
      const bool isNamed = entity.name != scope;
      if (entity.name.size() < kLongestScope && (isNamed || !parent.attribute("name").empty()))
        readEntities(node, owner, entity.name);
    }
    entity.observerIndex = attribute(node, "criterionEntity");
    if (entity.observerIndex.empty()) continue;
    entity.observer = withoutPackage(beforeAny(operators_[entity.observerIndex], "#"));
    entity.key = fmt::format("{}\t{}\t{}\t{}", owner, entity.name, entity.observer, attribute(node, "AC"));
    entities_[attribute(node, "index")] = std::move(entity);
  }
}

}  // namespace tecs::generators::mtc
