#include "dikin/read.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>

#include "formats/read.hpp"
#include "library/convert.hpp"

namespace dikin::library {
namespace {

using formats::Text;

constexpr std::size_t kPieceBytes = 1 << 18;  // stays in the cache until it is parsed

// The start of a file, less its byte-order mark. The parsers would only call these other kinds garbled.
Text plain_start(Text piece) {
  constexpr Text kMark = "\xEF\xBB\xBF";
  for (const Text signature :
       {"\x1F\x8B", "BZh", "\xFD\x37zXZ", "PK\x03\x04", "\x28\xB5\x2F\xFD", "7z\xBC\xAF"}) {
    if (piece.starts_with(signature))
      throw formats::FormatError(1, "the file is compressed; unpack it first");
  }
  if (piece.substr(0, 4).find('\0') != Text::npos)
    throw formats::FormatError(1, "the file is binary, or in UTF-16 or UTF-32; save it as UTF-8");
  return piece.substr(piece.starts_with(kMark) ? kMark.size() : 0);
}

// It takes the bytes from the stream's buffer, since the stream itself may be set to throw at its end.
formats::ModelFile parse(std::streambuf& bytes) {
  std::string buffer(kPieceBytes, '\0');
  bool is_first = true;
  return formats::read_model([&] {
    const Text piece(buffer.data(), static_cast<std::size_t>(bytes.sgetn(buffer.data(), kPieceBytes)));
    return std::exchange(is_first, false) ? plain_start(piece) : piece;
  });
}

std::vector<std::string> to_strings(const formats::NameList& names) {
  std::vector<std::string> strings;
  strings.reserve(names.size());
  for (int k = 0; k < names.size(); ++k) strings.emplace_back(names[k]);
  return strings;
}

// `label` starts each message.
v1::Problem read_problem(std::streambuf& bytes, const std::string& label,
                         const v1::ReadSettings& settings) try {
  const formats::ModelFile file = parse(bytes);
  if (file.discrete_columns > 0 && !settings.relax) {
    throw std::runtime_error(label + file.first_discrete +
                             ", but dikin solves continuous problems only; to drop integrality, set relax");
  }
  for (const std::string& warning : file.warnings) {
    if (settings.warn) settings.warn(label + warning);
  }
  v1::Problem problem = to_problem(file.program);
  problem.row_names = to_strings(file.row_names);
  problem.column_names = to_strings(file.column_names);
  return problem;
} catch (const formats::FormatError& error) {
  throw std::runtime_error(label + error.what());
}

}  // namespace
}  // namespace dikin::library

namespace dikin::v1 {

Problem read(const std::filesystem::path& path, const ReadSettings& settings) {
  const std::u8string utf8 =
      path.u8string();  // string() throws on Windows, for letters outside the code page
  const std::string name(utf8.begin(), utf8.end());
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored))
    throw std::system_error(std::make_error_code(std::errc::is_a_directory), name);
  std::filebuf file;
  errno = EIO;  // in case the failure sets none
  if (file.open(path, std::ios::in | std::ios::binary) == nullptr)
    throw std::system_error(errno, std::generic_category(), name);
  return library::read_problem(file, name + ": ", settings);
}

Problem read(std::istream& stream, const ReadSettings& settings) {
  if (!stream) throw std::runtime_error("the stream has failed already; check that it was opened");
  return library::read_problem(*stream.rdbuf(), "", settings);
}

}  // namespace dikin::v1
