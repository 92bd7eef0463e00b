#include "report/html/machines.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "report/html/html.h"
#include "support/files.h"
#include "support/process.h"

namespace tecs::report {
namespace {

using coverage::Criterion;

constexpr double kLayoutSeconds = 2;

class Drawings {
 public:
  explicit Drawings(const results::Results& results) : results_(results), machines_(results.op->machines) {
    const auto& objectives = results.instrumented->objectives;
    for (size_t i = 0; i < objectives.size(); ++i) {
      const coverage::Objective& objective = objectives[i];
      if (objective.machine != ir::kNone) objectives_[{objective.machine, objective.kind, objective.element}] = i;
    }
  }

  std::string html() const {
    const std::vector<std::string> drawings = layOut();
    const std::string legend = fmt::format(
        "<p class=soft>{} {} {} Solid arrows are strong transitions and dashed ones weak, each with its priority. "
        "A thick border marks the initial state. Click a state or a number for its verdict.</p>",
        badge("covered", "covered"), badge("unreachable", "∅ unreachable"), badge("undecided", "? undecided"));
    std::string html = "<div class=machines>";
    for (size_t i = 0; i < machines_.size(); ++i) {
      const ir::Function& function = results_.program().functions[machines_[i].function];
      html += fmt::format("<figure><figcaption><b>{}</b> <small>in {}</small></figcaption>{}</figure>\n",
                          escaped(machines_[i].name),
                          escaped(function.modelName.empty() ? function.name : function.modelName),
                          drawings[i].empty() ? listing(i) : drawings[i]);
    }
    return legend + foldedIfMany(machines_.size(), "machine", html + "</div>");
  }

 private:
  std::optional<size_t> objectiveOf(size_t machine, Criterion kind, size_t element) const {
    const auto found = objectives_.find({machine, kind, element});
    return found != objectives_.end() ? std::optional(found->second) : std::nullopt;
  }

  /// Graphviz reads entities in a label, and gives backslashes a meaning.
  static std::string quoted(std::string_view text) { return '"' + replaced(escaped(text), "\\", "\\\\") + '"'; }

  /// The mark repeats the colour, for print and for readers who cannot tell it.
  std::string attributes(const std::string& label, std::optional<size_t> objective) const {
    if (!objective) return "label=" + quoted(label);
    const ir::Status status = results_.objectives[*objective].status;
    const char* mark = "";
    if (status == ir::Status::Undecided) mark = " ?";
    if (status == ir::Status::Unreachable) mark = " ∅";
    return fmt::format(R"(label={},class={},URL="#o{}",tooltip={})", quoted(label + mark),
                       results::objectiveWord(status), *objective, results::objectiveWord(status));
  }

  std::string graph(size_t index) const {
    const automata::StateMachine& machine = machines_[index];
    std::string dot = fmt::format(
        "digraph m{0} {{ id=m{0}; tooltip=\" \"; bgcolor=transparent; rankdir={1}; nodesep=0.3; ranksep=0.35; "
        "pad=0.1;\n"
        "node [shape=box,style=\"rounded,filled\",fontname=Helvetica,fontsize=11,height=0.38,margin=\"0.15,0.05\"];\n"
        "edge [fontname=Helvetica,fontsize=10,arrowsize=0.7,penwidth=1.3];\n",
        index, machine.states.size() <= 4 ? "LR" : "TB");
    // The layout starts from the first state that it is given.
    for (const bool initial : {true, false}) {
      for (size_t i = 0; i < machine.states.size(); ++i) {
        if (machine.states[i].initial != initial) continue;
        dot +=
            fmt::format("s{} [{},penwidth={}];\n", i,
                        attributes(machine.states[i].name, objectiveOf(index, Criterion::State, i)), initial ? 3 : 1);
      }
    }
    for (size_t i = 0; i < machine.transitions.size(); ++i) {
      const automata::Transition& transition = machine.transitions[i];
      dot += fmt::format("s{} -> s{} [{},style={}];\n", transition.source, transition.target,
                         attributes(" " + transition.priority, objectiveOf(index, Criterion::Transition, i)),
                         transition.weak ? "dashed" : "solid");
    }
    return dot + "}\n";
  }

  /// One run of `dot` draws them all, the smallest first, so that a huge machine costs only its own drawing.
  std::vector<std::string> layOut() const {
    std::vector<size_t> order(machines_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](size_t i) { return machines_[i].transitions.size(); });
    std::string graphs;
    for (const size_t i : order) graphs += graph(i);
    const ScratchFolder scratch;
    writeFile(scratch.path() / "machines.dot", graphs);
    const std::string output =
        runProcess({"dot", "-q", "-Tsvg", scratch.path() / "machines.dot"}, kLayoutSeconds).output;
    std::vector<std::string> drawings(machines_.size());
    constexpr std::string_view kEnd = "</svg>";
    size_t at = 0;
    for (const size_t i : order) {
      const size_t begin = output.find("<svg", at);
      at = output.find(kEnd, begin);
      if (at == std::string::npos) break;
      const std::string svg = output.substr(begin, at + kEnd.size() - begin);
      if (svg.find(fmt::format("<title>m{}</title>", i)) != std::string::npos) drawings[i] = svg;
    }
    return drawings;
  }

  std::string listing(size_t index) const {
    const automata::StateMachine& machine = machines_[index];
    std::string rows;
    for (size_t i = 0; i < machine.transitions.size(); ++i) {
      const automata::Transition& transition = machine.transitions[i];
      const auto objective = objectiveOf(index, Criterion::Transition, i);
      const std::string_view status = objective ? results::objectiveWord(results_.objectives[*objective].status) : "";
      rows +=
          tableRow({escaped(machine.states[transition.source].name), escaped(machine.states[transition.target].name),
                    (transition.weak ? "weak " : "strong ") + escaped(transition.priority),
                    objective ? fmt::format(R"(<a href="#o{}">{}</a>)", *objective, badge(status, status)) : ""});
    }
    return notice("undecided", "Not drawn: Graphviz (dot) is not installed, or took too long.") +
           table({"From", "To", "Kind", "Verdict"}, rows);
  }

  const results::Results& results_;
  const std::vector<automata::StateMachine>& machines_;
  std::map<std::tuple<size_t, Criterion, size_t>, size_t> objectives_;
};

}  // namespace

std::string machinesSection(const results::Results& results) {
  return results.op->machines.empty() ? "" : Drawings(results).html();
}

}  // namespace tecs::report
