#include <cmath>
#include <unordered_set>

#include "formats/mps/quadratic.hpp"
#include "formats/mps/spaced.hpp"
#include "formats/read.hpp"
#include "formats/slips.hpp"

namespace dikin::formats {
namespace {

constexpr size_t kSecondNameColumn = 14;
// With more names than this their tables outgrow the cache, and a look-up takes longer than reading a line.
constexpr int kCachedNames = 50'000;

enum class Section {
  start,
  name,
  sense,
  objective,
  rows,
  columns,
  rhs,
  ranges,
  bounds,
  quadratic,
  refused,
  end
};

struct Heading {
  Text keyword;
  Section section;
  Text refused_kind{};
};

constexpr Heading kHeadings[] = {
    {"name", Section::name},
    {"objsense", Section::sense},
    {"objsens", Section::sense},
    {"objname", Section::objective},
    {"rows", Section::rows},
    {"lazycons", Section::rows},
    {"columns", Section::columns},
    {"rhs", Section::rhs},
    {"ranges", Section::ranges},
    {"bounds", Section::bounds},
    {"endata", Section::end},
    {"quadobj", Section::quadratic},
    {"qmatrix", Section::quadratic},
    {"qsection", Section::quadratic},
    {"qcmatrix", Section::refused, "quadratic constraints"},
    {"csection", Section::refused, "cones"},
    {"sos", Section::refused, "SOS constraints"},
    {"sets", Section::refused, "SOS constraints"},
    {"indicators", Section::refused, "indicator constraints"},
    {"gencons", Section::refused, "general constraints"},
    {"pwlobj", Section::refused, "piecewise-linear costs"},
    {"usercuts", Section::refused, "user cuts"},
};

const Heading* find_heading(Text word) {
  for (const Heading& heading : kHeadings) {
    if (is_word(word, heading.keyword)) return &heading;
  }
  return nullptr;
}

// What a type of bound does to each side: nothing, or set it to the line's number or to a constant.
struct BoundType {
  static constexpr double kGiven = kNotANumber;

  Text code;
  std::optional<double> lower, upper;
  bool is_integer = false, is_semicontinuous = false;

  bool needs_number() const { return std::isnan(lower.value_or(0)) || std::isnan(upper.value_or(0)); }
};

constexpr BoundType kBoundTypes[] = {
    {"up", {}, BoundType::kGiven},
    {"lo", BoundType::kGiven, {}},
    {"fx", BoundType::kGiven, BoundType::kGiven},
    {"fr", -kInfinity, kInfinity},
    {"mi", -kInfinity, {}},
    {"pl", {}, kInfinity},
    {"bv", 0.0, 1.0, true},
    {"li", BoundType::kGiven, {}, true},
    {"ui", {}, BoundType::kGiven, true},
    {"sc", {}, BoundType::kGiven, false, true},
    {"si", {}, BoundType::kGiven, true, true},
};

const BoundType* find_bound_type(Text code) {
  for (const BoundType& type : kBoundTypes) {
    if (is_word(code, type.code)) return &type;
  }
  return nullptr;
}

// What a file's comments say of the program that wrote it. Not all programs mean the same by the same lines.
struct Origin {
  bool is_lp_solve = false, is_glpk = false;
  bool has_glpk_class = false;
  std::int64_t maximum_line = 0;  // where lp_solve says that its own model is a maximisation

  void read(Text comment, std::int64_t line) {
    is_lp_solve |= begins_with(comment, "<meta creator='lp_solve");
    if (begins_with(comment, "<meta origsense='max'")) maximum_line = line;
    has_glpk_class |= begins_with(comment, "class:");
    constexpr Text kFormat = "format:";
    is_glpk |= has_glpk_class && begins_with(comment, kFormat) &&
               is_word(trimmed(from(comment, kFormat.size())), "free mps", "fixed mps");
  }

  // The objective's constant, from the right-hand side of its row. Most programs write minus the constant.
  // GLPK writes the constant, and lp_solve that of the function which it minimises.
  double constant(double side, bool maximize) const {
    return is_glpk || (is_lp_solve && !(maximize && maximum_line > 0)) ? side : -side;
  }
};

struct RowSides {
  char type;
  std::optional<double> rhs{}, range{};

