/** What the real libraries have and ours does not, so that it is refused by name. */
import type { Span } from "../../../source/span.ts";
import { refuse } from "../cpp/refusal.ts";

/** What they are for; then the templates, the other types, and the rest. */
const GROUPS: readonly (readonly [string, string, string, string])[] = [
  ["dynamic processes", "", "sc_spawn_options sc_join", "sc_spawn sc_bind sc_ref sc_cref"],
  ["process control", "", "sc_unwind_exception", "suspend resume disable enable kill throw_it sync_reset_on sc_pause"],
  [
    "fixed-point types",
    "sc_fixed sc_ufixed sc_fixed_fast sc_ufixed_fast",
    "sc_fix sc_ufix sc_fix_fast sc_ufix_fast sc_fxval sc_fxnum sc_fxtype_params sc_fxtype_context",
    "",
  ],
  [
    "types whose width is set at run time",
    "",
    "sc_signed sc_unsigned sc_int_base sc_uint_base sc_bv_base sc_lv_base sc_length_param sc_length_context",
    "",
  ],
  [
    "handlers of reports",
    "",
    "sc_report sc_actions",
    "set_handler stop_after get_count SC_DISPLAY SC_LOG SC_INFO SC_WARNING",
  ],
  [
    "non-blocking transport",
    "peq_with_cb_and_phase peq_with_get",
    "tlm_phase tlm_sync_enum",
    "nb_transport_fw nb_transport_bw register_nb_transport_fw register_nb_transport_bw",
  ],
  [
    "direct memory access",
    "",
    "tlm_dmi",
    "get_direct_mem_ptr invalidate_direct_mem_ptr register_get_direct_mem_ptr register_invalidate_direct_mem_ptr",
  ],
  [
    "sockets and payloads beyond the simple ones",
    "tlm_extension multi_passthrough_initiator_socket multi_passthrough_target_socket passthrough_target_socket",
    "tlm_mm_interface",
    "",
  ],
  [
    "input and files",
    "",
    "ifstream ofstream fstream istream istringstream",
    "cin getline fopen fclose fscanf fgets fgetc fread fwrite feof scanf sscanf getchar",
  ],
  ["deprecated features", "", "sc_bit sc_string", "timed_out watching wait_until sc_cycle sc_initialize end_module"],
  [
    "questions to the scheduler",
    "",
    "sc_status sc_starvation_policy",
    "sc_get_status sc_pending_activity sc_pending_activity_at_current_time sc_pending_activity_at_future_time " +
      "sc_time_to_pending_activity sc_set_stop_mode SC_RUN_TO_TIME SC_EXIT_ON_STARVATION",
  ],
  ["exceptions", "", "exception runtime_error logic_error out_of_range invalid_argument", ""],
  ["reading the arguments for '...'", "", "", "va_arg va_copy"],
  ["untyped storage", "", "", "malloc calloc realloc free"],
  [
    "the rest of the standard library",
    "multimap unordered_map multiset unordered_set priority_queue bitset tuple optional variant " +
      "function weak_ptr complex uniform_int_distribution atomic",
    "string_view thread mt19937 random_device",
    "make_tuple",
  ],
];

const words = (text: string): string[] => text.match(/\w+/g) ?? [];

export const OUTSIDE_TEMPLATES = GROUPS.flatMap(([, templates]) => words(templates));
export const OUTSIDE_TYPES = GROUPS.flatMap(([, , types]) => words(types));

/** Returns if the name is not one of these. */
export function refuseOutsider(name: string, span: Span): void {
  const [what] = GROUPS.find(([, ...lists]) => words(lists.join(" ")).includes(name)) ?? [];
  if (what) refuse("unsupported", `'${name}' is not supported (${what})`, span);
}
