// Templates, overloads, lambdas and names.
#include <algorithm>
#include <array>
#include <cstdio>
#include <deque>
#include <iostream>
#include <list>
#include <map>
#include <set>
#include <string>
#include <numeric>
#include <vector>

namespace outer { namespace inner { int twice(int x); struct Tag {}; const char* adl(Tag) { return "adl"; } } enum class Mode : unsigned char { off, on = 200 }; }
int outer::inner::twice(int x) { return 2 * x; }
namespace short_name = outer::inner;
namespace { inline namespace first { const int HIDDEN = 3; } }

const char* pick(int) { return "int"; }
const char* pick(long) { return "long"; }
const char* pick(double) { return "double"; }
const char* pick(const char*) { return "text"; }
const char* pick(int*) { return "int*"; }
const char* pick(bool) { return "bool"; }
template <class T> const char* pick(T*) { return "T*"; }
const char* bind(int&) { return "&"; }
const char* bind(const int&) { return "const&"; }
const char* bind(int&&) { return "&&"; }
const char* late(int) { return "int"; }
const char* before() { return late('a'); }
const char* late(char) { return "char"; }

template <typename T, int N = 2> class Ring {
  T items[N] = {};
  unsigned at = 0;
public:
  typedef T value_type;
  static const int size = N;
  static int made;
  Ring() { made++; }
  void put(const T& x);
  T sum() const;
  template <class U> U as() const { return static_cast<U>(sum()); }
  template <class F> void each(F f);
};
template <typename T, int N> int Ring<T, N>::made = 0;
template <class U, int M> void Ring<U, M>::put(const U& x) { items[at++ % M] = x; }
template <class T, int N> T Ring<T, N>::sum() const { T all = T(); for (auto& x : items) all += x; return all; }
template <class T, int N> template <class F> void Ring<T, N>::each(F f) { for (int i = 0; i < N; ++i) f(items[i]); }
template <class R> typename R::value_type total(const R& r) { return r.template as<typename R::value_type>(); }
template <class T> struct Stack : Ring<T, 4> { void push(T x) { this->put(x); Ring<T, 4>::put(x); } };
template <class T> using Triple = std::array<T, 3>;

template <int N> struct Factorial { enum { value = N * Factorial<N - 1>::value }; };
template <> struct Factorial<0> { enum { value = 1 }; };
template <class T> struct Stars { static constexpr int n = 0; };
template <class T> struct Stars<T*> { static constexpr int n = 1 + Stars<T>::n; };
constexpr unsigned bits(unsigned n) { unsigned b = 0; while (n) { n >>= 1; b++; } return b; }
template <class T, size_t N> constexpr size_t length(T (&)[N]) { return N; }
template <class A, class B> auto add(A a, B b) { return a + b; }
template <class T> T later(T x);
template <class T> T later(T x) { return x + 1; }
int apply(int (*f)(int), int x) { return f(x) + (*f)(x); }

struct count { int n; };
struct Counter { int n = 0; int run(int by) { auto add = [this, by](int k) { n += by * k; }; add(1); add(2); return n; } };

int main() {
  int i = 0; const int c = 1; short s = 1; float f = 1; double d = 0;
  printf("%s %s %s %s %s %s %s %s\n", pick(s), pick(1L), pick(f), pick("a"), pick(&i), pick(&d), pick(i < 1), pick('a'));
  printf("%s %s %s %s %s\n", bind(i), bind(c), bind(i + 1), before(), late('a'));
  printf("%d %s %d %d\n", short_name::twice(HIDDEN), adl(outer::inner::Tag()), (int)outer::Mode::on, int(sizeof(outer::Mode)));
  Ring<int> r; Ring<double, bits(5)> q; Stack<long> st;
  for (int x : {1, 2, 3}) { r.put(x); q.put(x / 2.0); }
  st.push(4);
  r.each([](int& x) { x *= 10; });
  std::cout << r.sum() << " " << q.as<int>() << " " << total(st) << " " << q.size << Ring<int, 2>::made << std::endl;
  int table[Factorial<3>::value];
  std::cout << length(table) << Stars<int**>::n << add(1, 0.5) << later(4) << apply(outer::inner::twice, 2) << apply(&later<int>, 2) << std::endl;

  // Each of these reads two ways.
  int a = 5, b = 2, min = 1; typedef long T;
  count count{4};
  std::cout << (a) - b * 3 << " " << (T) - b * 3 << " " << (a) * b << ((a) & b) << (T)(b) << (count).n << " ";
  std::cout << (a < b || b > (min)) << (min < a && b > (a)) << sizeof(a) << sizeof(T) << std::min<T>(a, b) << std::endl;
  std::vector<int> sized(a), filled(a, b), product(a * b), listed{a, b};
  std::vector<std::vector<int>> grid(2, std::vector<int>(3, 7));
  grid[1][2] = a >> 1;
  std::cout << sized.size() << filled[4] << product.size() << listed.size() << grid[1][2] << grid[0][2] << std::endl;

  int sum = 0;
  auto byValue = [=]() mutable { return ++a; };
  auto byReference = [&](int x) -> long { auto inner = [&] { sum += x * b; }; inner(); return sum; };
  byValue(); a = 0; byReference(1);
  std::cout << byValue() << a << byReference(2) << Counter().run(2) << std::endl;

  std::vector<int> v = {5, 3, 9, 1};
  std::sort(v.begin(), v.end(), [](int x, int y) { return x > y; });
  v.erase(v.begin() + 1); v.insert(v.begin(), 4); v.push_back(v[0]);
  for (std::vector<int>::const_iterator it = v.begin(); it != v.end(); ++it) std::cout << *it << ",";
  std::vector<int> taken = std::move(sized); listed = std::move(filled); grid.push_back(std::move(product));
  std::cout << sized.size() << taken.size() << filled.size() << listed.size() << product.size() << *v.rbegin() << " ";
  Triple<int> t = {{1, 2}}, u = {4, 5, 6};
  std::deque<Triple<int>> both; both.push_back(t); both.push_front(u); both.pop_back();
  std::cout << std::accumulate(v.begin(), v.end(), 0) << *std::max_element(v.begin(), v.end()) << t[2] << both.front().back() << (t == u) << std::endl;

  std::map<std::string, int> ages = {{"b", 2}, {"a", 1}}, copy;
  ages["c"] = ages["a"] + 5; ages.insert(std::make_pair("b", 9)); copy = ages; ages.erase("a"); ages["d"]++;
  for (const auto& entry : ages) std::cout << entry.first << entry.second << " ";
  std::set<int> seen{3, 1, 3}; std::list<int> line{1, 2, 1};
  line.push_front(7); line.remove(1); line.insert(--line.end(), 8);
  for (std::list<int>::iterator it = line.begin(); it != line.end(); it++) std::cout << *it << seen.insert(*it).second;
  std::cout << " " << copy.at("a") << copy.size() << (ages.find("a") == ages.end()) << *seen.begin() << seen.count(8) << line.back() << std::endl;
  return 0;
}
