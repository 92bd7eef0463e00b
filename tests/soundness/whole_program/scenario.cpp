#include "soundness/whole_program/scenario.h"

#include <algorithm>
#include <cctype>
#include <map>

#include "soundness/common/outcome.h"
#include "support/text.h"

namespace tecs::soundness::whole {
namespace {

Complaint unreadable(const std::string& line) { return {"scenario that cannot be replayed", line}; }

/// Splits at blanks outside braces, and drops the braces.
std::vector<std::string> wordsOf(const std::string& line) {
  std::vector<std::string> words(1);
  int depth = 0;
  for (const char c : line) {
    if (c == '{' || c == '}') {
      depth += c == '{' ? 1 : -1;
    } else if (c == ' ' && depth == 0) {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  return words;
}

/// `a->b[1]` is `.a.b.1.`, so that a part of a path is a part of the text.
std::string dotted(const std::string& path) {
  return "." + replaced(replaced(replaced(path, "->", "."), "[", "."), "]", "") + ".";
}

class Reader {
 public:
  explicit Reader(const Program& program) : program_(program) {}

  Scenario read(const std::string& text) {
    for (const std::string& line : split(text, '\n')) {
      if (line.empty() || (line.starts_with('#') && !line.starts_with("#$"))) continue;
      const std::vector<std::string> words = wordsOf(line);
      if (words[0] == "SSM::cycle") {
        for (uint64_t left = words.size() > 1 ? std::stoull(words[1]) : 1; left > 0; --left) addCycle();
      } else if (words[0] == "SSM::check") {
        const uint64_t cycles = words.back().starts_with("sustain=") ? std::stoull(split(words.back(), '=')[1]) : 1;
        for (const auto& [cell, value] : settingsOf(words, line)) checks_[cell] = {value, cycles};
      } else if (words[0] == "SSM::set" || words[0].starts_with("#$")) {
        for (const Setting& setting : settingsOf(words, line)) {
          inputs_[setting.cell] = setting.value;
          if (words[0] != "SSM::set" && scenario_.cycles.empty()) scenario_.atStart.push_back(setting);
        }
      } else {
        throw unreadable(line);
      }
    }
    return scenario_;
  }

 private:
  struct Check {
    int64_t value;
    uint64_t cyclesLeft;
  };

  int64_t valueOf(const std::string& word, const std::string& line) const {
    if (word == "true" || word == "false") return word == "true" ? 1 : 0;
    if (program_.enumerators.contains(word)) return program_.enumerators.at(word);
    if (word.empty() || word.find_first_not_of("-0123456789") != std::string::npos) throw unreadable(line);
    return std::stoll(word);
  }

  std::vector<Setting> settingsOf(const std::vector<std::string>& words, const std::string& line) const {
    if (words.size() < 3) throw unreadable(line);
    std::string values = words[2];
    std::erase_if(values, [](char c) { return c == '(' || c == ')' || c == ' '; });
    std::vector<std::string> scalars = split(values, ',');
    const std::vector<size_t> cells = cellsNamed(program_, words[1]);
    // A stub gets a value for each event that may lead to it, but a cycle has one event and so one call.
    if (words[0] == "#$TecsStub" && cells.size() == 1) scalars.resize(1);
    if (cells.size() != scalars.size()) throw unreadable(line);
    std::vector<Setting> settings;
    for (size_t i = 0; i < cells.size(); ++i) {
      if (program_.cells[cells[i]].file.empty()) throw unreadable(line);
      settings.push_back({cells[i], valueOf(scalars[i], line)});
    }
    return settings;
  }

  void addCycle() {
    ScenarioCycle& cycle = scenario_.cycles.emplace_back();
    for (const auto& [cell, value] : inputs_) cycle.inputs.push_back({cell, value});
    for (auto& [cell, check] : checks_) {
      cycle.checks.push_back({cell, check.value});
      --check.cyclesLeft;
    }
    std::erase_if(checks_, [](const auto& entry) { return entry.second.cyclesLeft == 0; });
  }

  const Program& program_;
  Scenario scenario_;
  std::map<size_t, int64_t> inputs_;
  std::map<size_t, Check> checks_;
};

}  // namespace

std::vector<size_t> cellsNamed(const Program& program, const std::string& name) {
  const std::string wanted = dotted(name.substr(name.find_last_of("/:") + 1));
  std::vector<size_t> cells;
  for (size_t cell = 0; cell < program.cells.size(); ++cell) {
    if (contains(dotted(program.cells[cell].path), wanted)) cells.push_back(cell);
  }
  return cells;
}

Scenario readScenario(const Program& program, const std::string& text) { return Reader(program).read(text); }

}  // namespace tecs::soundness::whole
