#pragma once

#include <map>
#include <set>

#include "frontend/units.h"
#include "frontend/writers.h"

namespace tecs::frontend {

/// Where the pointers of a whole program may point, and so what each function may write. It reads Clang's tree, since
/// the code around a cycle often cannot be lowered.
///
/// This is Andersen's inclusion-based analysis (Program Analysis and Specialization for the C Programming Language,
/// 1994). It ignores the order of statements and adds targets until none is new, so it covers every run. A target is a
/// path of fields in an object; an access through another type than the target's widens it to the whole object.
class PointsTo {
 public:
  /// For whom a function runs. Its locals are kept apart for each, so that a helper which the cycle shares with a
  /// handler does not mix up their arguments.
  enum class Side : uint8_t {
    Inside,   ///< The start-up and the cycle.
    Main,     ///< The function that runs the start-up once, and then the cycles.
    Before,   ///< What that calls before the first cycle.
    Between,  ///< What it calls between cycles.
    Anytime,  ///< Handlers, setters and all else.
  };

  struct Object {
    enum class Kind : uint8_t {
      Variable,
      Function,
      Result,    ///< What a function returns.
      Argument,  ///< What a parameter of the root points to.
      Callers,   ///< Any struct of the type `name` that a caller which was not read can pass.
      Unknown,   ///< Memory that no code defines, or whose address has escaped.
    };
    Kind kind = Kind::Unknown;
    const clang::Decl* decl = nullptr;
    Side side = Side::Inside;
    std::string name;

    auto operator<=>(const Object&) const = default;
  };

  struct Target {
    Object object;
    std::vector<std::string> fields;
    /// For each of them, the type of the struct that it is a field of.
    std::vector<std::string> owners;
    /// Of the part, or of its elements. Empty if it is not known, and the target is then the whole object.
    std::string type;
    /// Zero if it is not known.
    uint64_t bytes = 0;

    auto operator<=>(const Target&) const = default;
  };
  using Targets = std::set<Target>;

  struct Write {
    Target target;
    OutsideWrite::Cause cause = OutsideWrite::Cause::Function;
    std::string by;

    auto operator<=>(const Write&) const = default;
  };

  /// `cycle` starts with the root. `leadToCycle` are the functions that call one of those, however indirectly.
  struct Roles {
    std::vector<const clang::FunctionDecl*> cycle;
    std::vector<const clang::FunctionDecl*> inits;
    std::set<const clang::FunctionDecl*> leadToCycle;
    /// What the harness has put behind each of the query's wired pointers, and the parameter that holds them.
    std::vector<Target> wired;
    const clang::ParmVarDecl* wiredIn = nullptr;
  };
  PointsTo(const Code::Units& units, const WritersQuery& query, Roles roles);

  /// Lets code that was not read call a function, with any arguments, and keep its result.
  void addEntry(const clang::FunctionDecl& function, Side side);
  /// Lets the root's caller use the pointers that the program has left in the root's arguments.
  void exposeArguments();
  /// Follows all that has been added, to a fixed point.
  void solve();

  bool runs(const clang::FunctionDecl& function, Side side) const { return running_.contains({&function, side}); }
  /// All but those of the start-up and the cycle.
  const std::set<Write>& writes() const { return writes_; }
  /// By parameter of the root or of an init: what the code's own calls pass for it.
  const std::map<const clang::ParmVarDecl*, Targets>& passed() const { return passed_; }
  /// By init: the calls that `main` makes of it before the first cycle.
  const std::map<const clang::FunctionDecl*, std::set<const clang::CallExpr*>>& startUps() const { return startUps_; }
  /// Whether the start-up or the cycle names this variable.
  bool isNamedInside(const Object& object) const { return namedInside_.contains(object); }
  const std::set<std::string>& stubs() const { return stubs_; }

  /// The same text in every translation unit. Of an array, it is that of its elements.
  static std::string nameOfType(clang::QualType type);
  /// Whether a value of this type is, or has inside it, one of the type `wanted`.
  static bool holds(clang::QualType type, const std::string& wanted);

 private:
  void addRootArguments();
  void addInitializers();
  void run(const clang::FunctionDecl& function, Side side);
  void walkBody(const clang::FunctionDecl& function, Side side);
  void walkMain(const clang::CompoundStmt& body);
  bool isInGeneratedCode() const;
  bool leadsToCycle(const clang::Stmt* stmt) const;

  /// Gives where the pointers in the value of `stmt` may point.
  Targets walk(const clang::Stmt* stmt);
  Targets walkCast(const clang::CastExpr& cast);
  Targets walkAssignment(const clang::Expr* to, const clang::Expr* from);
  Targets walkAtomic(const clang::AtomicExpr& atomic);
  Targets walkParts(const clang::Stmt& stmt);
  void walkAssembly(const clang::AsmStmt& assembly);
  /// Where an lvalue may lie.
  Targets placesOf(const clang::Expr* expr);
  Targets fieldOf(const Targets& wholes, const clang::FieldDecl& field) const;
  Target targetOf(const clang::ValueDecl& decl, Side side) const;

  Targets call(const clang::CallExpr& expr);
  Targets callBody(const clang::FunctionDecl& callee, const clang::CallExpr& expr,
                   const std::vector<Targets>& arguments);
  Targets structsStartingAt(const clang::Expr* pointer);
  Targets callBodiless(const clang::FunctionDecl* callee, const clang::CallExpr& expr,
                       const std::vector<Targets>& arguments);
  Targets callByteFunction(const clang::CallExpr& expr, const std::vector<Targets>& arguments, bool copies);

  Targets load(const Targets& places);
  void store(const Targets& places, const Targets& values);
  void write(const Targets& places);
  /// From now on, anything may be done through these pointers, but for writing their own targets if `readOnly`.
  void escape(const Targets& pointers, OutsideWrite::Cause cause, const std::string& by, bool readOnly = false);
  void escapeValue(const Targets& pointers, clang::QualType type, const std::string& where);
  template <class Set, class Item>
  void add(Set& set, const Item& item) {
    changed_ = set.insert(item).second || changed_;
  }

  const Code::Units& units_;
  const WritersQuery& query_;
  const Roles roles_;
  std::set<std::pair<const clang::FunctionDecl*, Side>> running_;
  std::set<std::pair<const clang::FunctionDecl*, Side>> entries_;
  /// Where the pointers anywhere in an object may point.
  std::map<Object, Targets> contents_;
  std::set<Write> writes_;
  std::map<const clang::ParmVarDecl*, Targets> passed_;
  std::map<const clang::FunctionDecl*, std::set<const clang::CallExpr*>> startUps_;
  std::set<Object> namedInside_;
  std::set<std::string> stubs_;
  const clang::FunctionDecl* function_ = nullptr;
  /// The side of that function's locals, and of the statement being walked. They differ only in Main.
  Side frame_ = Side::Inside;
  Side side_ = Side::Inside;
  bool changed_ = false;
};

}  // namespace tecs::frontend
