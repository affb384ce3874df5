#include "linalg/analysis.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstdio>
#include <optional>

#include "linalg/cost_model.hpp"
#include "linalg/minimum_degree.hpp"

namespace dikin {
namespace {

// Factors smaller than this are allocated without asking how much memory is free.
constexpr double kSurelyFits = 64e6;
// Slots are 32 bits wide, and padding needs some of them.
constexpr double kMostEntries = 3e9;
// Dense panels hold some zeros, and the indices take room too.
constexpr double kBytesPerEntry = 10;

void require_memory(double entries, Context& context) {
  const double bytes = kBytesPerEntry * entries;
  if (bytes < kSurelyFits) return;
  const double free = context.memory_limit ? context.memory_limit() : kInfinity;
  if (bytes <= free && entries <= kMostEntries) return;
  char text[200];
  std::snprintf(text, sizeof text, "the Cholesky factor would need %.3g GB for %.3g entries, but %s %.3g GB",
                bytes / 1e9, entries, bytes > free ? "the free memory is" : "the largest supported is",
                (bytes > free ? free : kBytesPerEntry * kMostEntries) / 1e9);
  throw OutOfMemory(text);
}

// Finds each node's neighbours. Two rows are neighbours if a column that is not kept holds both.
class GraphBuilder {
 public:
  GraphBuilder(const Pattern& A, const Pattern& by_rows, int longest)
      : A_(A),
        by_rows_(by_rows),
        longest_(longest),
        words_((A.rows + 63) / 64),
        role_(A.columns(), -1),
        mark_(A.rows, -1),
        found_(A.rows + 1),
        union_(words_) {
    for (int j = 0; j < A.columns(); ++j) {
      if (A.count(j) > longest) {
        role_[j] = A.rows + length(kept);
        kept.push_back(j);
      } else if (A.count(j) > std::max(words_, kShortestBitset)) {
        role_[j] = static_cast<int>(bitsets_.size() / words_);
        bitsets_.resize(bitsets_.size() + words_, 0);
        for (const int i : A.column(j)) bitset(j)[i / 64] |= std::uint64_t{1} << (i % 64);
      }
    }
  }

  Pattern build(Context& context) {
    Pattern graph{.rows = A_.rows + length(kept), .index = {}};
    graph.start.reserve(graph.rows + 1);
    double checked = kSurelyFits / kBytesPerEntry;
    for (int i = 0; i < A_.rows; ++i) {
      add_neighbours(i, graph.index, context.watch);
      if (const auto size = static_cast<double>(graph.index.size()); size > checked) {
        // The factor holds half the graph at least. Past the range of an int, that is out of reach too.
        require_memory(size > kLargestGraph
                           ? 2 * kMostEntries
                           : size / 2 * (size > 20 * kSurelyFits / kBytesPerEntry ? A_.rows / (i + 1.0) : 1),
                       context);
        checked = 1.3 * size;
      }
      graph.end_column();
    }
    for (const int j : kept) {
      graph.index.insert(graph.index.end(), A_.column(j).begin(), A_.column(j).end());
      graph.end_column();
    }
    return graph;
  }

  Indices kept;

 private:
  // A column with more entries than its bitset has words is quicker to merge as a bitset.
  static constexpr int kShortestBitset = 12;
  static constexpr double kLargestGraph = 1e9;

  std::uint64_t* bitset(int j) { return bitsets_.data() + static_cast<std::size_t>(role_[j]) * words_; }

  void add_neighbours(int i, Indices& neighbours, Watch& watch) {
    int count = 0;
    long work = 1;
    int *found = found_.data(), *mark = mark_.data();
    const auto add = [&](int row) {
      found[count] = row;
      count += std::exchange(mark[row], i) != i;
    };
    mark[i] = i;
    bool has_bitset = false;
    for (const int j : by_rows_.column(i)) {
      work += A_.count(j);
      if (role_[j] < 0) {
        for (const int row : A_.column(j)) add(row);
      } else if (A_.count(j) > longest_) {
        neighbours.push_back(role_[j]);
      } else {
        has_bitset = true;
        const std::uint64_t* bits = bitset(j);
        for (int w = 0, words = words_; w < words; ++w) union_[w] |= bits[w];
      }
    }
    for (int w = 0; has_bitset && w < words_; ++w) {
      for (std::uint64_t bits = std::exchange(union_[w], 0); bits != 0; bits &= bits - 1)
        add(64 * w + std::countr_zero(bits));
    }
    neighbours.insert(neighbours.end(), found, found + count);
    watch.tick(work);
  }

