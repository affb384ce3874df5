#include "formats/slips.hpp"

#include <map>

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

// Greek and Cyrillic letters that look like Latin ones, and those Latin letters. Each has two bytes in UTF-8.
constexpr char32_t kForeignLetters[] =
    U"\u0430\u0435\u043E\u0440\u0441\u0443\u0445\u0456\u0458\u0455\u0410\u0412\u0415\u041A\u041C\u041D\u041E"
    U"\u0420\u0421\u0422\u0423\u0425\u03BF\u0391\u0392\u0395\u0396\u0397\u0399\u039A\u039C\u039D\u039F\u03A1"
    U"\u03A4\u03A5\u03A7";
constexpr Text kLatinLetters = "aeopcyxijsABEKMHOPCTYXoABEZHIKMNOPTYX";
static_assert(std::size(kForeignLetters) == kLatinLetters.size() + 1);

// The first character of UTF-8 text, which is removed from it.
char32_t take_character(Text& text) {
  const auto first = static_cast<unsigned char>(text[0]);
  size_t size = 1;
  char32_t code = first < 0xC0U ? first : first & (first < 0xE0U ? 0x1FU : 0x0FU);
  for (; first >= 0xC0U && is_within_letter(at(text, size)); ++size)
    code = code << 6U | (static_cast<unsigned char>(text[size]) & 0x3FU);
  text.remove_prefix(size);
  return code;
}

bool is_full_width(char32_t code) { return code >= 0xFF01 && code <= 0xFF5E; }

// Whether the text begins with a fraction such as ½, or with a full-width digit.
bool begins_with_foreign_number(Text text) {
  const char32_t code = take_character(text);
  return (code >= 0xBC && code <= 0xBE) || (code >= 0x2150 && code <= 0x215E) ||
         (code >= 0xFF10 && code <= 0xFF19);
}

// The name with ASCII in place of each character that only looks like ASCII.
std::string as_it_looks(Text name) {
  constexpr char32_t kFullWidthShift = 0xFEE0, kSubscriptZero = 0x2080;
  std::string plain;
  while (!name.empty()) {
    const Text before = name;
    const char32_t code = take_character(name);
    const size_t place = std::u32string_view(kForeignLetters).find(code);
    if (place != std::u32string_view::npos) {
      plain += kLatinLetters[place];
    } else if (is_full_width(code)) {
      plain += static_cast<char>(code - kFullWidthShift);
    } else if (code >= kSubscriptZero && code <= kSubscriptZero + 9) {
      plain += static_cast<char>('0' + (code - kSubscriptZero));
    } else {
      plain += before.substr(0, before.size() - name.size());
    }
  }
  return plain;
}

// The search for misspellings compares pairs of names. This covers any typed file, in about a millisecond.
constexpr std::int64_t kMostComparisons = 200'000;
// Shorter names that differ in a letter, such as x1 and y1, are different names.
constexpr size_t kShortestWithWrongLetter = 3;

bool is_same_letter(char a, char b) { return lowered(a) == lowered(b); }
bool differ_in_case_alone(Text a, Text b) { return std::ranges::equal(a, b, is_same_letter); }

// Whether one character is added, missing or wrong, or two are swapped. Case is ignored. Names that differ
// only in a number, such as x1 and x2, are not misspellings.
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
      if (!is_explained && !check_characters(j)) check_spelling(j);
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
    if (std::ranges::all_of(name, is_ascii) && name.find_first_of(";,./") == Text::npos) return false;
    const Text stem = name.substr(0, name.size() - 1);
    if (Text(";,.").find(name.back()) != Text::npos && could_be_variable(stem)) {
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

  // Finds a coefficient that became part of a name, and a name that only looks like another.
  bool check_characters(int j) {
    if (author_ == Author::program_alone) return false;
    const Text name = names_[j];
    if (name[0] == '%' && (name.size() == 1 || could_be_variable(from(name, 1))))
      return warn("percent", j, "the name of a new variable; write a percentage as a decimal, as in 0.05 x");
    if (std::ranges::all_of(name, is_ascii)) return false;
    if (begins_with_foreign_number(name)) {
      return warn("number", j,
                  "the name of a new variable; write a coefficient in ASCII digits, as in 2 x or 0.5 x");
    }
    const std::string plain = as_it_looks(name);
    if (plain == name) return false;
    const auto [first, is_new] = by_appearance_.emplace(plain, j);
    if (is_new && !names_.has(plain)) return false;
    return warn("lookalike", j,
                "another variable than " + in_quotes(is_new ? Text(plain) : names_[first->second]) +
                    ", since a character that looks alike is from another alphabet or is not ASCII; "
                    "type the name in one way");
  }

  // A line that was typed into Gurobi's file may lack the blanks that separate its names.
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
    // Of two spellings that are equally rare, the later one is the mistake.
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
  std::map<std::string, int> by_appearance_;  // the columns whose names have lookalike characters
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