  Draft::Row bounds() const {
    const double side = as_bound(rhs.value_or(0));
    Draft::Row row{type == 'l' ? -kInfinity : side, type == 'g' ? kInfinity : side, type != 'n'};
    if (!range) return row;
    const double width = as_bound(std::abs(*range));
    if (type == 'l' || (type == 'e' && *range < 0)) {
      row.lower = std::isinf(width) ? -kInfinity : side - width;
    } else {
      row.upper = std::isinf(width) ? kInfinity : side + width;
    }
    return row;
  }
};

// The rows and numbers on one line.
struct Pairs {
  struct Pair {
    int row;
    double value;
  };
  std::array<Pair, 2> items{};
  int count = 0;

  const Pair* begin() const { return items.data(); }
  const Pair* end() const { return items.data() + count; }
};

Text unquoted(Text word) {
  const bool has_quotes =
      word.size() > 2 && word.front() == word.back() && (word[0] == '\'' || word[0] == '"');
  return has_quotes ? word.substr(1, word.size() - 2) : word;
}

// A file does not say whether it is fixed or free, so each line is tried in every layout. The functions
// that return bool change nothing when they reject a line, and leave their reason in `complaint_`.
class MpsReader {
 public:
  explicit MpsReader(Input& input) : input_(input), draft_(input) {}

  ModelFile read() {
    while (section_ != Section::end || resumes_in_tail()) {
      if (!next_line()) input_.fail("the file ends without ENDATA, so it may be cut off");
      if (const Heading* heading = heading_of_line()) {
        enter(*heading);
      } else {
        read_data();
      }
    }
    if (objective_line_ > 0 && objective_ == kAbsent) {
      throw FormatError(objective_line_,
                        "OBJNAME is " + in_quotes(objective_name_) + ", but no N row is so named");
    }
    for (int i = 0; i < length(sides_); ++i) draft_.rows[i] = sides_[i].bounds();
    if (objective_ != kAbsent && sides_[objective_].rhs)
      draft_.offset = origin_.constant(sides_[objective_].rhs.value_or(0), draft_.maximize);
    if (origin_.maximum_line > 0 && !has_sense_) {
      draft_.warn(
          "negated", origin_.maximum_line,
          "lp_solve wrote a maximisation with its costs negated, so it is to be minimised, and the "
          "objective and the duals have the opposite sign; lp_solve's free MPS format keeps the sense");
    }
    return draft_.finish();
  }

 private:
  bool next_line() {
    while (input_.advance()) {
      if (input_.is_continuation()) input_.fail("the line is too long for an MPS file");
      const Text line = section_ <= Section::name ? skip_blanks(input_.line()) : input_.line();
      if (at(line, 0) == '*') {
        read_comment(skip_blanks(from(line, 1)));
        continue;
      }
      split_at_blanks(line, fields_);
      if (fields_.count > 0) return true;
    }
    return false;
  }

  void read_comment(Text comment) {
    if (section_ <= Section::name) origin_.read(comment, input_.number());
    constexpr Text kLabel = "sense:";  // PuLP's
    if (!begins_with(comment, kLabel)) return;
    const Text word = trimmed(from(comment, kLabel.size()));
    if (is_minimize(word) || is_maximize(word)) set_sense(word);
  }

  void set_sense(Text word) {
    if (!is_minimize(word) && !is_maximize(word))
      input_.fail("expected MIN or MAX, but found " + in_quotes(word));
    if (has_sense_ && draft_.maximize != is_maximize(word)) {
      input_.fail("the sense " + in_quotes(word) + " contradicts the one given before");
    }
    has_sense_ = true;
    draft_.maximize = is_maximize(word);
  }

  // A keyword may also be a name, and data need not be indented. But data never stands alone on a line.
  const Heading* heading_of_line() const {
    const bool is_alone = has_one_word();
    const bool is_early = section_ < Section::rows && sides_.empty();
    const bool is_indented = column_of(fields_[0]) > 0;
    const bool names_row = fields_.count == 2 && section_ > Section::rows &&
                           is_word(fields_[0], "qsection", "qcmatrix") && draft_.row_names.has(fields_[1]);
    if (is_indented && !is_alone && !is_early && !names_row) return nullptr;
    if (is_indented && section_ == Section::objective && objective_line_ == 0) return nullptr;
    const Heading* heading = find_heading(fields_[0]);
    if (heading == nullptr || is_alone) return heading;
    switch (heading->section) {
      case Section::name:
        return is_early ? heading : nullptr;
      case Section::sense:
      case Section::objective:
        return is_early || fields_.count == 2 ? heading : nullptr;
      case Section::quadratic:
        return fields_.count == 2 || draft_.row_names.has(argument()) ? heading : nullptr;
      case Section::refused:
        return fields_.count == 2 || fields_.count == 4 ? heading : nullptr;
      default:
        return nullptr;
    }
  }

