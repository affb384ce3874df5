#pragma once

#include <functional>

#include "formats/names.hpp"
#include "model/program.hpp"

namespace dikin::formats {

// Takes the next piece of a file. It interrupts the writing by throwing.
using Sink = std::function<void(Text)>;

// The names that a format could not hold.
struct Renamed {
  int count = 0;
  std::string first_old, first_new;
};

// What these write reads back as the same LP, bit for bit, apart from rows with two different bounds.
// Where one of those needs two rows, the second comes after all the LP's own rows.
Renamed write_mps(const Program& program, const NameList& rows, const NameList& columns, const Sink& sink);
Renamed write_lp(const Program& program, const NameList& rows, const NameList& columns, const Sink& sink);

// MIPLIB's solution format. Columns have the names that write_mps gives them.
Renamed write_sol(double objective, const Vector& x, const NameList& columns, const Sink& sink);

}  // namespace dikin::formats
