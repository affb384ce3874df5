#include "support/pool_stand_in.hpp"

#include <utility>

namespace dikin {
namespace {

thread_local PoolStandIn* current_stand_in = nullptr;

}  // namespace

PoolStandIn::PoolStandIn() : outer_(std::exchange(current_stand_in, this)) {}

PoolStandIn::~PoolStandIn() { current_stand_in = outer_; }

PoolStandIn* PoolStandIn::current() { return current_stand_in; }

}  // namespace dikin
