#include "scenario/procedure.h"

#include <fmt/format.h>

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "results/text_file.h"
#include "scenario/suite_paths.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::scenario {

namespace fs = std::filesystem;

namespace {

/// In the order in which they run.
constexpr const char* kSections[] = {"inits", "preambles", "scenarios"};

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

}  // namespace

Procedure readProcedure(const fs::path& file, const fs::path& tree) {
  const pugi::xml_document document = parseProcedure(file);
  return {operatorOf(document), recordsOf(document, file, tree)};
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

}  // namespace tecs::scenario
