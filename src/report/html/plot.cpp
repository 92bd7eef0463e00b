#include "report/html/plot.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "report/html/html.h"
#include "scenario/value_text.h"

namespace tecs::report {
namespace {

constexpr size_t kMostLanesOfAKind = 14;
constexpr size_t kLongestName = 34;
constexpr double kLetterWidth = 6.7;
constexpr double kNamesWidth = 245;
constexpr double kPlotWidth = 920;
constexpr double kNarrowestColumn = 14;
constexpr double kWidestColumn = 110;
constexpr double kLaneHeight = 30;
constexpr double kSwing = 12;
constexpr double kAxisHeight = 20;

/// Each stretch is one column, however long it lasts, so a timer does not squeeze the rest.
class Plot {
 public:
  Plot(const ir::Program& program, const std::vector<Stretch>& timeline)
      : program_(program),
        timeline_(timeline),
        column_(std::clamp(std::floor(kPlotWidth / static_cast<double>(timeline.size())), kNarrowestColumn,
                           kWidestColumn)) {}

  std::string svg(const std::vector<Lane>& first) {
    for (const Lane& lane : first) {
      addLane(lane.signal, lane.values, lane.style);
      given_.insert(lane.signal.name);
    }
    addLanes(program_.inputs, &Stretch::inputs, "input");
    addLanes(program_.outputs, &Stretch::outputs, "output");
    if (lanes_.empty()) return "";
    return fmt::format(
        R"(<div class=plot><svg width={0} height={1} viewBox="0 0 {0} {1}" role=img aria-label="Signals over cycles">{2}{3}</svg>{4}</div>)",
        x(timeline_.size()) + 4, bottom_ + 4, axis(), lanes_,
        leftOut_ != 0 ? fmt::format("<br><small>Not plotted: {} more that change.</small>", leftOut_) : "");
  }

 private:
  /// Each value of a signal, by the column in which it starts.
  using Values = std::map<size_t, ir::Word>;

  double x(size_t column) const { return kNamesWidth + column_ * static_cast<double>(column); }

  std::string axis() const {
    std::string svg = fmt::format(R"(<text class=name x={} y=12>cycle</text>)", kNamesWidth - 10);
    double free = 0;
    for (size_t i = 0; i < timeline_.size(); ++i) {
      const Stretch& stretch = timeline_[i];
      if (stretch.last != stretch.first) {
        svg += fmt::format(R"(<rect class=held x={} y={} width={} height="{}"/>)", x(i), kAxisHeight, column_,
                           bottom_ - kAxisHeight);
      }
      svg += fmt::format(R"(<path class=grid d="M{} {}V{}"/>)", x(i), kAxisHeight, bottom_);
      const std::string label = stretch.last == stretch.first ? std::to_string(stretch.first)
                                                              : fmt::format("{}-{}", stretch.first, stretch.last);
      const double middle = x(i) + column_ / 2;
      const double half = kLetterWidth * static_cast<double>(label.size() + 1) / 2;
      if (middle - half < free) continue;
      svg += fmt::format("<text class=tick x={} y=12>{}</text>", middle, label);
      free = middle + half;
    }
    return svg;
  }

  void addLanes(const std::vector<ir::Port>& ports, std::vector<ir::Change> Stretch::* changes,
                std::string_view style) {
    std::set<ir::Address> changing;
    for (size_t i = 1; i < timeline_.size(); ++i) {
      for (const ir::Change& change : timeline_[i].*changes) changing.insert(change.input);
    }
    std::map<ir::Address, Values> signals;
    for (const ir::Address cell : changing) {
      if (signals.size() < kMostLanesOfAKind) signals.try_emplace(cell);
    }
    leftOut_ += changing.size() - signals.size();
    for (size_t i = 0; i < timeline_.size(); ++i) {
      for (const ir::Change& change : timeline_[i].*changes) {
        if (const auto signal = signals.find(change.input); signal != signals.end()) signal->second[i] = change.value;
      }
    }
    for (auto& [cell, values] : signals) {
      const Signal signal = signalAt(program_, ports, cell);
      values.try_emplace(0, ir::plainValue(*signal.type));
      if (!given_.contains(signal.name)) addLane(signal, values, style);
    }
  }

  /// Heights follow the order of the values, not their size, so a step of 1 shows beside one of a billion.
  static std::map<double, double> heightsOf(const ir::Type& type, const Values& values) {
    std::map<double, double> heights;
    // One that is always true must not look false.
    if (type.kind == ir::TypeKind::Bool) heights[0];
    for (const auto& [column, value] : values) heights[numberOf(type, value)];
    double rank = 0;
    for (auto& [number, height] : heights)
      height = kSwing * rank++ / std::max(1.0, static_cast<double>(heights.size() - 1));
    return heights;
  }

  static double numberOf(const ir::Type& type, ir::Word value) {
    const double number = ir::toNumber(type.scalar, value);
    return std::isnan(number) ? 0 : number;
  }

  void addLane(const Signal& signal, const Values& values, std::string_view style) {
    bottom_ += kLaneHeight;
    const double base = bottom_ - 3;
    const std::map<double, double> heights = heightsOf(*signal.type, values);
    std::string path;
    for (auto entry = values.begin(); entry != values.end(); ++entry) {
      const auto& [column, value] = *entry;
      const double y = base - heights.at(numberOf(*signal.type, value));
      const double end = x(std::next(entry) != values.end() ? std::next(entry)->first : timeline_.size());
      path += path.empty() ? fmt::format("M{} {:.1f}H{}", x(column), y, end) : fmt::format("V{:.1f}H{}", y, end);
      if (signal.type->kind == ir::TypeKind::Bool) continue;
      std::string label = scenario::scalarText(*signal.type, value);
      if (signal.type->kind == ir::TypeKind::Enum) label.erase(0, label.rfind(':') + 1);
      if (kLetterWidth * static_cast<double>(label.size()) + 4 > end - x(column)) continue;
      lanes_ += fmt::format("<text x={} y={:.1f}>{}</text>", x(column) + 3, y - 3, escaped(label));
    }
    const std::string& name = signal.name;
    lanes_ += fmt::format(
        R"(<text class=name x={} y={}>{}<title>{}</title></text><path class={} d="{}"/>)", kNamesWidth - 10, base - 2,
        escaped(name.size() > kLongestName ? "…" + name.substr(name.size() - kLongestName + 1) : name), escaped(name),
        style, path);
  }

  const ir::Program& program_;
  const std::vector<Stretch>& timeline_;
  double column_;
  double bottom_ = kAxisHeight;
  std::string lanes_;
  std::set<std::string> given_;
  size_t leftOut_ = 0;
};

}  // namespace

std::string plotOf(const ir::Program& program, const std::vector<Stretch>& timeline, const std::vector<Lane>& first) {
  return timeline.size() < 2 && first.empty() ? "" : Plot(program, timeline).svg(first);
}

}  // namespace tecs::report
