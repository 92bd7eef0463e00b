#include "product_code.h"

#include <fmt/format.h>

#include <algorithm>

namespace checker {
namespace {

constexpr const char* kHead = R"(typedef unsigned long long word;
void tecs_observe(int, int);
#define OF_BOTH(name) void old_##name(void) __asm__("tecs_" #name "@old"), new_##name(void) __asm__("tecs_" #name "@new");
OF_BOTH(init) OF_BOTH(before_the_cycle) OF_BOTH(cycle) OF_BOTH(after_the_cycle)
static word get_bits(unsigned char *at, int bit, int bits, int is_signed) {
  word value = 0;
  for (int i = 0; i < bits; i++) value |= (word) (at[(bit + i) / 8] >> (bit + i) % 8 & 1) << i;
  return is_signed ? (word) ((long long) (value << (64 - bits)) >> (64 - bits)) : value;
}
static void set_bits(unsigned char *at, int bit, int bits, word value) {
  for (int i = bit; i < bit + bits; i++) at[i / 8] = (at[i / 8] & ~(1 << i % 8)) | (value >> (i - bit) & 1) << i % 8;
}
static int is_near(double a, double b, double tolerance) {
  return __builtin_fabs(b - a) < __builtin_inf() && __builtin_fabs(b - a) <= __builtin_fabs(a) * tolerance;
}
)";

constexpr const char* kTail = R"(void tecs_before_the_cycle(void) {}
void tecs_after_the_cycle(void) {}
void tecs_init(void) { old_init(), share_calibrations(), new_init(), check_ties(); }
void tecs_cycle(void) {
  before_the_cycle();
  old_before_the_cycle(), old_cycle(), old_after_the_cycle();
  share_calibrations();
  new_before_the_cycle(), new_cycle(), new_after_the_cycle();
  check_ties(), check_outputs();
}
)";

bool isReal(const Cell& cell) { return cell.shape->kind == Shape::Kind::Real; }

std::string integerType(uint64_t bits, bool isSigned) {
  return fmt::format("__{}INT{}_TYPE__", isSigned ? "" : "U", bits);
}

std::string typeOf(const Cell& cell) {
  if (isReal(cell) && cell.shape->bits > 64) throw Beyond("a real has more than 64 bits");
  if (isReal(cell)) return cell.shape->bits == 32 ? "float" : "double";
  return integerType(cell.shape->bits, cell.shape->isSigned);
}

/// The last entry stands for every value that is not listed. The values are compared as `bits` wide.
std::string lookUp(const std::string& value, uint64_t bits, const std::vector<Both<uint64_t>>& table) {
  std::string text;
  for (size_t i = 0; i + 1 < table.size(); ++i)
    text +=
        fmt::format("({0}) {1} == ({0}) {2}ULL ? {3}ULL : ", integerType(bits, false), value, table[i][0], table[i][1]);
  return fmt::format("({}{}ULL)", text, table.back()[1]);
}

}  // namespace

std::string ProductCode::addressOf(const Cell& cell) {
  return fmt::format("(v{} + {})", variables_.try_emplace(cell.variable, variables_.size()).first->second,
                     cell.bit / 8);
}

std::string ProductCode::valueOf(const Cell& cell) {
  if (!cell.shape->isBitField) return fmt::format("(*({} *) {})", typeOf(cell), addressOf(cell));
  return fmt::format("(({}) get_bits({}, {}, {}, {:d}))", integerType(64, cell.shape->isSigned), addressOf(cell),
                     cell.bit % 8, cell.shape->bits, cell.shape->isSigned);
}

std::string ProductCode::assignment(const Cell& cell, const std::string& value) {
  if (!cell.shape->isBitField) return fmt::format("  {} = {};\n", valueOf(cell), value);
  return fmt::format("  set_bits({}, {}, {}, {});\n", addressOf(cell), cell.bit % 8, cell.shape->bits, value);
}

void ProductCode::shareInput(const Both<Cell>& cells, const Pair& pair) {
  const size_t other = 1 - pair.source;
  std::vector<Both<uint64_t>> table;
  for (const Both<int64_t>& values : pair.enumerators)
    table.push_back({static_cast<uint64_t>(values[pair.source]), static_cast<uint64_t>(values[other])});
  const std::string value = valueOf(cells[pair.source]);
  const uint64_t bits = cells[pair.source].shape->isBitField ? 64 : cells[pair.source].shape->bits;
  beforeCycle_ += assignment(cells[other], table.empty() ? value : lookUp(value, bits, table));
}

