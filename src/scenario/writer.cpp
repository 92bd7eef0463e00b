#include "scenario/writer.h"

#include <algorithm>
#include <ostream>

#include "scenario/calibrations.h"
#include "scenario/value_text.h"
#include "support/error.h"

namespace tecs::scenario {
namespace {

/// A value of up to this many scalars is written whole, and an output that small is checked anew in every step.
constexpr uint32_t kSmallValue = 8;

using Cells = std::span<const ir::Word>;

/// The values of some ports as the scenario last gave them.
class Written {
 public:
  Written(const ir::Types& types, bool alwaysWhole) : types_(types), alwaysWhole_(alwaysWhole) {}

  bool differs(const ir::Port& port, Cells now) const { return changedCells(port.type, port.address, now) != 0; }

  /// The fewest parts that bring the port up to date, without tearing small values apart.
  std::vector<PortPart> update(const ir::Port& port, Cells now, bool whole) {
    std::vector<PortPart> parts;
    const uint32_t cells = types_[port.type].cells;
    if (cells == 0 || (!whole && !differs(port, now))) return parts;
    if (whole || alwaysWhole_) {
      parts.push_back(partOf(port));
    } else {
      collect(partOf(port), now, parts);
    }
    values_.resize(std::max<size_t>(values_.size(), port.address + cells));
    std::copy_n(&now[port.address], cells, &values_[port.address]);
    return parts;
  }

 private:
  uint32_t changedCells(ir::TypeId type, ir::Address first, Cells now) const {
    uint32_t count = 0;
    for (ir::Address at = first; at < first + types_[type].cells; ++at) count += now[at] != values_[at] ? 1 : 0;
    return count;
  }

  void collect(const PortPart& part, Cells now, std::vector<PortPart>& parts) const {
    const uint32_t changed = changedCells(part.type, part.address, now);
    if (changed == 0) return;
    const ir::Type& type = types_[part.type];
    if (type.cells <= kSmallValue || changed * 4 > type.cells) {
      parts.push_back(part);
      return;
    }
    for (uint32_t i = 0; i < childCount(type); ++i) collect(childOf(types_, part, i), now, parts);
  }

  const ir::Types& types_;
  bool alwaysWhole_;
  std::vector<ir::Word> values_;
};

std::string braced(const std::string& word) {
  return word.find_first_of("(['") == std::string::npos ? word : "{" + word + "}";
}

/// The `r` makes it relative.
std::string toleranceText(double tolerance) {
  const ir::Type real{.kind = ir::TypeKind::Real, .scalar = ir::Scalar::F64};
  return scalarText(real, ir::fromReal(real.scalar, tolerance)) + "r";
}

/// Walks a test in blocks: cycles with the same inputs, of which only the first has notes.
class Writer {
 public:
  Writer(std::ostream& out, concrete::Runner& runner, const ScenarioStyle& style)
      : out_(out), runner_(runner), program_(runner.program()), style_(style) {}
  virtual ~Writer() = default;

  void write(const ir::Test& test) {
    checkedCycles_ = test.cycles() - (style_.endsInFault ? 1 : 0);
    runner_.reset();
    begin();
    for (const Calibration& calibration : calibrationsOf(program_, test))
      out_ << kCalibrateDirective << braced(calibration.part.name) << ' ' << braced(calibration.value) << '\n';
    for (const ir::Step& step : test.steps) {
      runner_.set(step.changes);
      for (const uint64_t end = cycle_ + step.cycles; cycle_ < end;) block(endOfBlock(end));
    }
    finish();
  }

 protected:
  virtual void begin() = 0;
  /// Writes the cycles from `cycle_` up to `end`.
  virtual void block(uint64_t end) = 0;
  virtual void finish() {}

  /// Whether the cycle has outputs.
  bool runCycle() {
    const bool checked = cycle_++ < checkedCycles_;
    if (checked && !runner_.cycle().completed()) throw InternalError("a test to be written does not complete");
    return checked;
  }