  bool has_one_word() const {
    return fields_.count == 1 || (fields_.count == 2 && column_of(fields_[1]) >= kCardWidth);
  }

  // What follows a heading's keyword.
  Text argument() const {
    return has_one_word() ? Text() : trimmed(from(input_.line(), column_of(fields_[1])));
  }

  size_t column_of(Text field) const { return field.data() - input_.line().data(); }

  void enter(const Heading& heading) {
    if (section_ == Section::sense && !has_sense_) input_.fail("OBJSENSE is not followed by MIN or MAX");
    section_ = heading.section;
    heading_ = &heading;
    heading_line_ = input_.number();
    has_rows_section_ |= section_ == Section::rows;
    if (section_ >= Section::columns && !has_rows_section_) {
      input_.fail("found " + in_quotes(fields_[0]) + ", but the ROWS section must come first");
    }
    if (section_ == Section::quadratic) {
      quadratic_form_ = quadratic_form(heading.keyword, argument(), objective_, draft_, input_,
                                       [&](int row) { return sides_[row].type == 'n'; });
    }
    if (has_one_word()) return;
    if (section_ == Section::sense) set_sense(argument());
    if (section_ == Section::objective) name_objective(argument());
    if (section_ == Section::refused) refuse_section();
  }

  [[noreturn]] void refuse_section() const { throw unsupported(heading_line_, heading_->refused_kind); }

  // Old CPLEX files carry their quadratic terms after ENDATA, so what follows cannot just be skipped.
  bool resumes_in_tail() {
    while (next_line()) {
      const Heading* heading = find_heading(fields_[0]);
      if (heading != nullptr && heading->section == Section::quadratic) {
        enter(*heading);
        return true;
      }
      if (heading != nullptr && heading->section == Section::refused) {
        throw unsupported(input_.number(), heading->refused_kind);
      }
      if (heading != nullptr && heading->section != Section::end && heading->section != Section::name) {
        input_.fail("the section " + in_quotes(fields_[0]) + " comes after ENDATA");
      }
      if (heading == nullptr || heading->section != Section::name)
        draft_.warn("tail", input_.number(), "text after ENDATA is ignored");
    }
    return false;
  }

  void name_objective(Text name) {
    if (objective_line_ > 0) input_.fail("OBJNAME gives a second name, " + in_quotes(name));
    if (!draft_.columns.empty()) input_.fail("OBJNAME must come before COLUMNS");
    objective_name_ = name;
    objective_line_ = input_.number();
    const int row = draft_.row_names.find(name);
    objective_ = row != kAbsent && sides_[row].type == 'n' ? row : kAbsent;
  }

  // Fetches the names that the next line is likely to hold, while this one is read.
  void look_ahead() {
    split_at_blanks(input_.next_line(), ahead_);
    if (section_ == Section::quadratic) return;
    if (section_ == Section::bounds) {
      if (ahead_.count > 2) draft_.column_names.prefetch(ahead_[2]);
      return;
    }
    if (section_ == Section::columns && ahead_.count > 0) draft_.column_names.prefetch(ahead_[0]);
    for (int k = 1; k < ahead_.count; k += 2) draft_.row_names.prefetch(ahead_[k]);
  }

  void read_data() {
    if (draft_.row_names.size() > kCachedNames) look_ahead();
    if (read_as_before()) return;
    const std::string free_complaint = complaint_;
    if (read_fixed()) return;
    const std::string complaint = has_spaced_names_ ? complaint_ : free_complaint;
    if (read_gapped() || read_spaced() || read_with_new_column()) return;
    if (fields_.count == 1 && column_of(fields_[0]) == 0)
      input_.fail("unknown section " + in_quotes(fields_[0]));
    input_.fail(complaint);
  }

  // A layout that earlier lines have needed goes first.
  bool read_as_before() {
    return (has_gapped_names_ && read_gapped()) || (has_spaced_names_ && read_fixed()) ||
           read_fields(fields_);
  }

