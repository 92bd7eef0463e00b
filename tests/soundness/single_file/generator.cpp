// The frame of a specimen: its types, ports, variables and functions.

#include <array>
#include <bit>

#include "soundness/single_file/statements.h"
#include "support/text.h"

namespace tecs::soundness {
namespace {

constexpr unsigned kMachines = 2;

class Generator {
 public:
  explicit Generator(uint64_t seed) : random_(seed), specimen_{seed} {}

  Specimen run() {
    specimen_.isKcg = random_.oneIn(2);
    addInputs();
    addMemories();
    declare();
    for (unsigned left = specimen_.isKcg ? 0 : random_.below(3); left > 0; --left) addHelper();
    addInit();
    addStep();
    addEntry();
    return std::move(specimen_);
  }

 private:
  /// An input, or a field of the context.
  struct Field {
    std::string name;
    Variable variable;
  };

  void plain(std::string text) { body_.line({std::move(text), ""}); }
  void twin(std::string text) { body_.line({"", std::move(text)}); }

  /// As in KCG's headers, the name comes last.
  static std::string declaration(const Field& field) {
    const auto& [name, type, count, writable] = field.variable;
    return (count != 0 ? "__typeof__(" + type + "[" + std::to_string(count) + "])" : type) + " " + field.name;
  }

  static std::string declarations(const std::vector<Field>& fields) {
    std::string text;
    for (const Field& field : fields) text += declaration(field) + "; ";
    return text;
  }

  std::string addInput(const std::string& type, std::vector<uint64_t> domain) {
    const std::string name = "in" + std::to_string(inputs_.size());
    inputs_.push_back({name, {{"inC->" + name, name}, type, 0, false}});
    specimen_.domains.push_back(std::move(domain));
    return specimen_.isKcg ? name : "inC." + name;
  }

