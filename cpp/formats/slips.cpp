#include "formats/slips.hpp"

#include "formats/lp/syntax.hpp"

namespace dikin::formats {
namespace {

struct Symbol {
  Text letter, advice;
};

constexpr Symbol kSymbols[] = {
    {"\xE2\x89\xA4", "write <="},                                                // ≤
    {"\xE2\x89\xA6", "write <="},                                                // ≦
    {"\xE2\xA9\xBD", "write <="},                                                // ⩽
    {"\xE2\x89\xA5", "write >="},                                                // ≥
    {"\xE2\x89\xA7", "write >="},                                                // ≧
    {"\xE2\xA9\xBE", "write >="},                                                // ⩾
    {"\xE2\x89\xA0", "a linear program cannot state it"},                        // ≠
    {"\xE2\x88\x9E", "write inf"},                                               // ∞
    {"\xE2\x88\x92", "write -"},                                                 // the minus sign
    {"\xE2\x80\x93", "write -"},                                                 // the en dash
    {"\xE2\x80\x94", "write -"},                                                 // the em dash
    {"\xC3\x97", "write a blank or *"},                                          // ×
    {"\xC2\xB7", "write a blank or *"},                                          // ·
    {"\xE2\x8B\x85", "write a blank or *"},                                      // ⋅
    {"\xC2\xB2", "a quadratic term is [ 2 x ^ 2 ] / 2, in the objective only"},  // ²
};

// The search for misspellings compares pairs of names. This covers any typed file, in about a millisecond.
constexpr std::int64_t kMostComparisons = 200'000;
// Shorter names that differ in a letter, such as x1 and y1, are different names.
constexpr size_t kShortestWithWrongLetter = 3;

bool is_same_letter(char a, char b) { return lowered(a) == lowered(b); }
bool differ_in_case_alone(Text a, Text b) { return std::ranges::equal(a, b, is_same_letter); }

// Case aside: one character more, less or wrong, or two swapped. Names that differ in a number are a family.
bool is_misspelling(Text a, Text b) {
  if (a.size() < b.size()) std::swap(a, b);
  if (a.size() > b.size() + 1) return false;
  while (!b.empty() && is_same_letter(a.back(), b.back())) {
    a.remove_suffix(1);
    b.remove_suffix(1);
  }
  const size_t same = std::ranges::mismatch(a, b, is_same_letter).in1 - a.begin();
  a.remove_prefix(same);
  b.remove_prefix(same);
  if (a.empty()) return true;
  if (std::ranges::all_of(a, is_digit) && std::ranges::all_of(b, is_digit)) return false;
  return a.size() == 1 || (a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0]);
}

int find_like(const NameTable& names, int candidates, Text name, bool by_case_alone) {
  int found = kAbsent;
  for (int k = 0; k < candidates; ++k) {
    const Text other = names[k];
    if (other == name) continue;
    if (differ_in_case_alone(other, name)) return k;
    const bool is_telling = other.size() != name.size() || name.size() >= kShortestWithWrongLetter;
    if (found == kAbsent && !by_case_alone && is_telling && is_misspelling(other, name)) found = k;
  }
  return found;
}

std::string did_you_mean(Text name) { return "; did you mean " + in_quotes(name) + "?"; }

// Whether the text is a name such as people type, with no brackets or punctuation.
bool is_plain(Text name) {
  return std::ranges::all_of(name, [](char c) {
    return !is_ascii(c) || is_digit(c) || c == '_' || (lowered(c) >= 'a' && lowered(c) <= 'z');
  });
}

class SlipFinder {
 public:
  SlipFinder(Draft& draft, const std::vector<std::int64_t>& first_lines, Author author)
      : draft_(draft),
        names_(draft.column_names),
        first_lines_(first_lines),
        author_(author),
        uses_(names_.size()) {
    for (int j = 0; j < names_.size(); ++j) uses_[j] = draft.columns[j].has_cost ? 1 : 0;
    for (const Draft::Entry& entry : draft.entries) ++uses_[entry.column];
  }

  void run() {
    for (int j = 0; j < names_.size(); ++j) {
      const bool is_explained = author_ == Author::gurobi ? check_operators(j) : check_punctuation(j);
      if (!is_explained) check_spelling(j);
    }
  }

