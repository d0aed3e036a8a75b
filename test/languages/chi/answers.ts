/** The finite cases of ../shared/cases/chi: what holds, and what fails with its earliest time, where that is known. */
const row = (name: string, holds: string, fails: Record<string, number | undefined> = {}, ...params: string[]) => ({
  name,
  params,
  holds: holds.split(" ").filter((each) => each),
  fails,
});

export const ANSWERS = [
  row("papers/line", "deadlock twice", { keeps_delivering: undefined, never_rejects: 68 }, "N=1"),
  row("papers/line", "deadlock twice", { keeps_delivering: undefined, never_rejects: 110 }, "N=3"),
  row("papers/line", "deadlock twice", { keeps_delivering: undefined, never_rejects: undefined }, "N=5"),
  row("papers/interleave", "deadlock complete ends mixed b_after_a"),
  row("papers/steps", "deadlock choice_takes_two parallel_takes_three swap_is_atomic"),
  row("papers/mux_printed", "deadlock", { follows: 3 }),
  row("papers/mux", "deadlock follows toggles", { instant: 3 }),
  row("papers/dff_printed", "", { deadlock: 0, q_can_fall: undefined }),
  row("papers/dff", "deadlock q_can_fall edge_in_7 no_missed_edge", { edge_in_6: undefined, no_race: undefined }),
  row("papers/arbiter_async", "deadlock valid both_possible", { no_starvation: undefined }),
  row("extra/turntable", "deadlock safe_turn only_good_leave result_in_16 can_deliver", {
    result_in_15: undefined,
    must_deliver: undefined,
  }),
  row("traps/guard_lookahead", "deadlock done"),
  row("traps/guarded_channel", "deadlock silent"),
  row("traps/guard_over_parallel", "deadlock ends"),
  row("traps/empty_is_not_skip", "deadlock"),
  row("traps/star_exit", "deadlock forever"),
  row("traps/parallel_in_choice", "deadlock done"),
  row("traps/scope_reset", "deadlock fresh"),
  row("traps/time_does_not_choose", "deadlock in_time"),
  row("traps/equal_delays", "can_end", { deadlock: 2 }),
  row("traps/urgent_send", "never", { deadlock: 0 }),
  row("traps/urgency", "deadlock eager", { lazy: 1, lazy_ends: undefined }),
  row("traps/signal_emission", "deadlock never_one"),
  row("public/chi1/test_hash_comm", "deadlock"),
  row("public/chi1/test_model1", "deadlock"),
  row("public/chi1/test_list_take_drop", "deadlock"),
];
