#pragma once

#include <cstdint>

#include "formats/words.hpp"

namespace dikin::formats {

// What a file's comments say of the program that wrote it. Not all programs mean the same by the same lines.
struct Origin {
  bool is_lp_solve = false, is_glpk = false, is_pyomo = false;
  bool has_glpk_class = false;
  std::int64_t maximum_line = 0;  // where lp_solve says that its own model is a maximisation

  void read(Text comment, std::int64_t line) {
    is_lp_solve |= begins_with(comment, "<meta creator='lp_solve");
    if (begins_with(comment, "<meta origsense='max'")) maximum_line = line;
    constexpr Text kSource = "source:";
    is_pyomo |= begins_with(comment, kSource) && begins_with(trimmed(from(comment, kSource.size())), "pyomo");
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

}  // namespace dikin::formats
