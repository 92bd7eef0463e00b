#include "prove/ic3.h"

#include <algorithm>
#include <cmath>
#include <queue>

#include "prove/cause.h"

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

/// Ends the attempt: the budget is gone, or the goal looks reachable.
struct Abandoned {};

class Ic3 {
 public:
  Ic3(System& system, Samples& samples, Evidence& evidence, Lemmas& lemmas, const Target& target, const Budget& budget)
      : system_(system),
        terms_(system.terms()),
        samples_(samples),
        evidence_(evidence),
        lemmas_(lemmas),
        target_(target),
        budget_(budget),
        solver_(terms_, {.idle = [&system](Term variable) { return system.initialValue(variable); }}) {}

  Support run() {
    for (unsigned top = 1;; ++top) {
      while (isPossible({target_.bad}, target_.premises, top)) block(cubeBehind(target_.bad), top);
      for (unsigned level = 1; level <= top; ++level) {
        if (propagate(level)) return conclude(level + 1);
      }
    }
  }

 private:
  /// No state of `cube` is reached within `level` cycles.
  struct Blocked {
    Cube cube;
    Term name;
    unsigned level;
  };
  struct Obligation {
    Cube cube;
    /// The one that it leads to, or -1 if it leads to the goal.
    int successor;
  };

  std::vector<Term> frame(unsigned level) const {
    std::vector<Term> facts(lemmas_.proved().begin(), lemmas_.proved().end());
    for (const Blocked& blocked : blocked_) {
      if (blocked.level >= level) facts.push_back(blocked.name);
    }
    return facts;
  }

  bool isPossible(std::vector<Term> question, std::span<const Term> premises, unsigned level) {
    if (level == 0) {
      for (const Term variable : variablesOf(terms_, system_.allOf(question))) {
        if (system_.isState(variable)) question.push_back(terms_.equalTo(variable, system_.initialValue(variable)));
      }
    }
    const Answer answer = solver_.ask(question, frame(level), premises, budget_);
    if (answer == Answer::Unknown) throw Abandoned{};
    return answer == Answer::Satisfiable;
  }

  /// Whether a state outside `cube`, at `level`, leads into it.
  bool hasPredecessor(const Cube& cube, unsigned level) {
    std::vector<Term> question{terms_.negation(system_.allOf(cube))};
    for (const Term literal : cube) question.push_back(system_.next(literal));
    return isPossible(question, system_.premises(), level);
  }

  /// States in all of which the last model's inputs make `t` true.
  Cube cubeBehind(Term t) {
    logic::Evaluator& model = solver_.model();
    Cause cause = causeOf(system_, model, t);
    Cube cube = std::move(cause.plain);
    cube.insert(cube.end(), cause.computed.begin(), cause.computed.end());
    for (const Term variable : cause.besideInputs) {
      const Term value = terms_.constant(model(variable), terms_.width(variable));
      if (!terms_.isReal(variable)) {
        cube.push_back(terms_.negation(terms_.binary(logic::Op::SignedLess, variable, value)));
        cube.push_back(terms_.negation(terms_.binary(logic::Op::SignedLess, value, variable)));
      } else if (std::isnan(logic::asReal(model(variable), terms_.width(variable)))) {
        cube.push_back(terms_.negation(terms_.binary(logic::Op::RealEqual, variable, variable)));
      } else {
        cube.push_back(terms_.binary(logic::Op::RealLessEqual, value, variable));
        cube.push_back(terms_.binary(logic::Op::RealLessEqual, variable, value));
      }
    }
    return cube;
  }

  /// After hasPredecessor() has said no: the literals that the answer needed.
  Cube coreOf(const Cube& cube) {
    Cube core;
    std::ranges::copy_if(cube, std::back_inserter(core),
                         [&](Term literal) { return solver_.needs(system_.next(literal)); });
    for (const Term literal : cube) {
      if (samples_.isUnseen(core)) break;
      if (std::ranges::find(core, literal) == core.end()) core.push_back(literal);
    }
    return core;
  }

