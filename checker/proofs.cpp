// A proof holds if its facts are true after the init, are kept by the cycle, and rule its event out.

#include "proofs.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "executor.h"
#include "ranges.h"
#include "solver.h"

namespace checker {
namespace {

// Every question gets this long before any gets longer.
constexpr double kFirstSeconds = 5;
constexpr double kLonger = 6;
// Once a question has had this part of the time in vain, it is given up.
constexpr double kMostShare = 0.05;
// The part of the time for finding what two versions have in common.
constexpr double kSweepingShare = 0.25;
constexpr size_t kLeastAskedTogether = 4;

/// The init and one cycle as terms, which all proofs share.
class Model {
 public:
  Model(const llvm::Module& module, const Shapes& shapes, const Scalars& ports, const Certificate& certificate,
        const Memory::Weakened& weakened, const Effort& effort)
      : memory(terms, module, certificate, shapes, ports, weakened) {
    Executor executor(terms, memory, certificate, effort);
    const auto run = [&](const std::string& name, Cells& cells, Trace& trace) {
      const llvm::Function* function = module.getFunction(name);
      if (function == nullptr || function->isDeclaration()) throw Refuted("the certificate has no function " + name);
      return executor.run(*function, cells, trace);
    };
    Cells cells;
    if (const llvm::GlobalVariable* list = module.getNamedGlobal("llvm.global_ctors")) {
      for (const llvm::Use& entry : list->getInitializer()->operands())
        run(llvm::cast<llvm::User>(entry)->getOperand(1)->getName().str(), cells, init);
    }
    run("tecs_init", cells, init);
    memory.beginCycle(std::exchange(cells, {}));
    for (const Invariant& invariant : certificate.invariants) {
      for (const std::string& name : invariant.facts) {
        if (facts.contains(name)) continue;
        // Whatever it writes or observes is dropped.
        Cells own;
        Trace trace;
        const Term result = run(name, own, trace);
        const bool isKnown = result != kNone && trace.unmodelled.empty();
        facts[name] = isKnown ? terms.negation(terms.equals(result, 0)) : terms.variable(1, true);
      }
    }
    for (const char* name : {"tecs_before_the_cycle", "tecs_cycle", "tecs_after_the_cycle"}) run(name, cells, cycle);
    if (certificate.newErrors)
      share(executor.stages, *certificate.newErrors, effort.within(effort.secondsLeft() * kSweepingShare));
    guesses = memory.endCycle(cells);
  }

  void share(const Stages& stages, size_t newErrors, const Effort& effort) {
    std::vector<Term> roots;
    for (const auto& [error, when] : cycle.errors) roots.push_back(when);
    for (const auto& [event, occurrences] : cycle.events) {
      for (const Trace::Occurrence& occurrence : occurrences) roots.push_back(occurrence.when);
    }
    const std::vector<SharedTerm> shared = shareTerms(terms, stages, roots, effort);
    // An error does not count where the very same has come before, since every proof takes that one to be absent.
    std::map<Term, size_t> firstErrors;
    for (size_t i = 0; i < cycle.errors.size(); ++i) {
      if (cycle.errors[i].first == &kAnyError) firstErrors.try_emplace(shared[i].term, i);
    }
    size_t next = cycle.errors.size();
    for (auto& [event, occurrences] : cycle.events) {
      for (Trace::Occurrence& occurrence : occurrences) {
        SharedTerm own = shared[next++];
        const auto same = firstErrors.find(own.term);
        if (event == newErrors && same != firstErrors.end() && same->second < occurrence.errorsBefore)
          own = {kFalse, terms.either(own.isInexact, shared[same->second].isInexact)};
        occurrence.when = terms.either(terms.both(own.isInexact, occurrence.when),
                                       terms.both(terms.negation(own.isInexact), own.term));
      }
    }
  }

