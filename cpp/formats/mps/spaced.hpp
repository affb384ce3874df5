// Splits a line of a free-format MPS file whose names hold blanks. CPLEX writes such files.
#pragma once

#include "formats/mps/fields.hpp"
#include "formats/names.hpp"

namespace dikin::formats {

// CPLEX parts its fields by two blanks or more, except after the type of a bound.
inline void split_at_gaps(Text line, bool has_type, Fields& fields) {
  fields.count = 0;
  for (line = trimmed(line); !line.empty() && fields.count < Fields::kMost;) {
    const size_t gap = std::min(line.find("  "), line.find('\t'));
    const Text field = has_type && fields.count == 0 ? first_word(line) : trimmed(line.substr(0, gap));
    fields.add(field);
    line = skip_blanks(from(line, field.size()));
  }
}

// Where no gaps part the fields, the names that are known may. A line is split only if just one way fits.
class SpacedLine {
 public:
  SpacedLine(Text line, const NameTable& rows, const NameTable& columns)
      : line_(line), rows_(rows), columns_(columns) {
    for (line = skip_blanks(line); !line.empty() && count_ < kMostWords; ++count_) {
      words_[count_] = first_word(line);
      line = skip_blanks(from(line, words_[count_].size()));
    }
    if (!line.empty()) count_ = 0;
  }

  // A column or a set, then one or two rows, each with a number.
  std::optional<Fields> as_entries(bool begins_with_column) {
    const auto offer_after_name = [&](int end, std::initializer_list<Text> pairs) {
      if (begins_with_column ? is_column_name(end) : end <= 1) offer({span(0, end)}, pairs);
    };
    const int last = count_ - 1;
    for (int second = 0; second < last; ++second) {
      if (!is_pair(second, last)) continue;
      offer_after_name(second, {span(second, last), words_[last]});
      for (int first = 0; first < second - 1; ++first) {
        if (!is_pair(first, second - 1)) continue;
        offer_after_name(first,
                         {span(first, second - 1), words_[second - 1], span(second, last), words_[last]});
      }
    }
    return only_way();
  }

  // A type, perhaps a set, a column, and perhaps a number.
  std::optional<Fields> as_bound_line(bool needs_number) {
    for (const int first : {1, 2}) {
      for (int end = count_ - 1; end <= count_ - (needs_number ? 1 : 0); ++end) {
        if (columns_.has(span(first, end)))
          offer({words_[0], span(1, first)}, {span(first, end), span(end, count_)});
      }
    }
    return only_way();
  }

 private:
  static constexpr int kMostWords = 32;

  Text span(int first, int end) const {
    if (first >= end) return {};
    const auto start = [this](int k) { return static_cast<size_t>(words_[k].data() - line_.data()); };
    return line_.substr(start(first), start(end - 1) + words_[end - 1].size() - start(first));
  }

  bool is_pair(int first, int number) const {
    return rows_.has(span(first, number)) && to_number(words_[number]);
  }

  // A faulty entry must not pass for part of a name, as in `x cots 2 need 1` or `x cost need 1`.
  bool is_column_name(int end) const {
    if (end == 0) return false;
    if (end == 1 || columns_.has(span(0, end))) return true;
    for (int k = 1; k < end; ++k) {
      if (rows_.has(words_[k]) || (k > 1 && is_digit(words_[k].back())) || columns_.has(span(0, k)))
        return false;
    }
    return true;
  }

  void offer(std::initializer_list<Text> head, std::initializer_list<Text> tail) {
    ++ways_;
    fields_.count = 0;
    for (const auto& part : {head, tail}) {
      for (const Text field : part) {
        if (!field.empty()) fields_.add(field);
      }
    }
  }

  std::optional<Fields> only_way() const { return ways_ == 1 ? std::optional(fields_) : std::nullopt; }

  Text line_;
  const NameTable &rows_, &columns_;
  std::array<Text, kMostWords> words_;
  int count_ = 0, ways_ = 0;
  Fields fields_;
};

}  // namespace dikin::formats
