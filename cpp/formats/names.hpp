#pragma once

#include <cstdint>
#include <cstring>
#include <utility>

#include "formats/words.hpp"
#include "support/huge_pages.hpp"
#include "support/types.hpp"

namespace dikin::formats {

// The position of a name that is not in a table.
inline constexpr int kAbsent = -1;

// Names in order, in one block of memory.
class NameList {
 public:
  int size() const { return length(start_) - 1; }
  Text operator[](int k) const { return {bytes_.data() + start_[k], start_[k + 1] - start_[k]}; }
  void add(Text name) {
    bytes_ += name;
    start_.push_back(bytes_.size());
  }

 private:
  std::string bytes_;
  std::vector<size_t> start_{0};
};

// A list that also finds a name's position. Reading a file is mostly this look-up, so a name of up to
// eight bytes is its own key, and finding it touches one cache line.
class NameTable {
 public:
  int size() const { return list_.size(); }
  Text operator[](int k) const { return list_[k]; }
  int find(Text name) const { return slots_[place(key_of(name), name)].position; }
  // Starts to bring the name's slot into the cache.
  void prefetch(Text name) const { dikin::prefetch(&slots_[mixed(key_of(name)) & (slots_.size() - 1)]); }
  bool has(Text name) const { return find(name) != kAbsent; }

  // Adds a name that is not yet there. An empty name takes a position, but is never found.
  int add(Text name) {
    if (2 * static_cast<size_t>(size()) >= slots_.size()) grow();
    const std::uint64_t key = key_of(name);
    if (!name.empty()) slots_[place(key, name)] = {key, size(), is_short(name)};
    list_.add(name);
    return size() - 1;
  }

  NameList release() { return std::move(list_); }

 private:
  struct Slot {
    std::uint64_t key = 0;
    int position = kAbsent;
    bool is_short = false;
  };

  static bool is_short(Text name) { return name.size() <= sizeof(std::uint64_t); }

  // The multiplier is 2⁶⁴ over the golden ratio. The shifts carry high bits down, so all bits count.
  static std::uint64_t mixed(std::uint64_t bits) {
    constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 32U)) * kGolden;
    bits = (bits ^ (bits >> 29U)) * kGolden;
    return bits ^ (bits >> 32U);
  }

  // No name holds a zero byte, so short names have distinct keys.
  static std::uint64_t key_of(Text name) {
    std::uint64_t key = 0, block = 0;
    for (; !is_short(name); name.remove_prefix(sizeof block)) {
      std::memcpy(&block, name.data(), sizeof block);
      key = mixed(key ^ block);
    }
    block = 0;
    for (const char c : name) block = block << 8U | static_cast<unsigned char>(c);
    return key ^ block;
  }

  // The slot that holds the name, or the empty one where it belongs.
  size_t place(std::uint64_t key, Text name) const {
    for (size_t k = mixed(key);; ++k) {
      k &= slots_.size() - 1;
      const Slot& slot = slots_[k];
      if (slot.position == kAbsent) return k;
      if (slot.key == key && (is_short(name) ? slot.is_short : list_[slot.position] == name)) return k;
    }
  }

  void grow() {
    for (const Slot& slot : std::exchange(slots_, HugeVector<Slot>(2 * slots_.size()))) {
      if (slot.position != kAbsent) slots_[place(slot.key, list_[slot.position])] = slot;
    }
  }

  NameList list_;
  HugeVector<Slot> slots_ = HugeVector<Slot>(16);
};

inline std::string numbered(std::string stem, std::int64_t number) { return stem += std::to_string(number); }

// Makes names that differ from each other and from those of a table.
class NameMaker {
 public:
  explicit NameMaker(const NameTable& taken) : taken_(taken) {}

  std::string like(const std::string& wish) {
    std::string name = wish;
    // All requests share one counter, so that many equal names do not each try the same suffixes.
    while (taken_.has(name) || made_.has(name)) name = numbered(wish + "_", ++suffix_);
    made_.add(name);
    return name;
  }

 private:
  const NameTable& taken_;
  NameTable made_;
  std::int64_t suffix_ = 1;
};

}  // namespace dikin::formats
