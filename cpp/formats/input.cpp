#include "formats/input.hpp"

#include <clocale>
#include <cstdlib>
#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace dikin::formats {
namespace {

constexpr size_t kLongestQuote = 60;
// A line is handed over in parts once it has this fraction of the limit, so that its memory stays small.
constexpr size_t kPartsOfLongestLine = 16;

// The position of the last " + " or " - " from `first` on, or 0.
size_t last_break(Text text, size_t first) {
  for (size_t k = text.size(); k >= first + 3; --k) {
    if (is_sign(text[k - 2]) && text[k - 1] == ' ' && text[k - 3] == ' ') return k - 3;
  }
  return 0;
}

struct Parsed {
  double value;
  size_t size;  // 0 if the text does not begin with a number
};

#ifdef __cpp_lib_to_chars

// Tells a number that is too large for a double from one that is too small.
bool is_above_one(Text digits) {
  const size_t mark = std::min(digits.find_first_of("eE"), digits.size());
  double order = static_cast<double>(std::min(digits.find('.'), mark)) -
                 static_cast<double>(digits.find_first_not_of("0."));
  double exponent = 0;
  for (const char c : from(digits, mark)) {
    if (is_digit(c)) exponent = 10 * exponent + (c - '0');
  }
  order += at(digits, mark + 1) == '-' ? -exponent : exponent;
  return order > 0;
}

Parsed parse_digits(Text text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const auto size = static_cast<size_t>(end - text.data());
  if (error == std::errc::result_out_of_range) value = is_above_one(text.substr(0, size)) ? kInfinity : 0;
  return {value, size};
}

#else

// Not every standard library has from_chars for a double. Plain strtod would follow the user's locale.
Parsed parse_digits(Text text) {
  static const locale_t kPlain = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string digits(text.substr(0, text.find_first_of("xX")));  // or it would read hexadecimal
  char* end = nullptr;
  const double value = strtod_l(digits.c_str(), &end, kPlain);
  return {value, static_cast<size_t>(end - digits.c_str())};
}

#endif

std::optional<double> to_magnitude(Text digits) {
  if (!is_digit(at(digits, 0)) && at(digits, 0) != '.') {
    return is_infinity(digits) ? std::optional(kInfinity) : std::nullopt;
  }
  const auto [value, size] = parse_digits(digits);
  if (size == digits.size()) return value;
  if (lowered(digits[size]) != 'd') return std::nullopt;
  std::string respelled(digits);
  respelled[size] = 'e';
  return to_magnitude(respelled);
}

std::string in_megabytes(size_t bytes) { return std::to_string(bytes >> 20U) + " MiB"; }

}  // namespace

std::string in_quotes(Text text) {
  std::string shown(text.substr(0, kLongestQuote));
  if (text.size() > kLongestQuote) {
    while (!shown.empty() && !is_ascii(shown.back())) shown.pop_back();
    shown += "...";
  }
  std::replace(shown.begin(), shown.end(), '\t', ' ');
  return "'" + shown + "'";
}

std::optional<double> to_number(Text word) {
  const std::optional<double> size = to_magnitude(from(word, is_sign(at(word, 0)) ? 1 : 0));
  return size && word[0] == '-' ? -*size : size;
}

std::string not_a_number(Text word) {
  const size_t comma = word.find(',');
  const bool has_comma = comma != Text::npos && is_digit(at(word, comma + 1));
  return "expected a number, but found " + in_quotes(word) +
         (has_comma ? "; write a decimal point, not a comma, and no thousands separator" : "");
}

bool Input::advance() {
  if (std::exchange(is_put_back_, false)) return true;
  is_continuation_ = is_cut_;
  size_t searched = begin_;
  for (;;) {
    if (const size_t end = Text(buffer_).find('\n', searched); end != Text::npos) {
      take(end, true);
      return true;
    }
    if (buffer_.size() - begin_ > limits_.line_bytes / kPartsOfLongestLine) {
      if (const size_t cut = last_break(buffer_, searched); cut > begin_) {
        take(cut, false);
        return true;
      }
    }
    searched = buffer_.size() - begin_;
    if (!refill()) return false;
  }
}

void Input::take(size_t end, bool is_whole) {
  line_ = Text(buffer_.data() + begin_, end - begin_);
  begin_ = is_whole ? end + 1 : end;
  is_cut_ = !is_whole;
  if (!is_continuation_) ++number_;
  if (idle_ > limits_.idle_bytes + idle_allowance_) {
    fail("over " + in_megabytes(limits_.idle_bytes) +
         " of text add nothing to the model, which is the limit");
  }
  idle_ += line_.size() + 1;
}

bool Input::refill() {
  line_ = {};
  buffer_.erase(0, std::exchange(begin_, 0));
  if (is_drained_) return false;
  const std::int64_t next_number = number_ + (is_continuation_ ? 0 : 1);
  if (buffer_.size() > limits_.line_bytes) {
    throw FormatError(next_number,
                      "the line is longer than the limit of " + in_megabytes(limits_.line_bytes));
  }
  const Text piece = source_();
  is_drained_ = piece.empty();
  if (is_drained_ && !buffer_.empty()) buffer_ += '\n';
  const size_t zero = piece.find('\0');
  append(piece.substr(0, zero));
  if (zero != Text::npos) {
    throw FormatError(next_number + std::count(buffer_.begin(), buffer_.end(), '\n'),
                      "found a zero byte, so the file is damaged or is not text");
  }
  return !is_drained_ || !buffer_.empty();
}

void Input::append(Text piece) {
  while (!piece.empty()) {
    if (is_after_return_ && piece[0] == '\n') piece.remove_prefix(1);
    const size_t end = piece.find('\r');
    buffer_ += piece.substr(0, end);
    is_after_return_ = end != Text::npos;
    if (!is_after_return_) return;
    buffer_ += '\n';
    piece.remove_prefix(end + 1);
  }
}

}  // namespace dikin::formats