  bool read_gapped() {
    if (section_ < Section::rows) return false;
    Fields gapped;
    split_at_gaps(input_.line(), section_ == Section::rows || section_ == Section::bounds, gapped);
    if (gapped.count < (section_ == Section::rows ? 2 : 3) || !read_fields(gapped)) return false;
    has_gapped_names_ |= gapped.count < fields_.count;
    return true;
  }

  bool read_spaced() {
    if (section_ < Section::columns) return false;
    const NameTable& paired = section_ == Section::quadratic ? draft_.column_names : draft_.row_names;
    SpacedLine line(input_.line(), paired, draft_.column_names);
    const BoundType* type = find_bound_type(fields_[0]);
    const std::optional<Fields> fields =
        section_ == Section::bounds
            ? line.as_bound_line(type != nullptr && type->needs_number())
            : line.as_entries(section_ == Section::columns || section_ == Section::quadratic);
    return fields && read_fields(*fields);
  }

  // Some programs leave a column without coefficients out of COLUMNS. This is the last reading to be tried,
  // since it fits many a line that means something else.
  bool read_with_new_column() {
    may_add_column_ = section_ == Section::bounds || section_ == Section::quadratic;
    const bool is_read = may_add_column_ && (read_as_before() || read_fixed() || read_gapped());
    may_add_column_ = false;
    return is_read;
  }

  bool read_fixed() {
    Fields fixed;
    for (const Width width : {Width::bytes, Width::letters}) {
      if (!split_at_columns(input_.line(), width, fixed) || fixed.count == 0 || !read_fields(fixed)) continue;
      has_spaced_names_ |= fixed.count < fields_.count;
      return true;
    }
    return false;
  }

  bool reject(std::string complaint) {
    complaint_ = std::move(complaint);
    return false;
  }

  bool reject_shape(const char* expected) {
    return reject(std::string("expected ") + expected + ", but found " + in_quotes(trimmed(input_.line())));
  }

  bool read_fields(const Fields& fields) {
    switch (section_) {
      case Section::rows:
        return read_row(fields);
      case Section::columns:
        return read_marker(fields) || read_column(fields);
      case Section::rhs:
        return read_sides(fields, &RowSides::rhs, rhs_set_, "right-hand side");
      case Section::ranges:
        return read_sides(fields, &RowSides::range, range_set_, "range");
      case Section::bounds:
        return read_bound(fields);
      case Section::quadratic:
        return read_quadratic(fields);
      case Section::sense:
        set_sense(trimmed(input_.line()));
        return true;
      case Section::objective:
        name_objective(trimmed(input_.line()));
        return true;
      case Section::refused:
        refuse_section();
      default:
        return reject_shape("an MPS section such as NAME or ROWS");
    }
  }

  // A field that begins with $ starts a comment, where a line could end.
  static bool ends_at(const Fields& fields, int k) {
    return k == fields.count || (k < fields.count && fields[k][0] == '$');
  }

  bool read_row(const Fields& fields) {
    if (!ends_at(fields, 2)) return reject_shape("a row's type and name");
    if (!is_word(fields[0], "n", "e", "l", "g")) {
      return reject("unknown row type " + in_quotes(fields[0]) + "; the types are N, E, L and G");
    }
    const Text name = fields[1];
    if (draft_.row_names.has(name)) return reject("row " + in_quotes(name) + " is declared twice");
    const int row = draft_.add_row(name);
    sides_.push_back({lowered(fields[0][0])});
    last_column_.push_back(kAbsent);
    const bool is_named = objective_line_ == 0 || name == objective_name_;
    if (sides_[row].type == 'n' && objective_ == kAbsent && is_named) objective_ = row;
    return true;
  }

  bool read_pairs(const Fields& fields, int first, Pairs& pairs) {
    for (int k = first; k < fields.count || pairs.count == 0; k += 2) {
      const int row = k < fields.count ? draft_.row_names.find(fields[k]) : kAbsent;
      if (row == kAbsent && pairs.count > 0 && ends_at(fields, k)) break;
      if (k + 1 >= fields.count || pairs.count == 2)
        return reject_shape("a name, then one or two rows, each with a number");
      if (row == kAbsent) return reject("unknown row " + in_quotes(fields[k]));
      prefetch(&last_column_[row]);
      const std::optional<double> value = to_number(fields[k + 1]);
      if (!value) return reject(not_a_number(fields[k + 1]));
      pairs.items[pairs.count++] = {row, *value};
    }
    return true;
  }

