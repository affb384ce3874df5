#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>

#include "support/sparse_matrix.hpp"

namespace dikin::lu {

template <class Value>
struct EntryOf {
  int index;
  Value value;
};

// A sparse vector of bounded length. Hot loops fill it through a pointer, so that no entry is checked or
// cleared.
template <class Item>
class Buffer {
 public:
  Buffer() = default;
  Buffer(std::initializer_list<Item> items) {
    for (const Item& item : items) push_back(item);
  }

  // Empties it, and returns space for so many items. close() says how many were written.
  Item* open(int most) {
    size_ = 0;
    if (capacity_ < most) grow(most);
    return items_.get();
  }
  void close(const Item* end) { size_ = static_cast<int>(end - items_.get()); }

  void clear() { size_ = 0; }
  void push_back(const Item& item) {
    if (size_ == capacity_) grow(size_ + 1);
    items_[size_++] = item;
  }

  int size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const Item* begin() const { return items_.get(); }
  const Item* end() const { return begin() + size_; }

 private:
  // The space is left unset, so the pages that sparse vectors never reach take no memory.
  void grow(int least) {
    const int capacity = std::max(least, capacity_ + capacity_ / 2);
    std::unique_ptr<Item[]> larger(new Item[capacity]);
    std::copy(begin(), end(), larger.get());
    items_ = std::move(larger);
    capacity_ = capacity;
  }

  std::unique_ptr<Item[]> items_;
  int size_ = 0, capacity_ = 0;
};

using Entry = EntryOf<double>;
using Line = Buffer<Entry>;

// Two right-hand sides that go through the factors together, in little more time than one.
using Pair = Eigen::Array2d;
using PairLine = Buffer<EntryOf<Pair>>;

inline double magnitude(double value) { return std::abs(value); }
inline double magnitude(const Pair& value) { return value.abs().sum(); }

template <class Value>
Value zero() {
  if constexpr (std::is_same_v<Value, Pair>) {
    return Pair::Zero();
  } else {
    return 0;
  }
}

// A vector for triangular solves whose cost follows their nonzeros. A bit marks each entry that is waiting,
// so that a sweep skips 64 zeros at a time, and meets the entries in order without a graph search.
template <class Value>
class WorkVector {
 public:
  void resize(int size) {
    value_.resize(size, zero<Value>());
    waiting_.resize(size / kBits + 1);
  }

  const Value& operator[](int i) const { return value_[i]; }
  Value take(int i) { return std::exchange(value_[i], zero<Value>()); }
  void set(int i, const Value& value) { value_[i] = value; }
  void add(int i, const Value& amount) {
    value_[i] += amount;
    mark(i);
  }
  void mark(unsigned i) { waiting_[i / kBits] |= std::uint64_t{1} << (i % kBits); }

  Value dot(const SparseMatrix& T, int j) const {
    Value even = zero<Value>(), odd = even;
    int p = T.start[j];
    for (const int last = T.start[j + 1] - 1; p < last; p += 2) {
      even += T.value[p] * value_[T.index[p]];
      odd += T.value[p + 1] * value_[T.index[p + 1]];
    }
    if (p < T.start[j + 1]) even += T.value[p] * value_[T.index[p]];
    return even + odd;
  }

  // Solves with a triangle whose diagonal has the given inverse, or is all ones. `kAscending` says that it is
  // a lower one. Each result above `negligible` leaves the vector, and goes to emit(index, value). Returns
  // the number of entries touched.
  template <bool kAscending, class Emit>
  int sweep(const SparseMatrix& T, const double* inverse, double negligible, Emit emit) {
    const int size = T.columns(), words = (size + kBits - 1) / kBits;
    const int *start = T.start.data(), *index = T.index.data();
    const double* entry = T.value.data();
    Value* const value = value_.data();
    int work = 0;
    const auto substitute = [&](int j, auto marks) {
      Value x = std::exchange(value[j], zero<Value>());
      if (inverse != nullptr) x *= inverse[j];
      if (!(magnitude(x) > negligible)) return;
      emit(j, x);
      const int begin = start[j], end = start[j + 1];
      for (int p = begin; p < end; ++p) {
        value[index[p]] -= x * entry[p];
        if constexpr (marks) mark(index[p]);
      }
      work += kWorkPerColumn + end - begin;
    };
    for (int step = 0; step < words; ++step) {
      const int word = kAscending ? step : words - 1 - step;
      while (const std::uint64_t bits = waiting_[word]) {
        const int bit = kAscending ? std::countr_zero(bits) : kBits - 1 - std::countl_zero(bits);
        const int j = word * kBits + bit;
        if (work > 2 * size) {  // marking now costs more than looking at every entry
          std::fill(waiting_.begin(), waiting_.end(), 0);
          for (int k = j; kAscending ? k < size : k >= 0; k += kAscending ? 1 : -1) {
            if (magnitude(value[k]) != 0) substitute(k, std::false_type());
          }
          return work + size;
        }
        waiting_[word] = bits ^ (std::uint64_t{1} << bit);
        if (j < size) substitute(j, std::true_type());
      }
    }
    std::fill(waiting_.begin() + words, waiting_.end(), 0);
    return work + words;
  }

 private:
  static constexpr int kBits = 64;
  static constexpr int kWorkPerColumn = 6;  // its branches cost as much as so many entries

  std::vector<Value> value_;
  std::vector<std::uint64_t> waiting_;
};

}  // namespace dikin::lu
