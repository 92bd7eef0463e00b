#include "sources/sources.h"

#include <fmt/format.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/Triple.h>

#include <algorithm>
#include <utility>

#include "sources/standard_headers.h"
#include "sources/tables.h"
#include "support/deadline.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::sources {

using Path = Folder::Path;

namespace {

/// How many files that do not parse are looked for at once. Each operator finds the rest of its own.
constexpr size_t kMostFailuresAhead = 8;

void stopIfInterrupted() {
  if (Deadline::interrupted()) throw InputError("interrupted while the code was being read");
}

/// Whether a line seems to start the definition of a function, or to give a variable its value.
bool seemsToDefine(std::string_view line, const std::string& name) {
  if (line.empty() || !isWordCharacter(line[0]) || line.starts_with("static")) return false;
  const size_t end = line.find_first_of("={;");
  if (end != std::string_view::npos && line[end] == ';') return false;
  const std::string_view head = line.substr(0, std::min(end, line.find('(', line.find(name))));
  for (size_t at = head.find(name); at != std::string_view::npos; at = head.find(name, at + 1)) {
    const size_t after = at + name.size();
    if ((at == 0 || !isWordCharacter(head[at - 1])) && (after == head.size() || !isWordCharacter(head[after])))
      return true;
  }
  return false;
}

/// 0 if there is none.
unsigned lineThatDefines(const std::string& text, const std::string& name) {
  if (!contains(text, name)) return 0;
  const std::vector<std::string> lines = split(text, '\n');
  const auto found = std::ranges::find_if(lines, [&](const std::string& line) { return seemsToDefine(line, name); });
  return found == lines.end() ? 0 : found - lines.begin() + 1;
}

Folder& withStandIns(Folder& folder, const Layout& layout) {
  folder.findStandInsWith([&layout](const Folder::MissingHeader& header) { return layout.standInFor(header); });
  return folder;
}

void append(std::vector<std::string>& list, const std::vector<std::string>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

/// Another target has these headers of tecs's own, and where its int has 32 bits, this machine's after them.
std::map<std::string, std::string> libraryOf(const Target& target) {
  if (target.isThisMachine()) return {};
  return target.intBits == 16 ? smallLibrary() : libraryAdapters();
}

std::vector<std::string> machineFlagsOf(const Target& target) {
  if (target.isThisMachine()) return {};
  std::vector<std::string> flags = target.machineFlags;
  append(flags, {"-ffreestanding", "-nostdlibinc"});
  const std::string processor = llvm::Triple(llvm::sys::getProcessTriple()).getArchName().str();
  if (target.intBits != 16)
    append(flags, {"-idirafter/usr/include/" + processor + "-linux-gnu", "-idirafter/usr/include"});
  return flags;
}

/// Whether a name stands in the text on its own, or at the start of a longer one.
bool hasNameStarting(std::string_view text, std::string_view start) {
  for (size_t at = text.find(start); at != std::string_view::npos; at = text.find(start, at + 1)) {
    if (at == 0 || !isWordCharacter(text[at - 1])) return true;
  }
  return false;
}

}  // namespace

Sources::Sources(Folder& folder, const Options& options, const Layout& layout, Tables tables)
    : folder(folder),
      options(options),
      layout(layout),
      tables_(tables),
      flags_(withStandIns(folder, layout), options, layout) {
  if (!layout.target().isThisMachine())
    library_ = frontend::writeHeaders(libraryOf(layout.target()), scratch_.path() / "library");
  supplied_ = frontend::writeHeaders({}, scratch_.path());
  code_ = std::make_unique<frontend::Code>(
      frontend::Code::Setup{[this](const Path& path, const std::string& text) { return flagsFor(path, text); },
                            [this](const Path& file) { return standingOf(file); }});
}

/// What tecs writes around a file, such as the harness, has that file's flags.
std::vector<std::string> Sources::flagsFor(const Path& path, const std::string& text) const {
  std::vector<std::string> flags = machineFlagsOf(layout.target());
  if (!library_.empty()) flags.push_back("-isystem" + library_.string());
  append(flags, layout.target().dialect);
  const bool isListed = options.database && options.database->commands.contains(path);
  append(flags, flags_.own(isListed ? path : flags_.includedBy(text)));
  // The text may start with the file's preamble, which has its forced headers.
  std::erase_if(flags, [&](const std::string& flag) {
    constexpr std::string_view kForce = "-include";
    return !isListed && flag.starts_with(kForce) && contains(text, frontend::includeLine(flag.substr(kForce.size())));
  });
  append(flags, flags_.common());
  flags.push_back("-I" + supplied_.string());
  for (const auto& [name, header] : folder.suppliedHeaders()) {
    if (name.starts_with('/'))
      append(flags, {"-Xclang", "-remap-file", "-Xclang", name + ";" + standInFile(name).string()});
  }
  return flags;
}

frontend::Standing Sources::standingOf(const Path& file) const {
  if (std::ranges::count(options.sources, file) != 0) return frontend::Standing::Needed;
  if (layout.isTemplate(file)) return frontend::Standing::Template;
  return ofOperators_.contains(file) ? frontend::Standing::Needed : frontend::Standing::Found;
}

bool Sources::isStub(const std::string& name) const {
  return std::ranges::any_of(options.stubs, [&](const std::string& pattern) {
    return pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1)) : pattern == name;
  });
}

