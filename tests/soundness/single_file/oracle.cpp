#include "soundness/single_file/oracle.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <unordered_set>

#include "support/files.h"
#include "support/process.h"
#include "support/text.h"

namespace tecs::soundness {
namespace {

constexpr size_t kMostCycles = 30'000;

// The compiler's own checks find undefined behaviour.
constexpr const char* kPrelude = R"(
#include <setjmp.h>
typedef unsigned long long word;
struct entry { void *state; word size; void (*init)(void); void (*step)(const word *, word *); };
static unsigned char *marks;
static jmp_buf undefined;

#define ON(check) void __ubsan_handle_##check##_minimal(void) { _longjmp(undefined, 1); }
ON(add_overflow) ON(sub_overflow) ON(mul_overflow) ON(negate_overflow) ON(divrem_overflow)
ON(shift_out_of_bounds) ON(out_of_bounds) ON(float_cast_overflow)

#define HELPER __attribute__((no_sanitize("undefined"))) static
HELPER double real(word w) { return ((union { word w; double d; }) {.w = w}).d; }
HELPER word bits(double d) { return d != d ? ~0ull : ((union { word w; double d; }) {.d = d}).w; }

int run(const struct entry *entry, const word *in, word *out, unsigned char *hit) {
  marks = hit;
  if (_setjmp(undefined)) return 0;
  entry->step(in, out);
  return 1;
}
)";

std::vector<Twin::Inputs> allInputs(const Specimen& specimen) {
  std::vector<Twin::Inputs> all{{}};
  for (const std::vector<uint64_t>& domain : specimen.domains) {
    std::vector<Twin::Inputs> longer;
    for (const Twin::Inputs& start : all) {
      for (const uint64_t value : domain) longer.emplace_back(start).push_back(value);
    }
    all = std::move(longer);
  }
  return all;
}

}  // namespace

struct Twin::Entry {
  char* state;
  uint64_t size;
  void (*init)();
  void (*step)(const uint64_t*, uint64_t*);
};

Twin::Twin(const Specimen& specimen, const SharedLibrary& library, size_t number)
    : specimen_(specimen),
      entry_(library.symbol<Entry>("entry_" + std::to_string(number))),
      run_(library.symbol<Run>("run")) {
  if (specimen.marks.size() > Specimen::kMostMarks) throw std::length_error("a specimen has too many marks");
}

void Twin::reset() {
  std::memset(entry_->state, 0, entry_->size);
  entry_->init();
}

const Twin::Cycle* Twin::cycle(const Inputs& inputs) {
  std::memset(last_.marks.data(), 0, specimen_.marks.size());
  return run_(entry_, inputs.data(), last_.outputs.data(), last_.marks.data()) != 0 ? &last_ : nullptr;
}

Twin::Space Twin::enumerate() {
  struct Node {
    const std::string* state;
    size_t parent;
    const Inputs* inputs;
  };
  const std::vector<Inputs> choices = allInputs(specimen_);
  Space space{std::vector<std::vector<Inputs>>(specimen_.marks.size()), std::vector<bool>(specimen_.marks.size())};
  std::vector<size_t> unmet;
  for (size_t mark = 0; mark < specimen_.marks.size(); ++mark) unmet.push_back(mark);
  reset();
  std::string state(entry_->state, entry_->size);
  std::unordered_set<std::string> seen{state};
  std::vector<Node> nodes{{&*seen.begin(), 0, nullptr}};
  for (; space.states < nodes.size() && space.states * choices.size() < kMostCycles; ++space.states) {
    for (const Inputs& inputs : choices) {
      std::memcpy(entry_->state, nodes[space.states].state->data(), entry_->size);
      if (cycle(inputs) == nullptr) {
        for (const size_t mark : unmet) space.beforeAnError[mark] = space.beforeAnError[mark] || last_.marks[mark] != 0;
        continue;
      }
      space.starts = true;
      const Node node{nullptr, space.states, &inputs};
      std::erase_if(unmet, [&](size_t mark) {
        if (last_.marks[mark] == 0) return false;
        for (Node at = node; at.inputs != nullptr; at = nodes[at.parent]) space.witnesses[mark].push_back(*at.inputs);
        std::ranges::reverse(space.witnesses[mark]);
        return true;
      });
      if (const auto [kept, isNew] = seen.insert(state.assign(entry_->state, entry_->size)); isNew)
        nodes.push_back({&*kept, node.parent, node.inputs});
    }
  }
  space.complete = space.states == nodes.size();
  return space;
}

Oracle::Oracle(std::span<const Specimen> specimens) : specimens_(specimens) {
  std::string text = std::string(kPrelude) + kMarkingHelpers + sharedTypes("unsigned char");
  for (size_t i = 0; i < specimens.size(); ++i) text += replaced(specimens[i].twinText(), "@", "_" + std::to_string(i));
  const ScratchFolder scratch;
  const std::string library = scratch.path() / "twins.so";
  writeFile(scratch.path() / "twins.c", text);
  const ProcessResult built = runProcess(
      {"clang-19", "-std=gnu11", "-O0", "-w", "-ffp-contract=off", "-fno-math-errno", "-fstrict-flex-arrays=3",
       "-shared", "-fPIC",
       "-fsanitize=signed-integer-overflow,integer-divide-by-zero,shift,array-bounds,float-cast-overflow",
       "-fsanitize-minimal-runtime", "-fno-sanitize-link-runtime", scratch.path() / "twins.c", "-o", library, "-lm"},
      600);
  if (built.status != 0) throw std::runtime_error("the twins do not build:\n" + built.output);
  library_.emplace(library);
}

}  // namespace tecs::soundness
