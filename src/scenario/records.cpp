#include "scenario/records.h"

#include <fmt/format.h>

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "results/text_file.h"
#include "scenario/value_text.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::scenario {

namespace fs = std::filesystem;

namespace {

/// In the order in which they run.
constexpr const char* kSections[] = {"inits", "preambles", "scenarios"};

/// Without `..`, which after a symbolic link cannot simply be struck out.
fs::path tidied(const fs::path& path) {
  std::error_code error;
  const fs::path normal = path.lexically_normal();
  return !fs::exists(path, error) || fs::equivalent(path, normal, error) ? normal : fs::weakly_canonical(path, error);
}

pugi::xml_document parseProcedure(const fs::path& file) {
  const std::string text = results::readText(file);
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_comments, pugi::encoding_utf8);
  if (!result) {
    const std::string_view before = std::string_view(text).substr(0, result.offset);
    throw InputError(file, 1 + std::ranges::count(before, '\n'),
                     fmt::format("this is not well-formed XML ({}); save the procedure again", result.description()));
  }
  if (!document.child("Procedure"))
    throw InputError(file, 0, "it holds no <Procedure>; name a .stp that SCADE Test or tecs wrote");
  return document;
}

pugi::xpath_node_set recordsOf(const pugi::xml_document& document) {
  pugi::xpath_node_set records = document.select_nodes("//Record");
  records.sort();
  return records;
}

std::string operatorOf(const pugi::xml_document& document) {
  std::string name(trimmed(document.child("Procedure").attribute("operator").value()));
  if (name.ends_with('/')) name.pop_back();
  return name;
}

std::vector<Record> recordsOf(const pugi::xml_document& document, const fs::path& file, const fs::path& tree) {
  std::vector<Record> records;
  for (const pugi::xpath_node& found : recordsOf(document)) {
    Record record{.name = found.node().attribute("name").value(), .procedure = file, .index = records.size()};
    for (pugi::xml_node outer = found.node().parent(); !outer.empty(); outer = outer.parent()) {
      if (std::string_view(outer.name()) == "Folder")
        record.name.insert(0, std::string(outer.attribute("name").value()) + "/");
    }
    record.name.insert(0, file.lexically_relative(tree).replace_extension().string() + "/");
    for (const char* section : kSections) {
      for (const pugi::xml_node scenario : found.node().child(section).children("Scenario"))
        record.files.push_back(fileMeantBy(file.parent_path(), scenario.attribute("persistAs").value()));
    }
    records.push_back(std::move(record));
  }
  return records;
}

/// What tecs writes beside a suite is no part of it, and its procedure only lists the tests again.
bool isByProduct(const fs::path& path) {
  static const std::set<fs::path> kNames = {"findings", "updated", "replay", "suite.stp"};
  std::error_code ignored;
  return kNames.contains(path.filename()) && fs::exists(path.parent_path() / kFileListName, ignored);
}

/// By name, with a .sss just before its .csv.
std::vector<fs::path> filesUnder(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    if (entry->path().filename().string().starts_with('.') || isByProduct(entry->path())) {
      entry.disable_recursion_pending();
    } else if (std::error_code ignored; !entry->is_directory(ignored)) {
      files.push_back(entry->path().lexically_normal());
    }
  }
  if (error) throw InputError(folder, 0, "cannot list it (" + error.message() + "); check its permissions");
  std::ranges::sort(files, {}, [](const fs::path& file) {
    return std::tuple(fs::path(file).replace_extension(), extensionOf(file) == ".csv", file);
  });
  return files;
}

bool isScenarioTable(const fs::path& file) {
  const std::string text = lowered(results::readText(file));
  return contains(text, "csvformat") || contains(text, "*script*");
}