bool Sources::isImported(const Path& file) const {
  return layout.isTemplate(file) || std::ranges::find(options.sources, file) != options.sources.end();
}

const std::vector<Path>& Sources::handWritten() {
  if (!handWritten_) {
    handWritten_ = options.database ? options.database->files : folder.files();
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
  files = readsOf(files);
  if (options.database) std::ranges::copy(options.database->responseFiles, std::back_inserter(files));
  std::ranges::copy(folder.unreadCode(), std::back_inserter(files));
  return files;
}

std::function<bool(const Path&)> Sources::othersThan(const std::string& name) {
  std::set<Path> others = ofOperators_;
  if (!others.empty()) {
    for (const Path& own : filesOf(name)) others.erase(own);
  }
  return [others = std::move(others)](const Path& file) { return others.contains(file); };
}

bool Sources::isNamedOutside(const std::string& name, const std::string& function) {
  if (!layout.hasFilesByOperator()) return false;
  const std::vector<Path> own = layout.filesOf(name);
  return std::ranges::any_of(folder.files(), [&](const Path& file) {
    return file.extension() == ".c" && layout.isGenerated(file) && hasNameStarting(folder.text(file), function) &&
           std::ranges::count(own, file) == 0;
  });
}

void Sources::supplyHeaders(const std::vector<Path>& files) {
  folder.closure(files);
  if (std::exchange(headersWritten_, folder.suppliedHeaders().size()) != folder.suppliedHeaders().size()) {
    frontend::writeHeaders(folder.suppliedHeaders(), scratch_.path());
    for (const auto& [name, text] : folder.suppliedHeaders()) {
      if (name.starts_with('/')) writeFile(standInFile(name), text);
    }
  }
}

/// For an #include of an absolute path, to which no include folder can lead.
Path Sources::standInFile(const std::string& name) const { return scratch_.path() / (shortHash(name) + ".h"); }

std::string Sources::emptyHeadersOf(const Path& file) {
  const std::set<std::string> names = folder.emptyHeadersOf(readsOf({file}));
  if (names.empty()) return "";
  return fmt::format(". That may follow from what is missing and was taken to be empty, so name its folder with -I: {}",
                     fmt::join(names, ", "));
}

void Sources::parse(const Path& file) {
  if (parsed_.contains(file)) return;
  supplyHeaders(readsOf({file}));
  try {
    code_->parse(file, folder.text(file));
  } catch (const InputError& error) {
    throw InputError(error.what() + emptyHeadersOf(file));
  }
  parsed_.insert(file);
}

void Sources::tryToParse(const Path& file) {
  stopIfInterrupted();
  try {
    if (!unparsed_.contains(file)) parse(file);
  } catch (const InputError&) {
    unparsed_[file] = std::current_exception();
  }
}

/// Only before anything is parsed, since Code notices a use only in what it parses afterwards.
void Sources::leaveOutUnusedTables(const std::vector<std::string>& operators) {
  if (tables_ == Tables::All || !parsed_.empty() || operators.size() != 1 || !layout.hasFilesByOperator()) return;
  const std::vector<Path> files = filesOf(operators[0]);
  for (const Path& file : layout.filesOf(operators[0])) {
    if (file.extension() != ".c" || !layout.isCommon(file) || !layout.isGenerated(file)) continue;
    const auto isUsed = [&](const std::string& name) {
      return std::ranges::any_of(
          files, [&](const Path& other) { return other.stem() != file.stem() && contains(folder.text(other), name); });
    };
    frontend::Abridged abridged = withoutUnusedTables(folder.text(file), isUsed);
    if (!abridged.constants.empty()) code_->abridge(file, std::move(abridged));
  }
  tables_ = Tables::All;
}

void Sources::prepare(const std::vector<std::string>& operators) {
  leaveOutUnusedTables(operators);
  for (const Path& source : options.sources) {
    if (source.extension() != ".h") parse(source);
  }
  if (!layout.hasFilesByOperator()) {
    for (const Path& file : handWritten()) tryToParse(file);
    return;
  }
  prepareTogether(operators);
  seekStrongDefinitions();
  if (operators.size() != 1) return;
  for (const Path& file : layout.filesOf(operators[0])) {
    if (unparsed_.contains(file)) std::rethrow_exception(unparsed_.at(file));
  }
}

/// As few translation units as possible, which saves reading a large header of types for each file.
void Sources::prepareTogether(const std::vector<std::string>& operators) {
  std::set<Path> files;
  for (const std::string& name : operators) {
    std::ranges::copy_if(layout.filesOf(name), std::inserter(files, files.end()),
                         [&](const Path& file) { return !parsed_.contains(file) && !unparsed_.contains(file); });
  }
  ofOperators_.insert(files.begin(), files.end());
  // One bad file is enough to refuse one operator.
  size_t failuresLeft = operators.size() == 1 ? 1 : kMostFailuresAhead;
  std::map<std::vector<std::string>, std::vector<Path>> byFlags;
  for (const Path& file : files) {
    // A file's own macros would reach into the files after it.
    const bool hasMacros = file.extension() != ".h" && !layout.isCommon(file) &&
                           (contains(folder.text(file), "#define") || contains(folder.text(file), "#undef"));
    if (hasMacros) {
      tryToParse(file);
    } else {
      byFlags[flags_.own(Path(file).replace_extension(".c"))].push_back(file);
    }
  }
  for (const auto& [flags, group] : byFlags) parseTogether(group, failuresLeft);
}

void Sources::parseTogether(std::span<const Path> files, size_t& failuresLeft) {
  if (failuresLeft == 0) return;
  stopIfInterrupted();
  const std::vector<Path> all(files.begin(), files.end());
  supplyHeaders(all);
  try {
    if (code_->parseTogether(layout.home(), all)) {
      parsed_.insert(files.begin(), files.end());
      for (const Path& file : files) joined_[file] = files[0];
      return;
    }
  } catch (const InputError&) {
    // Files that were edited by hand may clash, and one bad file must not stop the operators that do without it.
    if (files.size() > 1) {
      parseTogether(files.first(files.size() / 2), failuresLeft);
      return parseTogether(files.subspan(files.size() / 2), failuresLeft);
    }
  }
  for (const Path& file : files) {
    tryToParse(file);
    if (unparsed_.contains(file) && --failuresLeft == 0) return;
  }
}

std::vector<Path> Sources::readAll() {
  for (const Path& file : handWritten()) tryToParse(file);
  std::vector<Path> unread = folder.unreadCode();
  for (const auto& [file, error] : unparsed_) unread.push_back(file);
  // A header that only the missing caller includes may define functions too.
  std::ranges::copy_if(headersAmong(folder.files()), std::back_inserter(unread),
                       [&](const Path& header) { return contains(folder.text(header), "inline"); });
  const std::vector<Path> included = folder.closure({parsed_.begin(), parsed_.end()});
  std::erase_if(unread, [&](const Path& file) { return std::ranges::binary_search(included, file); });
  return unread;
}

bool Sources::hasBody(const std::string& function) {
  const frontend::FunctionInfo* found = code_->function(function);
  return found != nullptr && found->hasBody;
}

/// The cycle may come to a weak name by way of a table, without naming it.
void Sources::seekStrongDefinitions() {
  for (const std::string& name : code_->weakNames()) {
    const auto defines = [&](const Path& file) {
      return !parsed_.contains(file) && lineThatDefines(folder.text(file), name) != 0;
    };
    if (!sought_.contains(name) && std::ranges::any_of(handWritten(), defines)) seek(name);
  }
}

bool Sources::seek(const std::string& name) {
  const std::string word = name.substr(name.rfind(':') + 1);
  if (sought_.insert(word).second) {
    const size_t before = parsed_.size();
    for (const Path& file : handWritten()) {
      if (parsed_.contains(file) || !contains(folder.text(file), word)) continue;
      // Nearly every file mentions a function of the library, and few replace one.
      if (!frontend::isBuiltIn(word) || lineThatDefines(folder.text(file), word) != 0) tryToParse(file);
    }
    if (parsed_.size() != before) seekStrongDefinitions();
  }
  return hasBody(name) || (code_->global(name) != nullptr && code_->global(name)->isDefined);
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

/// A file that could not be parsed may hold the strong definition, and so may one in another language.
void Sources::checkWeak(const std::string& name) {
  for (const auto& [file, error] : unparsed_) {
    if (lineThatDefines(folder.text(file), name) != 0) std::rethrow_exception(error);
  }
  if (!hasBody(name)) return;
  for (const Path& file : folder.unreadCode()) {
    const unsigned line = lineThatDefines(folder.text(file), name);
    if (line == 0) continue;
    throw InputError(
        file.string(), line,
        "this seems to replace the weak '" + name +
            "', but tecs does not read this file; give a body in C with --source, or take the file out of the code");
  }
}

void Sources::addUnits(const frontend::Links& links, frontend::BuildPlan& plan) {
  const auto weakenedIn = [&](const Path& file) {
    std::string text;
    if (!links.weakened.contains(file)) return text;
    for (const std::string& name : links.weakened.at(file)) text += "#pragma weak " + name + "\n";
    return text;
  };
  const Path root = flags_.includedBy(plan.harness.text);
  std::string preamble = flags_.preambleOf(root);
  std::vector<Path> files(links.units.begin(), links.units.end());
  // Of two weak definitions, a linker takes the first.
  std::ranges::stable_sort(files, std::greater(), [&](const Path& file) { return standingOf(file); });
  std::map<Path, size_t> unitOfJoined;
  for (const Path& file : files) {
    // Assembly for the target would stop this machine's compiler, and nothing of that file is run.
    if (links.losers.contains(file) && contains(folder.text(file), "asm")) continue;
    flags_.check(file);
    if (file.extension() != ".h" && contains(plan.harness.text, frontend::includeLine(file))) {
      preamble += weakenedIn(file);
      continue;
    }
    size_t index = plan.units.size();
    if (joined_.contains(file) && !layout.isCommon(file) && !links.weakened.contains(file))
      index = unitOfJoined.try_emplace(joined_.at(file), index).first->second;
    if (index == plan.units.size()) {
      plan.units.push_back({.preamble = flags_.preambleOf(file) + weakenedIn(file), .flags = flags_.standardOf(file)});
      append(plan.units.back().flags, flags_.includesOf(file));
    }
    plan.units[index].sources.push_back(file);
  }
  for (frontend::BuildPlan::Unit& unit : plan.units) unit.reads = readsOf(unit.sources);
  plan.harness.text.insert(0, preamble);
  append(plan.dialect, flags_.standardOf(root));
  const std::vector<std::string> includes = flags_.includesOf(root);
  plan.flags.insert(plan.flags.begin(), includes.begin(), includes.end());
}

/// The lowering cannot see what the preprocessor decided.
std::set<frontend::Trait> Sources::guessedTraits(const frontend::Lowered& lowered, const frontend::BuildPlan& plan) {
  static const std::map<frontend::Trait, std::vector<std::string_view>> kMacros{
      {frontend::Trait::LongWidth,
       {"LONG_M", "ULONG_MAX", "LONG_BIT", "SIZE_MAX", "PTRDIFF_M", "INTPTR_M", "UINTPTR_MAX", "INT_FAST", "UINT_FAST",
        "__LONG_", "__SIZEOF_LONG__", "__SIZEOF_POINTER__", "__SIZEOF_SIZE_T__", "__LP64__", "_LP64", "__ILP32__",
        "__WORDSIZE"}},
      {frontend::Trait::CharSign, {"CHAR_MIN", "CHAR_MAX", "__CHAR_UNSIGNED__"}}};
  std::set<frontend::Trait> traits;
  for (const frontend::Trait trait : layout.target().unknown) {
    const auto testsIt = [&](const Path& file) {
      return kMacros.contains(trait) && !layout.isGenerated(file) &&
             std::ranges::any_of(kMacros.at(trait),
                                 [&](std::string_view macro) { return hasNameStarting(folder.text(file), macro); });
    };
    if (lowered.traits.contains(trait) || std::ranges::any_of(plan.filesRead, testsIt)) traits.insert(trait);
  }
  return traits;
}

frontend::BuildPlan Sources::plan(frontend::Harness harness, const frontend::Lowered& lowered, const Path& rootFile) {
  for (const std::string& name : lowered.links.leftWeak) checkWeak(name);
  const Target& target = layout.target();
  frontend::BuildPlan plan{.harness = std::move(harness),
                           .flags = flags_.common(),
                           .dialect = target.dialect,
                           .machineFlags = machineFlagsOf(target),
                           .libraryHeaders = libraryOf(target),
                           .notes = lowered.links.notes,
                           .runWith = options.runWith};
  append(plan.notes, lowered.notes);
  addUnits(lowered.links, plan);
  if (lowered.links.needsInlining) {
    // Without optimization, a compiler would call the external definition, and there is none.
    for (const char* word : {"inline", "__inline", "__inline__"})
      plan.dialect.push_back(fmt::format("-D{}=__inline__ __attribute__((always_inline))", word));
  }
  std::vector<Path> all = headersAmong(options.sources);
  all.push_back(rootFile);
  all.insert(all.end(), lowered.links.units.begin(), lowered.links.units.end());
  plan.filesRead = readsOf(all);
  plan.suppliedHeaders = folder.suppliedHeaders();
  plan.guessedTraits = guessedTraits(lowered, plan);
  // The flag that narrows this machine's alignment also overrides what the code asks for.
  const auto asksForAlignment = [&](const Path& file) {
    return std::ranges::any_of(std::array{"aligned(", "aligned__", "alignas", "_Alignas"},
                               [&](const char* word) { return contains(folder.text(file), word); });
  };
  const bool liesOtherwise =
      lowered.dependsOnByteOrder && (target.isBigEndian || (target.alignment < alignof(long long) &&
                                                            std::ranges::any_of(plan.filesRead, asksForAlignment)));
  plan.runsHere = !options.runWith.empty() || !liesOtherwise;
  if (options.database && !options.database->missing.empty()) {
    const std::vector<std::string>& missing = options.database->missing;
    plan.notes.push_back(fmt::format("{} lists {} that tecs could not find and did not read, such as {}.",
                                     options.compileCommands.filename().string(), counted(missing.size(), "C file"),
                                     missing[0]));
  }
  if (const Path unread = options.database ? Path() : folder.find("compile_commands.json"); !unread.empty())
    plan.notes.push_back(fmt::format("{} was not read. If the code is built as it says, give it to --compile-commands.",
                                     unread.lexically_relative(folder.path()).string()));
  return plan;
}

std::vector<Path> Sources::readsOf(const std::vector<Path>& files) {
  if (!options.database) return folder.closure(files);
  std::set<Path> reads;
  for (const Path& file : files) std::ranges::move(flags_.readsOf(file), std::inserter(reads, reads.end()));
  return {reads.begin(), reads.end()};
}

void Sources::prepareReplay(frontend::BuildPlan& plan) {
  const bool needsCopy =
      !layout.target().isThisMachine() ||
      std::ranges::any_of(plan.suppliedHeaders, [](const auto& header) { return header.first.starts_with('/'); });
  if (!needsCopy || !plan.runWith.empty() || !plan.runsHere) return;
  frontend::BuildPlan copy = plan;
  // The copy is preprocessed already.
  copy.flags.clear();
  copy.machineFlags.clear();
  copy.libraryHeaders.clear();
  copy.dialect = layout.target().layoutFlags();
  append(copy.dialect, plan.dialect);
  const auto rewritten = [&](const std::string& text) {
    const std::optional<std::string> result = code_->forThisMachine(layout.home() / "tecs-host.c", text);
    plan.runsHere = plan.runsHere && result;
    return result.value_or("");
  };
  copy.harness.text = rewritten(plan.harness.text);
  for (frontend::BuildPlan::Unit& unit : copy.units) {
    unit.preamble = rewritten(unit.text());
    unit.sources.clear();
  }
  if (plan.runsHere) plan.forHost = std::make_shared<const frontend::BuildPlan>(std::move(copy));
}

}  // namespace tecs::sources
