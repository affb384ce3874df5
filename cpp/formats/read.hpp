#pragma once

#include "formats/draft.hpp"

namespace dikin::formats {

// Whether a file's first line with any text, less its indent, is of that format.
bool begins_mps(Text line);

ModelFile read_mps(Input& input);

inline FormatError not_linear(std::int64_t line, Text kind) {
  return {line, std::string(kind) + " are not supported; dikin solves linear programs only"};
}

// Reads an MPS or LP file, as its first line says. A fault in the file throws FormatError.
inline ModelFile read_model(Source source, const Limits& limits = {}) {
  Input input(std::move(source), limits);
  do {
    if (!input.advance()) input.fail("the file is empty");
  } while (skip_blanks(input.line()).empty());
  input.put_back();
  const Text line = trimmed(input.line());
  if (begins_mps(line)) return read_mps(input);
  input.fail("expected NAME or ROWS for an MPS file, or Minimize or Maximize for an LP file, but found " +
             quoted(line));
}

}  // namespace dikin::formats