  Cube generalized(Cube cube, unsigned level) {
    // From the back, where the numeric literals are.
    for (const Cube tried = cube; const Term literal : Cube(tried.rbegin(), tried.rend())) {
      Cube without = cube;
      if (std::erase(without, literal) != 0 && samples_.isUnseen(without) && !hasPredecessor(without, level - 1))
        cube = coreOf(without);
    }
    std::ranges::sort(cube);
    return cube;
  }

  /// Follows a chain of obligations on the real program, from a reached state in its first cube.
  [[noreturn]] void follow(const std::vector<Obligation>& chain, int first, size_t state) {
    std::optional<size_t> at = state;
    for (int i = first; at && i >= 0; i = chain[i].successor) {
      const int successor = chain[i].successor;
      const Term wanted = successor >= 0 ? system_.next(system_.allOf(chain[successor].cube)) : target_.bad;
      at = evidence_.advance(*at, wanted, budget_);
    }
    throw Abandoned{};
  }

  void block(Cube first, unsigned top) {
    std::vector<Obligation> chain{{std::move(first), -1}};
    // Lowest level first, and among those the newest.
    std::priority_queue<std::pair<int, int>> queue;
    queue.emplace(-static_cast<int>(top), 0);
    while (!queue.empty()) {
      const auto level = static_cast<unsigned>(-queue.top().first);
      const int index = queue.top().second;
      const Cube cube = chain[index].cube;
      if (const StateSet reached = samples_.where(cube); reached.any()) follow(chain, index, reached.find_first());
      if (level == 0) throw Abandoned{};
      if (hasPredecessor(cube, level - 1)) {
        chain.push_back({cubeBehind(system_.next(system_.allOf(cube))), index});
        queue.emplace(1 - static_cast<int>(level), static_cast<int>(chain.size() - 1));
        continue;
      }
      queue.pop();
      Cube general = generalized(coreOf(cube), level);
      unsigned reach = level;
      while (reach < top && !hasPredecessor(general, reach)) ++reach;
      const Term name = terms_.negation(system_.allOf(general));
      std::erase_if(blocked_,
                    [&](const Blocked& old) { return old.level <= reach && std::ranges::includes(old.cube, general); });
      blocked_.push_back({std::move(general), name, reach});
      if (reach < top) queue.emplace(-static_cast<int>(reach) - 1, index);
    }
  }

  /// Whether every cube of `level` moves up, so that what lies above is inductive.
  bool propagate(unsigned level) {
    bool all = true;
    for (Blocked& blocked : blocked_) {
      if (blocked.level != level) continue;
      if (hasPredecessor(blocked.cube, level)) {
        all = false;
      } else {
        ++blocked.level;
      }
    }
    return all;
  }

  Support supportFor(const Target& target, unsigned level) {
    if (isPossible({target.bad}, target.premises, level)) throw Abandoned{};
    return {solver_.neededOf(frame(level)), solver_.neededOf(target.premises)};
  }

  Support conclude(unsigned level) {
    std::vector<std::pair<const Blocked*, Support>> invariant;
    for (const Blocked& blocked : blocked_) {
      if (blocked.level >= level)
        invariant.emplace_back(&blocked,
                               supportFor({terms_.negation(system_.next(blocked.name)), system_.premises()}, level));
    }
    Support support = supportFor(target_, level);
    for (auto& [blocked, reasons] : invariant) {
      Lemma& lemma = lemmas_[lemmas_.add(blocked->cube)];
      if (lemma.status != Lemma::Status::Proved) lemma.support = std::move(reasons);
    }
    return support;
  }

  System& system_;
  logic::Terms& terms_;
  Samples& samples_;
  Evidence& evidence_;
  Lemmas& lemmas_;
  Target target_;
  const Budget& budget_;
  LazyHypothesisSolver solver_;
  std::vector<Blocked> blocked_;
};

}  // namespace

std::optional<Support> proveByIc3(System& system, Samples& samples, Evidence& evidence, Lemmas& lemmas,
                                  const Target& target, const Budget& budget) {
  samples.refresh();
  try {
    return Ic3(system, samples, evidence, lemmas, target, budget).run();
  } catch (const Abandoned&) {
    return std::nullopt;
  }
}

}  // namespace tecs::prove
