#pragma once

#include <optional>

#include "model/program.hpp"

namespace dikin {

// A program that takes edits. Each checks all its arguments before it changes anything, and throws
// std::invalid_argument with the name of the one at fault.
class EditableProgram {
 public:
  // One value for all the rows or columns of a call, or one for each.
  using Values = std::span<const double>;
  using Chosen = std::span<const int>;

  // What has happened to the matrix since the last forget_changes().
  struct Changes {
    bool any = false;
    int rows = 0, columns = 0;    // as they were
    Indices old_row, old_column;  // of each that is there now, or −1 if it is new
    Indices edited_columns;       // by their old numbers: those with another entry in an old row
  };

  explicit EditableProgram(Program program);

  int rows() const { return program_.rows(); }
  int columns() const { return program_.columns(); }
  bool maximize() const { return program_.maximize; }
  double offset() const { return program_.offset; }
  const Program& program();

  void set_objective(bool maximize, double offset);
  // Takes a matrix from checked_symmetric(). One without entries makes the program linear.
  void set_quadratic(SparseMatrix Q);
  void set_columns(Chosen columns, std::optional<Values> c, std::optional<Values> lower,
                   std::optional<Values> upper);
  void set_rows(Chosen rows, std::optional<Values> lower, std::optional<Values> upper);
  void set_entries(Chosen rows, Chosen columns, Values values);
  // The matrices may hold zeros, and entries that occur twice add up.
  void add_rows(const SparseMatrix& transposed, Values lower, Values upper);
  void add_columns(Values c, const SparseMatrix& A, Values lower, Values upper);
  void remove_rows(Chosen rows);
  void remove_columns(Chosen columns);

  const Changes& changes() const { return changes_; }
  void forget_changes();

 private:
  struct Entry {
    int column, row;
    double value;
  };
  void check_size(std::size_t added_entries, std::size_t added_rows_or_columns) const;

  Program program_;
  // An entry costs a pass over a matrix that is stored by columns, so they wait here to share one.
  std::vector<Entry> waiting_;
  Changes changes_;
};

}  // namespace dikin
