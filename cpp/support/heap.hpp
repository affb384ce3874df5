// Hints to glibc's allocator. They do nothing elsewhere.
#pragma once

#include <cstddef>

namespace dikin {

// Says that a solve of about so many bytes begins. glibc gives freed memory back to the kernel at once, and
// the page faults to fetch it again are up to a third of a mid-sized solve. So once a process has had two
// solves of a size, its heap may keep that much, up to 64 MB.
void expect_solve_of(std::size_t bytes);

// Gives the heap's free pages back. What one thread has freed is of no use to another.
void release_free_pages();

}  // namespace dikin
