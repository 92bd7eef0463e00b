#pragma once

#include "certificate/places.h"
#include "results/results.h"

namespace tecs::certificate {

/// The formula of a lemma, with each cell as `spell` gives it. Nothing if C has no words for it, or for a cell.
std::optional<std::string> withCells(const ir::Lemma& lemma,
                                     const std::function<std::optional<std::string>(ir::Address)>& spell);
/// That `value` is one of `values`, which are as in ir::BaseFacts::Range.
std::string rangeFormula(const std::string& value, uint64_t values);

/// The invariants of a run's proofs as C functions. Equal facts and equal invariants are written once.
class Invariants {
 public:
  struct Entry {
    /// The names of its functions.
    std::vector<std::string> facts;
    unsigned depth = 0;
    /// With a depth: the probe that the induction is about.
    ir::ProbeId goal = ir::kNone;

    auto operator<=>(const Entry&) const = default;
  };

  Invariants(const results::Results& results, Places& places) : results_(results), places_(places) {}

  /// Its index in entries(). Nothing if it speaks of memory that C cannot name.
  std::optional<size_t> add(const ir::Invariant& invariant);
  const std::vector<Entry>& entries() const { return entries_; }
  /// What all of them take for granted about the types of the memories. Null if there is none.
  const ir::BaseFacts* base() const { return base_; }
  /// That a cell of the base facts holds one of its values, as C.
  std::optional<std::string> rangeInC(const ir::BaseFacts::Range& range);

  /// Adds a function that gives the value of a cell, and gives its declaration. Nothing if C cannot name the cell.
  std::optional<std::string> addReader(ir::Address address, const std::string& function);

  /// Of invariants.c.
  std::string text() const;

 private:
  std::optional<std::string> factOf(const ir::Lemma& lemma);
  std::string factNamed(const std::string& formula, const std::string& words);
  std::optional<std::string> cell(ir::Address address);

  const results::Results& results_;
  Places& places_;
  const ir::BaseFacts* base_ = nullptr;
  std::vector<ir::Word> afterInit_;
  std::map<std::string, std::string> factsByFormula_;
  std::map<Entry, size_t> indexes_;
  std::vector<Entry> entries_;
  std::string facts_;
  bool callsFunctions_ = false;
};

}  // namespace tecs::certificate
