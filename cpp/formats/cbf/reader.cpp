// The Conic Benchmark Format (Friberg 2016), up to version 4. A file is a list of sections, each with a
// keyword, a line of sizes, and then as many lines as those say.
#include "formats/cbf/domains.hpp"
#include "formats/mps/fields.hpp"
#include "formats/read.hpp"

namespace dikin::formats {
namespace {

constexpr int kLatestCbfVersion = 4;
constexpr int kLargestCount = std::numeric_limits<int>::max();

// A section of coefficients. Each letter is a field before the value: r for a constraint, h for a matrix
// constraint, c for a variable, f for a matrix variable, and i and j for a place in that matrix.
struct CoordinateSection {
  Text keyword, fields;
};
constexpr CoordinateSection kCoordinateSections[] = {
    {"objacoord", "c"}, {"objfcoord", "fij"}, {"acoord", "rc"},  {"fcoord", "rfij"},
    {"bcoord", "r"},    {"hcoord", "hcij"},   {"dcoord", "hij"},
};

class CbfReader {
 public:
  explicit CbfReader(Input& input)
      : input_(input), draft_(input), objective_(draft_.declare_expressions(1)) {}

  ModelFile read() {
    while (next_line() && !is_word(fields_[0], "change")) read_section();
    const std::int64_t change_line = fields_.count > 0 ? input_.number() : 0;
    if (!seen_.has("objsense")) input_.fail("the file has no OBJSENSE, so it may be cut off");
    if (!seen_.has("var") && !seen_.has("psdvar"))
      input_.fail("the file has no VAR or PSDVAR, so it may be cut off");
    ModelFile file = finish();
    if (change_line > 0)
      file.warnings.emplace_back(FormatError(change_line, "only the problem before CHANGE is read").what());
    return file;
  }

 private:
  struct Matrix {
    int order;
    int first;  // of its columns, counted from the first of any matrix; or of its expressions
  };

  bool next_line() {
    while (input_.advance()) {
      split_at_blanks(input_.line().substr(0, input_.line().find('#')), fields_);
      if (fields_.count > 0) return true;
    }
    fields_.count = 0;
    return false;
  }

  void take_line(int count) {
    if (!next_line()) input_.fail("the file ends within " + keyword_ + ", so it may be cut off");
    if (fields_.count == count) return;
    input_.fail("expected " + std::to_string(count) + (count == 1 ? " field" : " fields") + " in " +
                keyword_ + ", but found " + in_quotes(trimmed(input_.line())));
  }

  int field(int k, const char* what, int least, int most = kLargestCount) const {
    return whole_number(fields_[k], what, least, most, input_);
  }

  int take_count() {
    take_line(1);
    return field(0, "the count", 0);
  }

  void read_section() {
    if (fields_.count > 1 || to_number(fields_[0])) {
      input_.fail("expected a keyword, but found " + in_quotes(trimmed(input_.line())) +
                  (keyword_.empty() ? "" : "; check the count of " + keyword_));
    }
    keyword_ = fields_[0];
    std::string key = keyword_;
    std::ranges::transform(key, key.begin(), lowered);
    if (seen_.has(key)) input_.fail("there is a second " + keyword_ + " section");
    seen_.add(key);
    for (const CoordinateSection& section : kCoordinateSections) {
      if (key == section.keyword) return read_coordinates(section.fields);
    }
    if (key == "objbcoord") {
      take_line(1);
      draft_.add_coefficient(objective_, ConicDraft::kConstant, finite_number(fields_[0], input_));
    } else if (key == "int") {
      read_integers();
    } else {
      read_structure(key);
    }
  }

  void read_structure(Text key) {
    if (has_coefficients_ && is_word(key, "var", "psdvar", "con", "psdcon"))
      input_.fail(keyword_ + " must come before the coefficients");
    if (key == "ver") {
      take_line(1);
      field(0, "the version", 1, kLatestCbfVersion);
    } else if (key == "objsense") {
      take_line(1);
      maximize_ = is_maximize(fields_[0]);
      if (!maximize_ && !is_minimize(fields_[0]))
        input_.fail("expected MIN or MAX, but found " + in_quotes(fields_[0]));
    } else if (key == "powcones" || key == "pow*cones") {
      read_weights(weights_[key == "powcones" ? 0 : 1]);
    } else if (key == "var") {
      variables_ = read_domains(variable_domains_);
      draft_.declare_columns(variables_);
    } else if (key == "con") {
      constraints_ = read_domains(constraint_domains_);
      first_constraint_ = draft_.declare_expressions(constraints_);
    } else if (key == "psdvar" || key == "psdcon") {
      read_matrices(key == "psdvar");
    } else {
      input_.fail("unknown keyword " + in_quotes(keyword_));
    }
  }

  void check_total(std::int64_t found, int stated, std::int64_t line) const {
    if (found == stated) return;
    throw FormatError(line, keyword_ + " states a total of " + std::to_string(stated) +
                                ", but its parts add up to " + std::to_string(found));
  }

  int size_limit() const { return static_cast<int>(input_.limits().names); }

  void read_weights(std::vector<std::vector<double>>& table) {
    // A weight that is a smaller share of their sum would give an exponent that rounds to 0 or 1.
    constexpr double kLeastShare = 1e-15;
    take_line(2);
    const int count = field(0, "the count", 0), total = field(1, "the total", 0, size_limit());
    const std::int64_t line = input_.number();
    std::int64_t found = 0;
    for (int k = 0; k < count && found <= total; ++k) {
      take_line(1);
      const int size = field(0, "the number of weights", 1, total);
      std::vector<double>& weights = table.emplace_back();
      double sum = 0;
      for (int j = 0; j < size; ++j) {
        take_line(1);
        sum += weights.emplace_back(finite_number(fields_[0], input_));
        input_.note_growth();
      }
      if (const double least = *std::ranges::min_element(weights); least <= 0 || least < kLeastShare * sum)
        input_.fail("each weight of a power cone must be positive, and at least 1e-15 of their sum");
      found += size;
    }
    check_total(found, total, line);
  }