  void comment(const std::vector<std::string>& lines, std::string_view opening) {
    for (const std::string& line : lines) out_ << opening << commentText(line) << '\n';
  }

  void commentNotes() {
    if (const auto notes = style_.notes.find(cycle_ + 1); notes != style_.notes.end()) comment(notes->second, "#   ");
  }

  std::string text(const PortPart& part, Cells cells) const {
    return valueText(program_.types, part.type, cells.subspan(part.address));
  }

  void setChanged(const ir::Port& port) {
    if (port.calibration) return;
    for (const PortPart& part : inputs_.update(port, runner_.inputs(), cycle_ == 0)) {
      out_ << (port.stubbed ? kStubDirective : "SSM::set ") << braced(part.name) << ' '
           << braced(text(part, runner_.inputs())) << '\n';
    }
  }

  std::ostream& out_;
  concrete::Runner& runner_;
  const ir::Program& program_;
  const ScenarioStyle& style_;
  Written inputs_{program_.types, style_.wholeValues};
  Written outputs_{program_.types, style_.wholeValues};
  /// The number of cycles run so far.
  uint64_t cycle_ = 0;
  uint64_t checkedCycles_ = 0;

 private:
  uint64_t endOfBlock(uint64_t endOfStep) const {
    const auto next = style_.notes.upper_bound(cycle_ + 1);
    const uint64_t end = next == style_.notes.end() ? endOfStep : std::min(endOfStep, next->first - 1);
    return cycle_ < checkedCycles_ ? std::min(end, checkedCycles_) : end;
  }
};

class SssWriter : public Writer {
 public:
  using Writer::Writer;

 private:
  void begin() override {
    comment(style_.heading, "# ");
    if (style_.tolerance > 0) out_ << "SSM::set_tolerance real=" << toleranceText(style_.tolerance) << '\n';
  }

  void block(uint64_t end) override {
    const uint64_t start = cycle_;
    out_ << "\n# Cycle" << (end - start > 1 ? "s " + std::to_string(start + 1) + " to " : " ") << end << '\n';
    commentNotes();
    for (const ir::Port& port : program_.inputs) setChanged(port);
    for (; cycle_ < end; ++pending_) {
      const bool opens = cycle_ == start;
      if (runCycle()) checkOutputs(opens, end);
    }
    flushCycles();
  }

  /// A small output is sustained to the end of its block, a large one to the end of the test.
  void checkOutputs(bool opensBlock, uint64_t endOfBlock) {
    for (const ir::Port& port : program_.outputs) {
      if (port.stubbed) continue;
      const bool small = program_.types[port.type].cells <= kSmallValue;
      const uint64_t sustain = (small ? endOfBlock : checkedCycles_) - cycle_ + 1;
      for (const PortPart& part : outputs_.update(port, runner_.memory(), small ? opensBlock : cycle_ == 1)) {
        flushCycles();
        out_ << "SSM::check " << braced(part.name) << ' ' << braced(text(part, runner_.memory()));
        if (sustain > 1) out_ << " sustain=" << sustain;
        out_ << '\n';
      }
    }
  }

  void flushCycles() {
    if (pending_ > 0) out_ << "SSM::cycle" << (pending_ > 1 ? " " + std::to_string(pending_) : "") << '\n';
    pending_ = 0;
  }

  uint64_t pending_ = 0;
};

class CsvWriter : public Writer {
 public:
  using Writer::Writer;

 private:
  void begin() override {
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
    if (style_.tolerance == 0) return;
    out_ << "Tol" << std::string(inputColumns_.size(), ';');
    for (const ir::Port* column : outputColumns_)
      out_ << ';' << (hasReals(program_.types, column->type) ? toleranceText(style_.tolerance) : "");
    out_ << '\n';
  }

  void block(uint64_t end) override {
    flushRow(false);
    commentNotes();
    for (const ir::Port& port : program_.inputs) {
      if (port.stubbed) setChanged(port);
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
      outputs_.update(*column, runner_.memory(), true);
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

}  // namespace tecs::scenario
