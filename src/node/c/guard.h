/* Gets control back from C that crashes, exits or does not return. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

/* How a call ended. The first two are flags. library.ts has the same numbers. */
enum { FAILED = 1, CHANGED = 2, PRECONDITION = 4, ASSERTION = 8, ERROR = 12, OVERDUE = 16, FULL = 20 };

static const struct { int number; const char *text; } SIGNALS[] = {
	{ SIGSEGV, "an invalid memory access, or a stack overflow" },
	{ SIGBUS, "an invalid memory access" },
	{ SIGFPE, "an arithmetic error, such as a division by zero" },
	{ SIGILL, "an illegal instruction" },
	{ SIGTRAP, "an illegal instruction" },
	{ SIGABRT, "an abort" },
	{ SIGVTALRM, NULL },
};

enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS, SIGNAL_STACK = 1 << 16, TICK_MS = 50, MAX_REMINDERS = 4000 };

static struct {
	sigjmp_buf escape;
	pthread_t caller, watchdog;
	struct sigaction earlier[SIGNAL_COUNT];
	/* Odd during a call. */
	volatile unsigned calls, overdue_call;
	volatile int reminders, is_open, status;
	int limit_ms;
	/* Where this library's code is. */
	uintptr_t code_start, code_end;
	char message[512];
} guard;

/*
 * V8 guards its compiled code with memory protection keys. A signal handler starts with all keys locked, and only
 * returning from it unlocks them, so an escape has to do that itself.
 */
#if defined(__x86_64__)
#include <cpuid.h>

static int has_keys(void)
{
	static int known = -1;
	unsigned a, b, c, d;
	if (known < 0) known = __get_cpuid_count(7, 0, &a, &b, &c, &d) && c & bit_OSPKE;
	return known;
}

static unsigned read_keys(void)
{
	unsigned keys = 0, high;
	if (has_keys()) __asm__ volatile("rdpkru" : "=a"(keys), "=d"(high) : "c"(0));
	return keys;
}

static void write_keys(unsigned keys)
{
	if (has_keys()) __asm__ volatile("wrpkru" : : "a"(keys), "c"(0), "d"(0) : "memory");
}
#else
static unsigned read_keys(void) { return 0; }
static void write_keys(unsigned keys) { (void) keys; }
#endif

static int is_guarded(void)
{
	return guard.calls % 2 && pthread_equal(pthread_self(), guard.caller);
}

/* Abandons the call. */
static __attribute__((noreturn)) void stop(int status)
{
	guard.status = status;
	siglongjmp(guard.escape, 1);
}

/* Leaving the C library in the middle of a function could keep one of its locks for ever. */
static int is_in_own_code(void *context)
{
	uintptr_t at = guard.code_start;
#if defined(__linux__) && defined(__x86_64__)
	at = ((ucontext_t *) context)->uc_mcontext.gregs[REG_RIP];
#elif defined(__linux__) && defined(__aarch64__)
	at = ((ucontext_t *) context)->uc_mcontext.pc;
#endif
	return at >= guard.code_start && at <= guard.code_end;
}

static void on_signal(int number, siginfo_t *info, void *context)
{
	int index = 0;
	while (SIGNALS[index].number != number) index++;
	if (is_guarded() && number == SIGVTALRM) {
		if (guard.calls == guard.overdue_call && (is_in_own_code(context) || guard.reminders > MAX_REMINDERS)) stop(OVERDUE);
		return;
	}
	if (is_guarded()) {
		strcat(strcpy(guard.message, "crashed with "), SIGNALS[index].text);
		stop(ERROR);
	}
	/* Not the model's: WebAssembly, for one, relies on its own handler. */
	struct sigaction *earlier = &guard.earlier[index];
	if (earlier->sa_handler == SIG_DFL || earlier->sa_handler == SIG_IGN) {
		if (number == SIGVTALRM) return;
		sigaction(number, earlier, NULL);
		raise(number);
	} else if (earlier->sa_flags & SA_SIGINFO) earlier->sa_sigaction(number, info, context);
	else earlier->sa_handler(number);
}

static void pause_for(long microseconds)
{
	nanosleep(&(struct timespec) { 0, 1000 * microseconds }, NULL);
}

static void *watch(void *unused)
{
	for (unsigned seen = 0, waited = 0; guard.is_open; pause_for(1000 * TICK_MS)) {
		waited = guard.calls == seen && seen % 2 ? waited + TICK_MS : 0;
		seen = guard.calls;
		if (waited < (unsigned) guard.limit_ms) continue;
		guard.overdue_call = seen;
		for (guard.reminders = 0; guard.calls == seen; guard.reminders++, pause_for(100)) {
			pthread_kill(guard.caller, SIGVTALRM);
		}
	}
	return unused;
}

/* The handlers stay for good, since another model's may come to stand in front of them. */
static int open_guard(int limit_ms)
{
	stack_t stack;
	if (sigaltstack(NULL, &stack) || stack.ss_flags & SS_DISABLE) {
		stack = (stack_t) { .ss_sp = reserve(SIGNAL_STACK), .ss_size = SIGNAL_STACK };
		if (!stack.ss_sp || sigaltstack(&stack, NULL)) return 0;
	}
	guard.caller = pthread_self();
	guard.limit_ms = limit_ms;
	guard.is_open = 1;
	struct sigaction action = { .sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER };
	for (int index = 0; index < SIGNAL_COUNT; index++) sigaction(SIGNALS[index].number, &action, &guard.earlier[index]);
	return !pthread_create(&guard.watchdog, NULL, watch, NULL) && !pthread_detach(guard.watchdog);
}

/* Gives the status. */
static int guarded(void (*action)(void))
{
	volatile unsigned keys = read_keys();
	guard.status = 0;
	if (!sigsetjmp(guard.escape, 0)) {
		guard.calls++;
		action();
	} else write_keys(keys);
	guard.calls++;
	return guard.status;
}

static void note(const char *format, const char *text)
{
	snprintf(guard.message, sizeof guard.message, format, text);
}

/* The model's C finds these before those of the C library. */

void uerror(const char *message)
{
	if (!guard.status) note("%s", message);
	guard.status = FAILED;
}

void Uerror(const char *message)
{
	note("gave up: %s", message);
	stop(ERROR);
}

void exit(int code)
{
	if (!is_guarded()) _Exit(code);
	snprintf(guard.message, sizeof guard.message, "called exit(%d)", code);
	stop(ERROR);
}

void _exit(int code)
{
	exit(code);
}

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function)
{
	if (!is_guarded()) _Exit(134);
	note("assert(%s) failed", condition);
	stop(ASSERTION);
}
