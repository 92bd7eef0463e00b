#include "generators/mtc/points.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ranges>
#include <set>

#include "generators/mapping/xml.h"
#include "generators/mtc/library.h"
#include "generators/mtc/model_file.h"
#include "generators/mtc/observers.h"
#include "ir/builder.h"
#include "support/text.h"

namespace tecs::generators::mtc {
namespace {

namespace fs = std::filesystem;

/// Sorted.
std::vector<fs::path> entriesOf(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
    entries.push_back(entry->path());
  std::ranges::sort(entries);
  return entries;
}

/// The instrumenter writes it into its library, which lies beside the folder of C. Empty if there is none.
fs::path definitionsNear(const fs::path& code) {
  std::vector<fs::path> folders{code};
  std::ranges::copy_if(entriesOf(code.parent_path()), std::back_inserter(folders),
                       [](const fs::path& entry) { return lowered(entry.filename().string()).starts_with("libmtc"); });
  folders.push_back(code.parent_path());
  for (const fs::path& folder : folders) {
    for (const fs::path& file : entriesOf(folder)) {
      if (lowered(file.extension().string()) == ".cdf") return file;
    }
  }
  return {};
}

/// `STRUCT.FIELD` for the address of a field. Else empty.
std::string fieldAt(const ir::Program& program, ir::ExprId pointer) {
  if (program.exprs[pointer].op != ir::Op::AddressOf) return "";
  const ir::Expr& member = program.exprs[program.exprs[pointer].a];
  if (member.op != ir::Op::Member) return "";
  const ir::Type& whole = program.types[program.exprs[member.a].type];
  const auto field = std::ranges::find(whole.fields, member.value, &ir::Field::offset);
  return field == whole.fields.end() ? "" : whole.name + "." + field->name;
}

/// What a .cdf says of one point.
struct Definition {
  std::string owner;
  std::string name;
  std::string key;
};

/// SCADE lists the points of a library's operator under its caller, as in `math::Abs#3/$if#2 -> A_Output: Then`.
Definition definitionOf(const Entity& entity, const std::string& outcome, size_t position) {
  const std::vector<std::string> calls = split(entity.owner, '@');
  Definition definition{entity.owner.substr(entity.owner.rfind('@') + 1), "", keyOfPoint(entity, position)};
  for (const std::string& call : calls | std::views::reverse | std::views::drop(1)) definition.name += call + "/";
  definition.name += entity.name + (entity.name.ends_with(':') ? " " : ": ") + outcome;
  return definition;
}

class Definitions {
 public:
  explicit Definitions(const fs::path& path) {
    if (path.empty()) return;
    const ModelFile file(path, "CriterionFile");
    std::map<std::string, std::vector<pugi::xml_node>> elements;
    for (const pugi::xml_node& criterion : file.root().child("criterions").children("Criterion")) {
      for (const pugi::xml_node& element : criterion.child("elements").children("Element"))
        elements[attribute(criterion, "criterionEntity")].push_back(element);
    }
    for (const auto& [index, entity] : file.entities()) {
      owners_.insert(entity.owner);
      const std::vector<pugi::xml_node>& outcomes = elements[entity.observerIndex];
      std::vector<Definition>& points = byCall_[{entity.owner, entity.observer, placeOf(entity)}];
      points.resize(outcomes.size());
      for (size_t i = 0; i < outcomes.size(); ++i) {
        if (entity.kind != Entity::Kind::Path || attribute(outcomes[i], "coverageElement") == index)
          points[i] = definitionOf(entity, attribute(outcomes[i], "name"), i);
      }
    }
  }

  /// Null if no definition fits.
  const std::vector<Definition>* pointsOf(const Observer& observer, size_t width) const {
    std::string owner = observer.root;
    for (const Observer::Call& call : observer.expanded) {
      const std::string ofThisCall = fmt::format("{}#{}@{}", call.callee, call.instance, owner);
      const auto isInIt = [&](const std::string& other) { return other.ends_with(ofThisCall); };
      owner = std::ranges::any_of(owners_, isInIt) ? ofThisCall : call.callee;
    }
    for (const std::string& place : {observer.scope, "#" + observer.instance, std::string()}) {
      const auto found = byCall_.find({owner, observer.name, place});
      if (found == byCall_.end() || found->second.size() != width) continue;
      if (std::ranges::none_of(found->second, &std::string::empty, &Definition::key)) return &found->second;
    }
    return nullptr;
  }

  auto all() const { return byCall_ | std::views::values | std::views::join; }

 private:
  /// What tells an entity from the others that have the same observer. Paths have observers of their own.
  static std::string placeOf(const Entity& entity) {
    if (entity.kind == Entity::Kind::Path) return "";
    return entity.kind == Entity::Kind::Call ? "#" + entity.instance : entity.name;
  }

  std::set<std::string> owners_;
  /// By owner, observer and place: the points in the order of the latch's arguments.
  std::map<std::array<std::string, 3>, std::vector<Definition>> byCall_;
};

class PointFinder {
 public:
  PointFinder(const ir::Program& program, ir::FunctionId root) : program_(program), root_(root) {
    if (std::error_code ignored; fs::exists(folder_ / "mapping.xml", ignored))
      observers_ = readObservers(folder_ / "mapping.xml");
  }

