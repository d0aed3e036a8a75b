/*
 * An airlock whose pump can trip. Nothing deadlocks, and no run has to reach the outside, so no LTL formula tells a
 * good design from a bad one. A branching formula does: from every state, is there still a way out?
 *
 *   weft check airlock.pml              a trip during pumping traps the crew
 *   weft check airlock.pml -D VALVE     a hand valve cures it
 */
mtype = { aired, pumping, vacuum };
mtype air = aired;
bool tripped, outside;

active proctype lock() {
  do
  :: air == aired && !tripped -> air = pumping
  :: air == pumping && !tripped -> air = vacuum
  :: air == pumping -> tripped = true
  :: air == vacuum -> outside = !outside
  :: air == vacuum -> air = aired
#ifdef VALVE
  :: tripped -> air = vacuum
#endif
  od
}

ltl way_out { [] exists <> outside }
