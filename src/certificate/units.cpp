#include "certificate/units.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.h"

namespace tecs::certificate {

namespace fs = std::filesystem;

namespace {

bool liesIn(const fs::path& file, const fs::path& folder) {
  const fs::path inside = file.lexically_relative(folder);
  return !inside.empty() && *inside.begin() != "..";
}

/// Where the path starts in a flag that names a file or a folder. Else the flag's length.
size_t startOfPath(const std::string& flag) {
  for (const std::string_view start : {"-I", "-include", "-isystem", "-iquote", "-idirafter"}) {
    if (flag.starts_with(start)) return start.size();
  }
  return flag.size();
}

}  // namespace

Units::Units(const frontend::BuildPlan& plan) : plan_(plan), root_(plan.filesRead.at(0).parent_path()) {
  std::vector<fs::path> paths = plan.filesRead;
  std::vector<std::string> flags = plan.flags;
  for (const frontend::BuildPlan::Unit& unit : plan.units)
    flags.insert(flags.end(), unit.flags.begin(), unit.flags.end());
  for (const std::string& flag : flags) {
    const fs::path folder = flag.substr(startOfPath(flag));
    if (std::ranges::any_of(plan.filesRead, [&](const fs::path& file) { return liesIn(file, folder); }))
      paths.push_back(folder);
  }
  for (const fs::path& path : paths) {
    while (!liesIn(path, root_) && root_.has_relative_path()) root_ = root_.parent_path();
  }
}

std::string Units::copyOf(const fs::path& file) const {
  return ("code" / file.lexically_relative(root_)).lexically_normal().string();
}

std::string Units::movedText(const std::string& text, const fs::path& to) const {
  const fs::path code = fs::path("code").lexically_relative(to.has_parent_path() ? to.parent_path() : ".");
  return replaced(text, "#include \"" + (root_ / "").string(), "#include \"" + (code / "").string());
}

/// Empty for a folder from which nothing is read.
std::string Units::movedFlag(const std::string& flag) const {
  const size_t start = startOfPath(flag);
  if (start == flag.size()) return flag;
  return liesIn(flag.substr(start), root_) ? flag.substr(0, start) + copyOf(flag.substr(start)) : "";
}

std::string Units::addHeaders(const std::map<std::string, std::string>& headers, fs::path folder,
                              std::map<std::string, std::string>& files) const {
  // Deep enough for a name such as ../../user_macros.h to stay inside.
  size_t depth = 0;
  for (const auto& [name, text] : headers) depth = std::max(depth, countOf(name, "../"));
  for (size_t i = 0; i < depth; ++i) folder /= "below";
  if (depth != 0) files[folder / "README"] = "Headers are included from here, by names that lead upward.\n";
  for (const auto& [name, text] : headers) {
    const fs::path path = (folder / name).lexically_normal();
    if (path.is_relative()) files[path] = movedText(text, path);
  }
  return folder;
}

void Units::write(const std::string& harness, std::map<std::string, std::string>& files, results::Json& index) const {
  const std::string supplied = addHeaders(plan_.suppliedHeaders, "supplied", files);
  std::vector<frontend::BuildPlan::Unit> units{{.preamble = harness}};
  units.insert(units.end(), plan_.units.begin(), plan_.units.end());
  for (size_t i = 0; i < units.size(); ++i) {
    const std::string name = i == 0 ? "harness.c" : fmt::format("unit_{}.c", i);
    files[name] = movedText(units[i].text(), name);
    std::vector<std::string> flags;
    for (const std::vector<std::string>& some : {plan_.dialect, units[i].flags, plan_.flags}) {
      for (const std::string& flag : some) flags.push_back(movedFlag(flag));
    }
    std::erase(flags, "");
    if (!plan_.suppliedHeaders.empty()) flags.push_back("-I" + supplied);
    index["units"].push_back({{"file", name}, {"flags", flags}});
  }
  index["clang_flags"] = plan_.machineFlags;
  if (!plan_.libraryHeaders.empty())
    index["clang_flags"].push_back("-isystem" + addHeaders(plan_.libraryHeaders, "library", files));
}

}  // namespace tecs::certificate
