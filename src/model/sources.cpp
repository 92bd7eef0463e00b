#include "model/sources.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "model/library_headers.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::model {

using Path = Folder::Path;

namespace {

constexpr size_t kBannerBytes = 2000;

std::vector<Path> headersAmong(std::vector<Path> files) {
  std::erase_if(files, [](const Path& file) { return file.extension() != ".h"; });
  return files;
}

std::string versionIn(std::string_view text) {
  const size_t student = text.substr(0, kBannerBytes).find("Student");
  if (student != std::string_view::npos) return " (Student)";
  const size_t at = text.substr(0, kBannerBytes).find(" 6.");
  return at == std::string_view::npos
             ? ""
             : std::string(text.substr(at, text.find_first_not_of("0123456789.", at + 1) - at));
}

bool isShared(const Path& file) {
  return contains(file.stem().string(), "kcg_") || file.stem().string().starts_with("swan_");
}

}  // namespace

Sources::Sources(ProjectOptions given)
    : options(resolved(std::move(given))),
      folder(options.folder, options.includes, headersAmong(options.sources)),
      home_(folder.path()) {
  recognize();
  if (generator == Generator::EmbeddedCoder) recognizeTarget();
  readMapping();
  chooseFlags();
  std::vector<std::string> flags = flags_;
  flags.push_back("-I" + frontend::writeHeaders({}, scratch_.path()).string());
  if (intBits == 16) {
    const Path library = frontend::writeHeaders(smallLibrary(), scratch_.path() / "library");
    flags.insert(flags.end(), {"--target=msp430", "-ffreestanding", "-nostdlibinc", "-isystem" + library.string()});
  }
  code_ = std::make_unique<frontend::Code>(flags);
}

void Sources::recognize() {
  for (const auto& [name, kind] :
       {std::pair{"kcg_types.h", Generator::Kcg}, std::pair{"swan_types.h", Generator::ScadeOne}}) {
    const Path types = folder.find(name, folder.path());
    if (types.empty()) continue;
    if (const std::vector<Path> all = folder.findAll(name); types.parent_path() != folder.path() && all.size() > 1) {
      throw InputError(options.folder.string(), 0,
                       fmt::format("it holds several folders of generated code, such as {} and {}; name one of them",
                                   all[0].parent_path().lexically_relative(folder.path()).string(),
                                   all[1].parent_path().lexically_relative(folder.path()).string()));
    }
    generator = kind;
    generatorName = kind == Generator::Kcg ? "KCG" + versionIn(folder.text(types)) : "Scade One";
    home_ = types.parent_path();
    return;
  }
  struct Sign {
    const char* inHeader;
    Generator generator;
    const char* name;
  };
  static constexpr Sign kSigns[] = {{"\"rtwtypes.h\"", Generator::EmbeddedCoder, "Simulink Embedded Coder"},
                                    {"\"pervasives.h\"", Generator::Heptagon, "Heptagon"},
                                    {"\"lustre_", Generator::Lustre, "Lustre v6"},
                                    {"\"sc_types.h\"", Generator::Yakindu, "Yakindu"}};
  for (const Path& header : headersAmong(folder.files())) {
    const auto* sign =
        std::ranges::find_if(kSigns, [&](const Sign& s) { return contains(folder.text(header), s.inHeader); });
    if (sign == std::end(kSigns)) continue;
    generator = sign->generator;
    generatorName = sign->name;
    return;
  }
}

/// Embedded Coder spells its types for one processor, and includes that board's headers whether it needs them or not.
void Sources::recognizeTarget() {
  const Path types = folder.find("rtwtypes.h");
  if (!types.empty() && contains(folder.text(types), "typedef int int16_T;")) intBits = 16;
  folder.forgiveMissingHeaders();
}

bool Sources::isStub(const std::string& name) const {
  return std::ranges::any_of(options.stubs, [&](const std::string& pattern) {
    return pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1)) : pattern == name;
  });
}

Path Sources::sensorHeader() const {
  return isScade() ? folder.find(generator == Generator::Kcg ? "kcg_sensors.h" : "swan_sensors.h", home_) : Path();
}

void Sources::readMapping() {
  const std::pair<const char*, Mapping (*)(const Path&, const std::string&)> readers[] = {
      {"mapping.xml", readKcgMapping}, {"kcg_trace.xml", readKcgTrace}, {"cg_map.json", readSwanMap}};
  for (const auto& [name, read] : readers) {
    const Path file = isScade() && mapping.nodes.empty() ? folder.find(name, home_) : Path();
    if (!file.empty()) mapping = read(file, readFile(file));
  }
}

void Sources::chooseFlags() {
  flags_ = {"-I" + home_.string(), fmt::format("-Dmain={}", frontend::kUserMain)};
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
  if (generator != Generator::Kcg) return;
  for (const auto& [macro, marker] :
       {std::pair{"kcg_assume", frontend::kAssumeMarker}, std::pair{"kcg_guarantee", frontend::kAssertMarker}}) {
    flags_.push_back(fmt::format("-D{}(condition)=((void) __builtin_expect(!!(condition), {}))", macro, int{marker}));
  }
  // KCG spells its 32-bit types `long`, which has 64 bits here, and lets a macro override each.
  const Path types = folder.find("kcg_types.h", home_);
  const auto overrides = [&](const Path& file) {
    return file != types && contains(folder.text(file), "#define kcg_int32");
  };
  const bool given =
      std::ranges::any_of(options.defines, [](const std::string& define) { return define.starts_with("kcg_int32"); });
  if (intBits == 32 && !given && contains(folder.text(types), "#ifndef kcg_int32") &&
      std::ranges::none_of(folder.closure({types}), overrides)) {
    flags_.insert(flags_.end(), {"-Dkcg_int32=int", "-Dkcg_uint32=unsigned"});
  }
}

