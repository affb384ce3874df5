// The sections of an MPS file that hold the objective's ½ xᵀQx.
#pragma once

#include "formats/draft.hpp"
#include "formats/mps/fields.hpp"

namespace dikin::formats {

// What the lines under a heading stand for, or nothing if they belong to an N row that is dropped.
// QSECTION may name its row, and is_free(row) says whether that is an N row.
template <class IsFree>
std::optional<QuadraticDraft::Form> quadratic_form(Text keyword, Text row_name, int objective,
                                                   const Draft& draft, const Input& input,
                                                   const IsFree& is_free) {
  if (!row_name.empty()) {
    const int row = draft.row_names.find(row_name);
    if (row == kAbsent) input.fail("unknown row " + in_quotes(row_name));
    if (!is_free(row)) throw unsupported(input.number(), "quadratic constraints");
    if (row != objective) return std::nullopt;
  }
  return is_word(keyword, "qmatrix") ? QuadraticDraft::Form::matrix : QuadraticDraft::Form::triangle;
}

// A column, then one or two columns, each with a number.
struct QuadraticLine {
  std::array<Text, 3> names{};
  std::array<double, 3> values{};  // beside the names, from the second on
  int count = 0;

  // Returns what is wrong with the fields, or nothing.
  std::string read(const Fields& fields, Text line, const NameTable& columns, bool may_be_new) {
    for (int k = 0; count < 2 || k < fields.count; k += count == 1 ? 1 : 2) {
      if (count >= 2 && fields[k][0] == '$' && !columns.has(fields[k])) break;
      if (count == 3 || k + 1 >= fields.count)
        return "expected two columns and a number, but found " + in_quotes(trimmed(line));
      if (!may_be_new && !columns.has(fields[k])) return "unknown column " + in_quotes(fields[k]);
      if (count > 0) {
        const std::optional<double> value = to_number(fields[k + 1]);
        if (!value) return not_a_number(fields[k + 1]);
        values[count] = *value;
      }
      names[count++] = fields[k];
    }
    return {};
  }
};

}  // namespace dikin::formats
