// Constructors, destructors, inheritance and virtual functions.
#include <iostream>
#include <memory>
#include <string>
#include <vector>
using namespace std;

struct Noisy {
  int id;
  Noisy(int id = 0) : id(id) { cout << "+" << id << " "; }
  Noisy(const Noisy& other) : id(other.id + 100) { cout << "c" << id << " "; }
  Noisy& operator=(const Noisy& other) { cout << "=" << other.id << " "; id = other.id; return *this; }
  ~Noisy() { cout << "-" << id << " "; }
};
Noisy made(int id) { return Noisy(id); }
int idOf(Noisy n) { return n.id; }
struct Holder { Noisy a{1}, b[2]; int plain = 7; };

struct Root {
  int depth;
  explicit Root(int depth = 0) : depth(depth) { cout << "Root" << depth << ":" << who() << " "; }
  virtual const char* who() const { return "root"; }
  virtual ~Root() { cout << "~Root:" << who() << " "; }
};
struct Left : virtual Root { Left() : Root(1) {} const char* who() const override { return "left"; } };
struct Right : public virtual Root { Right() : Root(2) {} virtual int side() { return 2; } ~Right() { cout << "~Right "; } };
struct Both final : Left, Right { Both() : Root(3) {} int side() final { return Right::side() + 1; } };

class Shape {
public:
  virtual ~Shape() = 0;
  virtual double area() const = 0;
  static int count;
protected:
  Shape() { ++count; }
};
Shape::~Shape() = default;
int Shape::count = 0;
class Square : public Shape {
  double side;
public:
  Square(double side);
  double area() const;
};
Square::Square(double s) : side(s) {}
double Square::area() const { return side * side; }

struct Money {
  long cents;
  Money operator+(Money other) const { return {cents + other.cents}; }
  Money& operator+=(const Money& other) { cents += other.cents; return *this; }
  Money operator-() const { return Money{-cents}; }
  Money& operator++() { ++cents; return *this; }
  Money operator++(int) { Money old = *this; cents++; return old; }
  explicit operator bool() const { return cents != 0; }
  long operator()(int a, int b) const { return cents * a + b; }
  friend bool operator<(const Money& a, const Money& b) { return a.cents < b.cents; }
  friend ostream& operator<<(ostream&, const Money&);
};
ostream& operator<<(ostream& out, const Money& m) { return out << m.cents / 100 << '.' << m.cents % 100; }

struct Base { int n; Base(int n, int m = 1) : n(n * m) {} Base() : Base(6, 7) {} int get() const { return n; } void f(int) { cout << "int "; } };
struct Heir : Base { using Base::Base; using Base::f; void f(const char*) { cout << "text "; } mutable int reads = 0; int peek() const { return ++reads; } };

struct Machine {
  int state = 0;
  void up(int by) { state += by; }
  virtual void down(int by) { state -= by; }
  typedef void (Machine::*Action)(int);
  struct Inner;
};
struct Machine::Inner { int deep = 5; };
struct Stuck : Machine { void down(int) { cout << "stuck "; } };

Noisy named(int id) { Noisy result(id); if (id > 20) return result; result.id++; return result; }
Noisy either(bool first) { Noisy a(30), b(31); if (first) return a; return b; }
struct Owner { unique_ptr<Noisy> held; };
Owner owner(int id = {}) { Owner a, b; a.held.reset(new Noisy(id)); if (id) return b; return a; }

Noisy global(50);

int early(bool leave) {
  Noisy a(10);
  for (int i = 0; i < 3; i++) {
    Noisy b(11 + i);
    if (i == 0) continue;
    if (leave) return b.id;
    break;
  }
  return 0;
}

int main() {
  { Noisy a = made(2); Noisy b = a; b = made(3); cout << idOf(a) << " "; cout << idOf(4) << " "; }
  cout << endl;
  { const Noisy& kept = made(5); cout << "alive "; bool no = kept.id == 0 && made(6).id; cout << no << (no || made(7).id) << " "; }
  cout << endl;
  { Holder h; Holder g = h; g = h; cout << g.plain << " "; }
  { Noisy a = named(8), b = either(false); Owner o = owner(), p = std::move(o); cout << !o.held << p.held->id << " "; }
  cout << endl << early(true) << endl << early(false) << endl;
  { Both b; Root& r = b; Right* right = dynamic_cast<Right*>(&r); cout << r.who() << right->side() << b.depth << " "; }
  { Root* r = new Left; cout << (dynamic_cast<Right*>(r) == nullptr) << " "; delete r; }
  cout << endl;
  vector<unique_ptr<Shape>> shapes;
  shapes.push_back(make_unique<Square>(1.5));
  shapes.emplace_back(new Square(3));
  for (const auto& s : shapes) cout << s->area() << " ";
  cout << Shape::count << endl;
  Money m{250}, zero = {};
  m += Money{1}; m++; ++m;
  cout << m + m << " " << (-m).cents << " " << (zero < m) << !zero << (m ? "y" : "n") << m(2, 3) << endl;
  const Heir h(3, 4); Heir other;
  other.f(1); other.f("x"); h.peek();
  cout << h.get() << other.get() << h.peek() << endl;
  Stuck s; Machine plain; Machine* p = &s;
  Machine::Action actions[] = {&Machine::up, &Machine::down};
  void (Machine::*first)(int) = &Machine::up;
  (plain.*first)(1);
  for (auto action : actions) { (p->*action)(3); (plain.*action)(2); }
  cout << s.state << plain.state << Machine::Inner().deep << endl;
}
