/** Registers, wires, FIFOs and register files, around the primitives. */
import { forEach } from "./pieces.ts";

/** For each kind: its name, its parameters, and the style, depth and guards that it has. */
const FIFOS = [
  ["FIFO", "", '"plain", 2, True, True'],
  ["FIFO1", "", '"plain", 1, True, True'],
  ["SizedFIFO", "Integer depth", '"plain", depth, True, True'],
  ["LFIFO", "", '"pipeline", 1, True, True'],
  ["PipelineFIFO", "", '"pipeline", 1, True, True'],
  ["BypassFIFO", "", '"bypass", 1, True, True'],
  ["SizedBypassFIFO", "Integer depth", '"bypass", depth, True, True'],
  ["UGFIFO", "", '"plain", 2, False, False'],
  ["UGFIFO1", "", '"plain", 1, False, False'],
  ["UGSizedFIFO", "Integer depth", '"plain", depth, False, False'],
  ["UGLFIFO", "", '"pipeline", 1, False, False'],
  ["GLFIFO", "Bool enq, Bool deq", '"pipeline", 1, !enq, !deq'],
  ["GFIFO1", "Bool enq, Bool deq", '"plain", 1, !enq, !deq'],
  ["GFIFO", "Bool enq, Bool deq", '"plain", 2, !enq, !deq'],
  ["GSizedFIFO", "Bool enq, Bool deq, Integer depth", '"plain", depth, !enq, !deq'],
].map(
  ([name, parameters, settings]) => `
module mk${name!.replace("FIFO", "FIFOF")}#(${parameters})(FIFOF#(t));
  FIFOF#(t) _ <- primitiveFIFO(${settings}); return _;
endmodule
module mk${name}#(${parameters})(FIFO#(t));
  FIFOF#(t) _ <- primitiveFIFO(${settings}); return fifofToFifo(_);
endmodule`,
);

