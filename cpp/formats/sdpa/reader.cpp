// SDPA's sparse format: minimise c·x, where Σ xₖFₖ − F₀ is semidefinite and the matrices are block diagonal.
#include "formats/conic_draft.hpp"
#include "formats/read.hpp"

namespace dikin::formats {
namespace {

constexpr bool is_sdpa_separator(char c) {
  return is_blank(c) || c == ',' || c == '(' || c == ')' || c == '{' || c == '}';
}
constexpr bool begins_sdpa_comment(char c) { return c == '"' || c == '*'; }
constexpr bool begins_sdpa_number(char c) { return is_digit(c) || is_sign(c) || c == '.'; }

// Takes a word off the front of a line. A remark such as "= mDIM" may follow a number without a blank.
Text take_sdpa_word(Text& line) {
  while (!line.empty() && is_sdpa_separator(line[0])) line.remove_prefix(1);
  size_t size = std::min<size_t>(1, line.size());
  while (size < line.size() && !is_sdpa_separator(line[size]) && line[size] != '=') ++size;
  const Text word = line.substr(0, size);
  line.remove_prefix(size);
  return word;
}

class SdpaReader {
 public:
  explicit SdpaReader(Input& input) : input_(input), draft_(input) {}

  ModelFile read() {
    const int most = static_cast<int>(input_.limits().names);
    variables_ =
        whole_number(next_word("the number of variables"), "the number of variables", 0, most, input_);
    draft_.declare_columns(variables_);
    end_item("the number of variables");
    const int count =
        whole_number(next_word("the number of blocks"), "the number of blocks", 0, most, input_);
    end_item("the number of blocks");
    for (int k = 0; k < count; ++k) {
      const int size = whole_number(next_word("the blocks' sizes"), "a block's size", -most, most, input_);
      if (size == 0) input_.fail("a block's size is 0");
      blocks_.push_back({std::abs(size), size < 0,
                         size < 0 ? draft_.declare_expressions(-size) : draft_.declare_matrix(size)});
    }
    end_item("the blocks' sizes");
    Affine objective;
    for (int j = 0; j < variables_; ++j) {
      objective.terms.push_back({j, finite_number(next_word("the costs"), input_)});
      input_.note_growth();
    }
    end_item("the costs");
    bool has_entry = false;
    for (; next_line(); has_entry = true) read_entry();
    if (!has_entry && count > 0) input_.fail("the file ends before its matrices, so it may be cut off");
    return finish(objective);
  }

 private:
  struct Block {
    int order;
    bool is_diagonal;
    int first;  // of its expressions
  };

  bool next_line() {
    while (input_.advance()) {
      rest_ = trimmed(input_.line());
      if (!rest_.empty() && begins_sdpa_comment(rest_[0])) {
        read_comment(from(rest_, 1));
      } else if (Text ahead = rest_; !take_sdpa_word(ahead).empty()) {
        return true;
      }
    }
    return false;
  }

  // SCIP-SDP's extensions look like comments.
  void read_comment(Text comment) {
    if (is_word(comment, "rank1")) throw unsupported(input_.number(), "constraints on a matrix's rank");
    if (is_word(comment, "integer", "integer*")) {
      is_among_integers_ = true;
    } else if (is_among_integers_ && is_digit(at(comment, 0))) {
      draft_.note_integer(whole_number(first_word(comment), "the integer variable", 1, variables_, input_) -
                          1);
    }
  }

  Text next_word(const char* item) {
    for (;;) {
      if (const Text word = take_sdpa_word(rest_); !word.empty()) return word;
      if (!next_line()) input_.fail(std::string("the file ends before ") + item + ", so it may be cut off");
    }
  }

  // The rest of the line may be a remark, but not another number.
  void end_item(const char* item) {
    if (const Text word = take_sdpa_word(rest_); begins_sdpa_number(at(word, 0)))
      input_.fail(std::string("expected the line to end after ") + item + ", but found " + in_quotes(word));
    rest_ = {};
  }

  void read_entry() {
    std::array<Text, 5> words;
    for (Text& word : words) word = take_sdpa_word(rest_);
    if (words.back().empty() || begins_sdpa_number(at(take_sdpa_word(rest_), 0))) {
      input_.fail(
          "expected a matrix, a block, a row, a column and a value, as in SDPA's sparse format, but found " +
          in_quotes(trimmed(input_.line())));
    }
    const int k = whole_number(words[0], "the matrix", 0, variables_, input_);
    const auto [order, is_diagonal, first] =
        blocks_[whole_number(words[1], "the block", 1, length(blocks_), input_) - 1];
    const int i = whole_number(words[2], "the row", 1, order, input_) - 1,
              j = whole_number(words[3], "the column", 1, order, input_) - 1;
    const double value = finite_number(words[4], input_);
    if (is_diagonal && i != j)
      input_.fail("the block is diagonal, as its size is negative, but this entry is off the diagonal");
    draft_.add_coefficient(first + (is_diagonal ? i : triangle_place(i, j)),
                           k == 0 ? ConicDraft::kConstant : k - 1, k == 0 ? 0 - value : value);
  }

  ModelFile finish(const Affine& objective) {
    draft_.close_coefficients();
    for (const Block& block : blocks_) {
      if (block.is_diagonal) {
        for (int i = 0; i < block.order; ++i)
          draft_.add_row(draft_.expression(block.first + i), 0, kInfinity);
      } else {
        draft_.add_semidefinite(block.order, block.first);
      }
    }
    return draft_.finish(objective);
  }

  Input& input_;
  ConicDraft draft_;
  Text rest_;
  int variables_ = 0;
  bool is_among_integers_ = false;
  std::vector<Block> blocks_;
};

}  // namespace

bool begins_sdpa(Text line) {
  if (line[0] == '"') return line.find("\",") == Text::npos;  // which would be a table's heading
  const Text count = take_sdpa_word(line);
  return !count.empty() && std::ranges::all_of(count, is_digit) &&
         !begins_sdpa_number(at(take_sdpa_word(line), 0));
}

ModelFile read_sdpa(Input& input) { return SdpaReader(input).read(); }

}  // namespace dikin::formats
