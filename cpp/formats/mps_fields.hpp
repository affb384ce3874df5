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

// Fixed format: each field has its columns, so a name may hold spaces. Empty fields are left out.
// A number may run past its field. Returns false if the line is not laid out so.
inline bool split_at_columns(Text line, Width width, Fields& fields) {
  if (line.find('\t') != Text::npos) return false;
  const auto take = [&](size_t columns) {
    size_t size = 0;
    for (; size < line.size() && columns > 0; --columns) {
      ++size;
      while (width == Width::letters && is_within_letter(at(line, size))) ++size;
    }
    const Text field = trimmed(line.substr(0, size));
    line.remove_prefix(size);
    return field;
  };
  struct Place {
    size_t gap, size;
  };
  constexpr std::array<Place, 6> kPlaces{{{1, 2}, {1, 8}, {2, 8}, {2, 14}, {1, 8}, {2, 23}}};
  constexpr int kFirstNumber = 3;
  fields.count = 0;
  for (int k = 0; k < length(kPlaces); ++k) {
    if (!take(kPlaces[k].gap).empty()) return false;
    const bool is_last = k == kFirstNumber && first_word(line) == trimmed(line) &&
                         line.size() - skip_blanks(line).size() < kPlaces[k].size;
    const Text field = take(is_last ? line.size() : kPlaces[k].size);
    if (!field.empty()) fields.add(field);
  }
  return true;
}

}  // namespace dikin::formats
