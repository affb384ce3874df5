#include "formats/conic_draft.hpp"

#include <cmath>
#include <tuple>

#include "formats/names.hpp"

namespace dikin::formats {

int whole_number(Text word, const char* what, std::int64_t least, std::int64_t most, const Input& input) {
  const std::optional<double> value = to_number(word);
  if (!value || *value != std::floor(*value))
    input.fail(std::string("expected a whole number for ") + what + ", but found " + in_quotes(word));
  if (*value < static_cast<double>(least) || *value > static_cast<double>(most)) {
    input.fail(std::string(what) + " is " + in_quotes(word) +
               (most < least
                    ? ", but the file declares none"
                    : ", but it must be from " + std::to_string(least) + " to " + std::to_string(most)));
  }
  return static_cast<int>(*value);
}

double finite_number(Text word, const Input& input) {
  const std::optional<double> value = to_number(word);
  if (!value) input.fail(not_a_number(word));
  if (!std::isfinite(*value)) input.fail("the coefficient " + in_quotes(word) + " is infinite");
  return *value;
}

int ConicDraft::count(int& total, std::int64_t added, const char* what) const {
  if (const size_t limit = input_.limits().names; static_cast<size_t>(total + added) > limit)
    input_.fail("the model has over " + std::to_string(limit) + " " + what + ", which is the limit");
  input_.note_growth();
  return std::exchange(total, static_cast<int>(total + added));
}

int ConicDraft::declare_columns(std::int64_t added) { return count(columns_, added, "columns"); }

int ConicDraft::declare_expressions(std::int64_t added) {
  count(declared_rows_, added, "rows and entries of cones");
  return count(expression_count_, added, "rows");
}

int ConicDraft::declare_matrix(int order) {
  count(declared_rows_, triangle_size(order - 1), "rows and entries of cones");
  return declare_expressions(triangle_size(order));
}

void ConicDraft::add_coefficient(int expression, int column, double value) {
  if (const size_t limit = input_.limits().entries; coefficients_.size() >= limit)
    input_.fail("the model has over " + std::to_string(limit) + " coefficients, which is the limit");
  coefficients_.push_back({expression, column, value, input_.number()});
  input_.note_growth();
}

void ConicDraft::close_coefficients() {
  std::sort(coefficients_.begin(), coefficients_.end(), [](const Coefficient& a, const Coefficient& b) {
    return std::tie(a.expression, a.column, a.line) < std::tie(b.expression, b.column, b.line);
  });
  expressions_.constants.assign(expression_count_, 0);
  auto next = coefficients_.begin();
  for (int i = 0; i < expression_count_; ++i) {
    for (const auto first = next; next != coefficients_.end() && next->expression == i; ++next) {
      if (next != first && next[-1].column == next->column) {
        throw FormatError(next->line, "this coefficient is given on line " + std::to_string(next[-1].line) +
                                          " already; of a symmetric matrix, list one triangle only");
      }
      if (next->column == kConstant) {
        expressions_.constants[i] = next->value;
      } else if (next->value != 0) {
        expressions_.transposed.push(next->column, next->value);
      }
    }
    expressions_.transposed.end_column();
  }
  coefficients_ = {};
}

void ConicDraft::add_to(AffineRows& rows, const Affine& row) {
  stored_ += row.terms.size();
  if (const size_t limit = input_.limits().entries; stored_ > limit)
    input_.fail("the model has over " + std::to_string(limit) + " coefficients, which is the limit");
  rows.add(row);
}

void ConicDraft::add_row(const Affine& row, double lower, double upper) {
  add_to(rows_, row);
  row_lower_.push_back(as_bound(lower - row.constant));
  row_upper_.push_back(as_bound(upper - row.constant));
}

void ConicDraft::add_cone(ConeKind kind, const std::vector<Affine>& entries, double alpha) {
  ConeBuilder& cones = cones_[static_cast<int>(kind)];
  for (const Affine& entry : entries) add_to(cones.rows, entry);
  cones.shapes.push_back({kind, length(entries), alpha});
}

void ConicDraft::add_semidefinite(int order, const std::function<Affine(int, int)>& entry) {
  ConeBuilder& cones = cones_[static_cast<int>(ConeKind::semidefinite)];
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < order; ++j) add_to(cones.rows, entry(std::max(i, j), std::min(i, j)));
  }
  cones.shapes.push_back({ConeKind::semidefinite, order * order});
}

void ConicDraft::add_semidefinite(int order, int first_expression) {
  add_semidefinite(order, [&](int i, int j) { return expression(first_expression + triangle_place(i, j)); });
}

void ConicDraft::note_integer(int column) {
  if (integers_++ == 0)
    first_integer_ = FormatError(input_.number(), numbered("variable 'x", column) + "' is integer").what();
}

ModelFile ConicDraft::finish(const Affine& objective) {
  expressions_ = {};
  ModelFile file;
  file.discrete_columns = integers_;
  file.first_discrete = first_integer_;
  ConeBuilder all;
  for (ConeBuilder& part : cones_) {
    for (const ConeShape& shape : part.shapes) {
      if (&shape == part.shapes.data() || shape.kind == ConeKind::semidefinite)
        file.cone_groups.push_back({shape.kind, 0});
      file.cone_groups.back().duals += shape.size;
      all.shapes.push_back(shape);
    }
    all.rows.add(std::exchange(part.rows, {}));
  }
  Program& program = file.program;
  program.c = Vector::Zero(columns_);
  for (const auto& [column, value] : objective.terms) program.c[column] = value;
  if (!all.rows.is_finite() || !rows_.is_finite() || !program.c.allFinite())
    input_.fail("a coefficient is too large, and becomes infinite in its cone");
  program.offset = objective.constant;
  program.lower = Vector::Constant(columns_, -kInfinity);
  program.upper = Vector::Constant(columns_, kInfinity);
  for (const auto& [column, lower, upper] : bounds_)
    std::tie(program.lower[column], program.upper[column]) = std::pair(lower, upper);
  program.A = rows_.matrix(columns_);
  program.row_lower = to_vector(row_lower_);
  program.row_upper = to_vector(row_upper_);
  program.cones = all.finish(columns_);
  return file;
}

}  // namespace dikin::formats
