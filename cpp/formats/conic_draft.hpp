// The model of a CBF or SDPA file while it is being read. Both formats declare a list of affine expressions,
// then give their coefficients in any order, and say which cones the expressions lie in.
#pragma once

#include <array>

#include "formats/input.hpp"
#include "formats/model_file.hpp"
#include "model/cone_builder.hpp"

namespace dikin::formats {

// The entries of a symmetric matrix's lower triangle are numbered row by row.
constexpr std::int64_t triangle_size(std::int64_t order) { return order * (order + 1) / 2; }
constexpr int triangle_place(int i, int j) {
  return static_cast<int>(triangle_size(std::max(i, j))) + std::min(i, j);
}

// The value of a word, which must be a whole number from `least` to `most`. `what` is for the message.
int whole_number(Text word, const char* what, std::int64_t least, std::int64_t most, const Input& input);
double finite_number(Text word, const Input& input);

class ConicDraft {
 public:
  static constexpr int kConstant = -1;  // in place of a column

  explicit ConicDraft(Input& input) : input_(input) {}

  // These count against the limits and return the first new number. They take no memory, so a wrong size
  // costs nothing until the whole file has been read.
  int declare_columns(std::int64_t added);
  int declare_expressions(std::int64_t added);
  int declare_matrix(int order);

  void add_coefficient(int expression, int column, double value);
  void note_integer(int column);
  void close_coefficients();

  // The rest is for afterwards. A column that is declared then is free and has no cost.
  Affine expression(int i) const {
    return Affine::of_row(expressions_.transposed, i, expressions_.constants[i]);
  }
  void set_bounds(int column, double lower, double upper) { bounds_.push_back({column, lower, upper}); }
  // lower ≤ row ≤ upper, each of which is zero or infinite.
  void add_row(const Affine& row, double lower, double upper);
  void add_cone(ConeKind kind, const std::vector<Affine>& entries, double alpha = 0);
  // entry(i, j) is asked for i ≥ j.
  void add_semidefinite(int order, const std::function<Affine(int, int)>& entry);
  // For a matrix of declare_matrix().
  void add_semidefinite(int order, int first_expression);
  int columns() const { return columns_; }

  // The cones come by kind, each kind in the order of the calls.
  ModelFile finish(const Affine& objective);

 private:
  struct Coefficient {
    int expression, column;
    double value;
    std::int64_t line;
  };
  struct Bounds {
    int column;
    double lower, upper;
  };

  int count(int& total, std::int64_t added, const char* what) const;
  void add_to(AffineRows& rows, const Affine& row);

  Input& input_;
  int columns_ = 0, expression_count_ = 0, declared_rows_ = 0, integers_ = 0;
  std::string first_integer_;
  size_t stored_ = 0;
  std::vector<Coefficient> coefficients_;
  AffineRows expressions_, rows_;
  std::vector<double> row_lower_, row_upper_;
  std::vector<Bounds> bounds_;
  std::array<ConeBuilder, 4> cones_;  // by kind
};

}  // namespace dikin::formats
