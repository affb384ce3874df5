// Between the installed interface's plain types and the core's.
#pragma once

#include "dikin/problem.hpp"
#include "dikin/solution.hpp"
#include "model/solution.hpp"

namespace dikin::library {

// Throws std::invalid_argument with "<name> is <value>, but it must be <rule>".
[[noreturn]] void refuse(const std::string& name, double value, const std::string& rule);

// Checks the problem too.
Program to_lp(const v1::Problem& problem);

v1::Problem to_problem(const Program& program);
v1::Solution to_solution(const Program& program, Solution solution);

}  // namespace dikin::library
