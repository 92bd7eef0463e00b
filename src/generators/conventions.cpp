#include "generators/conventions.h"

#include <algorithm>

#include "ir/builder.h"
#include "support/text.h"

namespace tecs::generators {

using harness::Direction;

bool hasWord(const std::string& name, std::initializer_list<std::string_view> words) {
  const std::vector<std::string> parts = split(lowered(name), '_');
  return std::ranges::any_of(words, [&](std::string_view word) {
    return std::ranges::find(parts, word) != parts.end() || lowered(name).ends_with(word);
  });
}

bool isInit(const std::string& name) {
  const std::string joined = replaced(lowered(name), "_de_init", "_deinit");
  const bool undoes = contains("_" + joined, "_deinit") || contains("_" + joined, "_uninit") ||
                      contains(name, "DeInit") || contains(name, "Deinit");
  return !undoes && hasWord(name, {"init", "initialize", "initialise"});
}

bool isReset(const std::string& name) {
  return hasWord(name, {"reset"}) && !contains(name, "preset") && !contains(name, "Preset");
}

std::vector<std::string> outermost(Sources& sources, std::vector<std::string> operators) {
  // Direct calls first: a folder may hold a copy of an operator for each that calls it.
  for (const bool direct : {true, false}) {
    for (const std::string& name : std::vector(operators)) {
      const auto callees = direct ? sources.code().function(name)->calls : reachOf(sources, name).calls;
      std::erase_if(operators, [&](const std::string& other) { return other != name && callees.contains(other); });
    }
  }
  return operators;
}

std::vector<std::string> likeliestSteps(const std::vector<std::string>& operators) {
  std::vector<std::string> steps;
  std::ranges::copy_if(operators, std::back_inserter(steps), [](const std::string& name) {
    return hasWord(name, {"step", "cycle", "tick", "update", "run"});
  });
  return steps.empty() ? operators : steps;
}

std::vector<std::string> siblingsOf(Sources& sources, const std::string& root, std::string_view rootSuffix,
                                    std::initializer_list<std::string_view> suffixes) {
  const std::string stem = root.ends_with(rootSuffix) ? root.substr(0, root.size() - rootSuffix.size()) : root;
  std::vector<std::string> names;
  for (const std::string_view suffix : suffixes) {
    if (std::string name = stem + std::string(suffix); sources.hasBody(name)) names.push_back(std::move(name));
  }
  return names;
}

std::vector<std::string> initBesideStep(Sources& sources, const std::string& root) {
  std::vector<std::string> names = siblingsOf(sources, root, "_step", {"_initialize", "_reset", "_ctx_reset"});
  names.resize(std::min<size_t>(names.size(), 1));
  return names;
}

std::vector<std::string> nearestInFile(Sources& sources, const std::string& root,
                                       const std::function<bool(const frontend::FunctionInfo&)>& admits) {
  frontend::Code& code = sources.code();
  std::vector<std::string> names = code.functions();
  std::erase_if(names, [&](const std::string& name) {
    return name == root || code.function(name)->file != code.function(root)->file || !admits(*code.function(name));
  });
  if (names.empty()) return {};
  const auto sharedStart = [&](const std::string& name) {
    return std::ranges::mismatch(name, root).in1 - name.begin();
  };
  return {*std::ranges::max_element(names, {}, sharedStart)};
}

bool includesByItsHeader(sources::Folder& folder, const std::filesystem::path& file, std::string_view sign) {
  const std::filesystem::path header = folder.find(file.stem().string() + ".h", file.parent_path());
  return contains(folder.text(file), sign) || (!header.empty() && contains(folder.text(header), sign));
}

std::vector<std::string> functionsWith(Sources& sources, std::string_view part) {
  sources.prepare({});
  std::vector<std::string> names = sources.code().functions();
  std::erase_if(
      names, [&](const std::string& name) { return !contains(name, part) || sources.code().function(name)->isStatic; });
  if (names.empty()) sources.blameUnparsed(std::string(part));
  return names;
}

std::string withoutComments(std::string_view text) {
  std::string code;
  for (size_t open = text.find("/*"); open != std::string_view::npos; open = text.find("/*")) {
    code.append(text.substr(0, open)).append(" ");
    const size_t close = text.find("*/", open + 2);
    text.remove_prefix(close == std::string_view::npos ? text.size() : close + 2);
  }
  return code.append(text);
}

std::set<std::string> declaredIn(std::string_view commented) {
  const std::string text = withoutComments(commented);
  const auto isBlank = [](char c) { return std::isspace(static_cast<unsigned char>(c)) != 0; };
  std::set<std::string> names;
  for (size_t stop = text.find(';'); stop != std::string_view::npos; stop = text.find(';', stop + 1)) {
    size_t end = stop;
    while (end > 0 && (isBlank(text[end - 1]) || text[end - 1] == ']'))
      end = isBlank(text[end - 1]) ? end - 1 : std::min(text.rfind('[', end - 1), end - 1);
    size_t start = end;
    while (start > 0 && isWordCharacter(text[start - 1])) --start;
    names.emplace(text.substr(start, end - start));
  }
  return names;
}

void markAsBoolean(ir::Program& program, const std::set<std::string>& names) {
  const ir::TypeId number = ir::Builder(program).typeFor(ir::Scalar::I32);
  const ir::TypeId truth = ir::Builder(program).typeFor(ir::Scalar::I32, ir::TypeKind::Bool);
  for (std::vector<ir::Port>* ports : {&program.inputs, &program.outputs}) {
    for (ir::Port& port : *ports) port.type = port.type == number && names.contains(port.name) ? truth : port.type;
  }
  for (ir::Variable& variable : program.variables) {
    const auto input = std::ranges::find(program.inputs, variable.address, &ir::Port::address);
    if (input != program.inputs.end() && variable.type == number) variable.type = input->type;
  }
}

void addByUse(harness::Ports& ports, const frontend::Parameter& parameter, const std::string& variable) {
  const bool isOutput = parameter.byPointer && !parameter.object.isConst && parameter.isWritten;
  ports.addParameter(isOutput ? Direction::Output : Direction::Input, parameter.object, variable);
}

bool addIfUndefined(harness::Ports& ports, const frontend::GlobalInfo& global) {
  const frontend::Object& object = global.object;
  if (global.isDefined || !ports.reach().globalsUsed.contains(object.name)) return false;
  const bool isOutput = !object.isVolatile && ports.reach().globalsWritten.contains(object.name);
  ports.addUndefined(isOutput ? Direction::Output : Direction::Input, object, object.name);
  return true;
}

}  // namespace tecs::generators