  int read_domains(std::vector<Domain>& domains) {
    take_line(2);
    const int total = field(0, "the total", 0, size_limit()), count = field(1, "the count", 0, size_limit());
    const std::int64_t line = input_.number();
    std::int64_t found = 0;
    for (int k = 0; k < count; ++k) {
      take_line(2);
      domains.push_back(read_domain(fields_[0], field(1, "the cone's size", 0), weights_, input_));
      found += domains.back().size;
      input_.note_growth();
    }
    check_total(found, total, line);
    return total;
  }

  void read_matrices(bool are_variables) {
    for (int k = take_count(); k > 0; --k) {
      take_line(1);
      const int order = field(0, "the matrix's order", 1), first = draft_.declare_matrix(order);
      if (!are_variables) {
        matrix_constraints_.push_back({order, first});
        continue;
      }
      draft_.declare_columns(triangle_size(order));
      matrix_variables_.push_back({order, matrix_columns_});
      matrix_columns_ += static_cast<int>(triangle_size(order));
    }
  }

  void read_integers() {
    for (int k = take_count(); k > 0; --k) {
      take_line(1);
      draft_.note_integer(field(0, "the variable", 0, variables_ - 1));
      input_.note_growth();
    }
  }

  void read_coordinates(Text letters) {
    has_coefficients_ = true;
    const int size = length(letters);
    for (int left = take_count(); left > 0; --left) {
      take_line(size + 1);
      int expression = objective_, column = ConicDraft::kConstant;
      double value = finite_number(fields_[size], input_);
      for (int k = 0; k < size; ++k) {
        if (letters[k] == 'r')
          expression = first_constraint_ + field(k, "the constraint", 0, constraints_ - 1);
        if (letters[k] == 'c') column = field(k, "the variable", 0, variables_ - 1);
        if (letters[k] != 'f' && letters[k] != 'h') continue;
        const bool is_variable = letters[k] == 'f';
        const std::vector<Matrix>& matrices = is_variable ? matrix_variables_ : matrix_constraints_;
        const auto [order, first] = matrices[field(
            k, is_variable ? "the matrix variable" : "the matrix constraint", 0, length(matrices) - 1)];
        const int i = field(size - 2, "the row", 0, order - 1),
                  j = field(size - 1, "the column", 0, order - 1);
        if (is_variable) {
          column = variables_ + first + triangle_place(i, j);
          if (i != j) value *= 2;  // the inner product has the mirror image too
        } else {
          expression = first + triangle_place(i, j);
        }
      }
      draft_.add_coefficient(expression, column, value);
    }
  }

  void add_domains(const std::vector<Domain>& domains, bool are_variables) {
    int first = 0;
    for (const Domain& domain : domains) {
      std::vector<Affine> entries;
      for (int k = first; k < first + domain.size; ++k) {
        if (domain.kind != Domain::Kind::linear) {
          entries.push_back(are_variables ? Affine::of_column(k) : draft_.expression(first_constraint_ + k));
        } else if (are_variables) {
          draft_.set_bounds(k, domain.lower, domain.upper);
        } else {
          draft_.add_row(draft_.expression(first_constraint_ + k), domain.lower, domain.upper);
        }
      }
      if (!entries.empty()) cones_.emplace_back(&domain, std::move(entries));
      first += domain.size;
    }
  }

  NameList column_names() const {
    NameList names;
    if (draft_.columns() == variables_) return names;
    for (int j = 0; j < variables_; ++j) names.add(numbered("x", j));
    for (int k = 0; k < length(matrix_variables_); ++k) {
      for (int i = 0; i < matrix_variables_[k].order; ++i) {
        const std::string row = numbered(numbered("X", k) + "_", i) + "_";
        for (int j = 0; j <= i; ++j) names.add(numbered(row, j));
      }
    }
    for (int k = 0; names.size() < draft_.columns(); ++k) names.add(numbered("aux", k));
    return names;
  }

  ModelFile finish() {
    draft_.close_coefficients();
    add_domains(variable_domains_, true);
    add_domains(constraint_domains_, false);
    // The rows that some cones need come after the file's own.
    for (auto& [domain, entries] : cones_) add_domain(*domain, weights_, std::move(entries), draft_);
    for (const Matrix& matrix : matrix_variables_) {
      draft_.add_semidefinite(matrix.order, [&](int i, int j) {
        return Affine::of_column(variables_ + matrix.first + triangle_place(i, j));
      });
    }
    for (const Matrix& matrix : matrix_constraints_) draft_.add_semidefinite(matrix.order, matrix.first);
    ModelFile file = draft_.finish(draft_.expression(objective_));
    file.program.maximize = maximize_;
    file.column_names = column_names();
    return file;
  }

  Input& input_;
  ConicDraft draft_;
  int objective_;
  Fields fields_;
  std::string keyword_;
  NameTable seen_;
  bool maximize_ = false, has_coefficients_ = false;
  int variables_ = 0, matrix_columns_ = 0, constraints_ = 0, first_constraint_ = 0;
  WeightTables weights_;
  std::vector<Domain> variable_domains_, constraint_domains_;
  std::vector<Matrix> matrix_variables_, matrix_constraints_;
  std::vector<std::pair<const Domain*, std::vector<Affine>>> cones_;
};

}  // namespace

ModelFile read_cbf(Input& input) { return CbfReader(input).read(); }

}  // namespace dikin::formats
