#include "cli/config_file.h"

#include <fmt/format.h>

#include "cli/terminal.h"
#include "results/toml.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

std::string spelled(const toml::node& node, const std::filesystem::path& file) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  throw InputError(file.string(), node.source().begin.line,
                   "a setting is a string, a number, true, false or a list of those; write it outside any [table]. "
                   "The only table is [[requirement]]");
}

}  // namespace

std::vector<ConfigEntry> readConfigFile(const std::filesystem::path& file) {
  const toml::table table = results::readToml(file);
  if (const std::string note = results::noteOnEncoding(file); !note.empty()) printWarning(note);
  std::vector<ConfigEntry> settings;
  for (const auto& [key, node] : table) {
    // These tables are no flag, and have a reader of their own.
    if (key == "requirement") continue;
    ConfigEntry& setting =
        settings.emplace_back(ConfigEntry{replaced(std::string(key.str()), "_", "-"), {}, node.source().begin.line});
    if (const toml::array* list = node.as_array()) {
      for (const toml::node& element : *list) setting.values.push_back(spelled(element, file));
    } else {
      setting.values.push_back(spelled(node, file));
    }
  }
  return settings;
}

}  // namespace tecs::cli
