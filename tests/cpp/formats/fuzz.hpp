// What must hold for any bytes whatever. The tests and libFuzzer both run it.
#pragma once

#include <cstring>

#include "formats/read.hpp"
#include "formats/write.hpp"

namespace dikin::formats {

inline ModelFile read_text(Text text, size_t piece_size = Text::npos, const Limits& limits = {}) {
  const auto next_piece = [&] {
    const Text piece = text.substr(0, piece_size);
    text.remove_prefix(piece.size());
    return piece;
  };
  return read_model(next_piece, limits);
}

inline void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

inline bool same_bits(const Vector& a, const Vector& b) {
  return a.size() == b.size() &&
         (a.size() == 0 || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0);
}

inline bool is_same_matrix(const SparseMatrix& a, const SparseMatrix& b) {
  return a.start == b.start && a.index == b.index && a.value == b.value;
}

inline void require_sound(const ModelFile& file) {
  const Program& program = file.program;
  require(file.row_names.size() == program.rows() && file.column_names.size() == program.columns(),
          "a name for each");
  require(program.c.allFinite() && std::isfinite(program.offset) && to_vector(program.A.value).allFinite(),
          "finite coefficients");
  require(!program.lower.hasNaN() && !program.upper.hasNaN() && !program.row_lower.hasNaN() &&
              !program.row_upper.hasNaN(),
          "no NaN");
  for (int j = 0; j < program.columns(); ++j) {
    const std::span<const int> rows = program.A.column(j);
    require(std::adjacent_find(rows.begin(), rows.end(), std::greater_equal()) == rows.end(),
            "sorted columns");
  }
  require(to_vector(program.Q.value).allFinite() && is_same_matrix(program.Q, program.Q.transposed()),
          "a symmetric Q");
  for (const NameList* names : {&file.row_names, &file.column_names}) {
    NameTable seen;
    for (int k = 0; k < names->size(); ++k) {
      require(!(*names)[k].empty() && !seen.has((*names)[k]), "distinct names");
      seen.add((*names)[k]);
    }
  }
}

inline void require_same(const Program& program, const Program& back) {
  require(same_bits(program.c, back.c) && same_bits(program.lower, back.lower) &&
              same_bits(program.upper, back.upper),
          "same columns");
  require(program.offset == back.offset && program.maximize == back.maximize && program.rows() <= back.rows(),
          "same objective");
  require(is_same_matrix(program.Q, back.Q), "same Q");
  for (int i = 0; i < program.rows(); ++i) {
    const double lower = program.row_lower[i], upper = program.row_upper[i];
    const bool is_ranged = lower != upper && lower != -kInfinity && upper != kInfinity;
    const bool has_lower = lower == back.row_lower[i], has_upper = upper == back.row_upper[i];
    require(is_ranged ? has_lower || has_upper : has_lower && has_upper, "same rows");
  }
  if (program.rows() < back.rows()) return;
  require(is_same_matrix(program.A, back.A), "same matrix");
}

// Returns whether the text is a model. Throws anything but FormatError only if a reader or writer is wrong.
inline bool check_any_text(Text text) {
  std::optional<ModelFile> file;
  try {
    file = read_text(text);
  } catch (const FormatError&) {
    return false;
  }
  require_sound(*file);
  require_same(file->program, read_text(text, 1 + text.size() % 7).program);
  for (const auto write : {&write_mps, &write_lp}) {
    std::string written;
    write(file->program, file->row_names, file->column_names, [&](Text piece) { written += piece; });
    const ModelFile back = read_text(written);
    require(back.warnings.empty(), "no warning about a written file");
    require_same(file->program, back.program);
  }
  return true;
}

}  // namespace dikin::formats
