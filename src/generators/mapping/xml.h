#pragma once

#include <algorithm>
#include <filesystem>
#include <pugixml.hpp>

#include "support/error.h"

namespace tecs::generators {

inline void loadXml(pugi::xml_document& document, const std::filesystem::path& file, const std::string& text) {
  const pugi::xml_parse_result result = document.load_buffer(text.data(), text.size());
  if (result) return;
  const auto line =
      std::count(text.begin(), text.begin() + std::min<ptrdiff_t>(result.offset, std::ssize(text)), '\n') + 1;
  throw InputError(
      file.string(), static_cast<unsigned>(line),
      std::string(result.description()) + "; generate the code again, or remove this file to use the names in the C");
}

inline bool isA(const pugi::xml_node& node, std::string_view element) { return node.name() == element; }
inline std::string attribute(const pugi::xml_node& node, const char* name) { return node.attribute(name).value(); }

}  // namespace tecs::generators