bool Sources::isImported(const Path& file) const {
  return file.extension() == ".dc" || std::ranges::find(options.sources, file) != options.sources.end();
}

std::vector<std::string> Sources::scadeOperators() {
  std::vector<std::string> names;
  for (const auto& [name, node] : mapping.nodes) {
    if (!node.isImported && !folder.find(name + ".c", home_).empty()) names.push_back(name);
  }
  if (!names.empty()) return names;
  const Path list = folder.find("kcg_files.txt", home_);
  const std::string listed = list.empty() ? "" : "\n" + decoded(folder.text(list)) + "\n";
  for (const Path& file : folder.files()) {
    const std::string name = file.stem().string();
    if (file.extension() != ".c" || file.parent_path() != home_ || isShared(file) ||
        (!listed.empty() && !contains(listed, "\n" + name + ".c\n")))
      continue;
    const Path header = folder.find(name + ".h", home_);
    if (!header.empty() && contains(folder.text(header), " " + name + "(")) names.push_back(name);
  }
  return names;
}

std::vector<Path> Sources::scadeFiles(const std::string& name) {
  std::vector<Path> files;
  const auto add = [&](const std::string& fileName) {
    const Path file = folder.find(fileName, home_);
    if (!file.empty() && std::ranges::find(files, file) == files.end()) files.push_back(file);
    return !file.empty();
  };
  for (const char* part : {".c", "_inputs.c", "_outputs.c", "_context.c"}) add(name + part);
  if (!files.empty()) add(sensorHeader().filename().string());
  for (size_t known = 0; known != files.size();) {
    const std::vector<Path> added(files.begin() + static_cast<ptrdiff_t>(std::exchange(known, files.size())),
                                  files.end());
    for (const Path& header : folder.closure(added)) {
      const std::string stem = header.stem().string();
      // A template serves only where the user gives no body.
      const bool given = std::ranges::any_of(
          options.sources, [&](const Path& source) { return contains(folder.text(source), stem + "("); });
      if (header.extension() != ".c" && !add(stem + ".c") && !given) add(stem + ".dc");
    }
  }
  return files;
}

std::vector<Path> Sources::candidates() {
  std::vector<Path> files = options.listedSources.empty() ? folder.files() : options.listedSources;
  std::erase_if(files, [](const Path& file) { return lowered(file.extension().string()) != ".c"; });
  return files;
}

const std::vector<Path>& Sources::handWritten() {
  if (!handWritten_) {
    handWritten_ = candidates();
    std::erase_if(*handWritten_, [&](const Path& file) { return isScade() && isGenerated(file); });
  }
  return *handWritten_;
}

bool Sources::isGenerated(const Path& file) {
  return contains(std::string_view(folder.text(file)).substr(0, 8), "/* $");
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
  std::set<Path> files;
  for (const std::string& name : isScade() ? operators : std::vector<std::string>()) {
    std::ranges::copy_if(scadeFiles(name), std::inserter(files, files.end()),
                         [&](const Path& file) { return !parsed_.contains(file) && !unparsed_.contains(file); });
  }
  if (isScade() && !files.empty()) {
    std::string text;
    for (const Path& file : files) text += frontend::includeLine(file);
    supplyHeaders({files.begin(), files.end()});
    try {
      code_->parse(home_ / "tecs-joined.c", text);
      parsed_.insert(files.begin(), files.end());
      joined_.insert(files.begin(), files.end());
    } catch (const InputError&) {
      // Files that were edited by hand may clash, and one bad file must not stop the operators that do without it.
      for (const Path& file : files) tryToParse(file);
    }
  }
  if (isScade() && operators.size() == 1) {
    for (const Path& file : scadeFiles(operators[0])) {
      if (unparsed_.contains(file)) std::rethrow_exception(unparsed_.at(file));
    }
  }
  for (const Path& file : isScade() ? std::vector<Path>() : candidates()) tryToParse(file);
}

bool Sources::seek(const std::string& name) {
  const auto hasBody = [&] {
    return (code_->function(name) != nullptr && code_->function(name)->hasBody) ||
           (code_->global(name) != nullptr && code_->global(name)->isDefined);
  };
  for (const Path& file : handWritten()) {
    if (hasBody()) break;
    if (!parsed_.contains(file) && contains(folder.text(file), name)) tryToParse(file);
  }
  return hasBody();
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
    if (!parsed_.contains(file) || (!isScade() && file == rootFile)) continue;
    all.push_back(file);
    if (joined_.contains(file) && !isShared(file)) {
      together.push_back(file);
    } else {
      plan.units.push_back({{file}, folder.closure({file})});
    }
  }
  if (!together.empty()) plan.units.push_back({together, folder.closure(together)});
  plan.filesRead = folder.closure(all);
  plan.suppliedHeaders = folder.suppliedHeaders();
  if (intBits == 16) addPlanForHost(plan);
  return plan;
}

void Sources::addPlanForHost(frontend::BuildPlan& plan) {
  frontend::BuildPlan copy = plan;
  // The copy is preprocessed already.
  std::erase_if(copy.flags, [](const std::string& flag) { return flag.starts_with("-include"); });
  const auto rewritten = [&](const std::string& text) {
    const std::optional<std::string> result = code_->forWiderInt(home_ / "tecs-host.c", text);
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

}  // namespace tecs::model
