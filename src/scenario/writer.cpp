#include "scenario/writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>
#include <sstream>
#include <utility>

#include "scenario/calibrations.h"
#include "scenario/commands.h"
#include "scenario/value_text.h"
#include "scenario/written.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

using Cells = Written::Cells;

constexpr std::string_view kCheck = "SSM::check ";
constexpr std::string_view kCycle = "SSM::cycle";

std::string braced(const std::string& word) {
  return word.find_first_of("(['") == std::string::npos ? word : "{" + word + "}";
}

/// The `r` makes it relative.
std::string toleranceText(double tolerance) {
  const ir::Type real{.kind = ir::TypeKind::Real, .scalar = ir::Scalar::F64};
  return scalarText(real, ir::fromReal(real.scalar, tolerance)) + "r";
}

Parts partsOf(const ScenarioStyle& style, Parts otherwise) { return style.wholeValues ? Parts::Never : otherwise; }

/// Walks a test in blocks: cycles with the same inputs, of which only the first has notes.
class Writer {
 public:
  Writer(std::ostream& out, concrete::Runner& runner, const ScenarioStyle& style)
      : out_(out), runner_(runner), program_(runner.program()), style_(style) {}
  virtual ~Writer() = default;

  void write(const ir::Test& test) {
    cycles_ = test.cycles();
    checkedCycles_ = cycles_ - (style_.endsInFault ? 1 : 0);
    runner_.reset();
    begin(test);
    uint64_t end = 0;
    for (size_t i = 0; i < test.steps.size(); ++i) {
      runner_.set(test.steps[i].changes);
      end += test.steps[i].cycles;
      if (i + 1 < test.steps.size() && test.steps[i + 1].changes.empty()) continue;
      while (cycle_ < end) block(endOfBlock(end));
    }
    finish();
  }

 protected:
  virtual void begin(const ir::Test& test) = 0;
  /// Writes the cycles from `cycle_` up to `end`, or the first of them.
  virtual void block(uint64_t end) = 0;
  virtual void finish() {}

  /// Whether the cycle has outputs.
  bool runCycle() {
    const bool checked = cycle_++ < checkedCycles_;
    if (checked && !runner_.cycle().completed()) throw InternalError("a test to be written does not complete");
    return checked;
  }

  void comment(std::span<const std::string> lines, std::string_view opening) {
    for (const std::string& line : lines) out_ << opening << commentText(line) << '\n';
  }

  /// On the cycle that comes next.
  std::span<const std::string> notes() const {
    const auto found = style_.notes.find(cycle_ + 1);
    return found != style_.notes.end() ? std::span(found->second) : std::span<const std::string>();
  }

  std::string text(const PortPart& part, Cells cells) const {
    return valueText(program_.types, part.type, cells.subspan(part.address));
  }

  void calibrate(const ir::Test& test) {
    for (const Calibration& calibration : calibrationsOf(program_, test))
      out_ << kCalibrateDirective << braced(calibration.part.name) << ' ' << braced(calibration.value) << '\n';
  }

  /// All of the port the first time, and from then on what has changed.
  std::vector<PortPart> news(Written& written, const ir::Port& port, Cells now, bool isFirst) const {
    if (program_.types[port.type].cells == 0) return {};
    if (!isFirst) return written.update(port, now);
    written.remember(port, now);
    return {partOf(port)};
  }

  void set(const ir::Port& port, Cells values, bool isFirst) {
    if (port.calibration) return;
    for (const PortPart& part : news(inputs_, port, values, isFirst)) {
      out_ << (port.stubbed ? kStubDirective : "SSM::set ") << braced(part.name) << ' ' << braced(text(part, values))
           << '\n';
    }
  }

  std::ostream& out_;
  concrete::Runner& runner_;
  const ir::Program& program_;
  const ScenarioStyle& style_;
  Written inputs_{program_.types, partsOf(style_, style_.isFocused ? Parts::ToName : Parts::ToSave)};
  Written outputs_{program_.types, partsOf(style_, Parts::ToSave)};
  /// The number of cycles run so far.
  uint64_t cycle_ = 0;
  uint64_t cycles_ = 0;
  uint64_t checkedCycles_ = 0;