  /// That the event happens before any of the listed errors.
  Term happens(const Trace& trace, size_t event, const Premises& premises = {}) {
    Term any = kFalse, isSound = kTrue;
    size_t errors = 0;
    if (!trace.events.contains(event)) return any;
    for (const Trace::Occurrence& occurrence : trace.events.at(event)) {
      for (; errors < occurrence.errorsBefore && !premises.errors.empty(); ++errors) {
        if (const auto& [error, when] = trace.errors[errors]; premises.errors.contains(*error))
          isSound = terms.both(isSound, terms.negation(when));
      }
      any = terms.either(any, terms.both(isSound, occurrence.when));
    }
    return any;
  }

  /// That a cycle keeps the listed assumptions, and if it is `whole`, comes to its end too.
  void addPremises(const Premises& premises, int at, bool whole, Question& question) {
    for (const size_t broken : premises.assumptions)
      question.literals.push_back({terms.negation(happens(cycle, broken, premises)), at});
    if (!whole) return;
    question.literals.push_back({terms.negation(happens(cycle, kUnmodelled)), at});
    for (const auto& [error, when] : cycle.errors) {
      if (premises.errors.contains(*error)) question.literals.push_back({terms.negation(when), at});
    }
  }

  Terms terms;
  Memory memory;
  Trace init, cycle;
  std::map<std::string, Term> facts;
  std::vector<Memory::Guess> guesses;
};

/// Questions that all have to be impossible, each asked once.
class Questions {
 public:
  const Answer* add(const Question& question) { return &answers_.try_emplace(question, Answer::Unknown).first->second; }

  /// A long list of modes rules out all its events at the cost of one.
  void answerTogether(Terms& terms, const Effort& effort) {
    std::map<Question, std::vector<std::pair<Term, Answer*>>> groups;
    for (auto& [question, answer] : answers_) {
      Question rest = question;
      rest.literals[0].term = kTrue;
      groups[rest].emplace_back(question.literals[0].term, &answer);
    }
    for (const auto& [rest, members] : groups) {
      if (members.size() < kLeastAskedTogether) continue;
      Question any = rest;
      any.literals[0].term = kFalse;
      for (const auto& [event, answer] : members) any.literals[0].term = terms.either(any.literals[0].term, event);
      if (!isImpossibleOnRanges(terms, any, effort)) continue;
      for (const auto& [event, answer] : members) *answer = Answer::Impossible;
    }
  }

  void answer(const Terms& terms, const Effort& effort, double mostSeconds) {
    for (double seconds = kFirstSeconds; effort.secondsLeft() > 0; seconds *= kLonger) {
      std::vector<std::pair<const Question, Answer>*> open;
      for (auto& entry : answers_) {
        if (entry.second == Answer::Unknown) open.push_back(&entry);
      }
      std::atomic<size_t> done = 0;
      effort.forEach(open.size(), [&](size_t i) {
        open[i]->second = solve(terms, open[i]->first, effort.within(seconds));
        showProgress(fmt::format("Asking Z3: {} of {}", ++done, open.size()));
      });
      if (open.empty() || seconds >= mostSeconds) return;
    }
  }

