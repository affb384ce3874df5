// Typing mistakes that the formats read as new variables. Each gets a warning with its likely meaning.
#pragma once

#include "formats/draft.hpp"

namespace dikin::formats {

// What to write for the first mathematical symbol in the text that is not ASCII, or nothing.
std::string advice_on_symbols(Text text);

// The end of a message that suggests which name was meant, or nothing.
std::string suggestion(const NameTable& names, Text name);

// Programs write odd names on purpose, so their files get a warning only on strong evidence.
enum class Author {
  person,
  program,  // as a comment says, though a person may have edited the file since
  gurobi,
  program_alone,  // every term has a sign and a coefficient, as dikin and HiGHS write it and nobody types it
};

// `first_lines` has the line where each column of an LP file first appears.
void warn_of_slips(Draft& draft, const std::vector<std::int64_t>& first_lines, Author author);

}  // namespace dikin::formats
