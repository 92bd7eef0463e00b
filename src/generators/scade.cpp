#include "generators/scade.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "generators/conventions.h"
#include "generators/mathext.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::generators {

using harness::Direction;

bool Scade::recognizeBy(const std::string& typesHeader, const std::string& sensorsHeader) {
  const Path top = folder().path();
  typesHeader_ = folder().find(typesHeader, top);
  if (typesHeader_.empty()) return false;
  home_ = typesHeader_.parent_path();
  if (const std::vector<Path> all = folder().findAll(typesHeader); home_ != top && all.size() > 1) {
    throw InputError(options().folder.string(), 0,
                     fmt::format("it holds several folders of generated code, such as {} and {}; name one of them",
                                 all[0].parent_path().lexically_relative(top).string(),
                                 all[1].parent_path().lexically_relative(top).string()));
  }
  sensorsHeader_ = folder().find(sensorsHeader, home_);
  if (!sensorsHeader_.empty()) sensors_ = declaredIn(folder().text(sensorsHeader_));
  const std::pair<const char*, Mapping (*)(const Path&, const std::string&)> readers[] = {
      {"mapping.xml", readKcgMapping}, {"kcg_trace.xml", readKcgTrace}, {"cg_map.json", readSwanMap}};
  for (const auto& [name, read] : readers) {
    const Path file = folder().find(name, home_);
    if (!file.empty() && mapping_.nodes.empty()) mapping_ = read(file, readFile(file));
  }
  return true;
}

const Mapping::Node& Scade::nodeOf(const std::string& function) const {
  static const Mapping::Node kUnlisted;
  const auto node = mapping_.nodes.find(function);
  return node != mapping_.nodes.end() ? node->second : kUnlisted;
}

sources::Folder::StandIn Scade::standInFor(const sources::Folder::MissingHeader& header) const {
  // An imported node comes as the templates X.dh and X.dc.
  Path unfilled = folder().find(Path(header.name).replace_extension(".dh").string(), header.includer.parent_path());
  if (header.quoted && !unfilled.empty()) return unfilled;
  const std::string name = lowered(header.name);
  if (name == "macro_libmathext32.h") return mathextMacros(32);
  if (name == "macro_libmathext64.h") return mathextMacros(64);
  if (name == "user_macros.h" || name.starts_with("macro_lib")) return std::string();
  // These name libraries of macros, of which most models use none. One that is used is then missed by name.
  const std::string includer = lowered(header.includer.filename().string());
  if (header.quoted && (includer == "user_macros.h" || includer == "swan_config.h")) return std::string();
  return {};
}

bool Scade::isGenerated(const Path& file) const {
  return contains(std::string_view(folder().text(file)).substr(0, 8), "/* $");
}

bool Scade::isCommon(const Path& file) const {
  return contains(file.stem().string(), "kcg_") || file.stem().string().starts_with("swan_");
}

std::vector<Scade::Path> Scade::filesOf(const std::string& name) const {
  std::vector<Path> files;
  const auto add = [&](const std::string& fileName) {
    const Path file = folder().find(fileName, home_);
    if (!file.empty() && std::ranges::find(files, file) == files.end()) files.push_back(file);
    return !file.empty();
  };
  for (const char* part : {".c", "_inputs.c", "_outputs.c", "_context.c"}) add(name + part);
  if (!files.empty()) add(sensorsHeader_.filename().string());
  if (!files.empty()) add(elaborationFile());
  for (size_t known = 0; known != files.size();) {
    const std::vector<Path> added(files.begin() + static_cast<ptrdiff_t>(std::exchange(known, files.size())),
                                  files.end());
    for (const Path& header : folder().closure(added)) {
      const std::string stem = header.stem().string();
      // A template serves only where the user gives no body.
      const bool given = std::ranges::any_of(
          options().sources, [&](const Path& source) { return contains(folder().text(source), stem + "("); });
      if (header.extension() != ".c" && !add(stem + ".c") && !given) add(stem + ".dc");
    }
  }
  return files;
}

