#include "cli/options.h"

#include <algorithm>

namespace tecs::cli {

coverage::Request Options::request() const {
  coverage::Request request{.assumptions = assumptions, .properties = properties};
  const std::vector<std::string>& names = coverage::criterionNames();
  if (!criteria.empty()) request.criteria.clear();
  for (const std::string& name : criteria)
    request.criteria.insert(static_cast<coverage::Criterion>(std::ranges::find(names, name) - names.begin()));
  return request;
}

std::filesystem::path Options::justificationsFile() const {
  if (!justifications.empty()) return justifications;
  for (const std::filesystem::path& folder : {project.folder, std::filesystem::path()}) {
    if (std::error_code ignored; exists(folder / "justifications.toml", ignored)) return folder / "justifications.toml";
  }
  return {};
}

bool Options::wants(std::string_view format) const { return std::ranges::find(formats, format) != formats.end(); }

}  // namespace tecs::cli
