#pragma once

#include <utility>

#include "support/types.hpp"

namespace dikin::lu {

// Items in doubly linked lists, one list for each count.
class CountLists {
 public:
  CountLists(int items, int largest_count) : items_(items), links_(items + largest_count + 1) {
    for (int node = 0; node < length(links_); ++node) links_[node] = {node, node};
  }

  // The lists are rings through a head node, so a walk ends at the first node that is no item.
  int first(int count) const { return next(items_ + count); }
  int next(int node) const { return links_[node].next; }
  bool is_item(int node) const { return node < items_; }

  void remove(int item) {
    const Link link = std::exchange(links_[item], {item, item});
    links_[link.previous].next = link.next;
    links_[link.next].previous = link.previous;
  }

  void place(int item, int count) {
    remove(item);
    const int head = items_ + count, second = links_[head].next;
    links_[item] = {head, second};
    links_[head].next = links_[second].previous = item;
  }

 private:
  struct Link {
    int previous, next;
  };
  int items_;
  std::vector<Link> links_;
};

}  // namespace dikin::lu
