#include <fmt/format.h>
#include <gtest/gtest.h>

#include "concrete/interpreter.h"
#include "coverage/objective.h"
#include "support/random.h"
#include "testing/load.h"

namespace tecs::concrete {
namespace {

/// One program on two machines, of which one only interprets.
class Pair {
 public:
  explicit Pair(const std::string& text) : probed_(coverage::instrument(testing::load(text), {})) {
    for (Interpreter* machine : {&interpreted_, &translated_}) {
      machine->memory = probed_.program.initialMemory;
      machine->memory.insert(machine->memory.end(), executable_->extraCells.begin(), executable_->extraCells.end());
      machine->run(executable_->initEntry, nullptr);
    }
  }

  /// Gives how the cycle ended, which with all else must be the same on both.
  Ending cycle(const std::vector<int64_t>& inputs) {
    const auto run = [&](Interpreter& machine, const JitCode* code) {
      std::ranges::copy(inputs, machine.memory.begin());
      machine.tally = {.stamp = machine.tally.stamp + 1};
      machine.wroteInput = false;
      const CycleResult result = machine.run(executable_->cycleEntry, code);
      return std::tuple(result.ending, result.fault.kind, result.fault.line, machine.tally.turns,
                        machine.tally.hitCount, machine.wroteInput);
    };
    const auto expected = run(interpreted_, nullptr);
    EXPECT_EQ(run(translated_, executable_->machineCode()), expected);
    EXPECT_TRUE(translated_.memory == interpreted_.memory && translated_.hits == interpreted_.hits)
        << fmt::format("inputs {}", fmt::join(inputs, ", "));
    return std::get<0>(expected);
  }

  bool isTranslated() const { return executable_->machineCode() != nullptr; }

 private:
  coverage::Instrumented probed_;
  std::shared_ptr<const Executable> executable_ = compile(probed_.program);
  Interpreter interpreted_{*executable_};
  Interpreter translated_{*executable_};
};

#ifdef __x86_64__
TEST(JitCode, IsMadeOnThisProcessor) { EXPECT_TRUE(Pair("int step(int x) { return x; }").isTranslated()); }
#endif

TEST(JitCode, DoesAsTheInterpreterOnEveryOperatorAndWidth) {
  std::string text = "double step(int which, int64_t x, int64_t y) { switch (which) {\n";
  int64_t cases = 0;
  for (const std::string type :
       {"int8_t", "uint8_t", "int16_t", "int32_t", "uint32_t", "int64_t", "uint64_t", "float", "double"}) {
    for (const std::string op : {"+", "-", "*", "/", "<", "<=", "==", "!=", "&&", "%", "&", "|", "^", "<<", ">>"}) {
      if (op == "%" && !type.ends_with("_t")) break;
      // An operand of 7 is left undefined, and a real one of 31 becomes a NaN.
      const std::string operands = fmt::format("{0} a, b; if (x != 7) a = x; if (y != 7) b = y; {1}", type,
                                               type.ends_with("_t") ? "" : "if (x == 31) a = (a - a) / (a - a);");
      text += fmt::format("case {}: {{ {} return ({})(a {} b); }}\n", cases++, operands, type, op);
      text += fmt::format("case {}: {{ {} if (a {} b) return 1; break; }}\n", cases++, operands, op);
    }
  }
  Pair pair(text + "} return -1; }");
  const std::vector<int64_t> edges{0, 1, -1, 7, 31, -128, 255, INT32_MAX, INT32_MIN, INT64_MAX, INT64_MIN};
  std::map<Ending, size_t> endings;
  for (int64_t which = -1; which <= cases && !HasFailure(); ++which) {
    for (const int64_t x : edges) {
      for (const int64_t y : edges) ++endings[pair.cycle({which, x, y})];
    }
  }
  EXPECT_GT(endings[Ending::Completed], 10'000U);
  EXPECT_GT(endings[Ending::Fault], 1'000U);
}

TEST(JitCode, DoesAsTheInterpreterOnAggregatesOfEverySize) {
  for (const int size : {1, 2, 3, 16, 17, 24, 25, 64, 65, 256, 257}) {
    Pair pair(fmt::format("typedef struct {{ int v[{}]; }} Block;", size) + R"(
      static Block kept[3];
      static void put(Block* to, int at, int value) { to->v[at] = value; }
      static int get(const Block* from, int at) { return from->v[at]; }
      int step(int which, int at, int value) {
        Block unset, zeroed = {0};
        switch (value % 5) {
          case 0: kept[which] = kept[(which + 1) % 3]; break;
          case 1: put(&unset, at, value); kept[2] = unset; break;
          case 3: put(&zeroed, at, value); kept[which] = zeroed; break;
          default: for (int i = 0; i <= at; i++) put(kept + which, i, value + i);
        }
        return get(value % 7 != 0 ? &kept[which] : 0, at) > 50 ? 1 : 2; })");
    Random random(size);
    std::map<Ending, size_t> endings;
    for (int i = 0; i < 400 && !HasFailure(); ++i) {
      const auto below = [&](int limit) { return static_cast<int64_t>(random.below(limit)); };
      ++endings[pair.cycle({below(4), below(size + 1), below(100)})];
    }
    EXPECT_GT(endings[Ending::Completed], 40U);
    EXPECT_GT(endings[Ending::Fault], 40U);
  }
}

TEST(JitCode, EndsALoopThatDoesNot) {
  Pair pair("static void wait(bool stuck) { while (stuck) {} } int step(bool stuck) { wait(stuck); return 0; }");
  EXPECT_EQ(pair.cycle({1}), Ending::EndlessLoop);
  EXPECT_EQ(pair.cycle({0}), Ending::Completed);
}

}  // namespace
}  // namespace tecs::concrete