const REGISTERS = Object.entries({ Reg: "plain", ConfigReg: "config", DReg: "reverting" }).map(
  ([name, style]) => `
module mk${name}#(t initial)(Reg#(t)); Reg#(t) _ <- primitiveReg("${style}", initial); return _; endmodule
module mk${name}A#(t initial)(Reg#(t)); Reg#(t) _ <- mk${name}(initial); return _; endmodule
${name === "DReg" ? "" : `module mk${name}U(Reg#(t)); Reg#(t) _ <- mk${name}(?); return _; endmodule`}`,
);

const WIRES = forEach(["", "Unsafe"], (safety) => {
  const wire = (type: string, style = ""): string =>
    `PrimitiveWire#(${type}) _ <- primitiveWire("${safety.toLowerCase()} ${style}");`;
  const maybe = "method wset = _.wset; method wget = _.valid ? tagged Valid _.value : tagged Invalid;";
  const pulse = "method send = _.wset(?); method _read = _.valid;";
  const write = `${wire("t")} method _write = _.wset;`;
  return `
module mk${safety}RWire(RWire#(t)); ${wire("t")} ${maybe} endmodule
module mk${safety}RWireSBR(RWire#(t)); ${wire("t", "shared")} ${maybe} endmodule
module mk${safety}Wire(Wire#(t)); ${write} method _read if (_.valid) = _.value; endmodule
module mk${safety}BypassWire(Wire#(t)); ${write} method _read = _.value; endmodule
module mk${safety}DWire#(t otherwise)(Wire#(t)); ${write} method _read = _.valid ? _.value : otherwise; endmodule
module mk${safety}PulseWire(PulseWire); ${wire("void")} ${pulse} endmodule
module mk${safety}PulseWireOR(PulseWire); ${wire("void", "merging")} ${pulse} endmodule`;
});

const LFSRS = forEach(
  Object.entries({ 4: "9", 8: "8e", 16: "8016", 32: "80000057" }),
  ([n, feed]) => `module mkLFSR_${n}(LFSR#(Bit#(${n}))); let _ <- mkFeedLFSR(${n}'h${feed}); return _; endmodule`,
);

export const STATE = `
interface Reg#(type t); method Action _write(t value); method t _read; endinterface
interface ReadOnly#(type t); method t _read; endinterface
typedef Reg#(t) Wire#(type t);
typedef Reg#(t) ConfigReg#(type t);
interface WriteOnly#(type t); method Action _write(t value); endinterface
function t readReadOnly(ReadOnly#(t) r) = r;
function t readReg(Reg#(t) r) = r;
function Action writeReg(Reg#(t) r, t x); r <= x; endfunction
function ReadOnly#(t) regToReadOnly(Reg#(t) r) = interface ReadOnly; method _read = r; endinterface;
module primitiveReg#(String style, t initial)(Reg#(t)); endmodule
module mkRevertingVirtualReg#(t initial)(Reg#(t)); endmodule
${REGISTERS.join("\n")}
module mkCReg#(Integer ports, t initial)(Array#(Reg#(t))); endmodule
module mkCRegA#(Integer ports, t initial)(Array#(Reg#(t)));
  Array#(Reg#(t)) _ <- mkCReg(ports, initial); return _;
endmodule
module mkCRegU#(Integer ports)(Array#(Reg#(t))); Array#(Reg#(t)) _ <- mkCReg(ports, ?); return _; endmodule

interface PrimitiveWire#(type t); method Action wset(t x); method Bool valid; method t value; endinterface
interface RWire#(type t); method Action wset(t value); method Maybe#(t) wget; endinterface
interface PulseWire; method Action send; method Bool _read; endinterface
module primitiveWire#(String style)(PrimitiveWire#(t)); endmodule
${WIRES}

interface FIFO#(type t);
  method Action enq(t value); method Action deq; method t first; method Action clear;
endinterface
interface FIFOF#(type t);
  method Action enq(t value); method Action deq; method t first;
  method Bool notFull; method Bool notEmpty; method Action clear;
endinterface
module primitiveFIFO#(String style, Integer depth, Bool guardsEnq, Bool guardsDeq)(FIFOF#(t)); endmodule
function FIFO#(t) fifofToFifo(FIFOF#(t) f) = interface FIFO#(t);
  method enq = f.enq; method deq = f.deq; method first = f.first; method clear = f.clear;
endinterface;
${FIFOS.join("\n")}
module mkDFIFOF#(t otherwise)(FIFOF#(t));
  FIFOF#(t) _ <- mkGFIFOF(False, True);
  method first = _.notEmpty ? _.first : otherwise;
  method enq = _.enq; method deq = _.deq; method clear = _.clear;
  method notFull = _.notFull; method notEmpty = _.notEmpty;
endmodule

interface RegFile#(type index, type t);
  method Action upd(index address, t value); method t sub(index address);
endinterface
module primitiveRegFile#(String style, index low, index high)(RegFile#(index, t)); endmodule
module mkRegFile#(index low, index high)(RegFile#(index, t));
  RegFile#(index, t) _ <- primitiveRegFile("plain", low, high); return _;
endmodule
module mkRegFileWCF#(index low, index high)(RegFile#(index, t));
  RegFile#(index, t) _ <- primitiveRegFile("config", low, high); return _;
endmodule
module mkRegFileFull(RegFile#(index, t)); RegFile#(index, t) _ <- mkRegFile(minBound, maxBound); return _; endmodule

interface Count#(type t);
  method Action incr(t by); method Action decr(t by); method Action update(t value);
  method Action _write(t value); method t _read;
endinterface
module primitiveCounter#(Bool isOrdered, t initial)(Count#(t)); endmodule
module mkCount#(t initial)(Count#(t)); let _ <- primitiveCounter(True, initial); return _; endmodule
interface Counter#(numeric type n);
  method Action inc(Bit#(n) by); method Action dec(Bit#(n) by); method Action up; method Action down;
  method Bit#(n) value; method Action setC(Bit#(n) value); method Action setF(Bit#(n) value); method Action clear;
endinterface
module mkCounter#(Bit#(n) initial)(Counter#(n));
  Count#(Bit#(n)) _ <- primitiveCounter(False, initial);
  method inc = _.incr; method dec = _.decr; method up = _.incr(1); method down = _.decr(1);
  method value = _._read; method setC = _.update; method setF = _._write; method clear = _._write(initial);
endmodule

interface LFSR#(type t); method Action seed(t value); method t value; method Action next; endinterface
module mkFeedLFSR#(Bit#(n) feed)(LFSR#(Bit#(n)));
  Reg#(Bit#(n)) _ <- mkReg(1);
  method seed = _._write;
  method value = _._read;
  method Action next; _ <= _[0] == 1 ? (_ >> 1) ^ feed : _ >> 1; endmethod
endmodule
${LFSRS}
`;