std::vector<std::string> Scade::operators(Sources& /*sources*/) const {
  std::vector<std::string> names;
  for (const auto& [name, node] : mapping_.nodes) {
    if (!node.isImported && !folder().find(name + ".c", home_).empty()) names.push_back(name);
  }
  if (!names.empty()) return names;
  const Path list = folder().find("kcg_files.txt", home_);
  const std::string listed = list.empty() ? "" : "\n" + decoded(folder().text(list)) + "\n";
  for (const Path& file : folder().files()) {
    const std::string name = file.stem().string();
    if (file.extension() != ".c" || file != folder().find(name + ".c", home_) || isCommon(file) ||
        (!listed.empty() && !contains(listed, "\n" + name + ".c\n")))
      continue;
    const Path header = headerOf(name);
    // The sources may lie apart from the headers.
    if (header.parent_path() != home_ || (file.parent_path() != home_ && !isGenerated(file))) continue;
    if (contains(folder().text(header), " " + name + "(")) names.push_back(name);
  }
  return names;
}

std::vector<std::string> Scade::rootsInConfig() const {
  for (const char* name : {"kcg_s2c_config.txt", "config.txt"}) {
    const Path file = folder().find(name, home_);
    if (file.empty()) continue;
    const std::vector<std::string> words =
        split(replaced(replaced(decoded(folder().text(file)), "\n", " "), "\"", ""), ' ');
    const auto flag =
        std::ranges::find_if(words, [](const std::string& word) { return word == "-root" || word == "-node"; });
    if (flag != words.end() && flag + 1 != words.end()) return split(flag[1], ',');
  }
  return {};
}

std::vector<std::string> Scade::roots(Sources& sources) const {
  const std::vector<std::string> all = operators(sources);
  std::vector<std::string> roots;
  std::ranges::copy_if(all, std::back_inserter(roots), [&](const std::string& name) { return nodeOf(name).isRoot; });
  if (!roots.empty()) return roots;
  for (const std::string& name : rootsInConfig()) std::ranges::copy(namedBy(all, name), std::back_inserter(roots));
  if (!roots.empty()) return roots;
  // Only roots have an input structure; failing that, a root is what no other operator includes.
  std::ranges::copy_if(all, std::back_inserter(roots),
                       [&](const std::string& name) { return contains(folder().text(headerOf(name)), "*inC"); });
  if (!roots.empty()) return roots;
  roots = all;
  for (const std::string& name : all) {
    for (const Path& header : folder().closure({folder().find(name + ".c", home_)})) {
      if (header.stem() != name) std::erase(roots, header.stem().string());
    }
  }
  return roots;
}

harness::Root Scade::describe(Sources& sources, const std::string& root) const {
  const Mapping::Node& node = nodeOf(root);
  const Path header = folder().find(root + ".h", sources.code().function(root)->file.parent_path());
  harness::Root described{.name = root, .modelName = modelNameOf(root), .includes = {header}};
  if (!sensorsHeader_.empty()) described.includes.push_back(sensorsHeader_);
  described.portName = [&node](const std::string& name) {
    return node.ports.contains(name) ? node.ports.at(name).name : withoutClashPrefix(name);
  };
  if (node.outputs.size() == 1) described.resultName = node.outputs[0];
  return described;
}

std::vector<std::string> Scade::initsOf(Sources& sources, const std::string& root) const {
  for (const std::string& name : {nodeOf(root).init, nodeOf(root).reset}) {
    if (sources.hasBody(name)) return {name};
  }
  std::vector<std::string> found =
      nearestInFile(sources, root, [](const frontend::FunctionInfo& f) { return isInit(f.name); });
  if (!found.empty()) return found;
  return nearestInFile(sources, root, [](const frontend::FunctionInfo& f) { return isReset(f.name); });
}

