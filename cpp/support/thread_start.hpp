// glibc allocates a thread's local variables when they are first used, and ends the process if that fails.
// The C++ runtime has such a variable for exceptions, so a thread that first throws when memory has run out
// would end the process instead of reporting it.
#pragma once

#include <functional>
#include <thread>

namespace dikin {

// Allocates the calling thread's variable for exceptions now.
void prepare_to_throw();

// Starts a thread that is prepared to throw. Throws std::system_error if there is no memory for one.
std::thread start_thread(std::function<void()> work);

}  // namespace dikin
