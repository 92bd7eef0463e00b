#include "drivers/import.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <unordered_map>

#include "drivers/encoding.h"
#include "drivers/ktest.h"
#include "paths/collector.h"
#include "support/error.h"
#include "support/files.h"

namespace tecs::drivers {
namespace {

namespace fs = std::filesystem;

uint64_t littleEndian(std::string_view bytes) {
  uint64_t value = 0;
  for (size_t i = 0; i < bytes.size(); ++i) value |= uint64_t{static_cast<unsigned char>(bytes[i])} << 8 * i;
  return value;
}

ir::Word fuzzedValue(const ir::Type& type, uint64_t bits) {
  if (type.kind == ir::TypeKind::Bool) return bits & 1;
  if (type.kind == ir::TypeKind::Enum)
    return static_cast<ir::Word>(type.enumerators[bits % type.enumerators.size()].value);
  if (type.bitField != 0) {
    const unsigned spare = 64U - type.bitField;
    return ir::isSigned(type.scalar) ? static_cast<ir::Word>(static_cast<int64_t>(bits << spare) >> spare)
                                     : bits << spare >> spare;
  }
  const ir::Word value = ir::normalize(type.scalar, bits);
  return ir::isLegalInput(type, value) ? value : 0;
}

class KtestDecoder {
 public:
  explicit KtestDecoder(const ir::Program& program) : program_(program) {
    for (const ir::Port& port : program.inputs) {
      for (uint32_t offset = 0; offset < program.types[port.type].cells; ++offset) {
        inputs_[port.name + ir::scalarAt(program.types, port.type, offset).inC] = port.address + offset;
      }
    }
  }

  /// The saved outputs only count cycles: expected values come from running the code.
  ir::Test decode(std::string_view file) const {
    paths::TestBuilder builder(program_);
    uint32_t cycles = 0;
    for (const KtestObject& object : parseKtest(file)) {
      const bool isInput = object.name.starts_with(kInputPrefix);
      if (!isInput && !object.name.starts_with(kOutputPrefix)) continue;
      const uint32_t sequence = sequenceOf(object.name);
      if (sequence == cycles + 1) {
        builder.startCycle();
        ++cycles;
      }
      if (sequence == 0 || sequence != cycles)
        throw InputError(fmt::format("the symbol {:?} is out of sequence", object.name));
      if (isInput) setInput(object, builder);
    }
    if (cycles == 0) throw InputError("it holds no symbol of a driver that tecs wrote");
    return builder.take();
  }

 private:
  static uint32_t sequenceOf(std::string_view name) {
    const size_t label = name.rfind(kSequenceLabel);
    uint32_t sequence = 0;
    if (label != std::string_view::npos) {
      std::from_chars(name.data() + label + kSequenceLabel.size(), name.data() + name.size(), sequence);
    }
    return sequence;
  }

  void setInput(const KtestObject& object, paths::TestBuilder& builder) const {
    const std::string_view rest = object.name.substr(kInputPrefix.size());
    const std::string field(rest.substr(0, rest.find(kTypeLabel)));
    const auto input = inputs_.find(field);
    if (input == inputs_.end())
      throw InputError(fmt::format("it sets {:?}, which is no input of this operator", field));
    const ir::Type& type = builder.typeOf(input->second);
    if (object.bytes.size() * 8 != ir::bitsOf(type.scalar))
      throw InputError("its value for " + field + " has the wrong size");
    const ir::Word value = ir::normalize(type.scalar, littleEndian(object.bytes));
    if (!ir::isLegalInput(type, value)) throw InputError("its value for " + field + " is outside the type");
    builder.set(input->second, value);
  }

  const ir::Program& program_;
  std::unordered_map<std::string, ir::Address> inputs_;
};

bool isKtest(const fs::path& file) { return file.extension() == ".ktest"; }

bool isFuzzerInput(const fs::path& file) {
  const std::string name = file.filename().string();
  // AFL++ keeps empty markers with the same names under queue/.state.
  return (name.starts_with("id:") || name.starts_with("id_")) &&
         file.parent_path().parent_path().filename() != ".state";
}

}  // namespace

ir::Test testFromKtest(const ir::Program& program, std::string_view file) { return KtestDecoder(program).decode(file); }

ir::Test testFromFuzzerInput(const ir::Program& program, std::string_view file) {
  if (file.empty()) throw InputError("it is empty");
  paths::TestBuilder builder(program);
  for (uint32_t cycle = 0; cycle < kMostFuzzedCycles && !file.empty(); ++cycle) {
    builder.startCycle();
    const size_t before = file.size();
    for (ir::Address input = 0; input < program.inputCells; ++input) {
      const ir::Type& type = builder.typeOf(input);
      if (type.kind == ir::TypeKind::Pointer) continue;
      const std::string_view bytes = file.substr(0, ir::bitsOf(fuzzedAs(type)) / 8);
      builder.set(input, fuzzedValue(type, littleEndian(bytes)));
      file.remove_prefix(bytes.size());
    }
    // Without inputs, each byte is a cycle.
    if (file.size() == before) file.remove_prefix(1);
  }
  return builder.take();
}

std::vector<fs::path> findResultFiles(const fs::path& results) {
  std::error_code error;
  std::vector<fs::path> files;
  if (fs::is_regular_file(results, error)) files.push_back(results);
  for (fs::recursive_directory_iterator entry(results, fs::directory_options::skip_permission_denied, error), end;
       !error && entry != end; entry.increment(error)) {
    if (std::error_code ignored; entry->is_regular_file(ignored)) files.push_back(entry->path());
  }
  const auto wanted = std::ranges::any_of(files, isKtest) ? isKtest : isFuzzerInput;
  std::erase_if(files, [&](const fs::path& file) { return !wanted(file); });
  if (files.empty()) {
    throw InputError(results.string(), 0,
                     std::string(fs::exists(results, error) ? "holds no .ktest file and no input that AFL++ kept"
                                                            : "no such folder") +
                         "; name the folder that KLEE or afl-fuzz wrote, for a driver from `tecs driver`");
  }
  std::ranges::sort(files);
  return files;
}

engine::Outcome importResults(const engine::Task& task, const std::vector<fs::path>& files,
                              const std::function<void(const std::string&)>& warn) {
  const KtestDecoder decoder(*task.program);
  paths::Collector collector(task);
  size_t imported = 0;
  size_t cut = 0;
  std::string damage;
  for (const fs::path& file : files) {
    if (imported > 0 && task.deadline.expired()) {
      warn(fmt::format("the time ran out before {} and the files after it", file.string()));
      break;
    }
    try {
      const std::string bytes = readFile(file);
      ir::Test test = isKtest(file) ? decoder.decode(bytes) : testFromFuzzerInput(*task.program, bytes);
      test.steps.resize(std::min<size_t>(test.steps.size(), task.maxCycles));
      if (!collector.add(test)) ++cut;
      ++imported;
    } catch (const InputError& error) {
      warn(damage = fmt::format("{}: skipped, since {}", file.string(), error.what()));
    }
  }
  if (imported == 0)
    throw InputError(damage + "; no file could be read, so check that --root is the driver's operator");
  if (cut != 0)
    warn(fmt::format("{} of the imported tests were cut before a run-time error or a broken assumption.", cut));
  engine::Outcome outcome = collector.finish(fmt::format("none of the {} imported tests reaches it", imported));
  outcome.statistics["imported tests"] = static_cast<double>(imported);
  return outcome;
}

}  // namespace tecs::drivers