  bool read_marker(const Fields& fields) {
    if (fields.count < 2 || !is_word(unquoted(fields[fields.count - 2]), "marker")) return false;
    const Text kind = unquoted(fields[fields.count - 1]);
    if (is_word(kind, "sosorg", "sosend")) throw unsupported(input_.number(), "SOS constraints");
    if (!is_word(kind, "intorg", "intend")) return false;
    is_between_markers_ = is_word(kind, "intorg");
    return true;
  }

  bool read_column(const Fields& fields) {
    // In fixed format, an empty name field repeats the name above.
    const bool is_unnamed = column_ != kAbsent && column_of(fields[0]) == kSecondNameColumn &&
                            (ends_at(fields, 2) || ends_at(fields, 4));
    Pairs pairs;
    if (!read_pairs(fields, is_unnamed ? 0 : 1, pairs)) return false;
    if (!is_unnamed && (column_ == kAbsent || draft_.column_names[column_] != fields[0]))
      open_column(fields[0]);
    for (const auto& [row, value] : pairs) add_coefficient(row, value);
    return true;
  }

  static std::int64_t place_of(int row, std::int64_t column) {
    return column * std::numeric_limits<int>::max() + row;
  }

  void open_column(Text name) {
    column_ = draft_.column_names.find(name);
    if (column_ == kAbsent) {
      column_ = draft_.add_column(name);
    } else if (places_.empty()) {
      for (const Draft::Entry& entry : draft_.entries) places_.insert(place_of(entry.row, entry.column));
    }
    if (!is_between_markers_) return;
    draft_.make_integer(column_);
    draft_.columns[column_].is_marked = !origin_.is_lp_solve;  // which gives it no upper bound
  }

  void add_coefficient(int row, double value) {
    const bool is_repeat = places_.empty() ? std::exchange(last_column_[row], column_) == column_
                                           : !places_.insert(place_of(row, column_)).second;
    if (is_repeat || std::isinf(value)) {
      input_.fail("column " + in_quotes(draft_.column_names[column_]) + " has " +
                  (is_repeat ? "a second" : "an infinite") + " coefficient in row " +
                  in_quotes(draft_.row_names[row]));
    }
    if (row == objective_) draft_.columns[column_].cost = value;
    draft_.add_entry(row, column_, value);
  }

  // A file may offer several sets to choose from. The first is the model's.
  bool is_first_set(std::string& first, Text name) {
    if (first.empty()) first = name;
    if (first == name) return true;
    draft_.warn(heading_->keyword, input_.number(),
                "the set " + in_quotes(name) + " is ignored, because only the first, " + in_quotes(first) +
                    ", is read");
    return false;
  }

  // Without a set's name the fields pair up. The rest of the test picks the likelier fault in a bad line.
  bool has_set_name(const Fields& fields) const {
    const NameTable& rows = draft_.row_names;
    int count = std::min(fields.count, 2);
    while (count < fields.count && (fields[count][0] != '$' || rows.has(fields[count]))) ++count;
    return count % 2 == 1 || (!rows.has(fields[0]) && rows.has(fields[1]));
  }

  bool read_sides(const Fields& fields, std::optional<double> RowSides::* side, std::string& set,
                  const char* what) {
    const bool has_set = has_set_name(fields);
    Pairs pairs;
    if (!read_pairs(fields, has_set ? 1 : 0, pairs)) return false;
    if (has_set && !is_first_set(set, fields[0])) return true;
    for (const auto& [row, value] : pairs) {
      std::optional<double>& given = sides_[row].*side;
      if (given.value_or(value) != value)
        input_.fail("row " + in_quotes(draft_.row_names[row]) + " has a second " + what);
      if (row == objective_ && (section_ == Section::ranges || std::isinf(value))) {
        input_.fail("the objective row " + in_quotes(draft_.row_names[row]) + " cannot have this " + what);
      }
      given = value;
    }
    return true;
  }

  // Two fields after a bound's type lack either the set or the number.
  bool is_column_and_number(const BoundType& type, Text first, Text second) const {
    const bool could_be = draft_.column_names.has(first), must_be = !draft_.column_names.has(second);
    return type.needs_number() ? could_be || (must_be && to_number(second)) : could_be && must_be;
  }