 private:
  uint64_t endOfBlock(uint64_t endOfStep) const {
    const auto next = style_.notes.upper_bound(cycle_ + 1);
    const uint64_t end = next == style_.notes.end() ? endOfStep : std::min(endOfStep, next->first - 1);
    return cycle_ < checkedCycles_ ? std::min(end, checkedCycles_) : end;
  }
};

/// Each check lasts to the end of the test, and a newer one replaces it, so an output is named only when it changes.
class CheckWriter : public Writer {
 public:
  using Writer::Writer;

 protected:
  void runAndCheck(uint64_t end) {
    for (; cycle_ < end; ++pending_) {
      if (runCycle()) checkOutputs();
    }
  }

  void flushCycles() {
    if (pending_ > 0) out_ << kCycle << (pending_ > 1 ? " " + std::to_string(pending_) : "") << '\n';
    pending_ = 0;
  }

 private:
  void checkOutputs() {
    const uint64_t sustain = checkedCycles_ - cycle_ + 1;
    for (const ir::Port& port : program_.outputs) {
      if (port.stubbed) continue;
      for (const PortPart& part : news(outputs_, port, runner_.memory(), cycle_ == 1)) {
        flushCycles();
        out_ << kCheck << braced(part.name) << ' ' << braced(text(part, runner_.memory()));
        if (sustain > 1) out_ << " sustain=" << sustain;
        out_ << '\n';
      }
    }
  }

  uint64_t pending_ = 0;
};

class SssWriter : public CheckWriter {
 public:
  using CheckWriter::CheckWriter;

 private:
  void begin(const ir::Test& test) override {
    comment(style_.heading, "# ");
    if (style_.tolerance > 0) out_ << "SSM::set_tolerance real=" << toleranceText(style_.tolerance) << '\n';
    calibrate(test);
    plain_.assign(runner_.inputs().begin(), runner_.inputs().end());
  }

  void block(uint64_t end) override {
    if (cycle_ == 0 && style_.isFocused) setPlainInputs();
    nameCycles(end);
    for (const ir::Port& port : program_.inputs) set(port, runner_.inputs(), cycle_ == 0 && !style_.isFocused);
    runAndCheck(end);
    flushCycles();
  }

  /// A port that the first cycle sets as a whole needs no value before that.
  void setPlainInputs() {
    const char* opening = "\n# Plain defaults\n";
    for (const ir::Port& port : program_.inputs) {
      inputs_.remember(port, plain_);
      const std::vector<PortPart> parts = inputs_.changes(port, runner_.inputs());
      if (port.calibration || (parts.size() == 1 && parts[0].type == port.type)) continue;
      out_ << std::exchange(opening, "");
      set(port, plain_, true);
    }
  }

  void nameCycles(uint64_t end) {
    const std::string cycles = end - cycle_ > 1 ? fmt::format("s {} to {}", cycle_ + 1, end) : fmt::format(" {}", end);
    const char* opening = "# Cycle";
    if (style_.isFocused) opening = end == cycles_ ? "\n# Deciding cycle" : "\n# Set-up, cycle";
    out_ << opening << cycles;
    if (notes().empty()) {
      out_ << '\n';
      return;
    }
    comment(notes().first(1), ": ");
    comment(notes().subspan(1), "#   ");
  }

  std::vector<ir::Word> plain_;
};

class Rechecker : public CheckWriter {
 public:
  Rechecker(std::ostream& out, concrete::Runner& runner, const ScenarioStyle& style, std::vector<std::string> lines)
      : CheckWriter(out, runner, style), lines_(std::move(lines)) {}

 private:
  void begin(const ir::Test& /*test*/) override {}

  void block(uint64_t end) override {
    if (cycle_ == endOfLine_) copyUpToACycle();
    runAndCheck(std::min(end, endOfLine_));
  }

  void finish() override { copyUpToACycle(); }

  /// Cycles that only a check held apart are joined again.
  void copyUpToACycle() {
    while (next_ < lines_.size()) {
      const std::string_view line = trimmed(lines_[next_++]);
      if (line.starts_with(kCycle)) {
        endOfLine_ += line == kCycle ? 1 : cyclesFrom(trimmed(line.substr(kCycle.size())));
        return;
      }
      if (line.starts_with(kCheck)) continue;
      flushCycles();
      out_ << lines_[next_ - 1] << '\n';
    }
    flushCycles();
    endOfLine_ = cycles_;
  }

