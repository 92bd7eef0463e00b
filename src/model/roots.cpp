#include "model/roots.h"

#include <fmt/format.h>

#include <algorithm>

#include "model/interface.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::model {
namespace {

constexpr size_t kMostNamesShown = 12;

bool hasWord(const std::string& name, std::initializer_list<std::string_view> words) {
  const std::vector<std::string> parts = split(lowered(name), '_');
  return std::ranges::any_of(words, [&](std::string_view word) {
    return std::ranges::find(parts, word) != parts.end() || lowered(name).ends_with(word);
  });
}

bool isInit(const std::string& name) { return hasWord(name, {"init", "initialize", "initialise"}); }

/// The suffix of a generator's step functions.
std::string_view stepSuffix(Generator generator) {
  return generator == Generator::Yakindu ? "_runCycle" : generator == Generator::Unknown ? "" : "_step";
}

std::vector<std::string> rootsInConfig(Sources& sources) {
  for (const char* name : {"kcg_s2c_config.txt", "config.txt"}) {
    const Folder::Path file = sources.folder.find(name, sources.home());
    if (file.empty()) continue;
    const std::vector<std::string> words =
        split(replaced(replaced(decoded(sources.folder.text(file)), "\n", " "), "\"", ""), ' ');
    const auto flag =
        std::ranges::find_if(words, [](const std::string& word) { return word == "-root" || word == "-node"; });
    if (flag != words.end() && flag + 1 != words.end()) return split(flag[1], ',');
  }
  return {};
}

std::vector<std::string> namesMatching(Sources& sources, const std::vector<std::string>& operators,
                                       const std::string& name) {
  if (std::ranges::find(operators, name) != operators.end()) return {name};
  std::vector<std::string> found;
  for (const bool exact : {true, false}) {
    for (const std::string& candidate : found.empty() ? operators : std::vector<std::string>()) {
      const std::string model = modelNameOf(sources, candidate);
      if (exact ? model == name : model.ends_with("::" + name)) found.push_back(candidate);
    }
  }
  return found;
}

std::vector<std::string> scadeRoots(Sources& sources, const std::vector<std::string>& operators) {
  std::vector<std::string> roots;
  std::ranges::copy_if(operators, std::back_inserter(roots), [&](const std::string& name) {
    return sources.mapping.nodes.contains(name) && sources.mapping.nodes.at(name).isRoot;
  });
  for (const std::string& name : roots.empty() ? rootsInConfig(sources) : std::vector<std::string>())
    std::ranges::copy(namesMatching(sources, operators, name), std::back_inserter(roots));
  if (!roots.empty()) return roots;
  // Only roots have an input structure; failing that, a root is what no other operator includes.
  std::ranges::copy_if(operators, std::back_inserter(roots), [&](const std::string& name) {
    return contains(sources.folder.text(sources.folder.find(name + ".h", sources.home())), "*inC");
  });
  if (!roots.empty()) return roots;
  roots = operators;
  for (const std::string& name : operators) {
    for (const Folder::Path& header : sources.folder.closure({sources.folder.find(name + ".c", sources.home())})) {
      if (header.stem() != name) std::erase(roots, header.stem().string());
    }
  }
  return roots;
}

std::vector<std::string> uncalled(Sources& sources, std::vector<std::string> operators) {
  for (const std::string& name : std::vector(operators)) {
    for (const auto& [callee, count] : sources.code().function(name)->calls) {
      if (callee != name) std::erase(operators, callee);
    }
  }
  // Heptagon and Lustre write a file for each node that was ever compiled, with copies of what it calls.
  for (const std::string& name :
       sources.generator == Generator::Unknown ? std::vector<std::string>() : std::vector(operators)) {
    for (const auto& [callee, count] : reachOf(sources, name).calls) {
      if (callee != name) std::erase(operators, callee);
    }
  }
  std::vector<std::string> steps;
  // Heptagon's own main loop calls the node that was compiled as the root.
  if (const frontend::FunctionInfo* main = sources.code().function("main");
      main != nullptr && sources.generator == Generator::Heptagon) {
    std::ranges::copy_if(operators, std::back_inserter(steps),
                         [&](const std::string& name) { return main->calls.contains(name); });
    if (!steps.empty()) return steps;
  }
  std::ranges::copy_if(operators, std::back_inserter(steps), [](const std::string& name) {
    return hasWord(name, {"step", "cycle", "tick", "update", "run"});
  });
  return steps.empty() ? operators : steps;
}

std::string listed(std::vector<std::string> names) {
  const size_t more = names.size() - std::min(names.size(), kMostNamesShown);
  names.resize(names.size() - more);
  return fmt::format("{}{}", fmt::join(names, ", "), more != 0 ? fmt::format(" and {} more", more) : "");
}

}  // namespace

bool isHousekeeping(Sources& sources, const std::string& function, const Folder::Path& file) {
  if (sources.isScade())
    return lowered(file.stem().string()) != lowered(function) &&
           (sources.isGenerated(file) || isInit(function) || hasWord(function, {"reset"}) ||
            contains(function, "_comp_") || contains(function, "swan_"));
  return sources.generator != Generator::Unknown && (isInit(function) || function.ends_with("_reset"));
}