 private:
  std::map<Question, Answer> answers_;
};

/// Weakens the guesses that the cycle may break. Whether there were none.
bool keepsGuesses(Model& model, Memory::Weakened& weakened, const Effort& effort) {
  Questions questions;
  std::vector<const Answer*> answers;
  for (const Memory::Guess& guess : model.guesses) {
    Question question{{{guess.broken}}};
    if (guess.broken != kTrue) model.addPremises({}, 0, true, question);
    answers.push_back(questions.add(question));
  }
  questions.answer(model.terms, effort, kFirstSeconds * kLonger);
  bool allHold = true;
  for (size_t i = 0; i < answers.size(); ++i) {
    if (*answers[i] == Answer::Impossible) continue;
    model.memory.weaken(model.guesses[i], weakened);
    allHold = false;
  }
  return allHold;
}

struct Obligation {
  const Answer* answer;
  /// What is the matter if the question is possible, and whether that shows the certificate to be wrong.
  std::string complaint;
  bool refutes = true;
};

std::vector<Obligation> obligationsOf(Model& model, const Certificate& certificate, size_t number,
                                      Questions& questions) {
  const Premises& premises = certificate.events[number].premises;
  const Invariant& invariant = certificate.invariants[*certificate.events[number].invariant];
  Terms& terms = model.terms;
  std::vector<Obligation> all{{questions.add({{{model.happens(model.init, kUnmodelled), -1}}}),
                               "the checker does not model " + model.init.unmodelled, false}};
  all.push_back({questions.add({{{model.happens(model.init, number, premises), -1}}}), "the init meets it"});
  Question given;
  for (const std::string& name : invariant.facts) given.literals.push_back({model.facts.at(name)});
  for (const std::string& name : invariant.facts) {
    const Term broken = terms.negation(model.facts.at(name));
    all.push_back({questions.add({{{broken}}, true}), name + " is not true after the init"});
    Question step = given;
    step.literals.insert(step.literals.begin(), {broken, 1});
    model.addPremises(premises, 0, true, step);
    all.push_back({questions.add(step), "a cycle does not keep " + name});
  }
  const Term unmodelled = model.happens(model.cycle, kUnmodelled, premises);
  Term met = model.happens(model.cycle, number, premises);
  if (invariant.hypothesis != kUnmodelled)
    met = terms.either(met, model.happens(model.cycle, invariant.hypothesis, premises));
  // The first cycles of a run, then the one that follows `depth` cycles from any state.
  for (int last = 0; last <= static_cast<int>(invariant.depth); ++last) {
    Question question{given.literals, last < static_cast<int>(invariant.depth)};
    for (int at = 0; at <= last; ++at) model.addPremises(premises, at, at < last, question);
    for (int at = 0; at < last; ++at) question.literals.push_back({terms.negation(met), at});
    question.literals.insert(question.literals.begin(), {unmodelled, last});
    all.push_back({questions.add(question), "the checker does not model " + model.cycle.unmodelled, false});
    question.literals[0].term = met;
    all.push_back({questions.add(question),
                   question.fromStart ? "a run meets it" : "its invariant and its premises do not rule it out"});
  }
  return all;
}

void settle(Event& event, const std::vector<Obligation>& obligations, bool isExact) {
  // The checker sees only a part of these errors, so a run that it finds may yet commit one.
  for (const Error& error : event.premises.errors)
    isExact = isExact && error.kind != "bad-shift" && error.kind != "out-of-bounds";
  for (const Obligation& each : obligations) isExact = isExact && (each.refutes || *each.answer == Answer::Impossible);
  for (const auto& [answer, complaint, refutes] : obligations) {
    if (*answer == Answer::Impossible) continue;
    if (*answer == Answer::Unknown) {
      event.settle("unconfirmed", "Z3 did not finish in time");
    } else if (*answer == Answer::Possible && isExact) {
      event.settle("refuted", complaint);
    } else {
      event.settle("unconfirmed", refutes ? complaint + ", as far as the checker models the code" : complaint);
    }
  }
  event.settle("confirmed");
}

}  // namespace

void checkProofs(const llvm::Module& module, const Shapes& shapes, const Scalars& ports, Certificate& certificate,
                 const Effort& effort) {
  std::optional<Model> model;
  Memory::Weakened weakened;
  do {
    showProgress("Running the cycle on terms");
    model.emplace(module, shapes, ports, certificate, weakened, effort);
  } while (!keepsGuesses(*model, weakened, effort));
  for (const std::string& name : model->memory.stateNames()) {
    if (!name.starts_with("tecs_value_") && !name.starts_with("tecs_memory_"))
      certificate.review["Variables that only the init and the cycle write, but for the parts that are free"].insert(
          name.substr(0, name.find('@')));
  }
  for (const std::string& place : model->cycle.unlistedErrors)
    certificate.review["Places of run-time errors that the report does not list"].insert(place);
  Questions questions;
  std::map<size_t, std::vector<Obligation>> obligations;
  for (size_t i = 0; i < certificate.events.size(); ++i) {
    if (certificate.events[i].isOpenProof()) obligations[i] = obligationsOf(*model, certificate, i, questions);
  }
  questions.answerTogether(model->terms, effort.within(effort.secondsLeft() * kMostShare));
  questions.answer(model->terms, effort, effort.secondsLeft() * kMostShare);
  for (const auto& [i, all] : obligations) settle(certificate.events[i], all, !model->memory.hasRoughBounds);
}

}  // namespace checker
