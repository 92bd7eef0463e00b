#pragma once

#include <filesystem>
#include <map>
#include <pugixml.hpp>
#include <string>

namespace tecs::generators::mtc {

/// A piece of the model that has points: a path, a state, a transition, a branch or a call.
struct Entity {
  enum class Kind : uint8_t { Path, Call, Control };

  Kind kind = Kind::Path;
  /// The operator that holds it. One of a library is named with its call, such as `math::Abs#3@Controller`.
  std::string owner;
  /// As SCADE's report names it inside the owner, such as `SM1:Idle:<1>:start -> <guard>`.
  std::string name;
  /// Of a call: its number.
  std::string instance;
  /// Without its package, and its index in the file.
  std::string observer;
  std::string observerIndex;
  /// The same in any file that describes the same model.
  std::string key;
};

/// The key of the point that an entity has at this position of its observer, counted from 0.
std::string keyOfPoint(const Entity& entity, size_t position);

/// A .cdf, which defines the points, or a .crf, which records those that tests have met. Both start with the model.
class ModelFile {
 public:
  /// Throws InputError, also if the outermost element is not called `kind`.
  ModelFile(const std::filesystem::path& file, const char* kind);

  pugi::xml_node root() const { return document_.document_element(); }
  /// By index.
  const std::map<std::string, Entity>& entities() const { return entities_; }
  unsigned lineOf(const pugi::xml_node& node) const { return lineAt(node.offset_debug()); }

 private:
  unsigned lineAt(ptrdiff_t offset) const;
  void readEntities(const pugi::xml_node& parent, const std::string& owner, const std::string& scope);

  std::string text_;
  pugi::xml_document document_;
  /// By index.
  std::map<std::string, std::string> operators_;
  std::map<std::string, Entity> entities_;
};

/// The scope inside a transition of this priority. One that forks from another shares its brackets, as in `<2.1>:`.
std::string scopeOfTransition(const std::string& outer, std::string_view priority);

}  // namespace tecs::generators::mtc
