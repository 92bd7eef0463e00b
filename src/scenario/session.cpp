#include "scenario/session.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ir/test_parts.h"
#include "scenario/calibrations.h"
#include "support/error.h"

namespace tecs::scenario {
namespace {

constexpr size_t kMostFailures = 1000;

std::string whyItStopped(const ir::Program& program, const concrete::CycleResult& result) {
  const auto at = [&](uint32_t file, uint32_t line) {
    return file == ir::kNone ? "" : fmt::format(" at {}:{}", program.files[file].name, line);
  };
  switch (result.ending) {
    case concrete::Ending::Fault:
      return fmt::format("run-time error: {}{}", nameOf(result.fault.kind), at(result.fault.file, result.fault.line));
    case concrete::Ending::BrokenAssumption:
      return "the inputs break the assumption " + program.assumptions[result.assumption];
    case concrete::Ending::EndlessLoop: return "a loop does not end" + at(result.location.file, result.location.line);
    default: return "tecs cannot run the code" + at(result.location.file, result.location.line);
  }
}

}  // namespace

Session::Session(const Ports& ports, concrete::Runner& runner, std::span<const coverage::Property> properties,
                 const Deadline& deadline)
    : ports_(ports), program_(ports.program()), runner_(runner), deadline_(deadline) {
  for (const coverage::Property& property : properties) holding_.push_back(&property);
  runner_.reset();
}

void Session::enter(const std::filesystem::path& file, std::string_view text) {
  place_ = {file};
  text_ = text;
  result_.filesRead.insert(file);
}

void Session::requireTime() const {
  if (!deadline_.expired()) return;
  throw InputError(Deadline::interrupted() ? "interrupted before the test ended; run it again"
                                           : "the test did not end in time; shorten it, or raise --time-limit");
}

void Session::note(const std::string& text) {
  if (noted_.insert(text).second) result_.notes.push_back(fmt::format("{}:{}: {}", place_.file, place_.line, text));
}

void Session::alias(std::string_view name, std::string_view target) {
  std::string full = withoutAlias(target, aliases_);
  aliases_[std::string(name)] = std::move(full);
}

void Session::aliasValue(std::string_view name, std::string_view value) { values_[std::string(name)] = value; }

std::vector<Leaf> Session::takeValue(std::string_view& text, const PortPart& part) const {
  return scenario::takeValue(text, part, ports_, values_);
}

std::string Session::get(const PortPart& part) const {
  const auto now = runner_.memory().subspan(part.address, program_.types[part.type].cells);
  std::vector<ir::Word> cells(now.begin(), now.end());
  for (const auto& [address, leaf] : pending_) {
    if (address - part.address < cells.size()) cells[address - part.address] = leaf.value.value_or(0);
  }
  return valueText(program_.types, part.type, cells);
}

void Session::set(const PortPart& part, std::span<const Leaf> leaves) {
  if (!ports_.isInput(part)) throw InputError(part.name + " is an output, and cannot be set; use SSM::check");
  if (const ir::Port* calibration = calibrationAt(program_, part.address)) markAsChanged(*calibration, leaves);
  for (const Leaf& leaf : leaves) {
    if (leaf.value) pending_[leaf.address] = leaf;
  }
}

void Session::markAsChanged(const ir::Port& calibration, std::span<const Leaf> leaves) {
  const PortPart whole = valuePartOf(program_.types, calibration);
  const auto hasValue = [](const Leaf& leaf) { return leaf.value.has_value(); };
  if (std::ranges::count_if(leaves, hasValue) != program_.types[whole.type].cells)
    throw InputError(whole.name + " is a calibration, which a test changes as a whole; give all of its value");
  const auto isAsBefore = [&](const Leaf& leaf) { return leaf.value == runner_.inputs()[leaf.address]; };
  const bool repeatsItself = runner_.inputs()[calibration.address] != 0 && std::ranges::all_of(leaves, isAsBefore);
  if (result_.verdict.cycles != 0 && !repeatsItself) {
    throw InputError(whole.name +
                     " is a calibration, which keeps one value for a whole test; set it before the "
                     "first cycle, or name it with --input");
  }
  pending_[calibration.address] = {calibration.address, program_.types[calibration.type].fields.at(0).type, 1};
}

void Session::check(const PortPart& part, std::span<const Leaf> leaves, uint64_t cycles,
                    std::optional<Tolerance> tolerance) {
  const auto origin = std::make_shared<const Origin>(Origin{place_, part});
  const uint64_t done = result_.verdict.cycles;
  if (std::ranges::any_of(leaves, [](const Leaf& leaf) { return leaf.value.has_value(); })) ++result_.verdict.checks;
  for (const Leaf& leaf : leaves) {
    end(leaf.address);
    if (!leaf.value) continue;
    const ir::Type& type = program_.types[leaf.type];
    const auto own = tolerances_.find(leaf.address);
    Running check{{leaf.address, type.scalar, type.kind == ir::TypeKind::Bool, *leaf.value,
                   tolerance.value_or(own != tolerances_.end() ? own->second : tolerance_), done + 1,
                   done + std::min(cycles, kForever - done)},
                  origin};
    if (std::greater_equal()(leaf.text.data(), text_.data()) && std::less()(leaf.text.data(), text_.end())) {
      check.offset = leaf.text.data() - text_.data();
      check.length = leaf.text.size();
    }
    running_.emplace(leaf.address, std::move(check));
  }
}

void Session::retire(Expectation expectation) {
  expectation.lastCycle = std::min(expectation.lastCycle, result_.verdict.cycles);
  if (expectation.firstCycle <= expectation.lastCycle) result_.expectations.push_back(expectation);
}

void Session::end(ir::Address address) {
  if (const auto check = running_.extract(address)) retire(check.mapped().expectation);
}

void Session::uncheck(const PortPart& part) {
  for (uint32_t i = 0; i < program_.types[part.type].cells; ++i) end(part.address + i);
}

void Session::setTolerance(const PortPart& part, Tolerance tolerance, bool alsoRunningChecks) {
  for (ir::Address at = part.address; at < part.address + program_.types[part.type].cells; ++at) {
    tolerances_[at] = tolerance;
    const auto check = running_.find(at);
    if (!alsoRunningChecks || check == running_.end()) continue;
    Expectation& expectation = check->second.expectation;
    retire(expectation);
    expectation.firstCycle = result_.verdict.cycles + 1;
    expectation.tolerance = tolerance;
  }
}

void Session::startStep() {
  ir::Step step{.cycles = 0};
  for (const auto& [address, leaf] : std::exchange(pending_, {})) {
    const ir::Word value = leaf.value.value_or(0);
    if (runner_.inputs()[address] == value) continue;
    step.changes.push_back({address, value});
    if (ir::isLegalInput(program_.types[leaf.type], value)) continue;
    legalCycles_ = std::min(legalCycles_, result_.verdict.cycles);
    note("an input is infinite, NaN or no value of its enum, so the test counts for no coverage from here on.");
  }
  runner_.set(step.changes);
  std::vector<ir::Step>& steps = result_.whole.steps;
  if (steps.empty() || !step.changes.empty() || steps.back().cycles == UINT32_MAX) steps.push_back(std::move(step));
}

void Session::cycle(uint64_t count) {
  for (uint64_t i = 0; i < count; ++i) {
    requireTime();
    startStep();
    runCycle();
  }
}

void Session::runCycle() {
  ++result_.whole.steps.back().cycles;
  result_.ending = runner_.cycle();
  if (!result_.ending.completed()) {
    fail(place_, {.cycle = result_.verdict.cycles + 1, .message = whyItStopped(program_, result_.ending)});
    throw Stopped();
  }
  ++result_.verdict.cycles;
  judgeChecks();
  judgeProperties();
}

void Session::judgeChecks() {
  const std::span<const ir::Word> memory = runner_.memory();
  for (auto next = running_.begin(); next != running_.end();) {
    auto& [address, check] = *next++;
    if (!check.failed && !check.expectation.isMetBy(memory[address])) {
      check.failed = true;
      reportMismatch(check, memory[address]);
    }
    if (check.expectation.lastCycle == result_.verdict.cycles) end(address);
  }
}

void Session::judgeProperties() {
  std::erase_if(holding_, [&](const coverage::Property* property) {
    if (std::ranges::find(runner_.hits(), property->violation) == runner_.hits().end()) return false;
    const std::string name =
        property->requirement.empty() ? "property " + property->text : "requirement " + property->requirement;
    fail(place_, {.cycle = result_.verdict.cycles, .message = "the " + name + " is violated"});
    return true;
  });
}

void Session::reportMismatch(const Running& check, ir::Word actual) {
  const auto& [place, part] = *check.origin;
  const ir::ScalarPath path = ir::scalarAt(program_.types, part.type, check.expectation.address - part.address);
  results::Failure failure{.cycle = result_.verdict.cycles,
                           .name = part.name + path.inModel,
                           .expected = scalarText(program_.types[path.type], check.expectation.value),
                           .actual = scalarText(program_.types[path.type], actual)};
  failure.message = fmt::format("{}: expected {}, actual {}", failure.name, failure.expected, failure.actual);
  if (check.length != 0) result_.corrections.push_back({place.file, check.offset, check.length, failure.actual});
  if (result_.verdict.failures.size() < kMostFailures) {
    fail(place, std::move(failure));
  } else {
    note(fmt::format("only the first {} failed checks of this test are listed.", kMostFailures));
  }
}

void Session::fail(const Place& place, results::Failure failure) {
  failure.file = place.file;
  failure.line = place.line;
  failure.message = fmt::format("{}:{}: cycle {}: {}", place.file, place.line, failure.cycle, failure.message);
  result_.verdict.failures.push_back(std::move(failure));
}

Replayed Session::finish(const Record& record, const std::string& error) {
  for (const auto& [address, check] : running_) {
    retire(check.expectation);
    if (check.expectation.firstCycle <= result_.verdict.cycles || !error.empty() || !result_.ending.completed())
      continue;
    place_ = check.origin->place;
    note("no cycle follows this check, so it is never judged.");
  }
  result_.record = record;
  result_.verdict.name = record.name;
  result_.verdict.error = error;
  if (error.empty()) result_.test = ir::firstCycles(result_.whole, std::min(legalCycles_, result_.verdict.cycles));
  return std::move(result_);
}

}  // namespace tecs::scenario
