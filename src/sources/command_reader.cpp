#include "sources/command_reader.h"

#include <llvm/Support/Allocator.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/StringSaver.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/Triple.h>

#include <algorithm>
#include <deque>

#include "frontend/data_model.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::sources {

namespace fs = std::filesystem;

namespace {

constexpr unsigned kMostResponseFiles = 100;

using Names = std::initializer_list<std::string_view>;

bool isAmong(std::string_view word, Names names) { return std::ranges::find(names, word) != names.end(); }

bool startsWithAny(std::string_view word, Names starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return word.starts_with(start); });
}

/// By spelling: the trait that a flag sets, and gcc's flag for it. An empty one restores what tecs does anyway.
const std::map<std::string_view, std::pair<std::string_view, std::string_view>> kDialect{
    {"-funsigned-char", {"char", "-funsigned-char"}},       {"-fno-signed-char", {"char", "-funsigned-char"}},
    {"--unsigned_chars", {"char", "-funsigned-char"}},      {"--char_is_unsigned", {"char", "-funsigned-char"}},
    {"--plain_char=unsigned", {"char", "-funsigned-char"}}, {"-fsigned-char", {"char", "-fsigned-char"}},
    {"-fno-unsigned-char", {"char", "-fsigned-char"}},      {"--signed_chars", {"char", "-fsigned-char"}},
    {"--char_is_signed", {"char", "-fsigned-char"}},        {"--plain_char=signed", {"char", "-fsigned-char"}},
    {"-fshort-enums", {"enum", "-fshort-enums"}},           {"--enum_type=packed", {"enum", "-fshort-enums"}},
    {"-fno-short-enums", {"enum", "-fno-short-enums"}},     {"--enum_is_int", {"enum", "-fno-short-enums"}},
    {"--enum_type=int", {"enum", "-fno-short-enums"}},      {"-fwrapv", {"wrap", "-fwrapv"}},
    {"-fno-strict-overflow", {"wrap", "-fwrapv"}},          {"-fno-wrapv", {"wrap", ""}},
    {"-fshort-wchar", {"wchar", "-fshort-wchar"}},          {"-fno-short-wchar", {"wchar", ""}},
    {"-fpack-struct", {"pack", "-fpack-struct"}},           {"-mms-bitfields", {"bits", "-mms-bitfields"}},
    {"-fms-extensions", {"ms", "-fms-extensions"}},         {"-fgnu89-inline", {"inline", "-fgnu89-inline"}}};

/// They change what the code computes, in ways that tecs does not model.
bool cannotBeHonoured(std::string_view flag) {
  return isAmong(flag, {"-ffast-math",
                        "-Ofast",
                        "-ffinite-math-only",
                        "-funsafe-math-optimizations",
                        "-fassociative-math",
                        "-freciprocal-math",
                        "-fno-signed-zeros",
                        "-fno-honor-nans",
                        "-fno-honor-infinities",
                        "-ffp-model=fast",
                        "-fsingle-precision-constant",
                        "-fshort-double",
                        "-funsigned-bitfields",
                        "-fno-signed-bitfields",
                        "-mint8",
                        "-mshort",
                        "-mfpmath=387",
                        "-traditional",
                        "-traditional-cpp",
                        "-undef",
                        "-mbig-endian-data",
                        "--fpmode=fast"}) ||
         startsWithAny(flag, {"-fsso-struct=", "-mstructure-size-boundary=", "-iwithprefix"}) ||
         (flag.starts_with("-fexec-charset=") && !lowered(flag).ends_with("utf-8"));
}

/// One command, word by word.
class Reading {
 public:
  Reading(const frontend::CompileEntry& entry, const CommandReader::Locate& locate)
      : locate_(locate), words_(entry.words.begin(), entry.words.end()) {
    if (words_.empty()) return;
    readProgram(next());
    while (!words_.empty()) read(next());
    for (const auto& [trait, flag] : dialect_) {
      if (!flag.empty()) command.compiler.dialect.push_back(flag);
    }
    command.includes.insert(command.includes.end(), lateIncludes_.begin(), lateIncludes_.end());
  }

  /// As the compiler's name and its flags give it. Empty if they say nothing.
  std::string triple() const {
    if (triple_.empty() && bits_ == 0) return "";
    llvm::Triple triple(llvm::Triple::normalize(triple_.empty() ? llvm::sys::getProcessTriple() : triple_));
    if (bits_ != 0) triple = bits_ == 32 ? triple.get32BitArchVariant() : triple.get64BitArchVariant();
    if (isX32_) triple.setEnvironment(llvm::Triple::GNUX32);
    if (isBigEndian_) triple = *isBigEndian_ ? triple.getBigEndianArchVariant() : triple.getLittleEndianArchVariant();
    return triple.str();
  }
  /// A flag that has its meaning only together with a triple.
  const std::string& flagThatNeedsATriple() const { return needsTriple_; }

  CompileCommand command;

 private:
  std::string next() {
    if (words_.empty()) return "";
    std::string word = std::move(words_.front());
    words_.pop_front();
    return word;
  }

  void refuse(const std::string& why) {
    if (command.obstacle.empty()) command.obstacle = why;
  }