void addFolder(Suite& suite, const project::Operator& op) {
  const std::vector<fs::path> files = filesUnder(suite.tree);
  std::set<fs::path> listed;
  for (const fs::path& file : files) {
    if (extensionOf(file) != ".stp") continue;
    const pugi::xml_document document = parseProcedure(file);
    const std::string root = operatorOf(document);
    const bool isOurs = root.empty() || root == op.name || root == op.modelName || root == scenarioName(op);
    if (!isOurs) suite.notes.push_back(fmt::format("{} is left out, since it tests {}.", file.string(), root));
    for (Record& record : recordsOf(document, file, suite.tree)) {
      listed.insert(record.files.begin(), record.files.end());
      if (isOurs) suite.records.push_back(std::move(record));
    }
  }
  for (const fs::path& file : files) {
    const std::string extension = extensionOf(file);
    if (listed.contains(file) || (extension != ".sss" && extension != ".csv")) continue;
    if (extension == ".csv" && !isScenarioTable(file)) {
      suite.notes.push_back(file.string() + " is left out, since it has no *SCRIPT* row.");
    } else {
      suite.records.push_back({file.lexically_relative(suite.tree), {file}});
    }
  }
}

}  // namespace

std::string extensionOf(const fs::path& file) { return lowered(file.extension().string()); }

fs::path fileMeantBy(const fs::path& folder, const std::string& written) {
  fs::path path = folder;
  std::error_code error;
  for (const fs::path& part : fs::path(replaced(std::string(trimmed(written)), "\\", "/"))) {
    fs::path next = path / part;
    if (!fs::exists(next, error)) {
      for (const fs::directory_entry& entry : fs::directory_iterator(path.empty() ? "." : path, error)) {
        if (lowered(entry.path().filename().string()) == lowered(part.string())) next = path / entry.path().filename();
      }
    }
    path = next;
  }
  return tidied(path);
}

bool liesIn(const fs::path& file, const fs::path& folder) {
  std::error_code error;
  const fs::path relative = fs::relative(fs::absolute(file, error), folder, error);
  return !relative.empty() && *relative.begin() != "..";
}

std::string procedureWith(const fs::path& procedure, const std::map<size_t, std::string>& scenarios) {
  const pugi::xml_document document = parseProcedure(procedure);
  const pugi::xpath_node_set records = recordsOf(document);
  for (const auto& [index, scenario] : scenarios) {
    pugi::xml_node record = records[index].node();
    pugi::xml_node kept = record.append_child("scenarios").append_copy(record.select_node("*/Scenario").node());
    kept.attribute("persistAs") = scenario.c_str();
    for (const char* section : kSections) {
      if (record.child(section) != kept.parent()) record.remove_child(section);
    }
  }
  std::ostringstream out;
  document.save(out);
  return std::move(out).str();
}

std::string operatorNamedBy(const fs::path& path) {
  return extensionOf(path) == ".stp" ? operatorOf(parseProcedure(path)) : "";
}

Suite findSuite(const fs::path& path, const project::Operator& op) {
  constexpr const char* kWayOut = "name a folder of scenarios, a .sss, a .csv or a .stp";
  std::error_code error;
  if (!fs::exists(path, error)) throw InputError(path, 0, fmt::format("there is no such file or folder; {}", kWayOut));
  const fs::path normal = tidied(path);
  Suite suite{.tree = fs::is_directory(path, error) ? normal : normal.has_parent_path() ? normal.parent_path() : "."};
  if (fs::is_directory(path, error)) {
    addFolder(suite, op);
  } else if (extensionOf(path) == ".stp") {
    suite.records = recordsOf(parseProcedure(normal), normal, suite.tree);
  } else if (extensionOf(path) == ".sss" || extensionOf(path) == ".csv") {
    suite.records.push_back({normal.filename(), {normal}});
  } else {
    throw InputError(path, 0, fmt::format("tecs does not read this kind of file; {}", kWayOut));
  }
  std::erase_if(suite.records, [&](const Record& record) {
    if (record.files.empty()) suite.notes.push_back(record.name + " is left out, since it lists no scenario.");
    return record.files.empty();
  });
  if (suite.records.empty()) {
    throw InputError(path, 0,
                     fmt::format("it holds no test of {}{}; {}", op.modelName,
                                 suite.notes.empty() ? "" : " (" + suite.notes[0] + ")", kWayOut));
  }
  return suite;
}

}  // namespace tecs::scenario