  /// An assumption keeps it to a few values, around zero or at an end of its type.
  void addWideInput() {
    struct Range {
      const char* type;
      int64_t low;
    };
    // clang-format off
    static constexpr std::array<Range, 12> kRanges{{
        {"int", -2}, {"int", 0}, {"int", INT32_MIN}, {"int", INT32_MAX - 3}, {"int", 1'234'567}, {"unsigned", 0},
        {"unsigned", UINT32_MAX - 3}, {"short", -32768}, {"unsigned short", 65532}, {"long long", -2},
        {"long long", INT64_MAX - 3}, {"unsigned long long", 4'294'967'294}}};
    // clang-format on
    const auto [type, low] = random_.pick(kRanges);
    const auto first = static_cast<uint64_t>(low);
    const std::string name = addInput(type, {first, first + 1, first + 2, first + 3});
    specimen_.assumptions.push_back(name + " >= " + std::to_string(low) + " && " + name +
                                    " <= " + std::to_string(low + 3));
  }

  void addInputs() {
    addInput("kcg_bool", {0, 1});
    if (random_.oneIn(2)) addInput("_Bool", {0, 1});
    if (random_.oneIn(6)) {
      const bool isSigned = random_.oneIn(2);
      std::vector<uint64_t> all;
      for (uint64_t value = 0; value < 256; ++value) all.push_back(isSigned ? value - 128 : value);
      addInput(isSigned ? "signed char" : "unsigned char", all);
      return;
    }
    random_.oneIn(2) ? addInput("Small", {0, 1, 2, 5}) : addInput("Sparse", {~uint64_t{0}, 3, 200});
    if (random_.oneIn(2)) addWideInput();
    if (random_.oneIn(8)) {
      const std::string name = addInput("double", {std::bit_cast<uint64_t>(0.1), std::bit_cast<uint64_t>(-2.5)});
      specimen_.assumptions.push_back(name + " == 0.1 || " + name + " == -2.5");
    }
  }

  void addMemories() {
    for (unsigned i = 0, count = 3 + random_.below(3); i < count; ++i) {
      const std::string name = "mem" + std::to_string(i);
      const std::string type = i == 0 ? "kcg_bool" : i == 1 ? write_.integerType() : write_.anyType();
      context_.push_back({name, {{"outC->" + name, "s@." + name}, type, i == 2 && random_.oneIn(2) ? 3U : 0U}});
    }
    for (const char* name : {"global", "calls0", "calls1"})
      statics_.push_back({name, {{name, std::string("s@.") + name}, write_.integerType()}});
    statics_.push_back({"latch", {{"latch", "s@.latch"}, "kcg_bool"}});
    // No Booleans, which tecs would rightly take for parts of the decisions that read them.
    for (unsigned i = 0, count = 2 + random_.below(2); i < count; ++i) {
      const std::string name = "local" + std::to_string(i);
      locals_.push_back({name, {name, i != 0 && random_.oneIn(4) ? "float" : write_.integerType()}});
    }
  }

  void declare() {
    plain("#include <assert.h>");
    plain("#include \"step.h\"");
    std::string machines;
    for (unsigned i = 0; i < kMachines; ++i)
      machines += "SSM_ST_M" + std::to_string(i) + " M" + std::to_string(i) + "_state_nxt; ";
    specimen_.header = "typedef struct { " + declarations(inputs_) +
                       "} In;\ntypedef struct {\n/* --- outputs --- */\n" + declarations(context_) +
                       declarations(locals_) + machines +
                       "\n} Ctx;\nvoid step(const In *inC, Ctx *outC);\nvoid step_init(Ctx *outC);\n";
    plain("static " + declaration(statics_.front()) + "; static " + declaration(statics_.back()) + ";");
    twin("static struct { " + declarations(context_) + declarations(statics_) + machines + "} s@;");
    const Variable table{{"table", "table@"}, write_.integerType(), 6, false};
    std::string entries;
    for (unsigned i = 0; i < table.count; ++i) entries += write_.constantFor(table) + ", ";
    body_.line("static const " + table.type + " " + table.name + "[6] = {" + entries + "};");
    shared_ = {statics_.front().variable, statics_.back().variable};
    if (random_.oneIn(2)) shared_.push_back(table);
  }

  void addHelper() {
    const std::string name = "helper" + std::to_string(body_.helpers.size());
    const Field& calls = statics_[1 + body_.helpers.size()];
    const Helper helper{{name, name + "@"}, write_.integerType()};
    body_.line("static int " + helper.name + "(int p, " + helper.pointee + " *q) {");
    plain("static " + declaration(calls) + ";");
    write_.scope = shared_;
    write_.scope.insert(write_.scope.end(), {calls.variable, {"p", "int"}, {"(*q)", helper.pointee}});
    body_.inHelper = true;
    body_.block(1);
    body_.inHelper = false;
    body_.line("return " + write_.integer(random_.below(2)) + "; }");
    body_.helpers.push_back(helper);
  }

  void addInit() {
    body_.line({"void step_init(Ctx *outC) {", "static void init@(void) {"});
    for (const Field& field : context_) {
      if (random_.oneIn(2)) continue;
      const Variable& variable = field.variable;
      body_.line(variable.name + (variable.count != 0 ? "[1] = " : " = ") + write_.constantFor(variable) + ";");
    }
    body_.line(statics_[0].variable.name + " = " + write_.constantFor({}) + "; }");
  }

  void addStep() {
    body_.line({"void step(const In *inC, Ctx *outC) {", "static void step@(const word *in, word *out) {"});
    for (size_t i = 0; i < inputs_.size(); ++i) {
      const char* read = inputs_[i].variable.isReal() ? "real(in[" : "(in[";
      twin(declaration(inputs_[i]) + " = " + read + std::to_string(i) + "]);");
    }
    write_.scope = shared_;
    // Inputs twice, since a condition on memories alone is often constant.
    for (const std::vector<Field>* fields : {&inputs_, &inputs_, &context_, &locals_}) {
      for (const Field& field : *fields) write_.scope.push_back(field.variable);
    }
    for (const Field& local : locals_)
      body_.line(declaration(local) + " = " + write_.constantFor(local.variable) + ";");
    for (const Field& local : locals_) {
      if (local.variable.isInteger() && !random_.oneIn(4)) body_.line(local.name + " = " + write_.integer(0) + ";");
    }
    const unsigned shape = random_.below(specimen_.isKcg ? 4 : 16);
    for (unsigned left = shape < 3 ? 1 : 3 + random_.below(3); left > 0; --left) body_.statement(2);
    if (shape < 3) body_.machine(0, shape == 1);
    if (shape == 2) body_.machine(1, false);
    body_.statement(1);
    for (const Field& local : locals_) plain("outC->" + local.name + " = " + local.name + ";");
    addProperty();
    addOutputs();
    body_.line("}");
  }

  void addProperty() {
    const std::string value = std::to_string(random_.below(5));
    const bool guarded = random_.oneIn(2);
    const std::string claim = guarded ? "!(@.mem0 && @.mem1 == " + value + ")" : "@.mem1 != " + value;
    specimen_.properties.push_back(replaced(claim, "@.", specimen_.isKcg ? "" : "outC."));
    twin("if (!(" + replaced(claim, "@", "s@") + ")) marks[" + write_.mark(Mark::Kind::Property, "") + "] = 1;");
  }

  void addOutputs() {
    for (const std::vector<Field>* fields : {&context_, &locals_}) {
      for (const auto& [name, variable] : *fields) {
        for (unsigned i = 0; i < std::max(variable.count, 1U); ++i) {
          twin(std::string("*out++ = ") + (variable.isReal() ? "bits(" : "(") + variable.name.twin +
               (variable.count != 0 ? "[" + std::to_string(i) + "]);" : ");"));
        }
      }
    }
    for (unsigned i = 0; i < kMachines; ++i) twin("*out++ = s@.M" + std::to_string(i) + "_state_nxt;");
  }

  void addEntry() { twin("const struct entry entry@ = {&s@, sizeof s@, init@, step@};"); }

  Random random_;
  Specimen specimen_;
  Expressions write_{random_, specimen_};
  Statements body_{random_, specimen_, write_};
  std::vector<Field> inputs_;
  std::vector<Field> context_;
  /// A global, a static local for each helper, and a Boolean global.
  std::vector<Field> statics_;
  /// They are copied to outputs at the end of each cycle.
  std::vector<Field> locals_;
  std::vector<Variable> shared_;
};

}  // namespace

std::string sharedTypes(const std::string& boolean) {
  return "typedef " + boolean +
         " kcg_bool;\n"
         "typedef enum { kNought, kOne, kTwo, kFive = 5 } Small;\n"
         "typedef enum { kBelow = -1, kThree = 3, kFar = 200 } Sparse;\n"
         "typedef struct { short head; unsigned tail[2]; } Pair;\n"
         "typedef enum { SSM_st_S0_M0, SSM_st_S1_M0, SSM_st_S2_M0 } SSM_ST_M0;\n"
         "typedef enum { SSM_st_S0_M1, SSM_st_S1_M1, SSM_st_S2_M1 } SSM_ST_M1;\n";
}

Specimen generate(uint64_t seed) { return Generator(seed).run(); }

}  // namespace tecs::soundness