std::optional<bool> Scade::isMappedOutput(const std::string& root, const std::string& name) const {
  const Mapping::Node& node = nodeOf(root);
  if (node.ports.empty()) return std::nullopt;
  return node.ports.contains(name) && node.ports.at(name).isOutput;
}

void Scade::addPorts(harness::Ports& ports, const frontend::Parameter& parameter, const std::string& variable) const {
  const frontend::Object& object = parameter.object;
  const std::string& root = ports.root().name;
  if (object.name == "inC") {
    ports.addFields(Direction::Input, object, variable);
  } else if (object.name == "outC") {
    for (const frontend::Object& field : object.fields) {
      if (isOutput(root, field.name)) ports.add(Direction::Output, field.name, variable, {field.name});
    }
  } else if (const auto mapped = nodeOf(root).ports.find(object.name); mapped != nodeOf(root).ports.end()) {
    const bool isWritable = parameter.byPointer && !object.isConst;
    ports.addParameter(isWritable && mapped->second.isOutput ? Direction::Output : Direction::Input, object, variable);
  } else {
    addByUse(ports, parameter, variable);
  }
}

void Scade::addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const {
  const std::string& name = global.object.name;
  const std::string stem = global.file.stem().string();
  // Simulator glue defines the sensors too, so it does not matter whether one has a definition.
  const bool isOpenConstant =
      !global.isDefined && ports.reach().globalsUsed.contains(name) && ports.sources().isStub(name);
  if (sensors_.contains(name) || isOpenConstant) {
    const auto path = mapping_.paths.find(name);
    ports.addUndefined(Direction::Input, global.object, path != mapping_.paths.end() ? path->second : name);
  } else if (!global.isDefined && ports.reach().globalsUsed.contains(name)) {
    ports.sources().seek(name);
  } else if (stem == ports.root().name + "_inputs") {
    ports.add(Direction::Input, name, name);
  } else if (stem == ports.root().name + "_outputs") {
    ports.add(Direction::Output, name, name);
  }
}

/// What the code leaves undefined is a sensor or an imported constant. Imported functions are hand-written code.
Guarantee Scade::guaranteeFor(const Subject& subject) const {
  if (!subject.isArgument && !subject.file.empty() && (!wrote(subject.file) || isTemplate(subject.file))) return {};
  return {Guarantee::Level::Exclusive, "only the generated code writes its contexts and its variables"};
}

bool Scade::stubMayWrite(const std::string& stub, const std::string& parameter) const {
  const auto port = nodeOf(stub).ports.find(parameter);
  return port == nodeOf(stub).ports.end() || port->second.isOutput;
}

std::optional<std::string> Scade::resultOf(const frontend::FunctionInfo& function) const {
  return mathextResult(function);
}

bool Scade::isHousekeeping(const std::string& function, const Path& file) const {
  if (nodeOf(function).isImported) return true;
  if (lowered(file.stem().string()) == lowered(function)) return false;
  return isGenerated(file) || isInit(function) || isReset(function) || contains(function, "_comp_") ||
         contains(function, "swan_");
}

bool Scade::isHollow(Sources& sources, const sources::Reach& reach, const frontend::FunctionInfo& function) const {
  if (function.file.filename() != function.name + ".dc" ||
      std::ranges::any_of(function.parameters, &frontend::Parameter::isWritten))
    return false;
  if (function.result) return !contains(folder().text(function.file), "return");
  if (function.parameters.empty() || function.parameters.back().object.name != "outC") return true;
  return std::ranges::any_of(reach.calls, [&](const auto& entry) {
    const frontend::FunctionInfo* caller = sources.code().function(entry.first);
    return caller != nullptr && caller->calls.contains(function.name) &&
           std::ranges::any_of(function.parameters.back().object.fields, [&](const frontend::Object& field) {
             return contains(folder().text(caller->file), field.name);
           });
  });
}

}  // namespace tecs::generators
