// Totals rows of "name,count,price", reading and writing through string streams.
#include <iomanip>
#include <map>
#include <sstream>
#include <string>

#include "../entry.h"

static void program(const uint8_t *data, size_t size, void *result) {
  std::istringstream rows(std::string(data, data + size));
  std::ostringstream report;
  std::map<std::string, double> totals;
  for (std::string row; std::getline(rows, row);) {
    std::istringstream fields(row);
    std::string name;
    int count;
    char comma;
    double price;
    if (std::getline(fields, name, ',') >> count >> comma >> price) totals[name] += count * price;
    else report << "skipped " << std::quoted(row) << '\n';
  }
  report << std::fixed << std::setprecision(2);
  for (auto &[name, total] : totals)
    report << std::left << std::setw(12) << name << std::right << std::setw(12) << total << '\n';
  report.str().copy(static_cast<char *>(result), OUTPUT_BYTES);
}
