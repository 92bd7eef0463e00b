#include "sources/sources.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "sources/standard_headers.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::sources {

using Path = Folder::Path;

Sources::Sources(Folder& folder, const Options& options, const Layout& layout)
    : folder(folder), options(options), layout(layout) {
  folder.findStandInsWith([&layout](const Folder::MissingHeader& header) { return layout.standInFor(header); });
  chooseFlags();
  std::vector<std::string> flags = flags_;
  flags.push_back("-I" + frontend::writeHeaders({}, scratch_.path()).string());
  if (layout.intBits() == 16) {
    const Path library = frontend::writeHeaders(smallLibrary(), scratch_.path() / "library");
    flags.insert(flags.end(), {"--target=msp430", "-ffreestanding", "-nostdlibinc", "-isystem" + library.string()});
  }
  code_ = std::make_unique<frontend::Code>(flags);
}

bool Sources::isStub(const std::string& name) const {
  return std::ranges::any_of(options.stubs, [&](const std::string& pattern) {
    return pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1)) : pattern == name;
  });
}

void Sources::chooseFlags() {
  flags_ = {"-I" + layout.home().string(), fmt::format("-Dmain={}", frontend::kUserMain)};
  for (const Path& include : options.includes) flags_.push_back("-I" + include.string());
  for (const std::string& define : options.defines) flags_.push_back("-D" + define);
  for (const Path& header : headersAmong(options.sources)) {
    // Nothing includes a header that the user wrote for tecs alone, so it goes before every file.
    const auto mentions = [&](const Path& file) {
      const std::string extension = lowered(file.extension().string());
      return file != header && (extension == ".c" || extension == ".h") &&
             contains(lowered(folder.text(file)), lowered(header.filename().string()));
    };
    if (std::ranges::none_of(folder.files(), mentions)) flags_.push_back("-include" + header.string());
  }
  std::ranges::copy(layout.flags(), std::back_inserter(flags_));
}

bool Sources::isImported(const Path& file) const {
  return layout.isTemplate(file) || std::ranges::find(options.sources, file) != options.sources.end();
}

const std::vector<Path>& Sources::handWritten() {
  if (!handWritten_) {
    handWritten_ = options.listedSources.empty() ? folder.files() : options.listedSources;
    std::erase_if(*handWritten_, [&](const Path& file) {
      return lowered(file.extension().string()) != ".c" || layout.isGenerated(file);
    });
  }
  return *handWritten_;
}

std::vector<Path> Sources::filesOf(const std::string& name) {
  std::vector<Path> files = layout.filesOf(name);
  std::ranges::copy(options.sources, std::back_inserter(files));
  // An imported function's body may be in any file that was not generated.
  std::ranges::copy(handWritten(), std::back_inserter(files));
  return folder.closure(files);
}

void Sources::supplyHeaders(const std::vector<Path>& files) {
  folder.closure(files);
  if (std::exchange(headersWritten_, folder.suppliedHeaders().size()) != folder.suppliedHeaders().size())
    frontend::writeHeaders(folder.suppliedHeaders(), scratch_.path());
}

void Sources::parse(const Path& file) {
  if (parsed_.contains(file)) return;
  supplyHeaders({file});
  code_->parse(file, folder.text(file));
  parsed_.insert(file);
}

void Sources::tryToParse(const Path& file) {
  try {
    if (!unparsed_.contains(file)) parse(file);
  } catch (const InputError&) {
    unparsed_[file] = std::current_exception();
  }
}

void Sources::prepare(const std::vector<std::string>& operators) {
  for (const Path& source : options.sources) {
    if (source.extension() != ".h") parse(source);
  }
  if (!layout.hasFilesByOperator()) {
    for (const Path& file : handWritten()) tryToParse(file);
    return;
  }
  prepareTogether(operators);
  if (operators.size() != 1) return;
  for (const Path& file : layout.filesOf(operators[0])) {
    if (unparsed_.contains(file)) std::rethrow_exception(unparsed_.at(file));
  }
}

