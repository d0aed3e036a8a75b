/** Strings and output streams. */
import { COMPARISONS, each, part } from "../part.ts";
import { FLAGS } from "../stream.ts";

const INTEGERS = "int, unsigned, long, unsigned long, long long, unsigned long long";

const isSigned = (type: string): boolean => !type.startsWith("unsigned");

const STRING = `
struct string {
  __text text;
  using size_type = size_t;
  enum { __indexed };
  static const size_t npos = -1;
  string() : text() {}
  string(const char* chars) : text(chars) {}
  string(__text whole) : text(whole) {}
  string(size_t n, char c) : text(__text_repeat<__text>(n, c)) {}
  string(const char* chars, size_t n) : text() { for (size_t i = 0; i < n; i++) push_back(chars[i]); }
  size_t size() const { return __text_length<size_t>(text); }
  size_t length() const { return size(); }
  bool empty() const { return size() == 0; }
  void clear() { text = ""; }
  void reserve(size_t) {}
  const char* c_str() const { return __text_chars<const char*>(text); }
  const char* data() const { return c_str(); }
  char operator[](size_t index) const {
    __assert(index <= size(), "an index is outside the string");
    return __text_at<char>(text, index);
  }
  __letter operator[](size_t index) { return __letter{this, index}; }
  char at(size_t index) const {
    __assert(index < size(), "an index is outside the string");
    return __text_at<char>(text, index);
  }
  char front() const { return at(0); }
  char back() const { return at(size() - 1); }
  string substr(size_t start = 0, size_t n = npos) const {
    __assert(start <= size(), "an index is outside the string");
    return __text_part<__text>(text, start, n);
  }
  size_t find(const string& part, size_t start = 0) const { return __text_find<size_t>(text, part.text, start); }
  size_t find(char c, size_t start = 0) const { return find(string(1, c), start); }
  size_t rfind(const string& part, size_t start = npos) const {
    return __text_find_last<size_t>(text, part.text, start);
  }
  size_t rfind(char c, size_t start = npos) const { return rfind(string(1, c), start); }
  int compare(const string& other) const { return __compare(text, other.text); }
  string& append(const string& more) { text = __text_join<__text>(text, more.text); return *this; }
  string& append(size_t n, char c) { return append(string(n, c)); }
  string& operator+=(const string& more) { return append(more); }
  string& operator+=(char c) { return append(1, c); }
  void push_back(char c) { append(1, c); }
  void pop_back() { erase(size() - 1); }
  string& replace(size_t start, size_t n, const string& part) {
    return *this = substr(0, start) + part + (n < size() - start ? substr(start + n) : string());
  }
  string& insert(size_t start, const string& part) { return replace(start, 0, part); }
  string& erase(size_t start = 0, size_t n = npos) { return replace(start, n, string()); }
};
struct __letter {
  string* of;
  size_t index;
  operator char() const { return (*static_cast<const string*>(of))[index]; }
  void operator=(char c) {
    __assert(index < of->size(), "an index is outside the string");
    of->replace(index, 1, string(1, c));
  }
  void operator=(const __letter& other) { *this = char(other); }
${each("+ - ^ | &", (sign) => `  void operator${sign}=(int n) { *this = char(char(*this) ${sign} n); }`)}
};
string operator+(const string& a, const string& b) { return __text_join<__text>(a.text, b.text); }
string operator+(const string& a, char b) { return a + string(1, b); }
string operator+(char a, const string& b) { return string(1, a) + b; }
${each(COMPARISONS, (op) => `bool operator${op}(const string& a, const string& b) { return a.text ${op} b.text; }`)}
ostream& operator<<(ostream& out, const string& text) { __print(&out, "text", text.text); return out; }
${each(
  INTEGERS,
  (type) => `string to_string(${type} n) { return __to_text<__text>("integer", n, 8, ${isSigned(type)}); }`,
)}
string to_string(double x) { return __format<__text>("%f", x); }
int stoi(const string& text, nullptr_t = nullptr, int radix = 10) { return __text_integer<int>(text.text, radix); }
long stol(const string& text, nullptr_t = nullptr, int radix = 10) { return __text_integer<long>(text.text, radix); }
size_t stoul(const string& text, nullptr_t = nullptr, int radix = 10) {
  return __text_integer<size_t>(text.text, radix);
}
double stod(const string& text) { return __text_double<double>(text.text); }
`;