std::vector<std::string> operatorsOf(Sources& sources) {
  if (sources.isScade()) return sources.scadeOperators();
  sources.prepare({});
  std::vector<std::string> names = sources.code().functions();
  std::erase_if(names, [&](const std::string& name) {
    const frontend::FunctionInfo& function = *sources.code().function(name);
    return !name.ends_with(stepSuffix(sources.generator)) || function.isStatic || sources.isImported(function.file) ||
           name == "main" || isInit(name) || hasWord(name, {"reset"}) || name.starts_with("Lustre_");
  });
  return names;
}

std::string modelNameOf(Sources& sources, const std::string& function) {
  if (const auto node = sources.mapping.nodes.find(function); node != sources.mapping.nodes.end())
    return node->second.modelName;
  const Folder::Path file = sources.isScade() ? sources.folder.find(function + ".c", sources.home()) : "";
  if (file.empty()) return function;
  // KCG writes the model's name in a comment on the line before the definition.
  const std::string_view text = sources.folder.text(file);
  const size_t definition = text.find(" " + function + "(");
  const std::string_view before =
      trimmed(text.substr(0, definition == std::string_view::npos ? 0 : text.rfind('\n', definition) + 1));
  if (!before.ends_with("*/") || !contains(before, "/*")) return function;
  std::string_view name = trimmed(before.substr(before.rfind("/*") + 2, before.size() - before.rfind("/*") - 4));
  if (name.ends_with('/')) name.remove_suffix(1);
  return !name.empty() && std::ranges::all_of(name, [](char c) { return isWordCharacter(c) || c == ':'; })
             ? std::string(name)
             : function;
}

std::string findRoot(Sources& sources, const std::string& name) {
  const std::string folder = sources.options.folder.string();
  const std::vector<std::string> operators = operatorsOf(sources);
  std::vector<std::string> found = !name.empty()       ? namesMatching(sources, operators, name)
                                   : sources.isScade() ? scadeRoots(sources, operators)
                                                       : uncalled(sources, operators);
  if (found.size() == 1) return found[0];
  if (found.size() > 1)
    throw InputError(
        folder, 0,
        "there are several roots: " + listed(found) + "; choose one with --root, or test every operator with --all");
  const bool hasOwnFile = sources.isScade() && !sources.folder.find(name + ".c", sources.home()).empty() &&
                          !sources.folder.find(name + ".h", sources.home()).empty();
  if (const frontend::FunctionInfo* function = sources.code().function(name);
      hasOwnFile || (function != nullptr && function->hasBody))
    return name;
  sources.blameUnparsed(name);
  if (name.empty() && sources.code().function("main") != nullptr) return "main";
  if (name.empty())
    throw InputError(
        folder, 0,
        "found no root operator; name the folder that holds the generated C, or its step function with --root");
  const std::string near = suggestion(name, operators);
  throw InputError(
      folder, 0,
      "there is no operator '" + name + "'" + (near.empty() ? "; give --root one of " + listed(operators) : near));
}

std::vector<std::string> initsOf(Sources& sources, const std::string& root) {
  frontend::Code& code = sources.code();
  const auto exists = [&](const std::string& name) {
    return code.function(name) != nullptr && code.function(name)->hasBody;
  };
  for (const std::string& name : sources.options.inits) {
    if (!exists(name) && !sources.seek(name))
      throw InputError("--init " + name + ": there is no such function" + suggestion(name, code.functions()));
  }
  if (!sources.options.inits.empty()) return sources.options.inits;
  const std::string stem = root.substr(
      0, root.size() - (root.ends_with(stepSuffix(sources.generator)) ? stepSuffix(sources.generator).size() : 0));
  std::vector<std::string> names;
  if (const auto node = sources.mapping.nodes.find(root); node != sources.mapping.nodes.end())
    names = {node->second.init, node->second.reset};
  if (sources.generator == Generator::Yakindu) names = {stem + "_init", stem + "_enter"};
  if (!sources.isScade() && sources.generator != Generator::Unknown)
    names.insert(names.end(), {stem + "_initialize", stem + "_reset", stem + "_ctx_reset"});
  std::erase_if(names, [&](const std::string& name) { return !exists(name); });
  if (!names.empty()) return sources.generator == Generator::Yakindu ? names : std::vector{names[0]};
  if (!sources.isScade() && sources.generator != Generator::Unknown) return {};
  // Else what stands in the root's file, is called like one, and shares the longest start with the root.
  const Folder::Path file = code.function(root)->file;
  const std::map<std::string, unsigned> called = reachOf(sources, root).calls;
  for (const bool reset : {false, true}) {
    for (const std::string& name : code.functions()) {
      if (name == root || !(reset ? hasWord(name, {"reset"}) : isInit(name)) || code.function(name)->file != file)
        continue;
      if (sources.isScade() || (!code.function(name)->isStatic && (!reset || !called.contains(name))))
        names.push_back(name);
    }
    const auto sharedStart = [&](const std::string& name) {
      return std::ranges::mismatch(name, root).in1 - name.begin();
    };
    if (!names.empty()) return {*std::ranges::max_element(names, {}, sharedStart)};
  }
  return {};
}

}  // namespace tecs::model