  Points find() {
    for (ir::FunctionId id = 0; id < program_.functions.size(); ++id) {
      ir::forEachStmt(program_.functions[id].body, [&](const ir::Stmt& stmt) {
        if (stmt.kind == ir::StmtKind::Call && widthOfLatch(program_.functions[stmt.id].name) != 0) addLatch(id, stmt);
      });
    }
    const size_t unnamed = points_.all.size() - indexes_.size();
    if (unnamed != 0) points_.notes.push_back(noteOnUnnamed(unnamed));
    // If nothing could be named, these would only count each point twice.
    if (!indexes_.empty()) addMissing();
    return std::move(points_);
  }

 private:
  void addLatch(ir::FunctionId function, const ir::Stmt& call) {
    const size_t width = widthOfLatch(program_.functions[call.id].name);
    if (call.arguments.size() != width + 1) return;
    const std::string field = fieldAt(program_, call.arguments.back());
    const auto observer = observers_.find(field);
    const std::vector<Definition>* defined =
        observer == observers_.end() ? nullptr : definitions_.pointsOf(observer->second, width);
    for (size_t i = 0; i < width; ++i) {
      if (defined == nullptr) {
        const std::string name =
            observer == observers_.end() ? field.substr(field.find('.') + 1) : nameOf(observer->second);
        points_.all.push_back({fmt::format("{}: point {}", name, i + 1), "", function});
      }
      Point& point = defined == nullptr ? points_.all.back() : pointFor((*defined)[i], function);
      point.uses.push_back({&call, call.arguments[i]});
    }
  }

  static std::string nameOf(const Observer& observer) {
    std::string name;
    for (const Observer::Call& call : observer.expanded) name += fmt::format("{}#{}/", call.callee, call.instance);
    return fmt::format("{}{}{}#{}", name, observer.scope, observer.name, observer.instance);
  }

  /// All calls of a user's operator share its points, also where KCG has expanded them.
  Point& pointFor(const Definition& definition, ir::FunctionId function) {
    const auto [index, isNew] = indexes_.try_emplace(definition.key, points_.all.size());
    if (isNew) {
      const bool isAtHome = program_.functions[function].modelName == definition.owner;
      points_.all.push_back({(isAtHome ? "" : definition.owner + "/") + definition.name, definition.key, function});
    }
    return points_.all[index->second];
  }

  void addMissing() {
    const size_t shown = points_.all.size();
    for (const Definition& definition : definitions_.all()) {
      if (!definition.key.empty()) pointFor(definition, root_);
    }
    if (points_.all.size() == shown) return;
    points_.notes.push_back(
        fmt::format("{} defines {} that the code does not show. They stay undecided. If the two "
                    "are not from the same run of SCADE's instrumenter, instrument the model again.",
                    definitionsFile_.filename().string(), counted(points_.all.size() - shown, "point")));
  }

  std::string noteOnUnnamed(size_t count) const {
    std::string why = definitionsFile_.filename().string() + " does not define them as the code has them";
    if (definitionsFile_.empty()) why = "there is no .cdf in the folder of C, or in the libmtc folder beside it";
    if (observers_.empty()) why = "no mapping.xml in the folder of C lists them";
    return fmt::format("The names of {} of model coverage are not SCADE's, since {}.", counted(count, "point"), why);
  }

  const ir::Program& program_;
  const ir::FunctionId root_;
  const fs::path folder_ = fs::absolute(program_.files[program_.functions[root_].location.file].path).parent_path();
  const fs::path definitionsFile_ = definitionsNear(folder_);
  const Definitions definitions_{definitionsFile_};
  std::map<std::string, Observer> observers_;
  /// In `points_`, by key.
  std::map<std::string, size_t> indexes_;
  Points points_;
};

}  // namespace

bool isInstrumented(const ir::Program& program) {
  return std::ranges::any_of(program.functions, [](const ir::Function& f) { return widthOfLatch(f.name) != 0; });
}

Points findPoints(const ir::Program& program, const std::string& root) {
  const auto function = std::ranges::find(program.functions, root, &ir::Function::name);
  if (!isInstrumented(program) || function == program.functions.end()) {
    throw InputError(
        "--criterion model needs the C that SCADE generates from a model instrumented for model coverage (MTC), and "
        "this code has none of its points; name the folder of C inside PROJECT_MTC_INST, or choose another criterion");
  }
  if (std::ranges::count(program.inputs, "MTC_INSTRU", &ir::Port::name) != 0) {
    throw InputError(fmt::format(
        "SCADE instrumented {0} as a part of another operator, which says when its points count; leave out --root, or "
        "let SCADE instrument the model with {0} as its root",
        function->modelName));
  }
  return PointFinder(program, static_cast<ir::FunctionId>(function - program.functions.begin())).find();
}

}  // namespace tecs::generators::mtc