const FIELDS = {
  basefield: FLAGS.dec | FLAGS.hex | FLAGS.oct,
  adjustfield: FLAGS.left | FLAGS.right | FLAGS.internal,
  floatfield: FLAGS.fixed | FLAGS.scientific,
};

/** A manipulator is the flags that it sets, and in its upper half the flags that it decides. */
const MANIPULATORS = Object.entries(FLAGS).flatMap(([name, flag]) => {
  const field = Object.values(FIELDS).find((mask) => mask & flag);
  return field
    ? `${name} = ${(field << 16) | flag}`
    : [`${name} = ${(flag << 16) | flag}`, `no${name} = ${flag << 16}`];
});

const print = (type: string, values: string): string =>
  `  ostream& operator<<(${type} x) { __print(this, ${values}); return *this; }`;

const STREAM = String.raw`
struct ios_base {
  using fmtflags = int;
  enum { ${Object.entries({ ...FLAGS, ...FIELDS }).map(([name, bits]) => `${name} = ${bits}`)} };
  static void sync_with_stdio(bool = true) {}
};
using ios = ios_base;
using streamsize = long;
enum __manipulator { ${MANIPULATORS}, defaultfloat = ${FIELDS.floatfield << 16}, flush = 0 };
enum __line_end { endl };
struct __width { int n; };
struct __precision { int n; };
struct __fill { char c; };
struct __flags { int flags; int mask; };
__width setw(int n) { return {n}; }
__precision setprecision(int n) { return {n}; }
__fill setfill(char c) { return {c}; }
__flags setiosflags(int flags) { return {flags, flags}; }
__flags resetiosflags(int flags) { return {0, flags}; }
__flags setbase(int base) { return {base == 16 ? ios::hex : base == 8 ? ios::oct : ios::dec, ios::basefield}; }
struct ostream : ios_base {
  explicit ostream(int sink) { __stream_new(this, sink); }
  ostream(const ostream&) = delete;
${each(`short, unsigned short, ${INTEGERS}`, (type) => print(type, `"integer", x, sizeof x, ${isSigned(type)}`))}
${each("char, signed char, unsigned char", (type) => print(type, '"character", x'))}
${print("bool", '"bool", x')}
${print("double", '"double", x')}
${print("const char*", '"text", x')}
${print("const void*", '"pointer", x')}
  ostream& operator<<(__line_end) { __print(this, "raw", "\n"); return *this; }
  ostream& operator<<(__manipulator x) { setf(x & 0xffff, x >> 16); return *this; }
  ostream& operator<<(__width x) { width(x.n); return *this; }
  ostream& operator<<(__precision x) { precision(x.n); return *this; }
  ostream& operator<<(__fill x) { fill(x.c); return *this; }
  ostream& operator<<(__flags x) { setf(x.flags, x.mask); return *this; }
  ostream& operator<<(ostream& (*manipulator)(ostream&)) { return manipulator(*this); }
  ostream& put(char c) { __print(this, "raw", __text_repeat<__text>(1, c)); return *this; }
  ostream& flush() { return *this; }
  void setf(int flags, int mask) { __stream_set(this, "flags", flags, mask); }
  void setf(int flags) { setf(flags, flags); }
  void unsetf(int flags) { setf(0, flags); }
  void width(int n) { __stream_set(this, "width", n); }
  void precision(int n) { __stream_set(this, "precision", n); }
  void fill(char c) { __stream_set(this, "fill", c); }
};
ostream cout(1);
ostream cerr(2);
ostream clog(2);
struct ostringstream : ostream {
  ostringstream() : ostream(0) {}
  string str() const { return __stream_text<__text>(this); }
  void str(const string& text) {
    __limit(text.empty(), "a string stream is set to a text that is not empty");
    __stream_set(this, "text", text.text);
  }
  void clear() {}
};
using stringstream = ostringstream;
`;

export const TEXT = [part("std", "string", STRING), part("std", "ostream", STREAM)];
