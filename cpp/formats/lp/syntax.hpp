// What counts as a name, a number and a keyword in an LP file. Each function looks at the start of its text.
#pragma once

#include "formats/words.hpp"

namespace dikin::formats {

inline constexpr auto kIsNameCharacter = [] {
  std::array<bool, 256> table{};
  for (size_t c = '!'; c < table.size(); ++c) table[c] = true;
  for (const char c : Text("+-<>=:*^[]\\\x7f")) table[static_cast<unsigned char>(c)] = false;
  return table;
}();

constexpr bool is_name_character(char c) { return kIsNameCharacter[static_cast<unsigned char>(c)]; }
constexpr bool is_relation(char c) { return c == '<' || c == '>' || c == '='; }
constexpr bool begins_number(char c) { return is_digit(c) || c == '.'; }
constexpr bool begins_name(char c) { return is_name_character(c) && !begins_number(c); }

// The length of a pair of brackets with no blank between them, or 0.
constexpr size_t bracketed_length(Text text) {
  constexpr size_t kFarthest = 255;  // CPLEX's longest name; it keeps the search from being quadratic
  int depth = 0;
  for (size_t k = 0; k < kFarthest && !is_blank(at(text, k)); ++k) {
    if (text[k] == '(' || text[k] == '[' || text[k] == '{') ++depth;
    if ((text[k] == ')' || text[k] == ']' || text[k] == '}') && --depth == 0) return k + 1;
  }
  return 0;
}

// Gurobi writes names such as flow[a-b,-1], so an operator between a name's brackets is part of it.
constexpr Text leading_name(Text text) {
  size_t size = 0;
  for (;;) {
    const char c = at(text, size);
    const bool opens = size > 0 && (c == '(' || c == '[' || c == '{');
    const size_t step =
        std::max<size_t>(opens ? bracketed_length(from(text, size)) : 0, is_name_character(c));
    if (step == 0) return text.substr(0, size);
    size += step;
  }
}

// What comes before the colon of a row's label, or nothing. A label may hold what no variable can.
constexpr Text leading_label(Text text) {
  const Text name = leading_name(text);
  if (at(skip_blanks(from(text, name.size())), 0) == ':') return name;
  const Text word = first_word(text);
  if (word.ends_with(':')) return word.substr(0, word.size() - 1);
  return at(skip_blanks(from(text, word.size())), 0) == ':' ? word : Text();
}

constexpr Text leading_number(Text text) {
  const auto after_digits = [text](size_t k) {
    while (is_digit(at(text, k))) ++k;
    return k;
  };
  size_t size = after_digits(0);
  if (at(text, size) == '.') size = after_digits(size + 1);
  const char mark = lowered(at(text, size));
  const size_t exponent = size + (is_sign(at(text, size + 1)) ? 2 : 1);
  const size_t end = after_digits(exponent);
  // In 2d+3x the d is a variable, and in 2d+3 x it is Fortran's exponent.
  const bool has_exponent =
      end > exponent && (mark == 'e' || (mark == 'd' && !is_name_character(at(text, end))));
  return text.substr(0, has_exponent ? end : size);
}

// Gurobi puts blanks around every operator and number, so any other word is a name: ship-east, a->b, 2nd.
// A word such as x<=4 can only have been typed into its file.
constexpr bool is_gurobi_name(Text word) {
  if (word.empty() || !is_name_character(word[0]) || leading_number(word).size() == word.size()) return false;
  const size_t equals = word.find('=');
  return equals == Text::npos || !is_relation(word[equals - 1]) || begins_name(at(word, equals + 1));
}

// Text pasted from a document may hold a no-break space, a zero-width one or a typographic minus.
// Each looks like an operator or a blank, but would be read as part of a name.
constexpr bool has_lookalike(Text name) {
  if (std::all_of(name.begin(), name.end(), is_ascii)) return false;
  for (const Text lookalike : {"\xC2\xA0", "\xE2\x80\x8B", "\xE2\x80\xAF", "\xE2\x88\x92", "\xEF\xBB\xBF"}) {
    if (name.find(lookalike) != Text::npos) return true;
  }
  return name.starts_with("\xE2\x80\x93") || name.starts_with('\xA0') || name.starts_with('\x96');
}

enum class LpSection { none, constraints, bounds, integers, binaries, semicontinuous, refused, end };

struct LpKeyword {
  LpSection section = LpSection::none;
  size_t size = 0;
  bool has_two_words = false;
  Text refused_kind{};
};

constexpr LpKeyword leading_keyword(Text text) {
  using enum LpSection;
  constexpr Text kSemicontinuous = "semi-continuous";
  if (begins_with(text, kSemicontinuous) && is_blank(at(text, kSemicontinuous.size())))
    return {semicontinuous, kSemicontinuous.size()};
  const Text first = leading_name(text);
  const Text tail = skip_blanks(from(text, first.size()));
  const Text second = leading_name(tail);
  const size_t both = text.size() - tail.size() + second.size();
  const auto are = [&](Text one, Text two) { return is_word(first, one) && is_word(second, two); };
  if (are("subject", "to") || are("such", "that") || are("lazy", "constraints"))
    return {constraints, both, true};
  if (are("general", "constraints")) return {refused, both, true, "general constraints"};
  if (are("user", "cuts")) return {refused, both, true, "user cuts"};
  if (is_word(first, "st", "s.t.", "st.", "s.t")) return {constraints, first.size()};
  if (is_word(first, "bounds", "bound")) return {bounds, first.size()};
  if (is_word(first, "general", "generals", "gen", "integer", "integers")) return {integers, first.size()};
  if (is_word(first, "binary", "binaries", "bin")) return {binaries, first.size()};
  if (is_word(first, "semi", "semis")) return {semicontinuous, first.size()};
  if (is_word(first, "sos")) return {refused, first.size(), false, "SOS constraints"};
  if (is_word(first, "pwlobj")) return {refused, first.size(), false, "piecewise-linear costs"};
  if (is_word(first, "end")) return {end, first.size()};
  return {};
}

}  // namespace dikin::formats
