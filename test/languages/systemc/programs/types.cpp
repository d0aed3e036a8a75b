// SystemC's data types: their conversions, and how they print.
#include <systemc.h>
#include <iomanip>
using std::setw;

template <class T> void bases(const T& x) {
  cout << x << hex << " " << x << oct << " " << x << showbase << " " << x << hex << " " << x << dec << " " << x << noshowbase;
  for (sc_numrep base : {SC_BIN, SC_OCT, SC_DEC, SC_HEX, SC_BIN_US, SC_HEX_US, SC_HEX_SM, SC_BIN_SM}) cout << " " << x.to_string(base);
  cout << " " << x.to_string() << " " << x.to_string(SC_HEX, false) << " " << x.to_string(SC_DEC, true) << endl;
}

int sc_main(int, char*[]) {
  bases(sc_uint<8>(200)); bases(sc_int<8>(-56)); bases(sc_int<5>(3)); bases(sc_uint<1>(1)); bases(sc_int<4>(-8)); bases(sc_uint<7>(0));
  bases(sc_biguint<70>(-1)); bases(sc_bigint<66>(-5)); bases(sc_bv<6>("101100")); bases(sc_lv<8>("00011111"));
  bases(sc_uint<12>(0xabc).range(11, 4));

  sc_uint<8> u = 0x5a; sc_int<6> s = -3; sc_uint<4> high, low;
  u[0] = 1; u.range(7, 6) = 7; u(3, 2) = s(1, 0); u[5] = s[5]; (high, low) = u;
  cout << u << " " << high << " " << low << " " << (low, high) << " " << (u[0], s.range(2, 0), true) << " " << s.range(5, 1) << " " << (s, low) << " " << (low, 6) << endl;
  cout << u.and_reduce() << u.or_reduce() << u.xor_reduce() << u.nand_reduce() << u.xnor_reduce() << ~u[0] << !u[1] << u.length() << " " << s + u << " " << s * 2 << " " << (s < u) << " " << ~low << endl;
  s <<= 3; s /= 5; u -= 250; u %= 7; low = high--; high >>= 1;
  cout << s << " " << u << " " << low << " " << high << " " << s.to_uint() << " " << s.to_double() << setw(5) << u << endl;
  u = "0x1f"; s = "0b101"; low = "13"; high = 2.9;
  cout << u << " " << s << " " << low << " " << high << endl;

  sc_biguint<100> big = 1; sc_bigint<80> minus = -12345;
  big <<= 90; big += 7; big.range(15, 8) = 0xff; big[1] = 0;
  cout << big << " " << big * minus << " " << big / minus << " " << big % 1000 << " " << (minus >> 3) << " " << (big & minus) << " " << -big << " " << ~minus << " " << ~big << endl;
  cout << (minus < big) << (big == 0) << (3 > minus) << " " << (u - big) << " " << (minus << 70) << " " << big.range(95, 88) << " " << minus.to_int() << " " << big.to_uint64() << " " << (big, low) << " " << (big > 5 ? big - 1 : big + minus) << endl;

  sc_logic x, one = SC_LOGIC_1, z('z'), zero(false);
  for (sc_logic a : {zero, one, z, x}) { for (sc_logic b : {zero, one, z, x}) cout << (a & b) << (a | b) << (a ^ b) << (a == b); cout << ~a << a.is_01() << a.to_char() << a.value() << " "; }
  x = '1'; z = true; cout << (x == '1') << (z == 1) << (one != SC_LOGIC_0) << x.to_bool() << endl;

  sc_lv<8> lv, bus = "01xz01xz"; sc_bv<8> bv = 0x96, shortText = "101"; sc_bv<4> ones(true); sc_lv<3> open(SC_LOGIC_Z); sc_lv<6> little = "z1";
  cout << lv << " " << ~bus << " " << (bus & bv) << " " << (bus | "11110000") << " " << (bv ^ 0xff) << " " << shortText << " " << ones << " " << open << " " << little << endl;
  cout << (bv << 2) << " " << (bv >> 3) << " " << bv.range(0, 3) << " " << (bv(1, 0), bus(7, 5), one) << " " << bv.to_int() << " " << bv.to_uint() << " " << bv(7, 5).to_int() << " " << (bv == 0x96) << (bus == "01XZ01XZ") << (bv != shortText) << (bv[1] == 1) << (bus[0] == 'Z') << endl;
  cout << bus.and_reduce() << bus.or_reduce() << bus.xor_reduce() << bv.xor_reduce() << or_reduce(bv) << bus.is_01() << endl;
  lv = s; lv[7] = 'z'; lv.range(1, 0) = "x0"; bv[0] = true; bv.range(7, 4) = u; bv <<= 1; bv |= shortText; (ones, open) = "1010xz1";
  cout << lv << " " << bv << " " << ones << open << " " << bv.lrotate(3);
  u = bv; s = ones; big = bv; sc_bv<70> wide = -2; if (bv[0]) cout << " odd";
  cout << " " << u << " " << s << " " << big << " " << wide << " " << bv.reverse() << endl;

  sc_time t(1.5, SC_US), step(250, SC_PS);
  cout << t << " " << t + step << " " << step * 4 << " " << 0.5 * t << " " << t / 7 << " " << t / step << " " << t.to_seconds() << " " << t.value() << " " << SC_ZERO_TIME << " " << sc_time(2000, SC_SEC) << " " << sc_time(1499, SC_FS) << " " << t % sc_time(400, SC_NS) << (t > step) << setw(9) << step << "|" << endl;
  return 0;
}