  const std::vector<std::string> lines_;
  size_t next_ = 0;
  /// The cycles that the lines before `next_` run.
  uint64_t endOfLine_ = 0;
};

class CsvWriter : public Writer {
 public:
  using Writer::Writer;

 private:
  void begin(const ir::Test& test) override {
    for (const ir::Port& port : program_.inputs) {
      if (!port.stubbed && !port.calibration) inputColumns_.push_back(partOf(port));
    }
    for (const ir::Port& port : program_.outputs) {
      if (!port.stubbed) outputColumns_.push_back(&port);
    }
    out_ << "#$CsvFormat=0\n*SCRIPT*";
    for (const PortPart& column : inputColumns_) out_ << ';' << column.name;
    for (const ir::Port* column : outputColumns_) out_ << ';' << scenarioName(*column);
    out_ << '\n';
    comment(style_.heading, "# ");
    if (style_.tolerance > 0) addTolerances();
    calibrate(test);
  }

  void addTolerances() {
    out_ << "Tol" << std::string(inputColumns_.size(), ';');
    for (const ir::Port* column : outputColumns_)
      out_ << ';' << (hasReals(program_.types, column->type) ? toleranceText(style_.tolerance) : "");
    out_ << '\n';
  }

  void block(uint64_t end) override {
    flushRow(false);
    comment(notes(), "#   ");
    for (const ir::Port& port : program_.inputs) {
      if (port.stubbed) set(port, runner_.inputs(), cycle_ == 0);
    }
    for (; cycle_ < end; ++repeats_) {
      const bool checked = runCycle();
      const auto differs = [&](const ir::Port* port) { return outputs_.differs(*port, runner_.memory()); };
      if (repeats_ == 0 || std::ranges::any_of(outputColumns_, differs)) openRow(checked);
    }
  }

  void finish() override { flushRow(true); }

  void openRow(bool checked) {
    flushRow(false);
    row_.clear();
    for (const PortPart& column : inputColumns_) row_ += ';' + text(column, runner_.inputs());
    for (const ir::Port* column : outputColumns_) {
      outputs_.remember(*column, runner_.memory());
      row_ += ';' + (checked ? text(partOf(*column), runner_.memory()) : "?");
    }
  }

  void flushRow(bool last) {
    if (repeats_ == 0) return;
    // Without a column, a row with an empty first cell would be an empty line.
    const bool counted = repeats_ > 1 || row_.empty();
    if (last) out_ << (counted ? "Last, " : "Last");
    if (counted) out_ << "Repeat " << repeats_;
    out_ << row_ << '\n';
    repeats_ = 0;
  }

  std::vector<PortPart> inputColumns_;
  std::vector<const ir::Port*> outputColumns_;
  std::string row_;
  uint64_t repeats_ = 0;
};

}  // namespace

void writeSss(std::ostream& out, const ir::Test& test, concrete::Runner& runner, const ScenarioStyle& style) {
  SssWriter(out, runner, style).write(test);
}

void writeCsv(std::ostream& out, const ir::Test& test, concrete::Runner& runner, const ScenarioStyle& style) {
  CsvWriter(out, runner, style).write(test);
}

std::string titleOf(const std::string& modelName, const std::filesystem::path& file) {
  return modelName + ", " + file.stem().string();
}

std::string operatorInTitle(const std::filesystem::path& file, std::string_view text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  const std::string ending = titleOf("", file);
  if (!line.starts_with("# ") || !line.ends_with(ending)) return "";
  return std::string(line.substr(2, line.size() - 2 - ending.size()));
}

void writeRechecked(std::ostream& out, std::string_view text, const ir::Test& test, concrete::Runner& runner) {
  std::vector<std::string> lines;
  std::istringstream in{std::string(text)};
  for (std::string line; std::getline(in, line);) lines.push_back(std::move(line));
  // A test that checks no part may be meant for a tool that reads none.
  const auto checksAPart = [](std::string_view line) {
    return line.starts_with(kCheck) && line.substr(0, line.find(' ', kCheck.size())).find_first_of(".[") != line.npos;
  };
  const ScenarioStyle style{.wholeValues = std::ranges::none_of(lines, checksAPart)};
  Rechecker(out, runner, style, std::move(lines)).write(test);
}

}  // namespace tecs::scenario
