// The libFuzzer target for both readers and both writers. docs/files.md says how to run it.
#include "fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  dikin::formats::check_any_text({reinterpret_cast<const char*>(data), size});
  return 0;
}
