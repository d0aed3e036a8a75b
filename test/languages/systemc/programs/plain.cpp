// C's part of the language, and printing.
#include <cassert>
#include <cmath>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>
using std::cout; using std::endl; using std::string;

typedef struct { char tag; int values[2]; double weight; } Record;
typedef struct node { int key; struct node* next; } node;
enum colour { red, green = 5, blue };
enum { WIDE = 0x80000000 };
static const char* const NAMES[] = {"zero", "one"};
char words[2][8] = {"first", "second"};
int matrix[][2] = {1, 2, 3, 4, 5};
extern int shared;
int next() { static int n = 10; return n++; }
int once(int x) { static int first = x; return first; }
int shared = 2;
void pair(int a, int b) { printf("%d %d\n", a, b); }
void say(const char* format, ...) { va_list list; va_start(list, format); vfprintf(stdout, format, list); va_end(list); }
int& larger(int& a, int& b) { return a > b ? a : b; }
unsigned fib(unsigned n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }

int classify(int x) {
  int score = 0;
  switch (x) {
    case 0: int t; t = 1; score += t;
    case green: { score += 10; break; }
    default: t = 100; score += t;
    case -1: score += 1000;
  }
  return score;
}

int main() {
  Record r = {'a', {1}, 2.5}, all[2] = {{'b', 3, 4, 1e-3}};
  Record copy = r; copy.values[1]--;
  printf("%c %d %d %g %d %zu %zu %s %s\n", copy.tag, copy.values[1], r.values[1], all[0].weight, all[1].tag, sizeof r, sizeof matrix / sizeof matrix[0], NAMES[1], words[1] + 2);
  node* list = NULL;
  for (int i = 0, j = 9; i < 3; i++, j--) list = new node{i * j, list};
  while (node* n = list) { printf("%d ", n->key); list = n->next; delete n; }
  int* heap = new int[4]{1, 2}; int** rows = new int*[2]; rows[1] = heap + 3;
  int* p = heap; *p++ += 5; *++p = 7; (*p)++; p[-1] <<= 2;
  printf("%d %d %d %d %ld %d %d\n", heap[0], heap[1], heap[2], *rows[1], rows[1] - p, p > heap, !heap[3]++);
  delete[] heap; delete[] rows;
  int (*row)[2] = matrix; int (&last)[2] = matrix[2]; unsigned (*steps[1])(unsigned) = {fib}; colour (*none)() = nullptr;
  printf("%d %d %u %d %s\n", (*++row)[1], last[0], steps[0](6), !none, strstr(words[1], "co") + (strchr("ab", 'c') == 0));
  pair(next(), next());
  once(3);
  say("%d %s %.1f %d %d %d %d %u\n", once(4), "said", 0.25f, classify(0), classify(5), classify(7), classify(-1), fib(10));
  int a = 1, b = 2; larger(a, b) = 9; (a = b) += 1; ++a = a; a = b = shared; a -= b++;
  do { if (++a == 2) continue; b *= 2; } while (a < 3);
  unsigned char byte = 250; byte += 10; bool flag = 4; signed char small = -128; uint16_t half = -1; 
  printf("%d %d %d %d %d %d %d %d\n", a, b, byte, flag + flag, small >> 1, half + 1, -1 < 1u, -1L < 1u);
  printf("%d %d %d %lld %x %o %d %d %u\n", -7 / 2, -7 % 2, (int)-2.9, 1LL << 40, 0xFFu ^ 0b101, 017, 1'000, blue + '\x41' + '\101', WIDE);
  printf("[%5d|%-5d|%05d|%+d|%#x|%8.3f|%-8.2e|%g|%g|%.0f|%.2f|%10s|%.2s|%%|%*d|%lu]\n", 42, 42, -42, 42, 255, M_PI, 12345.678, 1e-5, 1e6, 2.5, 1.005, "hi", "hello", 4, 7, -1ul);
  cout << 1.0 / 3 << " " << 100000.0 << " " << 1234567.0 << " " << 0.1f + 0.2f << " " << -0.0 << " " << sqrt(2.0) << " " << pow(2, 10) << " " << true << 'c' << byte + 0 << endl;
  cout << std::hex << 255 << " " << -1 << " " << short(-1) << std::showbase << std::uppercase << " " << 255 << std::dec << std::noshowbase << std::nouppercase << std::setw(6) << 42 << std::left << std::setfill('.') << std::setw(5) << "ab" << 1 << std::right << std::boolalpha << false << endl;
  cout << std::fixed << std::setprecision(2) << 2.675 << " " << std::scientific << 1234.5 << std::defaultfloat << " " << 1234.5 << std::internal << std::setfill('0') << std::setw(5) << -12 << endl;
  for (double base = 0.37; base < 90; base *= 2.3) printf("%.17g %.17g ", pow(base, 3.1 - base / 7), pow(-base, 5));
  printf("%.17g %.17g %.17g %g\n", pow(10, 15), pow(4, -0.5), pow(3, 33), pow(0, 2));
  uint32_t word = 0x11223344; unsigned char bytes[6]; memset(bytes, 0xee, sizeof bytes); memcpy(bytes + 1, &word, 4);
  printf("%02x %02x %02x %02x %d\n", bytes[0], bytes[1], bytes[5], reinterpret_cast<unsigned char*>(&word)[3], memcmp(bytes + 1, &word, 4));
  char text[20]; sprintf(text, "unit_%02d", 7); strcat(text, "!");
  string s = text; s += 'x'; s = "<" + s + ">" + std::to_string(-5); s[1] = 'U';
  std::ostringstream out; out << s.substr(1, 4) << s.size() << ' ' << s.find("07") << (s.find('?') == string::npos);
  cout << s << " " << out.str() << strlen(text) << (strcmp(text, "unit") > 0) << (s == "no") << R"x( "raw"\n)x" " é\t|" << __func__ << endl;
  assert(s[0] == '<' and not s.empty());
}
