#include "report/html/errors.h"

#include <algorithm>
#include <array>

#include "report/html/html.h"
#include "report/html/premises.h"
#include "report/html/source.h"

namespace tecs::report {
namespace {

using ir::Status;

constexpr std::array kOrder{Status::Reached, Status::Undecided, Status::Unreachable};

std::string totalsOf(const std::vector<results::ErrorResult>& errors) {
  std::map<std::string_view, std::map<Status, size_t>> counts;
  for (const results::ErrorResult& error : errors) ++counts[nameOf(error.fault.kind)][error.status];
  std::string rows;
  for (auto& [kind, count] : counts) {
    rows += tableRow({kind, std::to_string(count[Status::Unreachable]), std::to_string(count[Status::Reached]),
                      std::to_string(count[Status::Undecided])});
  }
  return table({"Kind", "Impossible", "Found", "Undecided"}, rows);
}

std::string evidenceOf(const results::Results& results, const results::ErrorResult& error) {
  if (error.status != Status::Reached) return prose(error.reason) + premisesOf(error);
  const results::SuiteTest& witness = results.findings[error.finding].witness;
  return "The last cycle of " + fileLink(witness.file, code(witness.file)) + " commits it.";
}

}  // namespace

std::string errorsSection(const results::Results& results) {
  if (!results.errors) return "";
  const std::vector<results::ErrorResult>& errors = *results.errors;
  std::string html =
      "<p class=soft>A place is a line with an operation that C leaves undefined for some operands. "
      "Reads of uninitialized values are listed only where one was found.</p>" +
      totalsOf(errors);
  for (const Status status : kOrder) {
    std::string rows;
    size_t count = 0;
    for (size_t i = 0; i < errors.size(); ++i) {
      if (errors[i].status != status) continue;
      const ir::Fault& fault = errors[i].fault;
      rows += tableRow({fmt::format("<span id=e{}>{}</span>", i, nameOf(fault.kind)),
                        sourceLink(results, fault.file, fault.line), evidenceOf(results, errors[i])});
      ++count;
    }
    if (count == 0) continue;
    html += fold(fmt::format("{} {}", counted(count, "place"), results::errorWord(status)),
                 table({"Kind", "Where", "Evidence"}, rows), status == Status::Unreachable ? "" : "open");
  }
  return html;
}

}  // namespace tecs::report
