#pragma once

#include <bitset>
#include <memory>

#include "logic/terms.h"

namespace tecs::logic {

/// A map from terms, as quick as an array, that costs only the pages it touches and clears in O(1).
template <class T>
class TermMap {
 public:
  const T* find(Term t) const {
    const size_t number = t / kPageSize;
    if (number >= pages_.size()) return nullptr;
    const Page* page = pages_[number].get();
    return page != nullptr && page->epoch == epoch_ && page->present[t % kPageSize] ? &page->values[t % kPageSize]
                                                                                    : nullptr;
  }
  bool contains(Term t) const { return find(t) != nullptr; }
  const T& at(Term t) const { return pages_[t / kPageSize]->values[t % kPageSize]; }

  void set(Term t, const T& value) {
    const size_t number = t / kPageSize;
    if (number >= pages_.size()) pages_.resize(number + 1);
    std::unique_ptr<Page>& page = pages_[number];
    if (!page) page.reset(new Page);
    if (page->epoch != epoch_) {
      page->present.reset();
      page->epoch = epoch_;
    }
    page->present[t % kPageSize] = true;
    page->values[t % kPageSize] = value;
  }

  void clear() { ++epoch_; }

 private:
  /// Larger pages make the table of pages shorter, and a sparse map larger.
  static constexpr size_t kPageSize = 512;
  struct Page {
    uint64_t epoch = 0;
    std::bitset<kPageSize> present;
    std::array<T, kPageSize> values;
  };

  std::vector<std::unique_ptr<Page>> pages_;
  uint64_t epoch_ = 1;
};

class TermSet {
 public:
  bool contains(Term t) const { return members_.contains(t); }
  /// Whether it is new.
  bool insert(Term t) {
    if (contains(t)) return false;
    members_.set(t, {});
    return true;
  }
  void clear() { members_.clear(); }

 private:
  TermMap<char> members_;
};

/// The variables that `roots` depend on, leaving out what `seen` holds, and adding to it.
std::vector<Term> variablesOf(const Terms& terms, std::span<const Term> roots, TermSet& seen);
std::vector<Term> variablesOf(const Terms& terms, Term root);

}  // namespace tecs::logic