void ProductCode::shareCalibration(const Both<Cell>& cells) {
  calibrations_ += assignment(cells[kNew], valueOf(cells[kOld]));
}

void ProductCode::tie(const Both<Cell>& cells, const Comparison::Tie& tie, const Cell& guard, size_t event) {
  std::string due = valueOf(cells[kOld]);
  const std::string actual = valueOf(cells[kNew]);
  const uint64_t bits = cells[kNew].shape->bits;
  std::string isBroken;
  if (isReal(cells[kOld]) || isReal(cells[kNew])) {
    if (typeOf(cells[kOld]) != typeOf(cells[kNew])) throw Refuted("a tie is between a real and something else");
    // All NaNs count as one value.
    isBroken = fmt::format("(*({0} *) {1} != *({0} *) {2}) & ({3} == {3} | {4} == {4})", integerType(bits, false),
                           addressOf(cells[kOld]), addressOf(cells[kNew]), due, actual);
  } else {
    const std::string type = integerType(std::max<uint64_t>(bits, 32), false);
    if (tie.negates || tie.offset != 0)
      due = fmt::format("(({0}) {1}ULL {2} ({0}) {3})", type, tie.offset, tie.negates ? '-' : '+', due);
    if (!tie.table.empty()) due = lookUp(valueOf(cells[kOld]), cells[kOld].shape->bits, tie.table);
    isBroken = fmt::format("({}) {} != {}", typeOf(cells[kNew]), due, actual);
  }
  const std::string condition =
      tie.guard ? fmt::format("  if ({} == ({}) {}ULL)", valueOf(guard), typeOf(guard), tie.guard->second) : "";
  beforeCycle_ += condition + assignment(cells[kNew], due);
  ties_ += fmt::format("{}  tecs_observe({}, {});\n", condition, event, isBroken);
}

void ProductCode::compareOutput(const Both<Cell>& cells, const Pair& pair, double tolerance, size_t event) {
  const std::string a = valueOf(cells[kOld]), b = valueOf(cells[kNew]);
  std::string differ = fmt::format("{} != {}", a, b);
  if (isReal(cells[kOld])) {
    differ = fmt::format("({0} != {1}) & ({0} == {0} | {1} == {1})", a, b);
    if (tolerance > 0) differ = fmt::format("({}) && !is_near({}, {}, {:a})", differ, a, b, tolerance);
  } else if (cells[kOld].isBoolean && cells[kNew].isBoolean) {
    differ = fmt::format("!{} != !{}", a, b);
  } else if (!pair.enumerators.empty()) {
    differ = "1";
    for (const auto& [before, after] : pair.enumerators)
      differ += fmt::format(" & !((long long) {} == {}LL & (long long) {} == {}LL)", a, before, b, after);
  } else if (cells[kOld].shape->isSigned != cells[kNew].shape->isSigned) {
    differ = fmt::format("(long long) {0} != (long long) {1} | (long long) {0} < 0", a, b);
  }
  outputs_ += fmt::format("  tecs_observe({}, {});\n", event, differ);
}

std::string ProductCode::text(size_t newEvents) const {
  std::string text = kHead;
  for (const auto& [name, number] : variables_) {
    if (name.find_first_of("\"\\\n") != std::string::npos) throw Beyond("a variable has a name that C cannot spell");
    text += fmt::format("extern unsigned char v{}[] __asm__(\"{}\");\n", number, name);
  }
  text += fmt::format(
      "void tecs_observe_new(int event, int happens) {{ tecs_observe(event ? event + {} : 0, happens); }}\n",
      newEvents);
  for (const auto& [name, body] : {std::pair{"share_calibrations", &calibrations_},
                                   {"before_the_cycle", &beforeCycle_},
                                   {"check_ties", &ties_},
                                   {"check_outputs", &outputs_}})
    text += fmt::format("static void {}(void) {{\n{}}}\n", name, *body);
  return text + kTail;
}

}  // namespace checker
