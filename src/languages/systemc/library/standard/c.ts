/** C's library. */
import { each, part } from "../part.ts";
import { MATH } from "../pure.ts";

const SIZES = { 8: "char", 16: "short", 32: "int", 64: "long" };

const TYPES = `
using size_t = unsigned long;
using ssize_t = long;
using ptrdiff_t = long;
using intptr_t = long;
using uintptr_t = unsigned long;
using time_t = long;
using uint = unsigned;
using intmax_t = long;
using uintmax_t = unsigned long;
using ulong = unsigned long;
using ushort = unsigned short;
using nullptr_t = decltype(nullptr);
${Object.entries(SIZES)
  .map(([bits, type]) => `using int${bits}_t = signed ${type};\nusing uint${bits}_t = unsigned ${type};`)
  .join("\n")}
`;

const GENERAL = `
int rand();
void srand(unsigned seed) { __srand(seed); }
time_t time(time_t* result) { if (result) *result = 0; return 0; }
void exit(int code) { __exit(code); }
void abort() { __assert(false, "abort() is called"); }
${each("int, long, long long", (type) => `${type} abs(${type} x) { return x < 0 ? -x : x; }`)}
double abs(double x) { return fabs(x); }
long labs(long x) { return abs(x); }
long long llabs(long long x) { return abs(x); }
int atoi(const char* text) { return __text_integer<int>(text, 10); }
long atol(const char* text) { return __text_integer<long>(text, 10); }
double atof(const char* text) { return __text_double<double>(text); }
long strtol(const char* text, nullptr_t, int radix) { return __text_integer<long>(text, radix); }
unsigned long strtoul(const char* text, nullptr_t, int radix) { return __text_integer<unsigned long>(text, radix); }
int __call_main(int (*main)(), char**) { return main(); }
int __call_main(int (*main)(int, char**), char** list) { return main(1, list); }
`;

const CHARACTERS = `
void* memcpy(void* to, const void* from, size_t bytes) { __memcpy(to, from, bytes); return to; }
void* memmove(void* to, const void* from, size_t bytes) { __memcpy(to, from, bytes); return to; }
void* memset(void* to, int byte, size_t bytes) { __memset(to, (unsigned char)byte, bytes); return to; }
int memcmp(const void* first, const void* second, size_t bytes) {
  const unsigned char* a = (const unsigned char*)first;
  const unsigned char* b = (const unsigned char*)second;
  for (size_t i = 0; i < bytes; i++) if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}
size_t strlen(const char* text) { return __text_length<size_t>(text); }
int __compare(__text a, __text b) { return a == b ? 0 : a < b ? -1 : 1; }
int strcmp(const char* a, const char* b) { return __compare(a, b); }
int strncmp(const char* a, const char* b, size_t most) {
  for (size_t i = 0; i < most && (a[i] || b[i]); i++)
    if (a[i] != b[i]) return (unsigned char)a[i] - (unsigned char)b[i];
  return 0;
}
int __store(char* to, size_t room, __text text) {
  const size_t length = __text_length<size_t>(text);
  for (size_t i = 0; i <= length && i < room; i++) to[i] = i + 1 < room ? __text_at<char>(text, i) : 0;
  return length;
}
char* strcpy(char* to, const char* from) { __store(to, -1, from); return to; }
char* strcat(char* to, const char* from) { __store(to + strlen(to), -1, from); return to; }
char* strncpy(char* to, const char* from, size_t room) {
  for (size_t i = 0; i < room; i++) to[i] = *from ? *from++ : 0;
  return to;
}
int sprintf(char* to, const char* format, ...) { return __store(to, -1, __format<__text>(format, __rest)); }
int snprintf(char* to, size_t room, const char* format, ...) {
  return __store(to, room, __format<__text>(format, __rest));
}
char* strchr(const char* text, int c) {
  while (*text && *text != char(c)) text++;
  return *text == char(c) ? const_cast<char*>(text) : nullptr;
}
char* strstr(const char* text, const char* part) {
  const long at = __text_find<long>(text, part, 0);
  return at < 0 ? nullptr : const_cast<char*>(text + at);
}
int isdigit(int c) { return c >= '0' && c <= '9'; }
int islower(int c) { return c >= 'a' && c <= 'z'; }
int isupper(int c) { return c >= 'A' && c <= 'Z'; }
int isalpha(int c) { return islower(c) || isupper(c); }
int isalnum(int c) { return isalpha(c) || isdigit(c); }
int isspace(int c) { return c == ' ' || (c >= 9 && c <= 13); }
int toupper(int c) { return islower(c) ? c - 32 : c; }
int tolower(int c) { return isupper(c) ? c + 32 : c; }
`;

const OUTPUT = String.raw`
struct FILE { const int sink; };
using va_list = int;
int errno;
FILE __out = {1};
FILE __err = {2};
FILE* const stdout = &__out;
FILE* const stderr = &__err;
int printf(__text format, ...) { return __printf<int>(1, format, __rest); }
int fprintf(FILE* file, __text format, ...) { return __printf<int>(file->sink, format, __rest); }
void puts(__text text) { __printf(1, "%s\n", text); }
void fputs(__text text, FILE* file) { __printf(file->sink, "%s", text); }
void putchar(int c) { __printf(1, "%c", c); }
int fflush(FILE*) { return 0; }
`;

const FUNCTIONS = each(Object.keys(MATH).join(" "), (name) => {
  const values = /^(atan2|fmod|hypot|pow)$/.test(name) ? "x, y" : "x";
  const typed = (type: string): string => values.replace(/\w/g, `${type} $&`);
  return `double ${name}(${typed("double")}) { return __math<double>("${name}", ${values}); }
float ${name}f(${typed("float")}) { return ${name}(${values}); }`;
});

export const C = [
  part("__c", "cstdint", TYPES),
  part("__c", "cstdlib", GENERAL),
  part("__c", "cstring", CHARACTERS),
  part("__c", "cstdio", OUTPUT),
  part("__c", "cmath", FUNCTIONS),
];
