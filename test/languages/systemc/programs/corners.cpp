// Rules of C++ that are easy to get quietly wrong.
#include <cstdio>
#include <iostream>
#include <string>
#include <vector>
using std::cout;

int tick(const char* what) { cout << what; return 1; }
struct Trace { const char* name; Trace(const char* name) : name(name) { cout << name; } ~Trace() { cout << "~" << name; } };

struct Outside { int n; Outside(int n) : n(n) {} Outside(const Outside&); Outside& operator=(const Outside&); };
Outside::Outside(const Outside&) = default;
Outside& Outside::operator=(const Outside&) = default;

struct Order { int a = tick("a"), b, c = tick("c"); Order() : c(tick("C")), b(tick("B")) {} };
struct Base { int x = 1; virtual int get(int add = 10) const { return x + add; } int plain() const { return 1; } virtual ~Base() {} };
struct Derived : Base { int x = 2; int get(int add = 20) const { return x + add + Base::x * 100; } int plain() const { return 2; } };
struct Hides : Base { int get(int) { return -1; } };
int sliced(Base b) { return b.get(); }

struct Number { int n; operator int() const { return n; } };
struct Wrapped { int n; Wrapped(int n) : n(n) {} };
int operator+(Wrapped a, Wrapped b) { return 1000 + a.n + b.n; }
struct Both { int n; Both(int n) : n(n) {} operator int() const { return n; } };
int operator-(const Both&, const Both&) { return 77; }
enum Level { low = 1, high = 2 };
Level operator|(Level a, Level b) { return Level(int(a) + int(b) + 4); }
struct Access { int v = 0; int& at() { cout << "m"; return v; } const int& at() const { cout << "c"; return v; } };
struct Pointer { Access* p; Access* operator->() const { return p; } };

int value = 1;
template <class T> struct Parent { int value = 2; int which() { return 2; } };
int which() { return 1; }
template <class T> struct Child : Parent<T> { int get() { return value * 10 + which() + this->value * 100; } };
template <class T> int counter() { static int n; return ++n; }
template <class T> const char* kind(T) { return "any"; }
template <class T> const char* kind(std::vector<T>) { return "vector"; }
template <class T> const char* kind(const T*) { return "const*"; }
template <class T> const char* kind(T*) { return "*"; }
template <class T> void bump(T x) { x++; }
template <class T> void pass(T&& x) { x++; }
struct Early { int f() { return later + sizeof(Inner); } struct Inner { char c; long l; short s; }; int later = 3; };
struct Ref { int& r; const int c; };
struct Point { int x, y = 7; };
Point origin;
struct Fluent { int n = 0; Fluent& add(int k) { n = n * 10 + k; return *this; } };
int& slot(int* all) { tick("L"); return all[0]; }
Trace& lazy() { static Trace t("S"); return t; }

int main() {
  Outside o(3), p = o; p.n++; o = p; Order order;
  cout << o.n << Outside(o).n << "\n";
  Derived d; Base& b = d; Hides h; Base* hp = &h;
  cout << b.get() << " " << d.get() << " " << b.plain() << d.plain() << b.x << " " << sliced(d) << " " << hp->get(1) << " " << d.Base::get() << "\n";
  Base copy; copy.x = 5; b = copy;
  cout << b.get(0) << " " << Number{2} + 3 << " " << Wrapped(1) + 2 << " " << Both(5) - Both(1) << " " << (low | high) << (low | 2) << (low + high) << "\n";
  Access access; const Access& fixed = access; Pointer pointer{&access};
  access.at() = fixed.at() + 1; pointer->at()++;
  cout << access.v << " " << Child<int>().get() << " " << counter<int>() << counter<int>() << counter<char>() << "\n";
  int i = 1; const int* ci = &i;
  bump(i); pass(i); bump<int&>(i);
  cout << kind(1) << kind(std::vector<int>()) << kind(ci) << kind(&i) << kind("s") << i << " " << Early().f() << "\n";
  { int value = ::value + 1; { int i = value; value += i; } cout << value << i; }
  Ref r{i, i}; Ref same = r; same.r = 9; auto copied = r.r; auto& alias = r.r; copied++; alias++; decltype(i) fresh = i; fresh++;
  const long& widened = i; i++;
  cout << i << r.c << widened << " " << origin.x << origin.y << Point{1}.y << Point().x << "\n";
  int all[3] = {}; i = 0;
  slot(all) = tick("R"); slot(all) += tick("R"); all[i++] += 5; all[i] = i = 2;
  Fluent f; f.add(i++).add(i++);
  cout << all[0] << all[1] << all[2] << " " << f.n << " ";
  i = 0; i += i += 2; int j = (i++, i++, i);
  cout << i << j << (i > 0 ? 1 : 2.5) << (true ? 'a' : 0) << (false ? 1u : -1) << "\n";
  for (int k = 0; k < 2; k++) { Trace t("T"); lazy(); switch (k) { case 0: { Trace u("U"); continue; } default: break; } cout << "."; }
  if (Trace("I").name) cout << "then";
  i = 0; while (Trace("W").name && i++ < 1) cout << "body";
  cout << "\n";
  std::vector<Point> points(2); for (auto point : points) point.x = 1; for (auto& point : points) point.y++;
  std::vector<Point> others = points; others[0].x = 4;
  std::string text = "ab", other = text; other[0] = 'x'; auto letter = text[1]; text[1] = 'z';
  for (auto c : text) c = '?';
  printf("%c", text[0]);
  cout << points[0].x << points[1].y << others[0].x << text << other << letter << sizeof("abc") << sizeof('a' + 'b') << "\n";
  float third = 1.0f / 3; unsigned char byte = 200; short narrow = 30000; narrow += narrow; bool flag = 0.1;
  printf("%.10f %.10f %d %d %d %d %u %ld\n", third, third * 3.0, byte + byte, (char)byte, narrow, flag, 1u << 31 >> 30, -1 + 0x100000000);
  printf("%d %d %d %g %d\n", 7 / 2 * 2, 1 + 2 << 1, 6 & 3 == 3, 1 / 2 + 1 / 2.0, 2 > 1 > 0);
}