  const Pattern &A_, &by_rows_;
  int longest_, words_;
  Indices role_;  // a kept column's node, the number of a bitset, or −1
  Indices mark_, found_;
  std::vector<std::uint64_t> bitsets_, union_;
};

double product_cost(const Pattern& A, int longest) {
  const double as_dense = cost::outer_product(kPanelWidth, A.rows) / kPanelWidth;
  double total = 0;
  for (int j = 0; j < A.columns(); ++j) {
    const double count = A.count(j);
    total += count > longest ? cost::kScattered * count
                             : std::min(cost::kScattered * count * (count + 1) / 2, as_dense);
  }
  return total;
}

double tree_cost(double multiplications, double entries) {
  return cost::kTiled * multiplications + TUNE(ec, 12) * entries;
}
double tree_cost(const EliminationTree& tree) { return tree_cost(tree.multiplications, tree.entries); }
double total_cost(const Analysis& analysis) { return analysis.factor_cost() + 4 * analysis.solve_cost(); }

Analysis analyse_keeping(const Pattern& A, const Pattern& by_rows, int longest, Context& context) {
  GraphBuilder builder(A, by_rows, longest);
  Pattern graph = builder.build(context);
  EliminationTree tree(graph, minimum_degree_order(graph, context.watch), context.watch);
  return {std::move(builder.kept), std::move(graph), std::move(tree), product_cost(A, longest)};
}

// Limits on the length of the columns that go into the product, rising. The last one keeps no column out.
Indices candidate_limits(const Pattern& A) {
  Indices counts(A.columns());
  for (int j = 0; j < A.columns(); ++j) counts[j] = A.count(j);
  if (counts.empty()) return {0};
  const int longest = *std::max_element(counts.begin(), counts.end());
  if (longest <= TUNE(alwayslong, 100) && A.rows <= TUNE(fewrows, 2500)) return {longest};
  std::nth_element(counts.begin(), counts.begin() + length(counts) / 2, counts.end());
  Indices limits;
  int before = -1;
  for (double limit = std::max(TUNE(long, 20), TUNE(longm, 4) * counts[counts.size() / 2]); limit < longest;
       limit *= TUNE(longstep, 5)) {
    const int kept = static_cast<int>(
        std::count_if(counts.begin(), counts.end(), [&](int count) { return count > limit; }));
    int longest_left = 0;
    for (const int count : counts) longest_left = std::max(longest_left, count > limit ? 0 : count);
    if (std::exchange(before, kept) != kept && kept < A.rows) limits.push_back(longest_left);
  }
  limits.push_back(longest);
  return limits;
}

void try_nested_dissection(Analysis& analysis, Context& context) {
  const Pattern& graph = analysis.graph;
  const double dense_entries = 0.5 * graph.columns() * graph.columns();
  if (!context.nested_dissection || graph.entries() > dense_entries / 2) return;
  if (tree_cost(analysis.tree) <
      TUNE(ndmin, 3e7) + TUNE(nd, 300) * (graph.entries() + 10.0 * graph.columns()))
    return;
  const Indices order = context.nested_dissection(graph);
  context.watch.check();
  EliminationTree tree(graph, order, context.watch);
  if (TUNE(log, 0))
    fprintf(stderr, "  nd %.3g %.3g  t %.3f\n", tree.entries, tree.multiplications, context.watch.seconds());
  if (tree_cost(tree) < tree_cost(analysis.tree)) analysis.tree = std::move(tree);
}

}  // namespace

double Analysis::factor_cost() const { return product_cost + tree_cost(tree); }
double Analysis::solve_cost() const { return 2 * tree.entries + 20.0 * graph.columns(); }

Analysis analyse(const Pattern& A, const Pattern& A_by_rows, Context& context) {
  std::optional<Analysis> best;
  for (const int limit : candidate_limits(A)) {
    // The longest column in the product is a clique, which bounds the cost from below.
    const double clique = limit, least = product_cost(A, limit) +
                                         tree_cost(clique * clique * clique / 6, clique * clique / 2);
    if (best && least * TUNE(lb, 2) > total_cost(*best)) break;
    try {
      Analysis next = analyse_keeping(A, A_by_rows, limit, context);
      if (TUNE(log, 0))
        fprintf(stderr,
                "  m %d n %d nz %d limit %d kept %d graph %d L %.3g mult %.3g prod %.3g total %.3g least "
                "%.3g t %.4f\n",
                A.rows, A.columns(), A.entries(), limit, length(next.kept), next.graph.entries(),
                next.tree.entries, next.tree.multiplications, next.product_cost, total_cost(next), least,
                context.watch.seconds());
      // The plain product is the more stable, so it wins unless it is clearly slower.
      if (best && total_cost(next) > TUNE(bias, 1.3) * total_cost(*best)) break;
      best = std::move(next);
    } catch (const OutOfMemory&) {
      if (!best) throw;
      break;
    }
  }
  try_nested_dissection(*best, context);
  require_memory(best->tree.entries, context);
  return std::move(*best);
}

}  // namespace dikin
