// Functions on a table of jobs, to derive formulae from.
//   weft formula table.cpp
#include <vector>

struct job {
  int owner;
  unsigned age;
  bool done;
};

int find(const std::vector<job>& jobs, int owner) {
  for (int i = 0; i < (int)jobs.size(); i++)
    if (jobs[i].owner == owner) return i;
  return -1;
}

void finish(std::vector<job>& jobs, int owner) {
  for (job& each : jobs)
    if (each.owner == owner) each.done = true;
}

unsigned oldest(const std::vector<job>& jobs) {
  unsigned most = 0;
  for (const job& each : jobs)
    if (each.age > most) most = each.age;
  return most;
}

int digits(unsigned n) {
  int count = 1;
  for (; n >= 10; n /= 10) count++;
  return count;
}