 private:
  bool warn(Text topic, int j, const std::string& rest) {
    draft_.warn(topic, first_lines_[j], in_quotes(names_[j]) + " is read as " + rest);
    return true;
  }

  bool could_be_variable(Text text) const {
    return names_.has(text) || (author_ == Author::person && is_plain(text));
  }

  // Whether the text has several parts between its separators, and each passes the test.
  template <class Test>
  static bool is_list(Text text, Text separators, Test test) {
    size_t end = text.find_first_of(separators);
    if (end == Text::npos) return false;
    for (; end != Text::npos; end = text.find_first_of(separators)) {
      if (!test(text.substr(0, end))) return false;
      text.remove_prefix(end + 1);
    }
    return test(text);
  }

  bool check_punctuation(int j) {
    if (author_ == Author::program_alone) return false;
    const Text name = names_[j];
    if (std::ranges::all_of(name, [](char c) { return is_ascii(c) && c != ';' && c != ',' && c != '/'; }))
      return false;
    const Text stem = name.substr(0, name.size() - 1);
    if ((name.back() == ';' || name.back() == ',') && could_be_variable(stem)) {
      return warn("last character", j,
                  "the name of a new variable; leave out the " + in_quotes(from(name, stem.size())) +
                      (stem.empty() ? "" : " to mean " + in_quotes(stem)));
    }
    if (const size_t slash = name.find('/');
        slash != Text::npos && could_be_variable(name.substr(0, slash))) {
      const Text divisor = from(name, slash + 1);
      if (to_number(divisor) || (names_.has(divisor) && names_.has(name.substr(0, slash)))) {
        return warn("division", j,
                    "the name of a new variable, not as " + in_quotes(name.substr(0, slash)) +
                        " divided by " + in_quotes(divisor) + "; write a coefficient in front, as in 0.5 x");
      }
    }
    const auto is_listed = [&](Text part) { return begins_name(at(part, 0)) && could_be_variable(part); };
    if (is_list(name, ",", is_listed))
      return warn("list", j, "the name of one new variable, not as a list; give each a line of its own");
    const std::string advice = author_ == Author::person ? advice_on_symbols(name) : "";
    return !advice.empty() && warn("symbol", j, "the name of a new variable" + advice);
  }

  // A line that was typed into Gurobi's file may lack the blanks that part its names.
  bool check_operators(int j) {
    const Text name = names_[j];
    const auto is_term = [&](Text part) { return names_.has(from(part, leading_number(part).size())); };
    return (is_list(name, "+-*", is_term) || (begins_number(name[0]) && is_term(name))) &&
           warn("operators", j,
                "one name, as Gurobi reads it; if it is a formula, put blanks between its parts");
  }

  void check_spelling(int j) {
    const int uses = uses_[j];
    const bool is_typed = author_ == Author::person;
    if (uses > (is_typed ? 1 : 0) || comparisons_ > kMostComparisons) return;
    comparisons_ += names_.size();
    const int like = find_like(names_, uses == 0 ? j : names_.size(), names_[j], uses > 0 || !is_typed);
    // Of two spellings that are equally rare, the later one is the slip.
    if (like == kAbsent || (like > j && uses_[like] <= uses)) return;
    if (uses == 0) {
      warn("unused", j, "a new variable, which is in no row and has no cost" + did_you_mean(names_[like]));
    } else {
      warn("case", j, "another variable than " + in_quotes(names_[like]) + ", since case counts in a name");
    }
  }

  Draft& draft_;
  const NameTable& names_;
  const std::vector<std::int64_t>& first_lines_;
  Author author_;
  Indices uses_;  // of each column, in the objective and the rows
  std::int64_t comparisons_ = 0;
};

}  // namespace

std::string advice_on_symbols(Text text) {
  const Symbol* first =
      std::ranges::min_element(kSymbols, {}, [&](Symbol each) { return text.find(each.letter); });
  if (text.find(first->letter) == Text::npos) return {};
  return "; the symbol " + in_quotes(first->letter) +
         " is not part of the format: " + std::string(first->advice);
}

std::string suggestion(const NameTable& names, Text name) {
  const int like = find_like(names, names.size(), name, false);
  return like == kAbsent ? "" : did_you_mean(names[like]);
}

void warn_of_slips(Draft& draft, const std::vector<std::int64_t>& first_lines, Author author) {
  SlipFinder(draft, first_lines, author).run();
}

}  // namespace dikin::formats