  bool read_bound(const Fields& fields) {
    const BoundType* type = find_bound_type(fields[0]);
    if (type == nullptr) return reject("unknown bound type " + in_quotes(fields[0]));
    const int count = ends_at(fields, 4) ? 4 : fields.count;
    if (count < 2 || count > 4) return reject_shape("a bound's type, set, column and number");
    const bool lacks_set = count == 2 || (count == 3 && is_column_and_number(*type, fields[1], fields[2]));
    const int place = lacks_set ? 1 : 2;
    const int column = draft_.column_names.find(fields[place]);
    const bool has_number = place + 1 < count;
    // The set's name, or a number with none after it, shows that the column's name is missing.
    const bool could_be_new =
        may_add_column_ && fields[place] != bound_set_ && (has_number || !to_number(fields[place]));
    if (column == kAbsent && !could_be_new) return reject("unknown column " + in_quotes(fields[place]));
    if (!has_number && type->needs_number())
      return reject("the bound on " + in_quotes(fields[place]) + " has no number");
    const std::optional<double> value = has_number ? to_number(fields[place + 1]) : 0.0;
    if (!value) return reject(not_a_number(fields[place + 1]));
    if (lacks_set || is_first_set(bound_set_, fields[1]))
      set_bound(*type, column == kAbsent ? add_empty_column(fields[place]) : column, *value);
    return true;
  }

  bool read_quadratic(const Fields& fields) {
    QuadraticLine line;
    std::string complaint = line.read(fields, input_.line(), draft_.column_names, may_add_column_);
    if (!complaint.empty()) return reject(std::move(complaint));
    if (!quadratic_form_) return true;
    const QuadraticDraft::Form form = *quadratic_form_;
    const int first = find_or_add_column(line.names[0]);
    for (int k = 1; k < line.count; ++k)
      draft_.add_quadratic(first, find_or_add_column(line.names[k]), line.values[k], form);
    return true;
  }

  int find_or_add_column(Text name) {
    const int column = draft_.column_names.find(name);
    return column == kAbsent ? add_empty_column(name) : column;
  }

  int add_empty_column(Text name) {
    // Only the first warning is shown, so only it is worth a search.
    const std::string hint =
        std::exchange(has_empty_column_, true) ? "" : suggestion(draft_.column_names, name);
    draft_.warn("empty column", input_.number(),
                "column " + in_quotes(name) +
                    " is not in COLUMNS, so it is added with no cost and no coefficients" + hint);
    return draft_.add_column(name);
  }

  void set_bound(const BoundType& type, int j, double given) {
    const Draft::Column& column = draft_.columns[j];
    const auto checked = [&](double rule, bool has_old, double old, const char* side) {
      const double value = as_bound(std::isnan(rule) ? given : rule);
      if (!has_old || old == value) return value;
      const std::string message =
          "column " + in_quotes(draft_.column_names[j]) + " has a second " + side + " bound";
      if (std::isfinite(old)) input_.fail(message);
      draft_.warn("second bound", input_.number(), message + ", which replaces the infinite one");
      return value;
    };
    if (type.lower) draft_.set_lower(j, checked(*type.lower, column.has_lower, column.lower, "lower"));
    if (type.upper) draft_.set_upper(j, checked(*type.upper, column.has_upper, column.upper, "upper"));
    if (type.is_semicontinuous) draft_.make_semicontinuous(j);
    if (type.is_integer) draft_.make_integer(j);
  }

  Input& input_;
  Draft draft_;
  Fields fields_, ahead_;
  std::string complaint_;

  Section section_ = Section::start;
  const Heading* heading_ = nullptr;
  std::int64_t heading_line_ = 0, objective_line_ = 0;
  std::string objective_name_, rhs_set_, range_set_, bound_set_;
  int objective_ = kAbsent, column_ = kAbsent;
  bool has_sense_ = false, has_rows_section_ = false, is_between_markers_ = false;
  bool has_spaced_names_ = false, has_gapped_names_ = false;  // in fixed format, and in free
  bool may_add_column_ = false, has_empty_column_ = false;
  Origin origin_;
  std::optional<QuadraticDraft::Form> quadratic_form_;

  std::vector<RowSides> sides_;
  // To find a repeated entry, each row's last column is enough, until some column comes in two parts.
  Indices last_column_;
  std::unordered_set<std::int64_t> places_;
};

}  // namespace

bool begins_mps(Text line) { return line[0] == '*' || find_heading(first_word(line)) != nullptr; }

ModelFile read_mps(Input& input) { return MpsReader(input).read(); }

}  // namespace dikin::formats