/// As one translation unit, which saves reading a large header of types for each file.
void Sources::prepareTogether(const std::vector<std::string>& operators) {
  std::set<Path> files;
  for (const std::string& name : operators) {
    std::ranges::copy_if(layout.filesOf(name), std::inserter(files, files.end()),
                         [&](const Path& file) { return !parsed_.contains(file) && !unparsed_.contains(file); });
  }
  if (files.empty()) return;
  std::string text;
  for (const Path& file : files) text += frontend::includeLine(file);
  supplyHeaders({files.begin(), files.end()});
  try {
    code_->parse(layout.home() / "tecs-joined.c", text);
    parsed_.insert(files.begin(), files.end());
    joined_.insert(files.begin(), files.end());
  } catch (const InputError&) {
    // Files that were edited by hand may clash, and one bad file must not stop the operators that do without it.
    for (const Path& file : files) tryToParse(file);
  }
}

bool Sources::hasBody(const std::string& function) {
  const frontend::FunctionInfo* found = code_->function(function);
  return found != nullptr && found->hasBody;
}

bool Sources::seek(const std::string& name) {
  const auto isDefined = [&] {
    return hasBody(name) || (code_->global(name) != nullptr && code_->global(name)->isDefined);
  };
  for (const Path& file : handWritten()) {
    if (isDefined()) break;
    if (!parsed_.contains(file) && contains(folder.text(file), name)) tryToParse(file);
  }
  return isDefined();
}

void Sources::blameUnparsed(const std::string& word) {
  // The file that defines it has it on a line that is not indented.
  const auto defines = [&](const std::string& line) { return contains(line, word) && isWordCharacter(line[0]); };
  for (const auto& [file, error] : unparsed_) {
    if (!word.empty() && std::ranges::any_of(split(folder.text(file), '\n'), defines)) std::rethrow_exception(error);
  }
  for (const auto& [file, error] : unparsed_) {
    if (contains(folder.text(file), word)) std::rethrow_exception(error);
  }
}

frontend::BuildPlan Sources::plan(frontend::Harness harness, const frontend::Lowered& lowered, const Path& rootFile) {
  frontend::BuildPlan plan{.harness = std::move(harness), .flags = flags_};
  std::vector<Path> together;
  std::vector<Path> all = headersAmong(options.sources);
  all.push_back(rootFile);
  std::set<Path> files = lowered.units;
  std::ranges::copy_if(lowered.files, std::inserter(files, files.end()),
                       [&](const Path& file) { return joined_.contains(file); });
  for (const Path& file : files) {
    if (!parsed_.contains(file) || (!layout.hasFilesByOperator() && file == rootFile)) continue;
    all.push_back(file);
    if (joined_.contains(file) && !layout.isCommon(file)) {
      together.push_back(file);
    } else {
      plan.units.push_back({{file}, folder.closure({file})});
    }
  }
  if (!together.empty()) plan.units.push_back({together, folder.closure(together)});
  plan.filesRead = folder.closure(all);
  plan.suppliedHeaders = folder.suppliedHeaders();
  if (layout.intBits() == 16) addPlanForHost(plan);
  return plan;
}

void Sources::addPlanForHost(frontend::BuildPlan& plan) {
  frontend::BuildPlan copy = plan;
  // The copy is preprocessed already.
  std::erase_if(copy.flags, [](const std::string& flag) { return flag.starts_with("-include"); });
  const auto rewritten = [&](const std::string& text) {
    const std::optional<std::string> result = code_->forWiderInt(layout.home() / "tecs-host.c", text);
    plan.runsHere = plan.runsHere && result;
    return result.value_or("");
  };
  copy.harness.text = rewritten(plan.harness.text);
  for (frontend::BuildPlan::Unit& unit : copy.units) {
    std::string text;
    for (const Path& source : unit.sources) text += frontend::includeLine(source);
    text = rewritten(text);
    unit.sources = {"tecs-host-" + shortHash(text) + ".c"};
    copy.suppliedHeaders[unit.sources[0].string()] = text;
  }
  if (plan.runsHere) plan.forHost = std::make_shared<const frontend::BuildPlan>(std::move(copy));
}

}  // namespace tecs::sources
