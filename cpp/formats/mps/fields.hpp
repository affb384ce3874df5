// The two ways to split a line of an MPS file.
#pragma once

#include "formats/words.hpp"

namespace dikin::formats {

struct Fields {
  static constexpr int kMost = 7;  // one more than any line may have

  std::array<Text, kMost> items;
  int count = 0;

  Text operator[](int k) const { return items[k]; }
  void add(Text field) { items[count++] = field; }
};

// On a punched card, the columns from here on held its serial number.
inline constexpr size_t kCardWidth = 72;

// Free format: blanks part the fields.
inline void split_at_blanks(Text line, Fields& fields) {
  fields.count = 0;
  const char *next = line.data(), *const end = next + line.size();
  while (fields.count < Fields::kMost) {
    while (next < end && is_blank(*next)) ++next;
    if (next == end) return;
    const char* const first = next;
    while (next < end && !is_blank(*next)) ++next;
    fields.add(Text(first, next - first));
  }
}

// Writers differ in whether a UTF-8 letter of several bytes takes one column or several.
enum class Width { bytes, letters };

// Takes so many columns off the front of a line, and returns what they hold.
inline Text take_columns(Text& line, size_t columns, Width width) {
  size_t size = 0;
  for (; size < line.size() && columns > 0; --columns) {
    ++size;
    while (width == Width::letters && is_within_letter(at(line, size))) ++size;
  }
  const Text field = trimmed(line.substr(0, size));
  line.remove_prefix(size);
  return field;
}

// Fixed format: each field has its columns, so a name may hold spaces. Empty fields are left out.
// Returns false if the line is not laid out so.
inline bool split_at_columns(Text line, Width width, Fields& fields) {
  struct Place {
    size_t gap, size;
    bool is_number = false;
  };
  constexpr Place kPlaces[] = {{1, 2}, {1, 8}, {2, 8}, {2, 14, true}, {1, 8}, {2, 22, true}};
  constexpr size_t kSerialWidth = 8;
  if (line.find('\t') != Text::npos) return false;
  fields.count = 0;
  for (const Place& place : kPlaces) {
    if (!take_columns(line, place.gap, width).empty()) {
      return fields.count > 2 && fields[fields.count - 1][0] == '$';  // a comment runs over the gaps
    }
    // A number that ends the line may run past its field.
    const Text whole = trimmed(line);
    Text field = take_columns(line, place.size, width);
    if (place.is_number && !field.empty() && first_word(whole) == whole) {
      field = whole;
      line = {};
    }
    if (!field.empty()) fields.add(field);
  }
  return is_blank(at(line, 0)) && trimmed(line).size() <= kSerialWidth;
}

}  // namespace dikin::formats