  /// Such as `arm-none-eabi-gcc-12.exe`, or `...\\Hostx64\\x86\\cl.exe`.
  void readProgram(const std::string& program) {
    const fs::path path = lowered(replaced(program, "\\", "/"));
    const std::string name = replaced(path.filename().string(), ".exe", "");
    if (name == "cl" || name.starts_with("clang-cl")) {
      speakMicrosoft(path.parent_path().filename().string());
    } else if (name.ends_with("++")) {
      refuse(name + " compiles it as C++, and tecs reads only C");
    }
    for (const char* compiler : {"-gcc", "-clang", "-cc"}) {
      if (const size_t at = name.find(compiler); at != std::string::npos) triple_ = name.substr(0, at);
    }
    const bool isBareArm = triple_.starts_with("arm") && contains(triple_, "none-eabi");
    if (isBareArm && contains(name, "-gcc")) dialect_["enum"] = "-fshort-enums";
  }

  void speakMicrosoft(const std::string& processor) {
    isMicrosoft_ = true;
    triple_ = processor == "x86"     ? "i686-pc-windows-msvc"
              : processor == "arm64" ? "aarch64-pc-windows-msvc"
                                     : "x86_64-pc-windows-msvc";
  }

  /// The value of one of these flags, which follows in the same word or in the next.
  std::optional<std::string> valueOf(const std::string& word, Names flags) {
    for (const std::string_view flag : flags) {
      if (word == flag) return next();
      if (!word.starts_with(flag)) continue;
      if (!flag.starts_with("--")) return word.substr(flag.size());
      if (word[flag.size()] == '=') return word.substr(flag.size() + 1);
    }
    return std::nullopt;
  }

  void readResponseFile(const std::string& name) {
    const fs::path file = locate_(name);
    if (file.empty()) return refuse("its flags are in @" + name + ", which is not here");
    if (command.responseFiles.size() == kMostResponseFiles) return refuse("@" + name + " leads back to itself");
    command.responseFiles.push_back(file);
    llvm::BumpPtrAllocator memory;
    llvm::StringSaver saver(memory);
    llvm::SmallVector<const char*> words;
    const auto tokenize = isMicrosoft_ ? llvm::cl::TokenizeWindowsCommandLine : llvm::cl::TokenizeGNUCommandLine;
    tokenize(decoded(readFile(file)), saver, words, false);
    words_.insert(words_.begin(), words.begin(), words.end());
  }

  void addInclude(std::vector<fs::path>& list, const std::string& name) {
    // A folder that is not here belongs to the compiler, or will be missed by the name of a header.
    if (fs::path folder = locate_(name); !folder.empty()) list.push_back(std::move(folder));
  }

  void addForced(const std::string& name) {
    fs::path file = locate_(name);
    command.forced.push_back(file.empty() ? fs::path(replaced(name, "\\", "/")) : std::move(file));
  }

  void setStandard(const std::string& name) {
    static const std::map<std::string, std::string> kOfIso{{"iso9899:1990", "c89"}, {"iso9899:199409", "c89"},
                                                           {"iso9899:1999", "c99"}, {"iso9899:2011", "c11"},
                                                           {"iso9899:2017", "c17"}, {"iso9899:2018", "c17"}};
    const std::string plain = kOfIso.contains(name) ? kOfIso.at(name) : name;
    const std::string year = plain.substr(std::min<size_t>(plain.size(), plain.starts_with("gnu") ? 3 : 1));
    if (!isAmong(year, {"89", "90", "99", "9x", "11", "1x", "17", "18", "23", "2x", "latest"}))
      return refuse("it is built with -std=" + name + ", which is no edition of C that tecs reads");
    // The harness needs GNU's extensions, which change no meaning but that of this macro.
    command.standard = {"-std=gnu" + (year == "23" || year == "latest" ? "2x" : year)};
    if (!plain.starts_with("gnu") && !isMicrosoft_)
      command.standard.insert(command.standard.end(), {"-D__STRICT_ANSI__", "-D_DEFAULT_SOURCE"});
  }

  /// Whether the word is one of Microsoft's own. Others that start with a slash get a dash.
  bool readMicrosoft(std::string& word) {
    if (word.starts_with('/') && !lowered(word).ends_with(".c")) word[0] = '-';
    if (word.starts_with("-D") && !contains(word, "=") && contains(word, "#")) word[word.find('#')] = '=';
    if (const auto file = valueOf(word, {"-FI"})) {
      addForced(*file);
    } else if (const auto folder = valueOf(word, {"-external:I", "-imsvc"})) {
      addInclude(lateIncludes_, *folder);
    } else if (word.starts_with("-std:")) {
      setStandard(word.substr(word.find(':') + 1));
    } else if (word.starts_with("-Zp")) {
      dialect_["pack"] = "-fpack-struct=" + (word == "-Zp" ? "1" : word.substr(3));
    } else if (word == "-J") {
      dialect_["char"] = "-funsigned-char";
    } else if (word.starts_with("-clang:")) {
      words_.push_front(word.substr(word.find(':') + 1));
    } else if (isAmong(word, {"-MDd", "-MTd"})) {
      command.macros["_DEBUG"] = "_DEBUG";
    } else if (isAmong(word, {"-fp:fast", "-TP", "-u"})) {
      refuse("it is built with /" + word.substr(1) + ", which tecs cannot honour");
    } else {
      return isAmong(word, {"-MT", "-MD", "-link"});
    }
    return true;
  }

