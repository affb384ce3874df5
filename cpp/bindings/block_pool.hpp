// glibc gives large freed blocks back to the kernel, and the page faults to get them again take a tenth of a
// mid-sized solve. So the module keeps a bounded pool of such blocks from one solve to the next. The pool
// serves only this module's own code, and changes no setting of the allocator.
#pragma once

namespace dikin::bindings {

// While one of these lives, large arrays come from the pool. The first solve of a process does without it, so
// a program that solves once keeps nothing.
class PooledBlocks {
 public:
#ifdef DIKIN_BLOCK_POOL
  PooledBlocks();
  ~PooledBlocks();
  PooledBlocks(const PooledBlocks&) = delete;
  PooledBlocks& operator=(const PooledBlocks&) = delete;
#endif
};

}  // namespace dikin::bindings
