#include "linalg/ordering/dissection/components.hpp"

namespace dikin::dissection {

Groups components(const WeightedGraph& graph, const std::vector<Side>& side, Watch& watch) {
  Indices component(graph.nodes(), kNoGroup), stack;
  std::vector<char> is_open(graph.nodes());
  for (int v = 0; v < graph.nodes(); ++v) is_open[v] = side[v] != kMiddle;
  int count = 0;
  for (int root = 0; root < graph.nodes(); ++root) {
    if (!std::exchange(is_open[root], false)) continue;
    for (stack.push_back(root); !stack.empty();) {
      const int v = stack.back();
      stack.pop_back();
      component[v] = count;
      for (const int neighbour : graph.neighbours(v)) {
        if (!is_open[neighbour]) continue;
        is_open[neighbour] = false;
        stack.push_back(neighbour);
      }
      watch.tick(graph.degree(v) + 1);
    }
    ++count;
  }
  return {std::move(component), count};
}

}  // namespace dikin::dissection