  bool readPreprocessorFlag(const std::string& word) {
    if (const auto definition = valueOf(word, {"-D", "--define-macro", "--define"})) {
      command.macros[definition->substr(0, definition->find_first_of("=("))] = definition;
    } else if (const auto name = valueOf(word, {"-U", "--undefine-macro", "--undefine"})) {
      command.macros[*name] = std::nullopt;
    } else if (const auto folder = valueOf(word, {"-I", "-iquote", "--include-directory", "--include_path"})) {
      addInclude(command.includes, *folder);
    } else if (const auto late = valueOf(word, {"-isystem", "-idirafter"})) {
      addInclude(lateIncludes_, *late);
    } else if (word == "-include-pch") {
      next();
    } else if (const auto file = valueOf(word, {"-include", "-imacros", "--include", "--preinclude"})) {
      addForced(*file);
    } else if (word.starts_with("-Wp,")) {
      const std::vector<std::string> words = split(word, ',');
      words_.insert(words_.begin(), words.begin() + 1, words.end());
    } else {
      return false;
    }
    return true;
  }

  bool readMachineFlag(const std::string& word) {
    if (const auto triple = valueOf(word, {"--target", "-target"})) {
      triple_ = *triple;
    } else if (isAmong(word,
                       {"-m32", "-m64", "-mx32", "-mabi=ilp32", "-mabi=ilp32f", "-mabi=ilp32d", "-mabi=ilp32e"})) {
      isX32_ = word == "-mx32";
      bits_ = word == "-m64" || isX32_ ? 64 : 32;
      if (word.starts_with("-mabi")) needsTriple_ = word;
    } else if (isAmong(word, {"-mbig-endian", "-mbig", "-EB", "--bigend", "--endian=big"})) {
      isBigEndian_ = true;
      needsTriple_ = word;
    } else if (isAmong(word, {"-mlittle-endian", "-mlittle", "-EL"})) {
      isBigEndian_ = false;
    } else if (startsWithAny(word, {"-mcpu=", "-march=", "-mmcu=", "-mfpu=", "-mfloat-abi=", "-mthumb", "-mdouble="})) {
      command.compiler.processorFlags.push_back(word);
    } else {
      return false;
    }
    return true;
  }

  void read(std::string word) {
    if (word == "--driver-mode=cl") speakMicrosoft("");
    if (word.starts_with('@')) return readResponseFile(word.substr(1));
    if (isMicrosoft_ && readMicrosoft(word)) return;
    if (readPreprocessorFlag(word) || readMachineFlag(word)) return;
    if (const auto flag = kDialect.find(word); flag != kDialect.end()) {
      dialect_[std::string(flag->second.first)] = flag->second.second;
    } else if (word.starts_with("-fpack-struct=")) {
      dialect_["pack"] = word;
    } else if (word.starts_with("-std=") || word.starts_with("--std=") || word == "-ansi") {
      setStandard(word == "-ansi" ? "c89" : word.substr(word.find('=') + 1));
    } else if (const auto file = word == "-f" ? std::optional(next()) : valueOf(word, {"--via", "--cmd_file"})) {
      readResponseFile(*file);
    } else if (const auto language = valueOf(word, {"-x"})) {
      if (contains(*language, "c++")) refuse("it is built as C++, and tecs reads only C");
    } else if (isAmong(word, {"-o", "-MF", "-MT", "-MQ", "-Xlinker", "-Xassembler"})) {
      next();
    } else if (cannotBeHonoured(word)) {
      refuse("it is built with " + word + ", which tecs cannot honour");
    }
  }

  const CommandReader::Locate& locate_;
  std::deque<std::string> words_;
  bool isMicrosoft_ = false;
  std::string triple_;
  unsigned bits_ = 0;
  bool isX32_ = false;
  std::optional<bool> isBigEndian_;
  std::string needsTriple_;
  std::map<std::string, std::string> dialect_;
  std::vector<fs::path> lateIncludes_;
};

}  // namespace

bool CommandReader::isKnown(const std::string& triple) {
  const auto [entry, isNew] = known_.try_emplace(triple);
  if (isNew) entry->second = !triple.empty() && frontend::dataModelOf({"--target=" + triple});
  return entry->second;
}

CompileCommand CommandReader::read(const frontend::CompileEntry& entry, const Locate& locate) {
  Reading reading(entry, locate);
  CompileCommand& command = reading.command;
  if (isKnown(reading.triple())) {
    command.compiler.triple = reading.triple();
  } else {
    command.compiler.processorFlags.clear();
    if (command.obstacle.empty() && !reading.flagThatNeedsATriple().empty())
      command.obstacle =
          "it is built with " + reading.flagThatNeedsATriple() + " for a processor that tecs does not know";
  }
  return std::move(command);
}

}  // namespace tecs::sources
